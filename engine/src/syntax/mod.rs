//! Text to tree.
//!
//! Parsing never fails: it gives a tree and a list of faults, in time linear in the text. Where there are faults, the
//! tree holds whatever could be understood, and is fit for an editor but not for checking.

pub(crate) mod accents;
pub mod ast;
pub(crate) mod builtins;
pub(crate) mod check_kinds;
pub(crate) mod lexer;
mod parser;
pub(crate) mod spelling;
pub(crate) mod token;

use crate::base::diagnostic::Diagnostic;
use parser::Parser;

pub use spelling::{is_name, quote, spell};

/// Parses a model. The diagnostics come in source order.
pub fn parse(source: &str) -> (ast::SourceFile, Vec<Diagnostic>) {
    let mut parser = Parser::new(source);
    let file = parser.source_file();
    (file, parser.into_diagnostics())
}

/// Parses one expression on its own, such as a watch expression. It may span lines.
pub fn parse_expression(source: &str) -> (ast::Expr, Vec<Diagnostic>) {
    let mut parser = Parser::new(source);
    let expression = parser.lone_expression();
    (expression, parser.into_diagnostics())
}
