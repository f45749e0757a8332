use leptos::prelude::*;
use std::sync::LazyLock;

/// The same query as in `assets/styles/layout.css`.
const ONE_COLUMN: &str = "(max-width: 820px), (max-height: 480px)";

static IS_ONE_COLUMN: LazyLock<ArcRwSignal<bool>> = LazyLock::new(|| {
    let matches = || window().match_media(ONE_COLUMN).ok().flatten().is_some_and(|query| query.matches());
    window_event_listener_untyped("resize", move |_| {
        if IS_ONE_COLUMN.get_untracked() != matches() {
            IS_ONE_COLUMN.set(matches());
        }
    });
    ArcRwSignal::new(matches())
});

/// Whether the page is laid out for a phone, in one column that scrolls; reactive.
pub fn is_one_column() -> bool {
    IS_ONE_COLUMN.get()
}
