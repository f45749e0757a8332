//! The picture of one system, and what a mouse, a finger or the keyboard does on it.

use super::board::{Board, Item, Position, snap};
use super::evidence::{Evidence, Light};
use crate::diagram;
use leptos::prelude::*;
use leptos::{ev, svg};
use lockstep_engine::edit::drawing::SystemEdit;
use lockstep_engine::explain::figure::geometry::{Bounds, Point, text_width};
use lockstep_engine::explain::figure::scene::{Caption, STATE_RADIUS, Scene, Stroke};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};

/// The room that there is to draw in before anything is drawn.
const LEAST_ROOM: Point = Point::new(320.0, 200.0);
/// A press that moves less than this is a click.
const SLOP: f64 = 5.0;
const KEY_STEP: i32 = 20;
/// A drawing shrinks this far to fit, and then scrolls.
const SMALLEST_SCALE: f64 = 0.65;

#[derive(Clone, PartialEq)]
struct Drag {
    state: String,
    /// Whether it pulls an arrow out of the state, instead of moving it.
    pulls_arrow: bool,
    start: Point,
    now: Point,
    moved: bool,
}

#[derive(Clone, Copy)]
struct Surface {
    board: Board,
    evidence: Evidence,
    element: NodeRef<svg::Svg>,
    drag: RwSignal<Option<Drag>>,
    scene: Memo<Scene>,
    /// What the picture covers. It holds still during a drag.
    area: Memo<Bounds>,
}

#[component]
pub fn Canvas(board: Board, evidence: Evidence) -> impl IntoView {
    let surface = Surface::new(board, evidence);
    let Surface { scene, area, drag, .. } = surface;
    let size = move || {
        let size = area.get().radius * 2.0;
        format!("height: {:.0}px; min-width: {:.0}px", size.y, size.x * SMALLEST_SCALE)
    };
    // An edit may reorder the states in the text, and an element that is moved loses the focus.
    let names = move || {
        let mut names: Vec<String> = board.drawing.read().states.iter().map(|state| state.name.clone()).collect();
        names.sort_unstable();
        names
    };
    let on_click = move |event: ev::MouseEvent| {
        if event.target() == event.current_target() {
            let place = snap(surface.point(&event));
            match board.linking.get() {
                Some(from) => board.add_arrow(from, Err(place)),
                None => board.add_state(Some(place)),
            }
        }
    };
    view! {
        <div class="canvas">
            <svg
                class="diagram"
                class:linking=move || board.linking.read().is_some()
                role="group"
                tabindex="0"
                aria-label="Drawing. N adds a state, and Tab goes through the states and arrows."
                viewBox=move || diagram::view_box(area.get())
                preserveAspectRatio="xMinYMin meet"
                style=size
                node_ref=surface.element
                on:click=on_click
                on:pointermove=move |event| surface.follow(&event)
                on:pointerup=move |_| surface.release()
                on:pointercancel=move |_| drag.set(None)
                on:keydown=move |event| on_key(board, &event)
            >
                <g class="entry">{move || scene.read().entry.map(|entry| diagram::line(entry.into()))}</g>
                <For each=move || 0..scene.read().arrows.len() key=|index| *index children=move |index| surface.arrow(index) />
                <For each=names key=String::clone children=move |name| surface.state(name) />
                <g class="marks" aria-hidden="true">{move || surface.marks()}</g>
                <g class="pulled">{move || surface.pulled_arrow().map(|stroke| diagram::line(stroke.into()))}</g>
            </svg>
        </div>
    }
}

impl Surface {
    fn new(board: Board, evidence: Evidence) -> Surface {
        let drag = RwSignal::new(None::<Drag>);
        let carried = Memo::new(move |_| drag.read().as_ref().and_then(|drag| drag.carried_to(board)));
        let scene = Memo::new(move |before: Option<&Scene>| {
            if let Some(before) = before.filter(|_| board.obstacle.read().is_some()) {
                return before.clone();
            }
            let mut positions: Vec<_> = board.positions.get().into_iter().map(Some).collect();
            if let Some((index, position)) = carried.get() {
                positions[index] = Some(position);
            }
            Scene::new(&board.drawing.read().to_explicit(), &positions)
        });
        let area = Memo::new(move |before: Option<&Bounds>| {
            let [low, high] = scene.read().bounds.corners();
            let corner = Point::new(low.x.min(0.0), (low.y - 20.0).min(0.0));
            let fitting = Bounds::around([corner, corner + LEAST_ROOM, high + Point::new(20.0, 40.0)]);
            before.copied().filter(|_| drag.read().is_some()).unwrap_or(fitting)
        });
        Surface { board, evidence, element: NodeRef::new(), drag, scene, area }
    }

    /// Where an event happened, in the drawing's own coordinates.
    fn point(self, event: &ev::MouseEvent) -> Point {
        let Some(screen) = self.element.get().map(|svg| svg.get_bounding_client_rect()) else {
            return Point::default();
        };
        let area = self.area.get();
        let scale = (screen.width() / (area.radius.x * 2.0)).min(screen.height() / (area.radius.y * 2.0));
        let offset =
            Point::new(f64::from(event.client_x()) - screen.left(), f64::from(event.client_y()) - screen.top());
        area.corners()[0] + offset * (1.0 / scale)
    }

    fn caption(self, state: &str) -> Option<Caption> {
        self.scene.read().states.get(self.board.index_of(state)?).cloned()
    }

    fn state_at(self, point: Point) -> Option<Caption> {
        self.scene.read().states.iter().rfind(|state| state.frame.grown(STATE_RADIUS / 2.0).contains(point)).cloned()
    }

    fn pulled_arrow(self) -> Option<Stroke> {
        let drag = self.drag.get().filter(|drag| drag.pulls_arrow && drag.moved)?;
        let from = self.caption(&drag.state)?.frame;
        let to = self
            .state_at(drag.now)
            .map_or(Bounds { center: drag.now, radius: Point::new(1.0, 1.0) }, |state| state.frame);
        (to != from).then(|| Stroke::between(from, to, Point::default()))
    }

    fn press(self, event: &ev::PointerEvent, state: String, pulls_arrow: bool) {
        if !begin(event) {
            return;
        }
        event.stop_propagation();
        let _ =
            event.current_target().map(|held| held.unchecked_into::<Element>().set_pointer_capture(event.pointer_id()));
        if let Some(from) = self.board.linking.get() {
            return self.board.add_arrow(from, Ok(state));
        }
        let start = self.point(event);
        self.board.select(Item::State(state.clone()));
        self.drag.set(Some(Drag {
            state,
            pulls_arrow: pulls_arrow || event.shift_key(),
            start,
            now: start,
            moved: false,
        }));
    }

    fn follow(self, event: &ev::PointerEvent) {
        if let Some(drag) = self.drag.get() {
            let now = self.point(event);
            self.drag.set(Some(Drag { now, moved: drag.moved || (now - drag.start).length() > SLOP, ..drag }));
        }
    }

    fn release(self) {
        let Some(drag) = self.drag.get() else { return };
        if let Some((_, position)) = drag.carried_to(self.board) {
            self.board.edit([SystemEdit::MoveState { name: drag.state, position }]);
        } else if drag.pulls_arrow && drag.moved {
            self.board.add_arrow(drag.state, self.state_at(drag.now).map(|state| state.text).ok_or(snap(drag.now)));
        } else if drag.pulls_arrow {
            self.board.start_link(drag.state);
        }
        self.drag.set(None);
    }

    /// Step numbers and names of partners, drawn on top of everything else.
    fn marks(self) -> Vec<AnyView> {
        let (scene, drawing) = (self.scene.read(), self.board.drawing.read());
        let notes = scene
            .states
            .iter()
            .filter_map(|state| note(self.evidence.on_state(&drawing.name, &state.text), state.frame));
        let badges = scene
            .arrows
            .iter()
            .enumerate()
            .filter_map(|(index, arrow)| badge(self.evidence.on_arrow(&drawing, index), arrow.label.frame));
        notes.chain(badges).collect()
    }

    fn state(self, name: String) -> impl IntoView {
        let Surface { board, evidence, .. } = self;
        let name = StoredValue::new(name);
        let item = move || Item::State(name.get_value());
        let caption = Memo::new(move |_| self.caption(&name.read_value()));
        let light = Memo::new(move |_| evidence.on_state(&board.drawing.read().name, &name.read_value()));
        let description = move || {
            let is_initial = board.drawing.read().initial == board.index_of(&name.read_value());
            format!("{} {}", if is_initial { "Initial state" } else { "State" }, name.read_value())
        };
        let knob_place = move || {
            let at =
                caption.get().map(|caption| caption.frame.grown(13.0).rim(Point::new(1.0, -0.9))).unwrap_or_default();
            format!("translate({:.0} {:.0})", at.x, at.y)
        };
        let point_at =
            move |on: bool| evidence.point_at(on.then(|| (board.drawing.read().name.clone(), name.get_value())));
        view! {
            <g
                class=move || format!("state {}", light.read().class)
                class:selected=move || board.selected.get() == Some(item())
                role="button"
                tabindex="0"
                aria-label=description
                aria-description=move || light.read().note.clone()
                on:focus=move |_| { board.selected.set(Some(item())); point_at(true) }
                on:blur=move |_| evidence.point_at(None)
                on:pointerenter=move |_| point_at(true)
                on:pointerleave=move |_| point_at(false)
                on:pointerdown=move |event| self.press(&event, name.get_value(), false)
                on:touchstart=|event| event.prevent_default()
                on:dblclick=move |_| board.focus_name()
            >
                {move || caption.get().map(|caption| (diagram::ellipse("halo", caption.frame.grown(6.0)), diagram::state(caption)))}
                <g class="knob" transform=knob_place on:pointerdown=move |event| self.press(&event, name.get_value(), true)>
                    <circle class="reach" r="17" />
                    <circle r="10" />
                    <path d="M-4.5 0h9M1 -3.5L4.5 0L1 3.5" />
                </g>
            </g>
        }
    }

    fn arrow(self, index: usize) -> impl IntoView {
        let Surface { board, evidence, scene, .. } = self;
        let shape = Memo::new(move |_| scene.read().arrows.get(index).cloned());
        let light = Memo::new(move |_| evidence.on_arrow(&board.drawing.read(), index));
        let description = move || {
            let drawing = board.drawing.read();
            let arrow = drawing.arrows.get(index)?;
            let (from, to) = (&drawing.states[arrow.from].name, &drawing.states[arrow.to].name);
            Some(format!("{} {} from {from} to {to}", if arrow.hidden { "Hidden arrow" } else { "Arrow" }, arrow.label))
        };
        let parts = move || {
            let shape = shape.get()?;
            let reach = view! { <path class="reach" d=shape.stroke.curve.svg_path() /> };
            Some((reach, diagram::line(shape.stroke.into()), diagram::label(shape.label)))
        };
        view! {
            <g
                class=move || format!("transition {}", light.read().class)
                class:hidden-step=move || shape.read().as_ref().is_some_and(|shape| shape.hidden)
                class:selected=move || board.selected.get() == Some(Item::Arrow(index))
                role="button"
                tabindex="0"
                aria-label=description
                aria-description=move || light.read().note.as_ref().map(|numbers| format!("Step {numbers} of the failure"))
                on:focus=move |_| board.selected.set(Some(Item::Arrow(index)))
                on:pointerdown=move |event| if begin(&event) { board.select(Item::Arrow(index)) }
                on:dblclick=move |_| board.focus_name()
            >
                {parts}
            </g>
        }
    }
}

impl Drag {
    /// The state that is being moved, and where it is now.
    fn carried_to(&self, board: Board) -> Option<(usize, Position)> {
        let index = board.index_of(&self.state).filter(|_| self.moved && !self.pulls_arrow)?;
        Some((index, snap(Point::from(*board.positions.read().get(index)?) + self.now - self.start)))
    }
}

/// Whether this is a press of the main button. If so, it commits a name being typed before the selection changes.
fn begin(event: &ev::PointerEvent) -> bool {
    if event.button() != 0 {
        return false;
    }
    event.prevent_default();
    let _ = document()
        .active_element()
        .and_then(|active| active.dyn_into::<HtmlElement>().ok())
        .map(|active| active.blur());
    true
}

/// The numbers of an arrow's steps, before its label.
fn badge(light: Light, label: Bounds) -> Option<AnyView> {
    let text = light.note?;
    let radius = Point::new(text_width(&text) / 2.0 + 3.5, 8.0);
    let frame = Bounds { center: label.center - Point::new(label.radius.x + radius.x, 0.0), radius };
    Some(view! { <g class="badge">{diagram::label(Caption { text, frame })}</g> }.into_any())
}

/// A state's partners, written under it.
fn note(light: Light, above: Bounds) -> Option<AnyView> {
    let text = light.note?;
    Some(
        view! { <text class="note" x=above.center.x y={above.center.y + above.radius.y + 11.0}>{text}</text> }
            .into_any(),
    )
}

fn on_key(board: Board, event: &ev::KeyboardEvent) {
    if event.ctrl_key() || event.meta_key() || event.alt_key() {
        return;
    }
    let nudge = |name: String, across: i32, down: i32| {
        let moved = |(x, y): Position| (x.saturating_add(across * KEY_STEP), y.saturating_add(down * KEY_STEP));
        board.edit(board.position_of(&name).map(|position| SystemEdit::MoveState { name, position: moved(position) }));
        board.focus_selected();
    };
    match (event.key().to_lowercase().as_str(), board.selected.get(), board.linking.get()) {
        ("escape", ..) => board.linking.set(None),
        ("enter" | " ", Some(Item::State(to)), Some(from)) => board.add_arrow(from, Ok(to)),
        ("enter" | " " | "f2", Some(_), _) => board.focus_name(),
        ("delete" | "backspace", Some(_), _) => board.delete(),
        ("n", ..) => board.add_state(None),
        ("a", Some(Item::State(from)), _) => board.start_link(from),
        ("i", ..) => board.make_initial(),
        ("h", ..) => board.toggle_hidden(),
        ("arrowleft", Some(Item::State(name)), _) => nudge(name, -1, 0),
        ("arrowright", Some(Item::State(name)), _) => nudge(name, 1, 0),
        ("arrowup", Some(Item::State(name)), _) => nudge(name, 0, -1),
        ("arrowdown", Some(Item::State(name)), _) => nudge(name, 0, 1),
        _ => return,
    }
    event.prevent_default();
}
