//! What Graph shows, as links hold it: `SIDE/BREADTH/OPENED/ROOT`, such as `right/10/4,9/0.0,1.0`.

use lockstep_engine::explain::subgraph::Extent;
use lockstep_engine::{Move, Side};

/// As many states as can be read at once.
const FIRST_BREADTH: usize = 10;

#[derive(Clone, PartialEq)]
pub struct Position {
    pub side: Side,
    pub extent: Extent,
}

impl Position {
    pub fn start(side: Side) -> Position {
        Position { side, extent: Extent { breadth: FIRST_BREADTH, ..Extent::default() } }
    }

    /// A part that cannot be read gets its value at the start.
    pub fn read(text: &str, has_right: bool) -> Position {
        let part = |index| text.split('/').nth(index).unwrap_or_default();
        let step = |text: &str| {
            let (thread, choice) = text.split_once('.')?;
            Some(Move { thread: thread.parse().ok()?, choice: choice.parse().ok()? })
        };
        Position {
            side: if has_right && part(0) == "right" { Side::Right } else { Side::Left },
            extent: Extent {
                breadth: part(1).parse().unwrap_or(FIRST_BREADTH),
                opened: part(2).split(',').map_while(|state| state.parse().ok()).collect(),
                root: part(3).split(',').map_while(step).collect(),
            },
        }
    }

    pub fn write(&self) -> String {
        let Extent { root, breadth, opened } = &self.extent;
        let opened: Vec<_> = opened.iter().map(u32::to_string).collect();
        let root: Vec<_> = root.iter().map(|step| format!("{}.{}", step.thread, step.choice)).collect();
        format!(
            "{}/{breadth}/{}/{}",
            if self.side == Side::Left { "left" } else { "right" },
            opened.join(","),
            root.join(",")
        )
    }
}
