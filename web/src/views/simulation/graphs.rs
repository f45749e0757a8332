//! Both systems as graphs, with a link for each pair. The user may link pairs of their own.

use super::Simulating;
use crate::diagram;
use crate::views::parts::{paragraph, section};
use leptos::ev;
use leptos::prelude::*;
use lockstep_engine::explain::figure::geometry::{Bounds, Point, svg_points};
use lockstep_engine::explain::figure::links::LinkedScenes;
use lockstep_engine::explain::simulation::{Command, Graphs, SimulationScreen};

/// A drawing shrinks no further than this, and then scrolls.
const SMALLEST_SCALE: f64 = 0.45;
const CORNER: f64 = 10.0;

/// A side, 0 or 1, and one of its states.
type State = (usize, u32);

#[derive(Clone, Copy)]
struct Linking {
    driver: Simulating,
    pointed: RwSignal<Option<State>>,
    /// The first end of a link that the user is making.
    held: RwSignal<Option<State>>,
}

pub fn graphs(driver: Simulating) -> AnyView {
    let linking = Linking { driver, pointed: RwSignal::new(None), held: RwSignal::new(None) };
    driver.part(move |screen| {
        screen.graphs.as_ref().zip(screen.notes.as_ref()).map(|drawn| linking.panel(screen, drawn)).into_any()
    })
}

/// The `d` of a path through `corners`, which it rounds.
fn rounded(corners: &[Point]) -> String {
    let towards =
        |corner: Point, other: Point| corner + (other - corner).unit() * CORNER.min((other - corner).length() / 2.0);
    let bends = corners.windows(3).map(|bend| {
        format!("L{} Q{}", svg_points(&[towards(bend[1], bend[0])]), svg_points(&[bend[1], towards(bend[1], bend[2])]))
    });
    format!(
        "M{} {} L{}",
        svg_points(&corners[..1]),
        bends.collect::<String>(),
        svg_points(&corners[corners.len() - 1..])
    )
}

fn link(one: State, other: State) -> Option<(u32, u32)> {
    (one.0 != other.0).then_some(if one.0 == 0 { (one.1, other.1) } else { (other.1, one.1) })
}

fn end((left, right): (u32, u32), side: usize) -> u32 {
    [left, right][side]
}

impl Linking {
    fn panel(self, screen: &SimulationScreen, (graphs, linked): (&Graphs, &LinkedScenes)) -> AnyView {
        let is_own = graphs.is_own;
        let toggle = move |_| {
            self.held.set(None);
            self.driver.send(Command::OwnLinks(!is_own));
        };
        let class = match (is_own, graphs.is_simulation) {
            (false, _) => "muted small",
            (true, true) => "confirmed",
            (true, false) => "refuted",
        };
        let name =
            |side: usize, state: u32| graphs.scenes[side].states.get(state as usize).map_or("", |state| &state.text);
        let pairs: Vec<String> =
            graphs.links.iter().map(|(left, right)| format!("({}, {})", name(0, *left), name(1, *right))).collect();
        let help = if is_own { "Click a state in each graph to link the two, or to unlink them. " } else { "" };
        let is_defeated = !screen.is_simulated;
        let undrawn = match linked.routes.iter().filter(|route| route.is_empty()).count() {
            0 => String::new(),
            count => format!("There is no room to draw {count} of the links. "),
        };
        let content = view! {
            <div class="graphs-head">
                <div role="status">{paragraph(class, &graphs.sentence)}</div>
                <button class="button small" aria-pressed=is_own.to_string() on:click=toggle>"Link pairs yourself"</button>
            </div>
            <div class="linked-graphs in-sight" class:defeated=is_defeated tabindex="0" role="group" aria-label="Both graphs">{self.picture([&screen.left.name, &screen.right.name], graphs, linked)}</div>
            <p class="muted small pairs">{help}{undrawn}"Pairs: "{if pairs.is_empty() { "none".to_owned() } else { pairs.join(", ") }}</p>
        };
        view! { <div class="relation">{section("The relation", content.into_any())}</div> }.into_any()
    }

    fn picture(self, names: [&String; 2], graphs: &Graphs, linked: &LinkedScenes) -> AnyView {
        let LinkedScenes { size, shifts, routes } = linked;
        let links = graphs.links.iter().zip(routes).filter(|(_, route)| !route.is_empty()).map(|(&pair, route)| {
            let (is_current, is_gap) = (graphs.current == Some(pair), graphs.gap.is_some_and(|(own, _)| own == pair));
            let is_lit = move || self.pointed.get().map_or(is_current, |(side, state)| end(pair, side) == state);
            view! { <path class="link" class:lit=is_lit class:gap=is_gap d=rounded(route) /> }
        });
        let systems = [0, 1].map(|side| {
            let top = graphs.scenes[side].bounds.corners()[0].y + shifts[side].y;
            view! {
                <text class="system" x="4" y=top - 4.0>{names[side].clone()}</text>
                <g transform=format!("translate({:.1} {:.1})", shifts[side].x, shifts[side].y)>{self.system(graphs, side, names[side])}</g>
            }
        });
        let style = format!(
            "max-width: calc({:.0}px * max(0.68, var(--scale))); min-width: {:.0}px",
            size.x,
            size.x * SMALLEST_SCALE
        );
        let view_box = diagram::view_box(Bounds { center: *size * 0.5, radius: *size * 0.5 });
        view! { <svg class="diagram" viewBox=view_box style=style>{links.collect_view()}{systems}</svg> }.into_any()
    }

    fn system(self, graphs: &Graphs, side: usize, name: &str) -> AnyView {
        let scene = &graphs.scenes[side];
        let arrows = scene.arrows.iter().enumerate().map(|(position, arrow)| {
            let is_failing = side == 0 && graphs.gap.is_some_and(|(_, arrow)| arrow == Some(position));
            let class = format!(
                "transition{}{}",
                if arrow.hidden { " hidden-step" } else { "" },
                if is_failing { " failing" } else { "" }
            );
            view! { <g class=class>{diagram::line(arrow.stroke.into())}{diagram::label(arrow.label.clone())}</g> }
        });
        let entry = scene.entry.map(|entry| view! { <g class="entry">{diagram::line(entry.into())}</g> });
        let states = (0..).zip(&scene.states).map(|(number, caption)| {
            let (own, is_own) = ((side, number), graphs.is_own);
            let partners: Vec<u32> = graphs
                .links
                .iter()
                .filter(|pair| end(**pair, side) == number)
                .map(|pair| end(*pair, 1 - side))
                .collect();
            let named = partners
                .iter()
                .filter_map(|partner| Some(graphs.scenes[1 - side].states.get(*partner as usize)?.text.as_str()));
            let label = format!(
                "{name} {}; partners: {}",
                caption.text,
                if partners.is_empty() { "none".to_owned() } else { named.collect::<Vec<_>>().join(", ") }
            );
            let is_partner =
                move || self.pointed.get().is_some_and(|(other, state)| other != side && partners.contains(&state));
            let is_current = graphs.current.is_some_and(|pair| end(pair, side) == number);
            let is_failing = graphs.gap.is_some_and(|(pair, _)| end(pair, side) == number);
            let is_held = move || self.held.get() == Some(own);
            let on_key = move |event: ev::KeyboardEvent| {
                if matches!(event.key().as_str(), "Enter" | " ") {
                    event.prevent_default();
                    self.pick(own, is_own);
                }
            };
            view! {
                <g
                    class="state"
                    class:partner=is_partner
                    class:current=is_current
                    class:failing=is_failing
                    class:selected=is_held
                    role="button"
                    tabindex="0"
                    aria-label=label
                    on:pointerenter=move |_| self.pointed.set(Some(own))
                    on:pointerleave=move |_| _ = self.pointed.try_set(None)
                    on:focus=move |_| self.pointed.set(Some(own))
                    on:click=move |_| self.pick(own, is_own)
                    on:keydown=on_key
                >
                    {diagram::ellipse("halo", caption.frame.grown(4.0))}
                    {diagram::state(caption.clone())}
                </g>
            }
        });
        (entry, arrows.collect_view(), states.collect_view()).into_any()
    }

    fn pick(self, state: State, is_own: bool) {
        self.pointed.set(Some(state));
        let held = self.held.get_untracked();
        let pair = held.and_then(|held| link(held, state));
        self.held.set(Some(state).filter(|_| is_own && pair.is_none() && held != Some(state)));
        pair.into_iter().for_each(|(left, right)| self.driver.send(Command::Link(left, right)));
    }
}
