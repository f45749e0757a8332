//! A history as bars on lanes, which Why, Draw and the exercises share. The styles are in `assets/styles/bars.css`.

mod points;

pub use points::PointsBoard;

use leptos::ev::PointerEvent;
use leptos::html;
use leptos::prelude::*;
use lockstep_engine::explain::chart::{Bar, Chart};
use web_sys::Element;

const COLOURS: u32 = 8;

/// The lanes with their names and forks, around `bars`. `track` is as wide as the chart's slots.
pub fn lanes(chart: Signal<Chart>, track: NodeRef<html::Div>, bars: impl IntoView) -> impl IntoView {
    let names = move || {
        let name = |(name, colour): &(String, u32)| view! { <b class=format!("thread-{}", colour % COLOURS)>{name.clone()}</b> };
        chart.read().lanes.iter().map(name).collect_view()
    };
    let forks = move || {
        let chart = chart.read();
        let fork = |slot: &usize| view! { <i class="fork" style=format!("left: {}", percent(&chart, *slot as f64))>"fork"</i> };
        chart.forks.iter().map(fork).collect_view()
    };
    let size = move || chart.with(|chart| format!("--lanes: {}; --least: {:.0}px", chart.lanes.len(), chart.width()));
    view! {
        <div class="bars" style=size>
            <div class="lane-names" aria-hidden="true">{names}</div>
            <div class="track-room" tabindex="-1"><div class="track" node_ref=track>{forks}{bars}</div></div>
        </div>
    }
}

fn percent(chart: &Chart, slot: f64) -> String {
    format!("{:.3}%", 100.0 * chart.share(slot))
}

/// The style that lays something along a lane, between two slots.
fn along(chart: &Chart, lane: usize, from: f64, to: f64) -> String {
    format!("--lane: {lane}; left: {}; right: {:.3}%", percent(chart, from), 100.0 * (1.0 - chart.share(to)))
}

pub fn bar_style(chart: &Chart, bar: &Bar) -> String {
    along(chart, bar.lane, bar.from as f64, bar.to as f64)
}

fn colour_class(chart: &Chart, bar: &Bar) -> String {
    format!("thread-{}", chart.lanes.get(bar.lane).map_or(0, |(_, colour)| colour % COLOURS))
}

pub fn bar_class(chart: &Chart, bar: &Bar) -> String {
    let (pending, wrong) = (if bar.is_pending { " pending" } else { "" }, if bar.is_wrong { " wrong" } else { "" });
    format!("bar {}{pending}{wrong}", colour_class(chart, bar))
}

/// What a screen reader says of a bar.
pub fn description(chart: &Chart, bar: &Bar) -> String {
    let end = if bar.is_pending { "pending".to_owned() } else { format!("to {}", bar.to + 1) };
    let point = bar.point.map_or(String::new(), |(_, place)| format!(", point {place}"));
    let wrong = if bar.is_wrong { ", unexplained" } else { "" };
    let thread = chart.lanes.get(bar.lane).map_or("", |(name, _)| name);
    format!("{thread}: {}, from time {} {end}{point}{wrong}", bar.text, bar.from + 1)
}

/// The numbered points of a chart.
pub fn points(chart: &Chart) -> impl IntoView + use<> {
    let point = |bar: &Bar| {
        let (at, place) = bar.point?;
        let style = format!("--lane: {}; left: {}", bar.lane, percent(chart, at));
        Some(
            view! { <span class=format!("point {}", colour_class(chart, bar)) style=style aria-hidden="true">{place}</span> },
        )
    };
    chart.bars.iter().filter_map(point).collect_view()
}

/// A chart to look at.
pub fn still(chart: &Chart) -> AnyView {
    let bar = |bar: &Bar| {
        let title = (bar.line > 0).then(|| format!("Line {}", bar.line));
        view! {
            <div class=bar_class(chart, bar) style=bar_style(chart, bar) role="img" aria-label=description(chart, bar) title=title>
                <span class="bar-label">{bar.text.clone()}</span>
            </div>
        }
    };
    lanes(Signal::stored(chart.clone()), NodeRef::new(), (chart.bars.iter().map(bar).collect_view(), points(chart)))
        .into_any()
}

/// The pixels from one slot to the next, in a chart whose slots are evenly spaced.
pub fn slot_width(track: NodeRef<html::Div>, chart: &Chart) -> f64 {
    let width = track.get_untracked().map_or(0.0, |track| track.get_bounding_client_rect().width());
    (width / chart.slots.len().saturating_sub(1).max(1) as f64).max(1.0)
}

fn slot_at(track: NodeRef<html::Div>, chart: &Chart, event: &PointerEvent) -> f64 {
    let left = track.get_untracked().map_or(0.0, |track| track.get_bounding_client_rect().left());
    (f64::from(event.client_x()) - left) / slot_width(track, chart)
}

/// Sends the rest of a drag to the element that `event` is handled by, wherever the pointer goes.
pub fn capture(event: &PointerEvent) {
    use wasm_bindgen::JsCast;
    let element = event.current_target().and_then(|target| target.dyn_into::<Element>().ok());
    element.inspect(|element| _ = element.set_pointer_capture(event.pointer_id()));
}

/// -1 or 1 for an arrow key.
pub fn direction(key: &str) -> Option<isize> {
    [("ArrowLeft", -1), ("ArrowRight", 1)].into_iter().find(|(own, _)| *own == key).map(|(_, by)| by)
}
