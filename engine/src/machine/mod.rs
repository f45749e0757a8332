//! Transition systems: explicit ones, and the states and steps of objects, workloads and clients.

mod alone;
mod answer;
pub(crate) mod asking;
mod canonical;
mod choices;
pub(crate) mod code;
mod fresh;
pub(crate) mod history;
mod instructions;
mod interpreter;
pub mod lts;
pub(crate) mod memory;
mod packed;
mod rations;
mod releases;
pub(crate) mod script;
mod servers;
pub(crate) mod specification;
mod speculation;
mod state_table;
mod steps;
mod stuck;
pub(crate) mod symmetry;
mod system;
pub(crate) mod thread;
pub(crate) mod value;
mod world;

pub(crate) use fresh::{Arguments, Fresh};
pub(crate) use interpreter::{Effects, Event, Halt, Mode, is_step};
pub(crate) use rations::{Rationed, Rations};
pub(crate) use speculation::Speculation;
pub(crate) use stuck::{Met, Stuck};
pub(crate) use system::{Machine, Reductions};
pub(crate) use world::{Before, Grain, Scratch, Subject, World};
