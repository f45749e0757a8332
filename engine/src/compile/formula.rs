//! Expressions that take no step: constants, the conditions of checks, and watch expressions.

use super::emitter::{Emitter, Setting};
use super::program::Builder;
use super::{Constant, Globals, fingerprint};
use crate::base::budget::{Budget, Meter};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::machine::code::Program;
use crate::machine::value::{Value, Values};
use crate::machine::{Halt, Mode, Scratch, thread};
use crate::syntax::ast::{Expr, Name};

/// What a formula may name, besides constants.
#[derive(Clone, Copy, Default)]
pub(crate) struct FormulaScope<'a> {
    pub parameters: &'a [String],
    /// The variables of each of the `runs`.
    pub run_fields: Option<&'a [String]>,
    /// The kinds of node that its arguments may hold.
    pub shapes: &'a [Vec<Value>],
    pub has_me: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Formula {
    program: Program,
    pub span: Span,
}

impl Formula {
    /// `None` if a fault was reported.
    pub fn compile(globals: &mut Globals, expression: &Expr, scope: FormulaScope) -> Option<Formula> {
        let faults = globals.faults;
        let mut builder = Builder::new(globals);
        let routine = builder.declare("formula", scope.parameters.len());
        let mut emitter = Emitter::new(&mut builder, Setting::Formula { has_me: scope.has_me }, None, routine);
        emitter.run_fields = scope.run_fields;
        for parameter in scope.parameters {
            let slot = emitter.reserve(1, expression.span);
            emitter.name_slot(parameter, slot);
        }
        emitter.expression(expression);
        emitter.finish(expression.span);
        let program = Program { shapes: scope.shapes.to_vec(), ..builder.program };
        (globals.faults == faults).then_some(Formula { program, span: expression.span })
    }

    /// Depends on the constants that the formula names.
    pub fn fingerprint(&self) -> u64 {
        self.program.fingerprint
    }

    pub fn evaluate(
        &self,
        arguments: &[Value],
        memory: &[Value],
        me: Option<usize>,
        values: &mut Values,
        meter: &mut Meter,
    ) -> Result<Value, Halt> {
        self.run(arguments, memory, me, values, meter, &mut 0)
    }

    fn run(
        &self,
        arguments: &[Value],
        memory: &[Value],
        me: Option<usize>,
        values: &mut Values,
        meter: &mut Meter,
        work: &mut usize,
    ) -> Result<Value, Halt> {
        let mut scratch = Scratch::default();
        (scratch.memory, scratch.words) = (memory.to_vec(), thread::fresh(&self.program));
        let mut interpreter = scratch.alone(&self.program, values, meter, me, Mode::default());
        interpreter.work = *work;
        let result = interpreter.evaluate(0, arguments);
        *work = interpreter.work;
        result
    }
}

impl Globals<'_> {
    /// The value of a constant formula. All of them together get the work of one step.
    pub(super) fn constant_value(&mut self, formula: &Formula, me: Option<usize>) -> Option<Value> {
        if self.work > crate::base::limits::MAX_LOCAL_WORK {
            let limit = crate::base::limits::MAX_LOCAL_WORK;
            self.error(formula.span, format!("the constants pass the limit of {limit} instructions of local work"));
            return None;
        }
        let mut watcher = |_| true;
        let mut meter = Meter::new(&Budget { max_bytes: u64::MAX, ..Budget::default() }, &mut watcher);
        match formula.run(&[], &[], me, self.values, &mut meter, &mut self.work) {
            Ok(value) => return Some(value),
            Err(Halt::Fault(error)) => self.report(*error),
            Err(_) => self.error(formula.span, "this value cannot be computed"),
        }
        None
    }

    /// Gives each constant its value, those that it names first.
    pub fn evaluate_constants(&mut self, overrides: &[(String, i64)]) {
        let declared = &self.file.constants;
        self.require_distinct(declared.iter().map(|constant| &constant.name));
        let positions = super::numbered(declared.iter().map(|constant| &constant.name));
        self.constants = declared.iter().map(|constant| (constant.name.text.clone(), Constant::Waiting)).collect();
        for (text, number) in overrides {
            if positions.contains_key(text.as_str()) {
                let value = self.values.int(*number);
                self.define(text, Some(value));
            } else {
                let error = Diagnostic::error(Span::default(), format!("the model has no constant `{text}` to set"));
                self.report(Diagnostic { replacement: None, ..error.suggesting(text, positions.keys().copied()) });
            }
        }
        let mut started = vec![false; declared.len()];
        let mut waiting: Vec<usize> = (0..declared.len()).rev().collect();
        while let Some(&position) = waiting.last() {
            let constant = &declared[position];
            if self.constants[&constant.name.text] != Constant::Waiting {
                waiting.pop();
                continue;
            }
            started[position] = true;
            let formula = Formula::compile(self, &constant.value, FormulaScope::default());
            let awaited = std::mem::take(&mut self.awaited);
            if let Some(Name { text, span }) = awaited.iter().find(|name| started[positions[name.text.as_str()]]) {
                self.error(
                    *span,
                    format!("the constant `{text}` is defined in terms of itself: the constants form a cycle"),
                );
                self.define(&constant.name.text, None);
            } else if awaited.is_empty() {
                let value = formula.and_then(|formula| self.constant_value(&formula, None));
                self.define(&constant.name.text, value);
            } else {
                waiting.extend(awaited.iter().map(|name| positions[name.text.as_str()]));
            }
        }
    }

    fn define(&mut self, name: &str, value: Option<Value>) {
        let known = |value| {
            let text = self.values.print(value);
            self.work += text.len();
            Constant::Known { value, fingerprint: fingerprint((name, text)) }
        };
        let constant = value.map_or(Constant::Broken, known);
        self.constants.insert(name.to_owned(), constant);
    }
}

impl Builder<'_, '_> {
    /// A constant number of `things`, up to `limit`.
    pub fn count(&mut self, expression: &Expr, things: &str, limit: usize) -> Option<usize> {
        let formula = Formula::compile(self.globals, expression, FormulaScope::default())?;
        self.depend_on(formula.fingerprint());
        let value = self.globals.constant_value(&formula, None)?;
        let message = match self.globals.values.as_int(value) {
            Some(count) if (0..=limit as i64).contains(&count) => return Some(count as usize),
            Some(count) if count > 0 => format!("{count} passes the limit of {limit} {things}"),
            _ => format!(
                "the number of {things} must be an integer from 0 up, but it is {}",
                self.globals.values.brief(value)
            ),
        };
        self.globals.error(expression.span, message);
        None
    }
}
