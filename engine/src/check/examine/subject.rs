//! The object that is examined, and its specification.

use crate::base::diagnostic::{Diagnostic, Severity, Span};
use crate::base::limits::MAX_EXAMINED_METHODS;
use crate::base::moves::Side;
use crate::compile::Model;
use crate::compile::usage::Usage;
use crate::syntax::ast::{Object, SourceFile};
use std::collections::BTreeSet;

pub(super) struct Examinee {
    pub model: Model,
    pub object: String,
    /// The model's own, if it has one that fits.
    pub specification: Option<String>,
    pub usage: Usage,
    /// In the order in which they are declared.
    pub methods: Vec<String>,
}

fn signatures(object: &Object) -> BTreeSet<(&str, usize)> {
    let methods = object.members.routines.iter().filter(|routine| routine.is_method);
    methods.map(|method| (method.name.text.as_str(), method.parameters.len())).collect()
}

/// The first object that is not atomic, or else the first that is. It must have methods, and no parameters.
pub fn default_object(file: &SourceFile) -> Option<&str> {
    let alone = file.objects.iter().filter(|object| object.parameters.is_empty() && !signatures(object).is_empty());
    alone.min_by_key(|object| object.atomic).map(|object| object.name.text.as_str())
}

fn refusal(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Span::default(), message)
}

impl Examinee {
    pub fn new(model: &Model, object: Option<&str>) -> Result<Examinee, Diagnostic> {
        let file = model.file();
        let object = object.or(default_object(file)).ok_or_else(|| match file.objects.first() {
            Some(first) if !first.parameters.is_empty() => {
                Diagnostic::error(first.name.span, "an object with parameters cannot be examined alone")
                    .with_help(format!("name it with the objects that fill them, as in `{}(Base)`", first.name.text))
            }
            _ => refusal("the model has no object with a method to examine")
                .with_help("write one such as `object Counter { shared n = 0; method next() { return faa(n, 1) } }`"),
        })?;
        let name = unused_name(file, "Empty");
        let probe = extended(model, &format!("workload {name} {{ }}\ncheck {object} is lock-free under {name}\n"))?;
        let check = probe.check(model.checks().len()).filter(|_| probe.checks().len() == model.checks().len() + 1);
        let operand = check.and_then(|check| check.claim.operand(Side::Left));
        let (Some(check), Some(subject)) = (check, operand.as_ref().and_then(|operand| operand.subject())) else {
            return Err(refusal(format!("`{object}` names no object")));
        };
        let (object, usage) = (check.info.question.object().to_owned(), Usage::of(&subject.program, probe.values()));
        let methods: Vec<String> = subject.program.entries.iter().map(|it| probe.values().print(it.method)).collect();
        if methods.is_empty() {
            return Err(refusal(format!("`{object}` has no method to examine")));
        }
        if methods.len() > MAX_EXAMINED_METHODS {
            return Err(refusal(format!("`{object}` passes the limit of {MAX_EXAMINED_METHODS} methods to examine")));
        }
        let own = usage.methods().map(|method| (method.name.as_str(), method.arguments.len())).collect();
        let fits =
            |it: &&Object| it.atomic && it.parameters.is_empty() && it.name.text != object && signatures(it) == own;
        let specification = match file.objects.iter().filter(fits).collect::<Vec<_>>()[..] {
            [only] => Some(only.name.text.clone()),
            _ => None,
        };
        Ok(Examinee { model: model.clone(), object, specification, usage, methods })
    }

    /// The objects whose errors are none of the examined object's making.
    pub fn sequential(&self) -> Vec<String> {
        std::iter::once(format!("atomic({})", self.object)).chain(self.specification.clone()).collect()
    }

    /// For each of those, a claim that explores it whole, and so has an error exactly if it can reach one.
    pub fn probes(&self) -> Vec<String> {
        self.sequential().iter().map(|object| format!("{object} max steps of {}", self.methods[0])).collect()
    }
}

/// `wanted`, with a suffix if a workload has that name.
pub(super) fn unused_name(file: &SourceFile, wanted: &str) -> String {
    let names = (1..).map(|number| if number == 1 { wanted.to_owned() } else { format!("{wanted}_{number}") });
    names.into_iter().find(|name| file.workloads.iter().all(|it| it.name.text != *name)).unwrap_or_default()
}

/// What goes between a text and an addition to it, so that an empty line parts them.
pub(super) fn gap_after(text: &str) -> &'static str {
    if text.ends_with('\n') { "\n" } else { "\n\n" }
}

/// The model with `addition` after its text. An error has no place if it lies in the addition.
pub(super) fn extended(model: &Model, addition: &str) -> Result<Model, Diagnostic> {
    let text = format!("{}{}{addition}", model.source(), gap_after(model.source()));
    Model::compile(&text, model.overrides()).map_err(|faults| {
        let error = faults.into_iter().find(|fault| fault.severity == Severity::Error);
        model.without_foreign_place(error.unwrap_or_else(|| refusal("this names no object")))
    })
}
