//! One drawn system: what is selected in it, and the things that can be done to it.

use crate::diagram;
use crate::session::Session;
use crate::task::TaskSlot;
use crate::ui::{announce, warn};
use leptos::html;
use leptos::prelude::*;
use lockstep_engine::edit::drawing::{Drawing, Edit, SystemEdit};
use lockstep_engine::explain::figure::geometry::{Bounds, Point};
use lockstep_engine::explain::figure::layout;
use lockstep_engine::explain::figure::scene::Scene;
use wasm_bindgen::JsCast;
use web_sys::{HtmlInputElement, SvgElement};

pub type Position = (i32, i32);

pub const FIRST_PLACE: Position = (80, 100);
const GRID: f64 = 10.0;
/// How far apart new states are put.
const SPACING: i32 = 120;
/// Graphviz packs rows too tightly for the names of partners, and for a finger.
const ROW_STRETCH: f64 = 1.4;
const MOST_STATES: usize = 200;
const MOST_ARROWS: usize = 600;

#[derive(Clone, PartialEq)]
pub enum Item {
    /// By name, since an edit may change the order of states.
    State(String),
    Arrow(usize),
}

#[derive(Clone, Copy)]
pub struct Board {
    pub session: Session,
    pub drawing: Memo<Drawing>,
    /// Why it cannot be drawn on.
    pub obstacle: Memo<Option<String>>,
    /// The position of every state, including those that the text does not place.
    pub positions: Memo<Vec<Position>>,
    pub selected: RwSignal<Option<Item>>,
    /// The state from which an arrow waits for its other end to be chosen.
    pub linking: RwSignal<Option<String>>,
    pub element: NodeRef<html::Section>,
    tidying: TaskSlot,
}

pub fn snap(point: Point) -> Position {
    let snap = |coordinate: f64| ((coordinate / GRID).round() * GRID) as i32;
    (snap(point.x), snap(point.y))
}

impl Board {
    pub fn new(session: Session, drawings: Memo<Vec<Drawing>>, index: usize) -> Board {
        // A board outlives its system for a moment, until the list of boards has caught up.
        let first = drawings.read_untracked()[index].clone();
        let drawing = Memo::new(move |_| drawings.read().get(index).unwrap_or(&first).clone());
        let obstacle = Memo::new(move |_| match &*drawing.read() {
            Drawing { faulty: true, .. } => Some("The text of this system has an error. Mend it under Code.".into()),
            Drawing { states, arrows, .. } if states.len() > MOST_STATES || arrows.len() > MOST_ARROWS => {
                Some(format!(
                    "A drawing may have {MOST_STATES} states and {MOST_ARROWS} arrows. Graph shows a larger system a part at a time."
                ))
            }
            _ => None,
        });
        let positions = Memo::new(move |_| {
            let drawing = drawing.read();
            layout::positions(&drawing.to_explicit(), &drawing.positions())
        });
        let (selected, linking) = (RwSignal::new(None), RwSignal::new(None));
        Board {
            session,
            drawing,
            obstacle,
            positions,
            selected,
            linking,
            element: NodeRef::new(),
            tidying: TaskSlot::default(),
        }
    }

    pub fn index_of(self, state: &str) -> Option<usize> {
        self.drawing.read().states.iter().position(|known| known.name == state)
    }

    pub fn position_of(self, state: &str) -> Option<Position> {
        self.positions.read().get(self.index_of(state)?).copied()
    }

    /// First writes down where each unplaced state is shown, so that none jumps.
    pub fn edit(self, edits: impl IntoIterator<Item = SystemEdit>) -> bool {
        let Drawing { name, states, .. } = self.drawing.get();
        let unplaced = states.into_iter().zip(self.positions.get()).filter(|(state, _)| state.position.is_none());
        let pin = SystemEdit::SetPositions(unplaced.map(|(state, position)| (state.name, position)).collect());
        super::apply(self.session, [pin].into_iter().chain(edits).map(|edit| Edit::System { name: name.clone(), edit }))
    }

    /// Without a position, the new state goes beside the selected state, or else beside the last one.
    pub fn add_state(self, position: Option<Position>) {
        let name = self.drawing.read().fresh_state_name();
        if self
            .edit([SystemEdit::AddState { name: name.clone(), position: position.or_else(|| Some(self.free_place())) }])
        {
            self.select(Item::State(name));
        }
    }

    fn free_place(self) -> Position {
        let positions = self.positions.get();
        let beside = match self.selected.get() {
            Some(Item::State(name)) => self.position_of(&name),
            _ => None,
        };
        let Some((x, y)) = beside.or(positions.last().copied()) else { return FIRST_PLACE };
        let is_free = |place: &Position| {
            positions.iter().all(|other| (Point::from(*other) - Point::from(*place)).length() > f64::from(SPACING / 2))
        };
        let mut column =
            (0..MOST_STATES as i32).map(|row| (x.saturating_add(SPACING), y.saturating_add(row * SPACING)));
        column.find(is_free).unwrap_or(FIRST_PLACE)
    }

    /// Adds an arrow, to a new state if `to` is a position, and offers its label for typing over.
    pub fn add_arrow(self, from: String, to: Result<String, Position>) {
        let drawing = self.drawing.get();
        let target = to.clone().unwrap_or_else(|_| drawing.fresh_state_name());
        let new_state =
            to.err().map(|position| SystemEdit::AddState { name: target.clone(), position: Some(position) });
        self.linking.set(None);
        if self.edit(new_state.into_iter().chain([SystemEdit::AddArrow { from, label: "a".into(), to: target }])) {
            self.selected.set(Some(Item::Arrow(drawing.arrows.len())));
            self.focus_name();
        }
    }

    pub fn start_link(self, from: String) {
        announce(format!("Go to the state where the arrow from {from} ends, and press Enter."));
        self.linking.set(Some(from.clone()));
        self.select(Item::State(from));
    }

    /// Renames the selected state, or relabels the selected arrow.
    pub fn rename(self, to: String) -> bool {
        match self.selected.get() {
            Some(Item::State(name)) => {
                let renamed = self.edit([SystemEdit::RenameState { name, to: to.clone() }]);
                if renamed {
                    self.selected.set(Some(Item::State(to)));
                }
                renamed
            }
            Some(Item::Arrow(index)) => self.edit([SystemEdit::RelabelArrow { index, label: to }]),
            None => false,
        }
    }

    pub fn make_initial(self) {
        if let Some(Item::State(name)) = self.selected.get() {
            self.edit([SystemEdit::SetInitial { name }]);
        }
    }

    pub fn toggle_hidden(self) {
        let Some(Item::Arrow(index)) = self.selected.get() else { return };
        let arrow = self.drawing.read().arrows.get(index).cloned();
        self.edit(arrow.map(|arrow| SystemEdit::SetHidden { label: arrow.label, hidden: !arrow.hidden }));
    }

    pub fn delete(self) {
        self.edit(self.selected.get().map(|item| match item {
            Item::State(name) => SystemEdit::DeleteState { name },
            Item::Arrow(index) => SystemEdit::DeleteArrow { index },
        }));
        self.selected.set(None);
        self.linking.set(None);
        self.focus("svg.diagram");
    }

    pub fn tidy(self) {
        let drawing = self.drawing.get();
        self.tidying.start(async move {
            let system = drawing.to_explicit();
            match diagram::lay_out(&system, &Scene::new(&system, &[]), diagram::Flow::Rightwards).await {
                Ok(layout) => {
                    let centres = layout.nodes.iter().map(|at| Point::new(at.x, at.y * ROW_STRETCH));
                    let shift = Point::new(80.0, 60.0) - Bounds::around(centres.clone()).corners()[0];
                    let places =
                        drawing.states.into_iter().zip(centres).map(|(state, at)| (state.name, snap(at + shift)));
                    untrack(|| self.edit([SystemEdit::SetPositions(places.collect())]));
                }
                Err(reason) => warn(format!("The drawing could not be tidied: {reason}.")),
            }
        });
    }

    pub fn select(self, item: Item) {
        self.selected.set(Some(item));
        self.focus_selected();
    }

    pub fn focus_selected(self) {
        self.focus("svg.diagram .selected");
    }

    pub fn focus_name(self) {
        self.focus(".inspector .field");
    }

    /// Focuses the element that `selector` finds, once the latest edit has been rendered.
    fn focus(self, selector: &'static str) {
        wasm_bindgen_futures::spawn_local(async move {
            leptos::task::tick().await;
            let board = self.element.try_get_untracked().flatten();
            let Some(element) = board.and_then(|board| board.query_selector(selector).ok()?) else { return };
            if let Some(input) = element.dyn_ref::<HtmlInputElement>() {
                let _ = input.focus();
                input.select();
            } else {
                let _ = element.unchecked_ref::<SvgElement>().focus();
            }
        });
    }
}
