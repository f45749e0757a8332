//! A compiled model.

use crate::base::diagnostic::{Diagnostic, LineIndex, Severity, Span};
use crate::base::fix::Problem;
use crate::base::question::CheckInfo;
use crate::compile::{self, Check, Constant, Constants, Globals};
use crate::machine::value::Values;
use crate::syntax::{self, ast};
use std::sync::Arc;

/// A model without errors. Clones are cheap, and may go to other threads.
#[derive(Clone, Debug)]
pub struct Model(Arc<Compiled>);

#[derive(Debug)]
struct Compiled {
    source: String,
    overrides: Vec<(String, i64)>,
    file: ast::SourceFile,
    lines: LineIndex,
    values: Values,
    constants: Constants,
    checks: Vec<Check>,
    infos: Vec<CheckInfo>,
    warnings: Vec<Diagnostic>,
}

/// One pass of the parser and the compiler over a text.
pub(super) struct Attempt {
    model: Option<Model>,
    /// In source order.
    pub problems: Vec<Problem>,
    /// The parser found no error, so the compiler has run.
    pub is_parsed: bool,
    /// The instructions that were emitted and run.
    pub work: usize,
}

impl Attempt {
    pub fn new(source: &str, overrides: &[(String, i64)]) -> Attempt {
        let has_error = |problems: &[Problem]| problems.iter().any(|it| it.diagnostic.severity == Severity::Error);
        let (file, mut problems) = syntax::parse_with_fixes(source);
        if has_error(&problems) {
            return Attempt { model: None, problems, is_parsed: false, work: 0 };
        }
        let mut values = Values::default();
        let mut globals = Globals::new(source, &file, &mut values, Constants::default());
        globals.evaluate_constants(overrides);
        let checks = compile::compile_checks(&mut globals);
        let Globals { constants, diagnostics, fixes, code_size, work, .. } = globals;
        problems.extend(diagnostics.into_iter().map(|diagnostic| fixes.attach(diagnostic)));
        problems.sort_by_key(|problem| problem.diagnostic.span);
        let model = (checks.len() == file.checks.len() && !has_error(&problems)).then(|| {
            let infos = checks.iter().map(|check| check.info.clone()).collect();
            let (lines, source, overrides) = (LineIndex::new(source), source.to_owned(), overrides.to_vec());
            let warnings = problems.iter().map(|problem| problem.diagnostic.clone()).collect();
            Model(Arc::new(Compiled { source, overrides, file, lines, values, constants, checks, infos, warnings }))
        });
        Attempt { model, problems, is_parsed: true, work: code_size + work }
    }
}

impl Model {
    /// Parses and compiles `source`, with `overrides` in place of the constants of those names.
    ///
    /// The diagnostics are in source order. One about an override has an empty span at the start.
    pub fn compile(source: &str, overrides: &[(String, i64)]) -> Result<Model, Vec<Diagnostic>> {
        Model::diagnose(source, overrides).map_err(|problems| problems.into_iter().map(|it| it.diagnostic).collect())
    }

    /// As [`Model::compile`], with the fixes that touch several places.
    pub fn diagnose(source: &str, overrides: &[(String, i64)]) -> Result<Model, Vec<Problem>> {
        let mut attempt = Attempt::new(source, overrides);
        attempt.model.take().ok_or_else(|| compile::problems::problems(source, overrides, attempt))
    }

    /// The text that was compiled.
    pub fn source(&self) -> &str {
        &self.0.source
    }

    /// The constants that were set from outside.
    pub fn overrides(&self) -> &[(String, i64)] {
        &self.0.overrides
    }

    /// In source order.
    pub fn checks(&self) -> &[CheckInfo] {
        &self.0.infos
    }

    /// What may be wrong with the model although it compiles, in source order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// The constants that are integers, in source order.
    pub fn constants(&self) -> Vec<(String, i64)> {
        let integer = |constant: &ast::Constant| match self.0.constants.get(&constant.name.text)? {
            Constant::Known { value, .. } => Some((constant.name.text.clone(), self.0.values.as_int(*value)?)),
            _ => None,
        };
        self.0.file.constants.iter().filter_map(integer).collect()
    }

    /// The tree that the model was compiled from.
    pub fn file(&self) -> &ast::SourceFile {
        &self.0.file
    }

    /// The line on which `span` starts, counted from 1.
    pub fn line(&self, span: Span) -> u32 {
        self.0.lines.line(span.start)
    }

    /// The label of the statement that `span` starts in. A label does not reach into the later lines of a block.
    pub fn label(&self, span: Span) -> Option<&str> {
        let labels = &self.0.file.labels;
        let label = labels[..labels.partition_point(|label| label.code.start <= span.start)].last()?;
        let is_own = span.start < label.code.end
            && (self.line(span) == self.line(label.code)
                || !self.0.source[label.code.start as usize..span.start as usize]
                    .lines()
                    .any(|line| line.split("//").next().is_some_and(opens_block)));
        is_own.then_some(&label.name.text)
    }

    /// The label of the code at `span`, or else the number of its line.
    pub fn place(&self, span: Span) -> String {
        self.label(span).map_or_else(|| self.line(span).to_string(), str::to_owned)
    }

    /// The title of a check, if it has one. [`CheckInfo::text`] is then that title.
    pub fn title(&self, check: usize) -> Option<&str> {
        Some(&self.0.file.checks.get(check)?.title.as_ref()?.text)
    }

    /// The claim of a check on one line, whether it has a title or not.
    pub fn claim(&self, check: usize) -> Option<String> {
        Some(compile::checks::on_one_line(self.0.file.checks.get(check)?.claim_span.text(self.source())))
    }

    /// Whether the check compares with an atomic object.
    pub fn has_atomic_specification(&self, check: usize) -> bool {
        match self.check(check).map(|check| &check.claim) {
            Some(
                compile::Claim::Orders { right, .. }
                | compile::Claim::Relates { right, .. }
                | compile::Claim::Sequential { right, .. },
            ) => right.is_atomic(),
            Some(compile::Claim::History { specification, .. }) => specification.program.root().atomic,
            _ => false,
        }
    }

    pub(crate) fn check(&self, index: usize) -> Option<&Check> {
        self.0.checks.get(index)
    }

    pub(crate) fn values(&self) -> &Values {
        &self.0.values
    }

    pub(crate) fn constant_table(&self) -> &Constants {
        &self.0.constants
    }
}

/// Whether a line leaves a brace open that is not a node's.
fn opens_block(line: &str) -> bool {
    line.matches('{').count() > line.matches('}').count() + line.matches("new {").count()
}
