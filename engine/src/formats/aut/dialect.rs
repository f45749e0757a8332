//! The two families of tools that use the format, and reading a file as either does.

use super::Options;
use crate::machine::lts::Explicit;
use crate::syntax::spelling::excerpt;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// Whose conventions a file follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Dialect {
    /// Of CADP, and of MERC's default reader: only `i` is hidden, and labels are 7-bit ASCII.
    Cadp,
    /// Of mCRL2: only `tau` is hidden, `a|b` is `b|a`, and a label ends at its second quote.
    Mcrl2,
}

impl Dialect {
    /// The label of hidden steps.
    pub fn hidden_label(self) -> &'static str {
        match self {
            Dialect::Cadp => "i",
            Dialect::Mcrl2 => "tau",
        }
    }

    /// The name of its tool.
    pub fn title(self) -> &'static str {
        match self {
            Dialect::Cadp => "CADP",
            Dialect::Mcrl2 => "mCRL2",
        }
    }
}

/// What the labels of files mean. Read each with [`Reading::options`], and then give it to [`Reading::settle`].
///
/// ```
/// use lockstep_engine::formats::aut::{Dialect, Reading, read};
///
/// let reading = Reading { dialect: Some(Dialect::Mcrl2), hide_actions: vec!["c".into()], ..Reading::default() };
/// let mut system = read(b"des (0, 1, 2)\n(0, \"i|c(1, true)|a\", 1)\n", &reading.options())?.system;
/// reading.settle(&mut system);
/// assert_eq!(system.labels, ["a|i"]);
/// # Ok::<(), lockstep_engine::formats::aut::AutError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reading {
    /// With none, both `tau` and `i` are hidden, and labels are compared as text.
    pub dialect: Option<Dialect>,
    /// The whole labels to hide. Its `tau` takes the place of the dialect's.
    pub labels: Options,
    /// The names of actions to hide, whatever their arguments.
    pub hide_actions: Vec<String>,
}

/// The actions of a label such as `a(x|y)|b`, which has two.
fn actions(label: &str) -> Vec<&str> {
    let mut depth = 0usize;
    let is_bar = move |c: char| {
        depth = depth.saturating_add_signed(isize::from("([{".contains(c)) - isize::from(")]}".contains(c)));
        c == '|' && depth == 0
    };
    label.split(is_bar).map(str::trim).collect()
}

/// The one spelling of all the labels that mCRL2 takes for the same.
pub(super) fn multi_action<'a>(label: &'a str, is_kept: impl Fn(&'a str) -> bool) -> String {
    let mut kept = actions(label);
    kept.retain(|action| is_kept(action));
    kept.sort_unstable();
    kept.join("|")
}

/// Two of `labels` that mCRL2 takes for one.
pub(super) fn same_multi_action<'a>(labels: impl Iterator<Item = &'a String>) -> Option<[String; 2]> {
    let mut spellings = FxHashMap::default();
    labels.filter(|label| label.contains('|')).find_map(|label| {
        let first = *spellings.entry(multi_action(label, |_| true)).or_insert(label);
        (first != label).then(|| [excerpt(first), excerpt(label)])
    })
}

/// The name in `c2(d1, true)`, and in CADP's `C2 !D1 !TRUE`.
fn name(action: &str) -> &str {
    action.split(|c: char| c.is_whitespace() || "(!?".contains(c)).next().unwrap_or_default()
}

fn visible_labels<'a>(systems: &'a [&Explicit]) -> impl Iterator<Item = &'a String> {
    let labels = systems.iter().flat_map(|system| system.labels.iter().zip(&system.hidden));
    labels.filter(|(_, is_hidden)| !**is_hidden).map(|(label, _)| label)
}

impl Reading {
    /// What to give [`super::read`] or a [`super::Reader`].
    pub fn options(&self) -> Options {
        let own = self.dialect.map(|dialect| dialect.hidden_label().to_owned());
        Options { tau: self.labels.tau.clone().or(own), hide: self.labels.hide.clone() }
    }

    fn actions<'a>(&self, label: &'a str) -> Vec<&'a str> {
        if self.dialect == Some(Dialect::Cadp) { vec![label] } else { actions(label) }
    }

    fn hides(&self, action: &str) -> bool {
        self.hide_actions.iter().any(|hidden| hidden == name(action))
    }

    /// Whether `system`, as it was read, has an action of this name.
    pub fn has_action(&self, system: &Explicit, wanted: &str) -> bool {
        system.labels.iter().any(|label| self.actions(label).into_iter().any(|action| name(action) == wanted))
    }

    /// Whether `system`, as it was read, has this whole label.
    pub fn has_label(&self, system: &Explicit, wanted: &str) -> bool {
        let plain = |label: &str| match self.dialect {
            Some(Dialect::Mcrl2) => multi_action(label, |_| true),
            _ => super::syntax::plain(label),
        };
        let wanted = plain(wanted);
        system.labels.iter().any(|label| plain(label) == wanted)
    }

    /// Where no dialect is chosen: a sentence for each way in which the choice would change `systems`, as they were read.
    pub fn doubts(&self, systems: &[&Explicit]) -> Vec<String> {
        if self.dialect.is_some() {
            return Vec::new();
        }
        let has = |label: &str| systems.iter().any(|system| self.has_label(system, label));
        let is_asked =
            self.labels.tau.is_some() || self.labels.hide.iter().any(|label| label == "i") || self.hides("i");
        let hidden = (has("i") && !is_asked).then(|| match has("tau") {
            true => "both `i` and `tau` are hidden here, but CADP hides only `i`, and mCRL2 only `tau`".to_owned(),
            false => "the label `i` is hidden here, as in CADP, but mCRL2 takes it for a visible action".to_owned(),
        });
        let order = same_multi_action(visible_labels(systems))
            .map(|[one, other]| format!("`{one}` and `{other}` are two labels here, but mCRL2 takes them for one"));
        let is_mixed = |label: &&String| {
            let hidden = actions(label).into_iter().map(|action| self.hides(action));
            hidden.clone().any(|is_hidden| is_hidden) && !hidden.clone().all(|is_hidden| is_hidden)
        };
        let part = visible_labels(systems).find(is_mixed).map(|label| {
            format!("`{}` stays whole here, but mCRL2 would take the hidden action out of it", excerpt(label))
        });
        [hidden, order, part].into_iter().flatten().collect()
    }

    /// Hides the actions, and for mCRL2 makes one label of those that it takes for one.
    pub fn settle(&self, system: &mut Explicit) {
        for (label, is_hidden) in system.labels.iter().zip(&mut system.hidden) {
            *is_hidden |= self.actions(label).into_iter().all(|action| self.hides(action));
        }
        if self.dialect != Some(Dialect::Mcrl2) {
            return;
        }
        let (tau, mut numbers) = (self.options().tau.unwrap_or_default(), FxHashMap::default());
        let whole: Vec<String> = self.labels.hide.iter().map(|label| multi_action(label, |_| true)).collect();
        let mut renumbered = Vec::new();
        for (label, was_hidden) in
            std::mem::take(&mut system.labels).into_iter().zip(std::mem::take(&mut system.hidden))
        {
            let visible = multi_action(&label, |action| action != tau && !self.hides(action));
            let is_hidden = was_hidden
                || visible.is_empty() && !label.is_empty()
                || whole.contains(&multi_action(&label, |_| true));
            let text = if is_hidden { label } else { visible };
            renumbered.push(*numbers.entry((text.clone(), is_hidden)).or_insert_with(|| {
                system.labels.push(text);
                system.hidden.push(is_hidden);
                system.labels.len() as u32 - 1
            }));
        }
        system.transitions.iter_mut().for_each(|step| step.label = renumbered[step.label as usize]);
    }
}
