//! Figures for papers and slides, as SVG, TikZ and DOT. They need no other program to lay them out.
//!
//! A user's text enters a figure only through [`escape`].

pub mod canvas;
pub mod diagram;
pub mod escape;
pub mod geometry;
pub mod graph;
pub mod layout;
pub mod links;
mod routing;
mod rows;
pub mod scene;
mod servers;
mod svg;
pub(crate) mod tikz;
pub mod timeline;
