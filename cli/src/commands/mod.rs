//! One module for each command.

pub mod attack;
pub mod check;
pub mod compare;
pub mod examine;
pub mod export;
pub mod figure;
pub mod fix;
mod grow;
pub mod import;
pub mod link;
pub mod mark;
pub mod watch;
