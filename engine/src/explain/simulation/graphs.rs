//! Two small systems as graphs, the pairs of a simulation between them, and the user's own pairs, checked.

use super::follower::{Follower, Pair};
use crate::base::budget::Watcher;
use crate::base::moves::Side;
use crate::base::question::Relation;
use crate::check::players::Undecided;
use crate::check::run::{Run, StateKey};
use crate::compile::Model;
use crate::edit::drawing::Drawing;
use crate::explain::figure::scene::Scene;
use crate::explain::subgraph::{Arrow, Extent, Part, unfold};
use crate::explain::words::code;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeSet, VecDeque};

/// Of each system.
pub const MOST_STATES: usize = 30;

pub(super) type Links = BTreeSet<(u32, u32)>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Graphs {
    /// The left system, and the right one.
    pub scenes: [Scene; 2],
    pub links: Vec<(u32, u32)>,
    /// The pair that is being stepped.
    pub current: Option<(u32, u32)>,
    /// The links are the user's own.
    pub is_own: bool,
    pub sentence: String,
    /// Where the user's relation fails: the pair, and the left system's arrow if one is to blame.
    pub gap: Option<((u32, u32), Option<usize>)>,
    pub is_simulation: bool,
}

struct System {
    part: Part,
    scene: Scene,
    numbers: FxHashMap<StateKey, u32>,
}

impl System {
    /// `None` if it is too large.
    fn new(model: &Model, check: usize, side: Side, name: &str, start: &Run) -> Option<System> {
        let part = unfold(model, check, side, &Extent { breadth: MOST_STATES + 1, ..Extent::default() }).ok()?;
        if part.states.len() > MOST_STATES || part.states.iter().any(|state| state.has_more) {
            return None;
        }
        let drawing = model.file().systems.iter().find(|drawn| drawn.name.text == name).map(Drawing::new);
        let position = |name: &str| drawing.as_ref()?.states.iter().find(|state| state.name == name)?.position;
        let positions: Vec<_> = part.states.iter().map(|state| position(&state.name)).collect();
        let numbered = |state: u32| {
            let mut run = start.clone();
            run.replay(&part.path_to(state));
            (run.key(), state)
        };
        let numbers = (0..part.states.len() as u32).rev().map(numbered).collect();
        Some(System { scene: Scene::new(&part.to_explicit(), &positions), part, numbers })
    }

    fn name(&self, state: u32) -> String {
        code(&self.part.states[state as usize].name)
    }

    /// Where one arrow that `is_taken` leads from `states`.
    fn after(&self, states: &BTreeSet<u32>, is_taken: impl Fn(&Arrow) -> bool) -> BTreeSet<u32> {
        self.part
            .arrows
            .iter()
            .filter(|arrow| states.contains(&arrow.from) && is_taken(arrow))
            .map(|it| it.to)
            .collect()
    }

    fn closure(&self, states: BTreeSet<u32>) -> BTreeSet<u32> {
        self.part.states.iter().fold(states, |states, _| &states | &self.after(&states, |arrow| arrow.hidden))
    }

    /// A path of hidden steps that is longer than there are states has a loop.
    fn spins(&self, state: u32) -> bool {
        !self.part.states.iter().fold([state].into(), |states, _| self.after(&states, |arrow| arrow.hidden)).is_empty()
    }

    /// Where `state` gets by steps that look like `arrow`.
    fn answers(&self, state: u32, arrow: &Arrow) -> BTreeSet<u32> {
        let before = self.closure([state].into());
        if arrow.hidden {
            before
        } else {
            self.closure(self.after(&before, |it| !it.hidden && it.label == arrow.label))
        }
    }
}

pub(super) struct Atlas {
    systems: [System; 2],
    /// The pairs that the follower reaches; none if there is no simulation.
    links: Links,
    /// Where the check asks for a backward simulation and there is one: its pairs, which are shown instead.
    backward: Option<Links>,
}

/// The greatest backward simulation, if there is any.
fn backward_simulation([left, right]: &[System; 2]) -> Option<Links> {
    let [ours, theirs] = [left, right].map(|system| 0..system.part.states.len() as u32);
    let all = ours.clone().flat_map(|state| theirs.clone().map(move |partner| (state, partner)));
    let mut pairs: Links = all.filter(|(state, partner)| *state != 0 || *partner == 0).collect();
    let answers = |arrow| theirs.clone().map(|partner| right.answers(partner, arrow)).collect::<Vec<_>>();
    let answers: Vec<_> = left.part.arrows.iter().map(answers).collect();
    loop {
        let before = pairs.clone();
        for (arrow, answers) in left.part.arrows.iter().zip(&answers) {
            let partners = theirs.clone().filter(|partner| before.contains(&(arrow.from, *partner)));
            let reached: BTreeSet<u32> = partners.flat_map(|partner| &answers[partner as usize]).copied().collect();
            pairs.retain(|(state, partner)| *state != arrow.to || reached.contains(partner));
        }
        if pairs == before {
            return ours.clone().all(|state| pairs.iter().any(|pair| pair.0 == state)).then_some(pairs);
        }
    }
}

impl Atlas {
    /// `None` if a system is too large to draw.
    pub fn new(
        model: &Model,
        check: usize,
        follower: &mut Follower,
        start: &Pair,
        watcher: Watcher,
    ) -> Result<Option<Atlas>, Undecided> {
        let names = &follower.sides.names;
        let Some(left) = System::new(model, check, Side::Left, &names[0], &start.left) else { return Ok(None) };
        let Some(right) = System::new(model, check, Side::Right, &names[1], &start.right) else { return Ok(None) };
        let systems = [left, right];
        let backward = (follower.sides.relation == Relation::Backward).then(|| backward_simulation(&systems)).flatten();
        let mut atlas = Atlas { systems, links: Links::new(), backward };
        let is_simulated = follower.sides.game.is_simulated(&start.left, &start.right, watcher)?;
        let (mut waiting, mut seen) = (Vec::from_iter(is_simulated.then(|| start.clone())), FxHashSet::default());
        while let Some(pair) = waiting.pop() {
            let Some(link) = atlas.locate(&pair).filter(|link| seen.insert((*link, pair.under_way.clone()))) else {
                continue;
            };
            atlas.links.insert(link);
            for step in pair.left.options() {
                waiting.extend(follower.follow(&pair, step.step, watcher)?.map(|beat| beat.pair));
            }
        }
        Ok(Some(atlas))
    }

    fn locate(&self, pair: &Pair) -> Option<(u32, u32)> {
        Some((*self.systems[0].numbers.get(&pair.left.key())?, *self.systems[1].numbers.get(&pair.right.key())?))
    }

    pub fn has(&self, (left, right): (u32, u32)) -> bool {
        (left as usize) < self.systems[0].part.states.len() && (right as usize) < self.systems[1].part.states.len()
    }

    pub fn graphs(&self, follower: &Follower, pair: &Pair, own: Option<&Links>) -> Graphs {
        let [left, right] = follower.sides.quoted();
        let mut graphs = Graphs {
            scenes: self.systems.each_ref().map(|system| system.scene.clone()),
            links: own.unwrap_or(&self.links).iter().copied().collect(),
            current: self.locate(pair).filter(|_| own.is_none() && !pair.is_broken),
            is_own: own.is_some(),
            sentence: "The links are the pairs of the simulation. Point at a state to light its partners.".to_owned(),
            gap: None,
            is_simulation: !self.links.is_empty(),
        };
        if let Some(own) = own {
            graphs.is_simulation =
                self.judge(own, follower.sides.relation == Relation::Progressive, &mut graphs).is_some();
            if graphs.is_simulation {
                graphs.sentence = format!("Your pairs are a forward simulation from {left} to {right}.");
            }
        } else if let Some(backward) = &self.backward {
            (graphs.links, graphs.is_simulation) = (backward.iter().copied().collect(), true);
            graphs.sentence =
                "The links are the pairs of a backward simulation. Point at a state to light its partners.".to_owned();
        } else if self.links.is_empty() {
            graphs.sentence =
                "No set of pairs is a forward simulation. Link some yourself, to see where they fail.".to_owned();
        }
        graphs
    }

    /// `None` if `own` is no simulation, and then `graphs` has the first gap, nearest to the initial pair.
    fn judge(&self, own: &Links, is_progressive: bool, graphs: &mut Graphs) -> Option<()> {
        let [left, right] = &self.systems;
        let mut refuse = |gap, sentence| {
            (graphs.gap, graphs.sentence) = (Some(gap), sentence);
            None
        };
        if !own.contains(&(0, 0)) {
            return refuse(
                ((0, 0), None),
                format!("The initial states, {} and {}, must be a pair.", left.name(0), right.name(0)),
            );
        }
        let (mut queue, mut unseen) = (VecDeque::from([(0, 0)]), own.clone());
        unseen.remove(&(0, 0));
        while let Some((state, partner)) = queue.pop_front().or_else(|| unseen.pop_first()) {
            let (ours, theirs) = (left.name(state), right.name(partner));
            if is_progressive && left.spins(state) && !right.spins(partner) {
                return refuse(
                    ((state, partner), None),
                    format!("{ours} can take hidden steps for ever, and its partner {theirs} cannot."),
                );
            }
            for (position, arrow) in left.part.arrows.iter().enumerate().filter(|(_, arrow)| arrow.from == state) {
                let answers = right.answers(partner, arrow);
                let kept: Vec<_> =
                    answers.iter().map(|answer| (arrow.to, *answer)).filter(|it| own.contains(it)).collect();
                if kept.is_empty() {
                    let (label, target) = (code(&arrow.label), left.name(arrow.to));
                    let lack = if answers.is_empty() {
                        "at all".to_owned()
                    } else {
                        format!("that ends in a partner of {target}")
                    };
                    let sentence =
                        format!("{ours} can take {label} to {target}, and its partner {theirs} has no answer {lack}.");
                    return refuse(((state, partner), Some(position)), sentence);
                }
                queue.extend(kept.into_iter().filter(|next| unseen.remove(next)));
            }
        }
        Some(())
    }
}
