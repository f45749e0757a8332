//! Which of the two builds of the engine a worker runs.
//!
//! The full one is several times the size of the starter, so a visit gets its first results from the starter, and
//! moves to the full one as soon as that has loaded.

use crate::glue;
use crate::task::sleep;
use futures::future;
use std::time::Duration;

/// A job that has run this long on the starter is worth starting again at full speed.
const PATIENCE: Duration = Duration::from_millis(1000);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Engine {
    Starter,
    Full,
}

impl Engine {
    /// The full engine if it has loaded, and otherwise `least`.
    pub fn best(least: Engine) -> Engine {
        if glue::has_full_engine() { Engine::Full } else { least }
    }

    /// Resolves once a job on the starter has run for long, and the full engine has loaded. Never on the full engine.
    pub async fn outgrown(self) {
        if self == Engine::Starter {
            sleep(PATIENCE).await;
            if glue::load_full_engine().await.is_ok() {
                return;
            }
        }
        future::pending().await
    }
}
