//! From text to the logic, and back.

pub mod imports;
pub mod library;
pub mod notation;
pub mod print;
pub mod resolve;
pub mod schema;
pub mod syntax;
pub mod syntax_fixes;
