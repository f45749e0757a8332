//! What the page needs to edit a model: editor services for its text, and edits of its drawings.

pub mod drawing;
pub mod ide;
