//! Tests of the product as users meet it: source text in; reports, files and exit statuses out.

mod auto;
mod class;
mod command_line;
mod docs;
mod encodings;
mod expand;
mod fence;
mod fmt;
mod grade;
mod ill_formed;
mod imports;
mod layers;
mod library;
mod limits;
mod lsp;
mod matching;
mod messages;
mod metatheory;
mod questions;
mod render;
mod rules;
mod run;
mod snapshots;
mod support;
mod theories;
mod traces;
