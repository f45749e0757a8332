//! The paths and names of version 0.1.0, which keep resolving. Nothing in the project uses them.

#![doc(hidden)]

pub use crate::base::{budget, diagnostic, limits, text};
pub use crate::check::{attack, growth};
pub use crate::course::exercise;
pub use crate::edit::ide;
pub use crate::explain::subgraph as unfolding;
pub use crate::formats::{aut, link};
pub use crate::machine::lts;

pub mod drawing {
    pub use crate::compile::{is_always_hidden, to_explicit};
    pub use crate::edit::drawing::*;
    pub use crate::syntax::spell;
}

pub mod duel {
    pub use crate::check::players::{Point, SimulationGame as Duel, Undecided};
}

pub mod evidence {
    pub use crate::base::moves::{Move, Side};
    pub use crate::check::evidence::*;
}

pub mod figure {
    pub use crate::explain::figure::*;

    pub mod geometry {
        pub use crate::explain::figure::geometry::{Bounds as Frame, *};
    }
}

pub mod odds {
    pub use crate::check::players::{OptimalScheduler as Odds, Prospect};
}

pub mod overlay {
    pub use crate::explain::highlights::{Highlights as Overlay, LitStep, highlights as overlay};
}

pub mod report {
    pub use crate::base::moves::{Move, Side};
    pub use crate::base::question::{CheckInfo, Query, Question, Relation};
    pub use crate::base::words::grouped;
    pub use crate::check::evidence::Evidence;
    pub use crate::check::report::{Report, Verdict};
}

pub mod run {
    pub use crate::check::run::{StackFrame as Frame, *};
}

pub mod survey {
    pub use crate::course::verdict_table::{Entry, Row, verdict_table as survey};
}

pub mod view {
    pub use crate::explain::*;

    pub mod play {
        pub use crate::explain::play::{PlayScreen as Frame, *};
    }

    pub mod simulation {
        pub use crate::explain::simulation::{SimulationScreen as Frame, *};
    }

    pub mod step {
        pub use crate::explain::step::{StepScreen as Frame, *};
    }
}
