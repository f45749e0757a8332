//! What the page needs to edit a model: editor services for its text, and edits of its drawings and histories.

pub mod drawing;
pub mod history;
pub mod ide;
