//! The Lockstep playground. It shows what the engine returns, and decides nothing itself.

pub mod app;
pub mod bars;
mod catalog;
pub mod checking;
pub mod course;
pub mod diagram;
pub mod draw;
pub mod editor;
pub mod embed;
mod glue;
pub mod library;
pub mod masthead;
pub mod navigation;
pub mod playground;
pub mod results;
pub mod route;
pub mod session;
pub mod storage;
pub mod task;
pub mod ui;
pub mod views;
pub mod workers;
