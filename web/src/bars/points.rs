//! A history in which the user places the points. Where only each thread's order counts, a bar slides with its point.

use super::{along, bar_class, capture, colour_class, description, direction, lanes, percent, slot_at};
use leptos::ev::{KeyboardEvent, PointerEvent};
use leptos::prelude::*;
use lockstep_engine::explain::chart::{Bar, Chart};
use lockstep_engine::explain::points::Sheet;

/// How near a point may come to the end of its bar, how far a key moves it, and half a sliding bar; all in slots.
const MARGIN: f64 = 0.12;
const KEY_STEP: f64 = 0.25;
const HALF_BAR: f64 = 0.45;

#[derive(Clone, Copy)]
struct Points {
    chart: Signal<Chart>,
    slides: bool,
    /// For each operation, in slots.
    places: RwSignal<Vec<Option<f64>>>,
}

impl Points {
    fn order(self) -> Vec<u32> {
        let mut placed: Vec<(f64, u32)> =
            self.places.read().iter().zip(0..).filter_map(|(at, one)| Some(((*at)?, one))).collect();
        placed.sort_by(|one, other| one.0.total_cmp(&other.0));
        placed.into_iter().map(|(_, one)| one).collect()
    }

    fn show(self, order: &[u32]) {
        let chart = self.chart.get_untracked();
        let scale = chart.slots.len().saturating_sub(1) as f64 / (2 * chart.bars.len()) as f64;
        let slid =
            |bar: &Bar| order.iter().position(|one| *one == bar.operation).map(|place| (2 * place + 1) as f64 * scale);
        self.places.set(match self.slides {
            true => chart.bars.iter().map(slid).collect(),
            false => chart.with_points(order).bars.iter().map(|bar| bar.point.map(|(at, _)| at)).collect(),
        });
    }

    /// Where the bar is drawn.
    fn extent(self, index: usize) -> (f64, f64) {
        let Bar { from, to, .. } = self.chart.read().bars[index];
        let last = self.chart.read().slots.len().saturating_sub(1) as f64;
        let slid = self.places.read()[index].filter(|_| self.slides);
        slid.map_or((from as f64, to as f64), |at| ((at - HALF_BAR).max(0.0), (at + HALF_BAR).min(last)))
    }

    /// Puts the point as near to `at` as its bar, or else its neighbours in the lane, allow.
    fn place(self, index: usize, at: f64) {
        let chart = self.chart.get_untracked();
        let (bar, last) = (&chart.bars[index], chart.slots.len().saturating_sub(1) as f64);
        let is_neighbour = |other: &usize| chart.bars[*other].lane == bar.lane;
        let (least, most) = untrack(|| match self.slides {
            true => (
                (0..index).rfind(is_neighbour).map_or(MARGIN, |before| self.extent(before).1 + HALF_BAR),
                (index + 1..chart.bars.len())
                    .find(is_neighbour)
                    .map_or(last - MARGIN, |after| self.extent(after).0 - HALF_BAR),
            ),
            false => (bar.from as f64 + MARGIN, bar.to as f64 - MARGIN),
        });
        self.places.write()[index] = Some(at.min(most).max(least));
    }
}

/// `order` follows the points, and they follow it. `wrong` is the operation to mark.
#[component]
pub fn PointsBoard(sheet: Sheet, order: RwSignal<Vec<u32>>, #[prop(into)] wrong: Signal<Option<u32>>) -> impl IntoView {
    let (count, track) = (sheet.chart.bars.len(), NodeRef::new());
    let (chart, places) = (Signal::stored(sheet.chart.evenly()), RwSignal::new(vec![None; count]));
    let points = Points { chart, slides: sheet.is_sequential, places };
    points.show(&order.get_untracked());
    Effect::new(move || {
        let order = order.get();
        if order != untrack(|| points.order()) {
            points.show(&order);
        }
    });
    let publish = move || {
        let placed = untrack(|| points.order());
        if placed != *order.read_untracked() {
            order.set(placed);
        }
    };
    let dragged = StoredValue::new(None::<usize>);
    let bar = move |index: usize| {
        let number = move || order.read().iter().position(|one| *one as usize == index).map(|at| at + 1);
        let own = move || {
            let point = places.read()[index].zip(number());
            Bar { is_wrong: wrong.get() == Some(index as u32), point, ..chart.read().bars[index].clone() }
        };
        let follow = move |event: PointerEvent| {
            if dragged.get_value() == Some(index) {
                points.place(index, slot_at(track, &chart.read_untracked(), &event));
                publish();
            }
        };
        let press = move |event: PointerEvent| {
            capture(&event);
            dragged.set_value(Some(index));
            follow(event);
        };
        let remove = move || {
            places.write()[index] = None;
            publish();
        };
        let on_key = move |event: KeyboardEvent| {
            let ((from, to), at) = untrack(|| (points.extent(index), places.read()[index]));
            match (direction(&event.key()), at, event.key().as_str()) {
                (Some(by), Some(at), _) => points.place(index, at + KEY_STEP * by as f64),
                (Some(_), None, _) | (_, None, "Enter" | " ") => points.place(index, from.midpoint(to)),
                (.., "Delete" | "Backspace") => remove(),
                _ => return,
            }
            event.prevent_default();
            publish();
        };
        let style = move || along(&chart.read(), own().lane, points.extent(index).0, points.extent(index).1);
        let point = move || {
            let (bar, chart) = (own(), chart.read());
            let (at, place) = bar.point?;
            let class = format!("point {}{}", colour_class(&chart, &bar), if bar.is_wrong { " wrong" } else { "" });
            Some(
                view! { <span class=class style=format!("--lane: {}; left: {}", bar.lane, percent(&chart, at)) aria-hidden="true">{place}</span> },
            )
        };
        // A pending operation need not take effect.
        let omit = move || {
            (own().is_pending && own().point.is_some()).then(|| view! {
                <button class="omit" tabindex="-1" title="Take the point away" on:pointerdown=|event| event.stop_propagation() on:click=move |_| remove()>"×"</button>
            })
        };
        view! {
            <div
                class=move || bar_class(&chart.read(), &own()) + " placing"
                style=style
                role="button"
                tabindex="0"
                aria-label=move || description(&chart.read(), &own())
                on:pointerdown=press
                on:pointermove=follow
                on:lostpointercapture=move |_| dragged.set_value(None)
                on:keydown=on_key
            >
                <span class="bar-label">{untrack(own).text}{omit}</span>
            </div>
            {point}
        }
    };
    let help = match points.slides {
        true => "Press each bar to give it a point, and slide it along its lane. The arrow keys do the same.",
        false => "Press inside each bar to place its point, and drag to move it. The arrow keys do the same.",
    };
    view! { {lanes(chart, track, (0..count).map(bar).collect_view())} <p class="bars-help">{help}</p> }
}
