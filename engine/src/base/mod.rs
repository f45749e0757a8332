//! What every other layer uses: diagnostics, limits, budgets, text, and the tables of the searches.

pub mod budget;
pub mod diagnostic;
pub mod fix;
pub mod limits;
pub mod moves;
pub mod question;
pub(crate) mod storage;
pub mod text;
#[doc(hidden)]
pub mod words;
