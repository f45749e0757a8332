//! What the views show, as plain data and sentences. The page and the command line only lay it out.
//!
//! Step, Play and Simulation each take a *position*, which is a short text that links hold, and perhaps a command.
//! They give a *screen*: the new position, and all that is shown there. What they keep is only a cache.
//!
//! In a sentence, what stands between backticks is code.

mod answers;
pub mod board;
pub mod card;
pub mod chart;
pub(crate) mod explored;
pub mod figure;
mod game_sides;
mod guide;
mod headlines;
mod heap;
pub mod highlights;
mod linearizations;
pub(crate) mod loops;
pub mod messages;
pub(crate) mod names;
mod notation;
pub mod play;
pub mod points;
mod random;
mod settling;
pub mod simulation;
mod starving;
pub mod step;
pub mod subgraph;
pub mod timeline;
pub mod transcript;
mod walk;
pub mod why;
pub(crate) mod words;

pub use headlines::distinct_headline;
pub use linearizations::{Linearization, Placed};
pub use walk::Motion;
pub use why::{Explanation, explain, explain_systems, explain_with_example};
