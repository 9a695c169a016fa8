//! Pictures of a protocol. In each of them, the user's text stays text.

mod dot;
mod mermaid;
mod rows;
mod svg;
mod text;

pub use dot::dot;
pub use mermaid::mermaid;
pub use svg::{run_svg, standalone_svg, svg};
