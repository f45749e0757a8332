//! Where Step is: `1.SIDE.TAKEN.MOVES.WATCHES`.
//!
//! The side is `l` or `r`, with a `w` after it while a witness is followed. The watches have line ends between them.

use crate::base::moves::{Move, Side};
use crate::explain::notation::{read_fields, read_moves, write_fields, write_moves};
use crate::explain::walk::Walk;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Position {
    pub side: Side,
    pub is_guided: bool,
    pub walk: Walk,
    pub watches: Vec<String>,
}

impl Position {
    pub fn start() -> Position {
        Position { side: Side::Left, is_guided: false, walk: Walk::default(), watches: Vec::new() }
    }

    pub fn read(text: &str) -> Option<Position> {
        if text.is_empty() {
            return Some(Position::start());
        }
        let [side, taken, moves, watches] = read_fields(text)?;
        let (side, is_guided) = side.strip_suffix('w').map_or((side, false), |side| (side, true));
        let side = [("l", Side::Left), ("r", Side::Right)].into_iter().find(|(letter, _)| *letter == side)?.1;
        let walk = Walk { moves: read_moves(moves)?, taken: taken.parse().ok()? };
        Some(Position { side, is_guided, walk, watches: watches.lines().map(str::to_owned).collect() })
    }

    pub fn write(&self) -> String {
        if *self == Position::start() {
            return String::new();
        }
        let side =
            format!("{}{}", if self.side == Side::Left { "l" } else { "r" }, if self.is_guided { "w" } else { "" });
        write_fields(&[&side, &self.walk.taken.to_string(), &write_moves(&self.walk.moves), &self.watches.join("\n")])
    }
}

/// The position in Step that is `taken` steps into an execution of a check's evidence.
pub fn witness_position(side: Side, moves: Vec<Move>, taken: usize) -> String {
    Position { side, is_guided: true, walk: Walk { moves, taken }, watches: Vec::new() }.write()
}

/// `position` with only `taken` of its steps taken. The others stay ahead, to be taken again.
pub fn rewound(position: &str, taken: usize) -> String {
    let mut position = Position::read(position).unwrap_or_else(Position::start);
    position.walk.taken = taken.min(position.walk.taken);
    position.write()
}
