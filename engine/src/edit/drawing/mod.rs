//! Drawn systems: the `lts` text as a transition system and as a picture, and edits to the picture as edits to the text.
//!
//! The text is the only model. A canvas shows [`drawings`], turns each gesture into an [`Edit`], and gives the
//! [`TextEdit`]s that [`edit`] returns to its editor, so that both share one undo history.

mod edit;
mod picture;
mod rewriter;
mod system_edits;

pub use edit::{Edit, EditError, SystemEdit, edit};
pub use picture::{Arrow, Drawing, State, drawings};
pub use rewriter::{TextEdit, apply};

use crate::syntax::spell;
