//! Compiles the checks between linearizable and strongly linearizable, and the settings of a check on a client.

use super::checks::{Linked, Linker, spelled};
use super::{Claim, fingerprint};
use crate::base::diagnostic::Diagnostic;
use crate::base::question::{Against, Keeps, Question, Relation};
use crate::machine::code::Program;
use crate::machine::value::Value;
use crate::syntax::ast::{self, Name, ObjectExpr};
use std::sync::Arc;

impl Linker<'_, '_> {
    /// Without `methods`, the check is `decisively refines`.
    pub(super) fn orders(
        &mut self,
        check: &ast::Check,
        sides: [&ObjectExpr; 2],
        methods: Option<&[Name]>,
        under: Option<&Name>,
    ) -> (Question, Option<Linked>) {
        let keeps =
            methods.map_or(Keeps::Subsequence, |all| Keeps::PrefixOf(all.iter().map(|it| it.text.clone()).collect()));
        let ([left, right], workload) = (sides.map(spelled), under.map_or(String::new(), |name| name.text.clone()));
        let linked = self.relation(check, sides, Relation::Forward, under).and_then(|(claim, scope, code)| {
            let Claim::Relates { left, right, .. } = claim else { return None };
            let Some(specification) = right.subject().filter(|_| right.is_atomic()) else {
                let error = Diagnostic::error(
                    sides[1].span,
                    "this check speaks of linearizations, so it needs an atomic object here",
                );
                self.globals.report(error.with_help("name an `atomic object`, or write `atomic(A)`"));
                return None;
            };
            let known = |name: &Name| self.method_named(&specification.program, name, &spelled(sides[1]));
            let methods = methods.map(|all| all.iter().filter_map(known).collect());
            Some((Claim::Orders { left, right, methods }, scope, code))
        });
        (Question::Orders { left, keeps, right, workload }, linked)
    }

    /// Reports it if the object lacks the method. A client's object is the one part of its layout.
    pub(super) fn method_named(&mut self, program: &Program, name: &Name, object: &str) -> Option<Value> {
        let of_client = program.root().parts.first().and_then(|part| part.layout).filter(|_| program.is_client);
        let layout = of_client.map_or(program.root(), |layout| &program.layouts[layout as usize]);
        let methods = || layout.callables.iter().filter(|it| it.is_method).map(|method| method.name.as_str());
        if !methods().any(|method| method == name.text) {
            self.globals.unknown(name, format!("`{object}` has no method `{}`", name.text), methods());
            return None;
        }
        Some(self.globals.values.atom(&name.text))
    }

    /// A client's program, held to the check's scheduler, and counting the steps that it asks for.
    pub(super) fn scheduled(
        &mut self,
        check: &ast::Check,
        program: Arc<Program>,
        object: &str,
    ) -> Option<Arc<Program>> {
        let counted = match &check.steps_of {
            Some(method) => Some(self.method_named(&program, method, object)?),
            None if check.against == Against::Strong => return Some(program),
            None => None,
        };
        let fingerprint = fingerprint((program.fingerprint, check.against, check.steps_of.as_ref().map(|it| &it.text)));
        Some(Arc::new(Program { against: check.against, counted, fingerprint, ..(*program).clone() }))
    }
}
