//! What every layer needs: a file's text, spans in it, diagnostics, and the limits.

mod diagnostic;
mod encoding;
mod fix;
mod imports;
pub mod limits;
mod options;
mod source;
mod suggestion;
mod table;

pub use diagnostic::{Code, Diagnostic, Run, alternatives, count, nearest};
pub use fix::{Edit, Fix, edited, line_edits};
pub use imports::{FileId, ImportedFile, Imports, Link};
pub use options::Options;
pub use source::{Source, Span};
pub use suggestion::suggestion;
pub use table::Table;
pub(crate) use table::id;
