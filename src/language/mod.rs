//! From text to the logic, and back.

pub mod imports;
pub mod library;
pub mod notation;
pub mod print;
pub mod resolve;
pub mod scan;
pub mod schema;
pub mod syntax;
pub mod syntax_fixes;
pub mod wording;

pub use resolve::{resolve as read_module, resolve_as as read_module_as};
