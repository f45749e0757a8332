//! Addresses. They use only the fragment, so any static host can serve the site, and no model is sent to the host.
//!
//! `#/examples/NAME?check=2&view=step` and `#/lessons/NAME` name what the site ships. Any other fragment is a link of
//! the engine's, which holds a model and the same parameters.

use crate::glue;
use crate::ui::sentence;
use leptos::prelude::window;
use lockstep_engine::base::limits::MAX_ADDRESS_LENGTH;
use lockstep_engine::formats::link::{self, Link};

const UNTITLED: &str = "Shared model";
const LONGEST_TITLE: usize = 120;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ViewKind {
    #[default]
    Why,
    Step,
    Play,
    Simulation,
    Graph,
}

impl ViewKind {
    pub const ALL: [ViewKind; 5] =
        [ViewKind::Why, ViewKind::Step, ViewKind::Play, ViewKind::Simulation, ViewKind::Graph];

    /// Links hold it in lower case, so it never changes.
    pub fn title(self) -> &'static str {
        match self {
            ViewKind::Why => "Why",
            ViewKind::Step => "Step",
            ViewKind::Play => "Play",
            ViewKind::Simulation => "Simulation",
            ViewKind::Graph => "Graph",
        }
    }

    /// Whether the user takes steps in it, and so needs its room more than the list of results.
    pub fn is_interactive(self) -> bool {
        matches!(self, ViewKind::Step | ViewKind::Play | ViewKind::Simulation)
    }

    pub fn named(name: &str) -> Option<ViewKind> {
        ViewKind::ALL.into_iter().find(|kind| kind.title().eq_ignore_ascii_case(name))
    }
}

/// What is being looked at in a model.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Place {
    /// From 0, although addresses count from 1. `None` leaves the choice to the page.
    pub check: Option<usize>,
    pub view: ViewKind,
    pub position: String,
}

/// The contents of a link.
#[derive(Clone, Debug, PartialEq)]
pub struct Shared {
    pub title: String,
    pub text: String,
    pub place: Place,
    pub embedded: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Gallery,
    Lessons,
    Exercises,
    Help,
}

pub enum Route {
    Home,
    Example(String, Place),
    Shared(Shared),
    /// With the rest of the address, such as the name of a lesson.
    Course(Section, String),
    Broken(String),
}

impl Place {
    /// A parameter that cannot be read gets its default, so that a link of a later version still opens.
    fn read(link: &Link) -> Place {
        Place {
            check: link.parameter("check").and_then(|number| number.parse::<usize>().ok()?.checked_sub(1)),
            view: link.parameter("view").and_then(ViewKind::named).unwrap_or_default(),
            position: link.parameter("at").unwrap_or_default().into(),
        }
    }

    fn parameters(&self) -> Vec<(String, String)> {
        let all = [
            ("check", self.check.map(|index| (index + 1).to_string())),
            ("view", (self.view != ViewKind::default()).then(|| self.view.title().to_lowercase())),
            ("at", (!self.position.is_empty()).then(|| self.position.clone())),
        ];
        all.into_iter().filter_map(|(name, value)| Some((name.into(), value?))).collect()
    }
}

impl Shared {
    fn read(link: Link) -> Shared {
        let title = link.parameter("title").and_then(tidy_title).or_else(|| title_in(&link.model));
        Shared {
            title: title.unwrap_or_else(|| UNTITLED.into()),
            place: Place::read(&link),
            embedded: link.parameter("embed").is_some(),
            text: link.model,
        }
    }

    /// With its `#`.
    pub fn fragment(&self) -> Result<String, String> {
        let link = Link { model: self.text.clone(), parameters: self.place.parameters() }.with("title", &self.title);
        let link = if self.embedded { link.with("embed", "1") } else { link };
        link::encode(&link).map(|fragment| format!("#{fragment}")).map_err(sentence)
    }

    pub fn link(&self) -> Result<String, String> {
        let too_long = || "A link to this would be over 2 MiB long, and Chromium opens no such address.".to_owned();
        Some(site() + &self.fragment()?).filter(|link| link.len() <= MAX_ADDRESS_LENGTH).ok_or_else(too_long)
    }
}

impl Section {
    const ALL: [Section; 4] = [Section::Gallery, Section::Lessons, Section::Exercises, Section::Help];

    pub fn title(self) -> &'static str {
        match self {
            Section::Gallery => "Gallery",
            Section::Lessons => "Lessons",
            Section::Exercises => "Exercises",
            Section::Help => "Help",
        }
    }

    pub fn address(self, path: &str) -> String {
        format!("#/{}/{path}", self.title().to_lowercase()).trim_end_matches('/').into()
    }

    /// Whether `assets/` has a folder of this name.
    pub fn has_content(self) -> bool {
        let folder = format!("{}/", self.title().to_lowercase());
        crate::catalog::CATALOG.files.iter().any(|file| file.starts_with(&folder))
    }
}

impl Route {
    pub fn current() -> Route {
        let fragment = window().location().hash().unwrap_or_default();
        Route::parse(&if fragment.is_empty() { glue::packed_setting("start").unwrap_or_default() } else { fragment })
    }

    fn parse(fragment: &str) -> Route {
        if matches!(fragment, "" | "#/") {
            return Route::Home;
        }
        let Some(address) = fragment.strip_prefix("#/") else {
            return link::decode(fragment)
                .map_or_else(|error| Route::Broken(sentence(error)), |link| Route::Shared(Shared::read(link)));
        };
        let (path, query) = address.split_once('?').unwrap_or((address, ""));
        let (first, rest) = path.split_once('/').unwrap_or((path, ""));
        if first == "examples" {
            let pairs = query.split('&').filter_map(|pair| pair.split_once('='));
            let parameters = pairs.map(|(name, value)| (name.into(), unescape(value))).collect();
            return Route::Example(unescape(rest), Place::read(&Link { model: String::new(), parameters }));
        }
        match Section::ALL.into_iter().find(|section| section.title().eq_ignore_ascii_case(first)) {
            Some(section) => Route::Course(section, unescape(rest)),
            None => Route::Broken("This version of Lockstep has no such page.".into()),
        }
    }

    pub fn place(&self) -> Place {
        match self {
            Route::Example(_, place) | Route::Shared(Shared { place, .. }) => place.clone(),
            Route::Home | Route::Course(..) | Route::Broken(_) => Place::default(),
        }
    }

    pub fn example_address(name: &str, place: &Place) -> String {
        let escape = |text: &str| String::from(js_sys::encode_uri_component(text));
        let pairs: Vec<_> =
            place.parameters().iter().map(|(name, value)| format!("{name}={}", escape(value))).collect();
        format!("#/examples/{}?{}", escape(name), pairs.join("&")).trim_end_matches('?').into()
    }
}

/// The address of the playground. A single HTML file remembers the one that it came from.
pub fn site() -> String {
    glue::packed_setting("site").unwrap_or_else(|| {
        let address = window().location().href().unwrap_or_default();
        address.split(['#', '?']).next().unwrap_or_default().into()
    })
}

/// Where the logo leads: in a single HTML file, to the model that it was made for.
pub fn home() -> String {
    glue::packed_setting("start").unwrap_or_else(|| "#/".into())
}

/// The name that a `// Title:` line gives a model, among the comments at its top.
pub fn title_in(text: &str) -> Option<String> {
    let mut comments =
        text.lines().map(str::trim).filter(|line| !line.is_empty()).map_while(|line| line.strip_prefix("//"));
    tidy_title(comments.find_map(|comment| comment.trim_start().strip_prefix("Title:"))?)
}

fn tidy_title(title: &str) -> Option<String> {
    let title = title.trim();
    (!title.is_empty()).then(|| title.chars().take(LONGEST_TITLE).collect())
}

fn unescape(text: &str) -> String {
    js_sys::decode_uri_component(text).map_or_else(|_| text.into(), String::from)
}
