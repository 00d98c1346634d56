//! `hoarex lsp`, over the wire. `tests/tools` has the tests with real editors.

mod actions;
mod client;
mod names;
mod protocol;
mod queries;
