//! The engine of Lockstep: it decides whether a concurrent object is linearizable, whether it is *strongly*
//! linearizable, and what a scheduler can make of a program that uses it.
//!
//! The theory is that of Hagit Attiya and Constantin Enea, *Putting Strong Linearizability in Context: Preserving
//! Hyperproperties in Programs that Use Concurrent Objects* (DISC 2019), which these pages call "the paper". It shows
//! that an object can replace its specification under every scheduler exactly when a forward simulation leads from the
//! one to the other.
//!
//! The engine does no I/O and reads no clock, so it runs unchanged in a browser.
//!
//! # From a model to a verdict
//!
//! A [`Model`] is compiled from text that declares objects, a workload and checks. A [`Checker`] gives a [`Report`] for
//! each check. This counter reads and writes in two steps, so two threads can draw the same number:
//!
//! ```
//! use lockstep_engine::{Budget, Checker, Model, Verdict};
//!
//! let text = "
//!     object Racy {
//!       shared n = 0
//!       method next() { let old = n; n = old + 1; return old }
//!     }
//!     atomic object Counter {
//!       shared n = 0
//!       method next() { return faa(n, 1) }
//!     }
//!     workload Two { threads 2 { next() } }
//!     check Racy refines Counter under Two";
//! let model = Model::compile(text, &[]).expect("the model has no errors");
//!
//! // The closure is called every few milliseconds. Return `false` from it to stop, as on a timeout.
//! let report = Checker::new(model).run(0, &Budget::default(), &mut |_progress| true);
//! assert_eq!(report.verdict, Verdict::Fails);
//! assert_eq!(report.headline, "Racy is not linearizable");
//! ```
//!
//! # The evidence, and its replay
//!
//! A failure comes with [`Evidence`], which has been validated on the unreduced system. Here it is a trace that the
//! specification lacks, with the [`Move`]s behind it. A [`check::run::Run`] replays them, and describes each step:
//!
//! ```
//! use lockstep_engine::check::run::{Run, StepKind};
//! use lockstep_engine::{Evidence, Side};
//! # use lockstep_engine::{Budget, Checker, Model};
//! # let model = Model::compile("
//! #     object Racy { shared n = 0; method next() { let old = n; n = old + 1; return old } }
//! #     atomic object Counter { shared n = 0; method next() { return faa(n, 1) } }
//! #     workload Two { threads 2 { next() } }
//! #     check Racy refines Counter under Two", &[]).unwrap();
//! # let report = Checker::new(model.clone()).run(0, &Budget::default(), &mut |_| true);
//!
//! let Evidence::MissingTrace(missing) = &report.evidence else { panic!("`refines` fails with a trace") };
//! assert_eq!(missing.trace.iter().filter(|action| action.ends_with(",next,0)")).count(), 2);
//!
//! let mut run = Run::new(&model, 0, Side::Left).expect("the object initializes");
//! let steps = run.replay(&missing.moves);
//! let reads: Vec<_> = steps.iter().filter(|step| step.kind == StepKind::Read).map(|step| &step.detail).collect();
//! assert_eq!(reads, ["n is 0", "n is 0"]);
//!
//! // Two operations have returned, and one increment is lost.
//! assert_eq!(run.evaluate("n", None).unwrap().text, "1");
//! ```
//!
//! # Mistakes in the text
//!
//! Each [`Diagnostic`] has a place, a cause, and often the text that mends it:
//!
//! ```
//! let text = "object C { shared count = 0; method get() { return cuont } }";
//! let faults = lockstep_engine::Model::compile(text, &[]).unwrap_err();
//! assert_eq!(faults[0].span.text(text), "cuont");
//! assert_eq!(faults[0].replacement.as_deref(), Some("count"));
//! ```
//!
//! # Systems without text
//!
//! [`compare`] relates two [`machine::lts::Explicit`] systems, built in code or read by [`formats::aut`].
//! `examples/coffee_machines.rs` builds two, and tries each [`Relation`] on them.
//!
//! # The layers
//!
//! Each imports only from those above it. Those without a link serve the playground and the command line, and are
//! left out of these pages.
//!
//! | Module | Holds |
//! |---|---|
//! | [`base`] | Diagnostics, limits, budgets, and the words of questions |
//! | `syntax` | Text to tree |
//! | [`machine`] | Values, the interpreter, and transition systems |
//! | [`compile`] | Tree to [`Model`] |
//! | [`check`] | The searches, their evidence, runs, and perfect players |
//! | [`formats`] | `.aut` files and links |
//! | `edit` | Editor services, and edits of drawings |
//! | `explain` | The data, sentences and figures of the views |
//! | [`course`] | Exercises and marking |

#![warn(missing_docs)]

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
