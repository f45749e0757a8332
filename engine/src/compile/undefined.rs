//! What to say about a name that means nothing: a slip, a missing declaration, or a habit from another language.

use super::emitter::Emitter;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::fix::Edit;
use crate::machine::code::{Access, Op};
use crate::machine::value::Value;
use crate::syntax::ast::{Expr, ExprKind, Name};
use crate::syntax::spelling::continues_name;

/// `xs.length` fails only if it runs, so alone it is a warning. Beside errors it is one of them, and is fixed with them.
pub(super) const LENGTH_HELP: &str = "the length of a list is `len(xs)`";

/// Where `word` stands in `text` as a name of its own, and not as a field.
fn mentions<'t>(text: &'t str, word: &'t str) -> impl Iterator<Item = usize> + 't {
    text.match_indices(word).map(|(at, _)| at).filter(move |at| {
        let before = &text[..*at];
        let is_field = before.ends_with('.') && !before.ends_with("..");
        !before.ends_with(continues_name) && !is_field && !text[at + word.len()..].starts_with(continues_name)
    })
}

impl Emitter<'_, '_, '_> {
    pub fn is_defined(&self, name: &str) -> bool {
        self.slot_of(name).is_some() || self.is_member(name) || self.builder.globals.constants.contains_key(name)
    }

    fn is_member(&self, name: &str) -> bool {
        self.layout().is_some_and(|layout| {
            layout.shared.iter().chain(&layout.locals).any(|member| member.name == name)
                || layout.parts.iter().any(|part| part.name == name)
        })
    }

    pub fn report_unknown_name(&mut self, name: &Name, access: Access) {
        let (text, source) = (&name.text, self.builder.globals.source);
        let earlier = self.undefined.iter().find(|(own, _)| own == text).map(|(_, is_advised)| *is_advised);
        if self.builder.globals.is_flooded() || earlier == Some(true) {
            return;
        }
        let error = Diagnostic::error(name.span, format!("`{text}` is not defined here"));
        let declaration = (access == Access::Write && earlier.is_none()).then(|| self.declaration(name)).flatten();
        self.undefined.extend(earlier.is_none().then(|| (text.clone(), declaration.is_some())));
        let declare = format!("declare it with `let {text} = …`, or above the methods with `shared {text} = …`");
        if let Some(edit) = declaration {
            return self.builder.globals.report_with(error.with_help(declare), [edit]);
        }
        let members = self.layout().into_iter().flat_map(|layout| layout.shared.iter().chain(&layout.locals));
        let known = self.variables.iter().map(|variable| &variable.name).chain(members.map(|member| &member.name));
        let known = known.chain(self.builder.globals.constants.keys()).map(String::as_str);
        let known: Vec<&str> = known.chain(["null", "true", "false", "OK", "EMPTY"]).collect();
        let ended = &self.builder.program.routines[self.routine as usize].variables;
        let error = match text.to_lowercase().as_str() {
            _ if ended.iter().any(|variable| variable.name == *text) => error.with_help(format!(
                "the `{text}` above ended with its block: to keep it, put `let {text} = null` before that block, and assign to it inside"
            )),
            "nil" | "none" | "nullptr" | "bot" | "bottom" | "undefined" => error.with_help("write `null`").with_replacement("null"),
            "tid" | "pid" | "self" | "myid" => error.with_help("the running thread's number is `me`").with_replacement("me"),
            "this" => error.with_help("an object's members are named as they are, and an object is no value"),
            _ if text.contains("::") => error.with_help("there are no modules or types; a value of your own is text, such as `\"FULL\"`"),
            _ if self.run_fields.is_some_and(|variables| variables.contains(text)) => {
                error.with_help(format!("`satisfies` speaks of all runs, as in `exists r in runs: r.{text} == 0`"))
            }
            _ => error.suggesting(text, known),
        };
        let is_capitalized = text.starts_with(char::is_uppercase);
        let is_result = || mentions(source, text).any(|at| source[..at].trim_end().ends_with("return"));
        let error = match error.help {
            Some(_) => error,
            None if is_capitalized && access == Access::Read && text.len() > 1 && is_result() => error
                .with_help(format!("a result of your own is text: write `\"{text}\"`"))
                .with_replacement(format!("\"{text}\"")),
            None if is_capitalized && access == Access::Read && !text.contains(char::is_lowercase) => error.with_help(
                format!("declare `const {text} = 2` at the top; a value that is only compared is text, `\"{text}\"`"),
            ),
            None if self.layout().is_some() => error.with_help(declare),
            None => error,
        };
        self.builder.globals.report(error);
    }

    /// The `let` for a name that is assigned here and used later in its routine. It goes into the innermost block that
    /// holds all those uses. A name that is not used again was more likely meant to be shared.
    fn declaration(&self, name: &Name) -> Option<Edit> {
        let (source, (routine, _)) = (self.builder.globals.source, self.around.first()?);
        let later = Span { start: name.span.end, end: routine.end };
        let last = later.start + mentions(later.text(source), &name.text).last()? as u32;
        // The test of a `repeat` sees the names of its block.
        let reach = |depth: usize| match depth.checked_sub(1).map(|outer| self.around[outer].1) {
            Some(outer) if outer.text(source).starts_with("repeat") => outer.end,
            _ => self.around[depth].0.end,
        };
        let depth = (0..self.around.len()).rfind(|depth| last < reach(*depth))?;
        let statement = self.around[depth].1;
        if depth + 1 == self.around.len()
            && statement.start == name.span.start
            && later.text(source).trim_start().starts_with('=')
        {
            return Some(Edit::insertion(statement.start, "let "));
        }
        let margin = source[..statement.start as usize].rsplit(['\n', '\r']).next().filter(|it| it.trim().is_empty());
        let separator = margin.map_or("; ".to_owned(), |margin| format!("\n{margin}"));
        let is_element = later.text(source).starts_with('[');
        (!is_element).then(|| Edit::insertion(statement.start, format!("let {} = null{separator}", name.text)))
    }

    /// Whether `node` is `this` or `self`, and no name of the model's.
    pub fn is_foreign_receiver(&self, node: &Expr) -> bool {
        matches!(&node.kind, ExprKind::Name(name) if matches!(&*name.text, "this" | "self") && !self.is_defined(&name.text))
    }

    /// Reports `this.` before `member`.
    pub fn report_receiver(&mut self, node: &Expr, member: &Name, is_known: bool) {
        let (prefix, text) = (Span { end: member.span.start, ..node.span }, &member.text);
        let written = prefix.text(self.builder.globals.source);
        let fault =
            Diagnostic::error(prefix, format!("there is no `{written}`: an object's members are named as they are"));
        self.builder.globals.report(match is_known {
            true if self.slot_of(text).is_some() => {
                fault.with_help(format!("write `{text}`, and rename the variable `{text}` that hides it here"))
            }
            true => fault.with_help(format!("write `{text}`")).with_replacement(""),
            false => {
                fault.with_help(format!("write `{text}`, and declare it in the object, as in `shared {text} = 0`"))
            }
        });
    }

    /// Reports `this.x`, and `xs.length` where no node has such a field. Gives whether it has emitted a stand-in.
    pub fn reject_foreign_field(&mut self, node: &Expr, field: &Name) -> bool {
        let span = node.span.to(field.span);
        if self.is_foreign_receiver(node) {
            self.report_receiver(node, field, self.is_member(&field.text));
        } else if let Some(fault) = self.mistaken_length(field) {
            let is_array = |name: &Name| self.layout()?.shared.iter().find(|it| it.name == name.text)?.length;
            if self.atomic > 0 || !matches!(&node.kind, ExprKind::Name(name) if is_array(name).is_some()) {
                let call = format!("len({})", node.span.text(self.builder.globals.source));
                let warning = Diagnostic::warning(span, fault).with_help(LENGTH_HELP).with_replacement(call);
                self.builder.globals.warn(warning);
                return false;
            }
            let help = "an array's length is fixed: write the constant that it was declared with";
            self.builder.globals.report(Diagnostic::error(span, fault).with_help(help));
        } else {
            return false;
        }
        self.emit(Op::Push(Value::NULL), span);
        true
    }

    fn mistaken_length(&self, field: &Name) -> Option<String> {
        let source = self.builder.globals.source;
        let is_length = matches!(&*field.text, "length" | "size" | "len") && self.run_fields.is_none();
        let is_field =
            || mentions(source, &field.text).any(|at| source[at + field.text.len()..].trim_start().starts_with(':'));
        (is_length && self.layout().is_some() && self.builder.globals.has_room_for_warnings() && !is_field())
            .then(|| format!("no node has a field `{}`", field.text))
    }
}
