//! What a canvas can do to a model.

use super::picture::first_fault;
use super::rewriter::{Rewriter, TextEdit};
use super::system_edits::SystemEditor;
use crate::base::diagnostic::{Diagnostic, LineIndex, Span};
use crate::base::question::Relation;
use crate::syntax::ast::{Check, Claim, Drawn, SourceFile};
use crate::syntax::spelling::excerpt;
use crate::syntax::token::RESERVED;
use crate::syntax::{is_name, parse};
use serde::{Deserialize, Serialize};
use std::fmt;

/// A change to a model. Names and labels are given as they read, without quotes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Edit {
    /// Adds a system without states at the end. Its first state will become the initial one.
    AddSystem { name: String },
    /// Also renames it in checks.
    RenameSystem { name: String, to: String },
    /// Also deletes the checks that name it.
    DeleteSystem { name: String },
    /// Counted from 0 among all checks.
    DeleteCheck { index: usize },
    /// Changes the system of this name.
    System { name: String, edit: SystemEdit },
    /// Makes the check at `index`, counted from 0 among all checks, relate two drawn systems. Its `expect` is dropped,
    /// since that was said of another question. With no index, adds a check at the end.
    SetCheck { index: Option<usize>, left: String, relation: Relation, right: String },
}

/// A change to one drawn system. An arrow is known by its index in [`super::Drawing::arrows`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SystemEdit {
    /// The state becomes initial if no other is.
    AddState {
        name: String,
        position: Option<(i32, i32)>,
    },
    MoveState {
        name: String,
        position: (i32, i32),
    },
    /// Moves many states at once, as after a layout.
    SetPositions(Vec<(String, (i32, i32))>),
    RenameState {
        name: String,
        to: String,
    },
    /// Also deletes its arrows. If it was initial, the first of the remaining states becomes so.
    DeleteState {
        name: String,
    },
    SetInitial {
        name: String,
    },
    /// Joins two states that exist. The new arrow is the last.
    AddArrow {
        from: String,
        label: String,
        to: String,
    },
    RelabelArrow {
        index: usize,
        label: String,
    },
    /// Keeps the states at both ends.
    DeleteArrow {
        index: usize,
    },
    SetHidden {
        label: String,
        hidden: bool,
    },
}

/// Why an edit was refused. Its text is a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EditError {
    /// The text to be changed has a syntax error on this line, counted from 1.
    Faulty {
        line: u32,
    },
    NoSuchSystem(String),
    NoSuchState(String),
    NoSuchArrow,
    NoSuchCheck,
    NameTaken(String),
    /// A system's name must be one word, and not a reserved one.
    NotAName(String),
    Empty,
    /// `tau` and `τ` cannot be made visible.
    AlwaysHidden(String),
    /// `linearizes to` is for objects only.
    NeedsObjects,
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            EditError::Faulty { line } => write!(f, "mend the error on line {line} of the text first"),
            EditError::NoSuchSystem(name) => write!(f, "there is no drawn system named `{}`", excerpt(name)),
            EditError::NoSuchState(name) => write!(f, "there is no state named `{}`", excerpt(name)),
            EditError::NoSuchArrow => write!(f, "that arrow is no longer there"),
            EditError::NoSuchCheck => write!(f, "that check is no longer there"),
            EditError::NameTaken(name) => write!(f, "the name `{}` is taken", excerpt(name)),
            EditError::NotAName(name) => {
                write!(
                    f,
                    "`{}` cannot name a system: use one word that starts with a letter and is no keyword",
                    excerpt(name)
                )
            }
            EditError::Empty => write!(f, "a name or a label cannot be empty"),
            EditError::AlwaysHidden(label) => write!(f, "`{label}` is always hidden; give the arrow another label"),
            EditError::NeedsObjects => write!(f, "`linearizes to` compares objects, not drawn systems"),
        }
    }
}

impl std::error::Error for EditError {}

/// The changes to `source` that carry out `edit`: in order, without overlap, and all relative to `source`, as
/// [`super::apply`] takes them. They keep every comment. There are none if the edit changes nothing.
pub fn edit(source: &str, edit: &Edit) -> Result<Vec<TextEdit>, EditError> {
    let (file, diagnostics) = parse(source);
    let refuse = |fault: Option<&Diagnostic>| match fault {
        Some(fault) => Err(EditError::Faulty { line: LineIndex::new(source).line(fault.span.start) }),
        None => Ok(()),
    };
    if !matches!(edit, Edit::System { .. }) {
        refuse(diagnostics.first())?;
    }
    let mut text = Rewriter::new(source);
    match edit {
        Edit::AddSystem { name } => {
            require_free(&file, name)?;
            text.append(&[&format!("lts {name} {{"), "}"], true);
        }
        Edit::RenameSystem { name, to } => rename_system(&mut text, &file, name, to)?,
        Edit::DeleteSystem { name } => {
            text.remove_line(system(&file, name)?.span);
            let checks = file.checks.iter().filter(|check| mentions(check, name).next().is_some());
            checks.for_each(|check| text.remove_line(check.span));
        }
        Edit::DeleteCheck { index } => text.remove_line(file.checks.get(*index).ok_or(EditError::NoSuchCheck)?.span),
        Edit::System { name, edit } => {
            let drawn = system(&file, name)?;
            refuse(first_fault(drawn, &diagnostics))?;
            SystemEditor::new(drawn, &mut text).carry_out(edit)?;
        }
        Edit::SetCheck { index, left, relation, right } => {
            set_check(&mut text, &file, *index, [left, right], *relation)?
        }
    }
    Ok(text.finish())
}

fn system<'f>(file: &'f SourceFile, name: &str) -> Result<&'f Drawn, EditError> {
    file.systems.iter().find(|drawn| drawn.name.text == name).ok_or_else(|| EditError::NoSuchSystem(name.to_owned()))
}

fn require_free(file: &SourceFile, name: &str) -> Result<(), EditError> {
    if !is_name(name) || RESERVED.contains(&name) {
        return Err(if name.is_empty() { EditError::Empty } else { EditError::NotAName(name.to_owned()) });
    }
    let mut declared = (file.systems.iter().map(|system| &system.name))
        .chain(file.objects.iter().map(|object| &object.name))
        .chain(file.workloads.iter().map(|workload| &workload.name))
        .chain(file.clients.iter().map(|client| &client.name))
        .chain(file.constants.iter().map(|constant| &constant.name));
    if declared.any(|taken| taken.text == name) { Err(EditError::NameTaken(name.to_owned())) } else { Ok(()) }
}

fn rename_system(text: &mut Rewriter, file: &SourceFile, name: &str, to: &str) -> Result<(), EditError> {
    let drawn = system(file, name)?;
    if name != to {
        require_free(file, to)?;
    }
    text.replace(drawn.name.span, to);
    file.checks.iter().flat_map(|check| mentions(check, name)).for_each(|span| text.replace(span, to));
    Ok(())
}

/// Where a check names a system.
fn mentions(check: &Check, name: &str) -> impl Iterator<Item = Span> {
    let sides = match &check.claim {
        Claim::Relates { left, right, .. } => vec![left, right],
        _ => Vec::new(),
    };
    let factors = sides.into_iter().flat_map(|side| &side.factors);
    factors.filter(move |factor| factor.name.text == name).map(|factor| factor.name.span)
}

fn set_check(
    text: &mut Rewriter,
    file: &SourceFile,
    index: Option<usize>,
    [left, right]: [&str; 2],
    relation: Relation,
) -> Result<(), EditError> {
    system(file, left).and(system(file, right))?;
    if relation == Relation::Marks {
        return Err(EditError::NeedsObjects);
    }
    let claim = format!("{left} {} {right}", relation.words());
    let Some(index) = index else {
        let follows_check = file.checks.last().is_some_and(|last| text.tokens_from(last.span.end).len() == 1);
        text.append(&[&format!("check {claim}")], !follows_check);
        return Ok(());
    };
    let check = file.checks.get(index).ok_or(EditError::NoSuchCheck)?;
    if text.written(check.claim_span) != claim {
        text.replace_keeping_comments(
            check.claim_span.to(check.expect.as_ref().map_or(check.claim_span, |expect| expect.span)),
            &claim,
        );
    }
    Ok(())
}
