use leptos::prelude::*;

/// A line drawing on a grid of 24 by 24. Screen readers skip it, so its button needs a label.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Icon(pub &'static str);

impl Icon {
    pub const LOGO: Icon = Icon("M3 8h18M3 16h18M9 8l6 8M9 6.5a1.5 1.5 0 1 0 .01 0M15 14.5a1.5 1.5 0 1 0 .01 0");
    pub const TICK: Icon = Icon("M5 13l4.5 4.5L19 7.5");
    pub const CROSS: Icon = Icon("M6.5 6.5l11 11M17.5 6.5l-11 11");
    pub const DOWN: Icon = Icon("M7 10l5 5 5-5");
    pub const PLUS: Icon = Icon("M12 5v14M5 12h14");
    pub const MINUS: Icon = Icon("M5 12h14");
    pub const DOWNLOAD: Icon = Icon("M12 4v11M7 11l5 5 5-5M5 20h14");
    pub const OUTSIDE: Icon = Icon("M14 5h5v5M19 5l-8 8M10 6H5v13h13v-5");
    pub const UNDO: Icon = Icon("M9 5L4 10l5 5M4 10h11a4.5 4.5 0 0 1 0 9h-3");
    pub const REDO: Icon = Icon("M15 5l5 5-5 5M20 10H9a4.5 4.5 0 0 0 0 9h3");
    pub const ENLARGE: Icon = Icon("M14 4h6v6M20 4l-6 6M10 20H4v-6M4 20l6-6");
    pub const BIN: Icon = Icon("M4 7h16M9 7V4h6v3M6.5 7l1 13h9l1-13");
    pub const MOON: Icon = Icon("M20 14.5A8.5 8.5 0 1 1 9.5 4a7 7 0 0 0 10.5 10.5z");
    pub const SUN: Icon = Icon(
        "M12 8a4 4 0 1 0 .01 0M12 2v2M12 20v2M2 12h2M20 12h2M5 5l1.4 1.4M17.6 17.6L19 19M5 19l1.4-1.4M17.6 6.4L19 5",
    );

    pub fn view(self) -> AnyView {
        view! { <svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d=self.0 /></svg> }.into_any()
    }
}
