//! A language server without its transport: messages in, messages out. The host has the texts
//! checked, and hands the reports back. Everything else needs no solver, and is answered at once.

mod actions;
mod capabilities;
mod colours;
mod completion;
mod document;
mod findings;
mod formatting;
mod hover;
mod locals;
mod navigation;
mod positions;
mod requests;
mod server;
mod uri;

pub use findings::CheckPass;
pub use server::{Phase, Server, unreadable};
pub use uri::path_of;
