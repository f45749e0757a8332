//! The job that examines an object.

use crate::jobs::Outline;
use crate::{Job, Limits, Message, Payload, Workspace};
use js_sys::Date;
use lockstep_engine::check::examine::{Examination, Findings};
use lockstep_engine::check::report::Report;
use lockstep_engine::explain::card::Card;
use serde::{Deserialize, Serialize};

/// The findings are sent at most this often, and only if the card has changed.
const BETWEEN_LOOKS_MS: f64 = 200.0;

/// Each [`Examined`] before the last is sent as a partial result.
#[derive(Serialize, Deserialize)]
pub struct Examine {
    pub object: String,
    pub limits: Limits,
}

/// The findings so far, as a model of their own, so that every view can show them.
#[derive(Clone, Serialize, Deserialize)]
pub struct Examined {
    pub card: Card,
    /// The user's text, and after it a check for each finding.
    pub source: String,
    pub outline: Outline,
    /// With the position of each one's check.
    pub reports: Vec<(usize, Report)>,
    /// What to put after the user's text to keep the findings.
    pub addition: String,
    pub is_final: bool,
}

impl From<Findings> for Examined {
    fn from(findings: Findings) -> Examined {
        Examined {
            card: Card::new(&findings),
            source: findings.model.source().to_owned(),
            outline: Outline::of(&findings.model),
            reports: findings.all().map(|finding| (finding.check, finding.report.clone())).collect(),
            is_final: findings.is_final,
            addition: findings.addition,
        }
    }
}

impl Job for Examine {
    const NAME: &'static str = "examine";
    type Reply = Examined;

    fn seconds(&self) -> f64 {
        self.limits.seconds
    }

    fn run(self, workspace: &mut Workspace) -> Result<Examined, String> {
        let mut examination = Examination::new(&workspace.model()?, Some(&self.object)).map_err(|it| it.message)?;
        let (mut watcher, mut looked, mut shown) = (self.limits.watcher(), Date::now(), None);
        while examination.advance(&self.limits.budget(), &mut watcher) {
            if !watcher(Default::default()) {
                examination.end();
            } else if Date::now() - looked > BETWEEN_LOOKS_MS {
                let examined = Examined::from(examination.findings());
                if shown.replace(examined.card.clone()).is_none_or(|before| before != examined.card) {
                    Message::Partial(Payload::new(&examined).map_err(|error| error.to_string())?).post();
                }
                looked = Date::now();
            }
        }
        Ok(examination.findings().into())
    }
}
