//! The engine of Lockstep: it decides linearizability, strong refinement and what a scheduler can make of a client.
//!
//! It does no I/O, reads no clock and knows no browser. Text becomes a [`Model`], and a [`Checker`] gives a [`Report`]
//! for each of its checks, with evidence that a [`run::Run`] replays.
//!
//! ```
//! use lockstep_engine::{Budget, Checker, Model, Verdict};
//!
//! let text = "
//!     object Racy { shared n = 0; method next() { n = n + 1; return n } }
//!     atomic object Counter { shared n = 0; method next() { n = n + 1; return n } }
//!     workload Two { threads 2 { next() } }
//!     check Racy refines Counter under Two";
//! let model = Model::compile(text, &[]).expect("the model has no errors");
//! let report = Checker::new(model).run(0, &Budget::default(), &mut |_progress| true);
//! assert_eq!(report.verdict, Verdict::Fails);
//! assert_eq!(report.headline, "Racy is not linearizable");
//! ```

pub mod base;
pub mod check;
pub mod compile;
pub mod course;
#[doc(hidden)]
pub mod edit;
#[doc(hidden)]
pub mod explain;
pub mod formats;
pub mod machine;
mod released;
#[doc(hidden)]
pub mod syntax;

pub use base::budget::{Budget, Progress};
pub use base::diagnostic::Diagnostic;
pub use base::moves::{Move, Side};
pub use base::question::Relation;
pub use check::evidence::Evidence;
pub use check::report::{Report, Verdict};
pub use check::{Checker, Named, Options, compare};
pub use compile::Model;
#[doc(hidden)]
pub use released::*;
