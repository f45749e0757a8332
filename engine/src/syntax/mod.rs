//! Text to tree.
//!
//! Parsing never fails: it gives a tree and a list of faults, in time linear in the text. Where there are faults, the
//! tree holds whatever could be understood, and is fit for an editor but not for checking.

pub(crate) mod accents;
pub mod ast;
pub(crate) mod builtins;
pub(crate) mod check_kinds;
pub(crate) mod lexer;
pub(crate) mod library_habits;
mod parser;
pub(crate) mod spelling;
pub(crate) mod standard;
pub(crate) mod token;

use crate::base::diagnostic::Diagnostic;
use crate::base::fix::Problem;
use parser::Parser;

pub use spelling::{is_name, quote, spell};

/// Parses a model. The diagnostics come in source order.
pub fn parse(source: &str) -> (ast::SourceFile, Vec<Diagnostic>) {
    let (file, problems) = parse_with_fixes(source);
    (file, problems.into_iter().map(|problem| problem.diagnostic).collect())
}

/// As [`parse`], with the fixes that touch several places.
pub(crate) fn parse_with_fixes(source: &str) -> (ast::SourceFile, Vec<Problem>) {
    let mut parser = Parser::new(source);
    let file = parser.source_file();
    (file, parser.into_problems())
}

/// Parses one expression on its own, such as a watch expression. It may span lines.
pub fn parse_expression(source: &str) -> (ast::Expr, Vec<Diagnostic>) {
    let mut parser = Parser::new(source);
    let expression = parser.lone_expression();
    (expression, parser.into_problems().into_iter().map(|problem| problem.diagnostic).collect())
}
