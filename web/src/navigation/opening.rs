//! A model that the playground is about to show, and where it came from.

use crate::library::Saved;
use crate::route::Place;

#[derive(Clone, PartialEq)]
pub enum Origin {
    /// An example as it is shipped, by its name.
    Example(String),
    Unsaved,
    /// One of My models, by its id.
    Saved(String),
}

impl Origin {
    pub fn id(&self) -> Option<String> {
        match self {
            Origin::Saved(id) => Some(id.clone()),
            Origin::Example(_) | Origin::Unsaved => None,
        }
    }
}

/// What the playground starts from.
#[derive(Clone)]
pub struct Opening {
    pub title: String,
    pub text: String,
    pub origin: Origin,
    pub place: Place,
    /// Whether Back or Forward led here. The address may then be a moment older than the work that was left.
    pub is_return: bool,
}

impl Opening {
    pub fn unsaved(title: &str, text: String) -> Opening {
        Opening { title: title.into(), text, origin: Origin::Unsaved, place: Place::default(), is_return: false }
    }

    pub fn saved(id: String, saved: Saved) -> Opening {
        Opening { origin: Origin::Saved(id), ..Opening::unsaved(&saved.name, saved.text) }
    }
}
