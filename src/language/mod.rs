//! From text to the logic, and back.
//!
//! What a file means is decided by `syntax`, `resolve` and `notation`, which are trusted. The other
//! modules read proofs for the kernel to check, refuse files, word errors, or print.

mod checks;
mod error;
pub mod imports;
pub mod library;
mod lookup;
pub mod notation;
pub mod print;
mod proof;
pub mod resolve;
pub mod scan;
pub mod schema;
mod spellings;
pub mod syntax;
pub mod syntax_fixes;
pub mod wording;

use crate::text::{Diagnostic, Source};
use resolve::{Module, Reading};

/// The file is well formed if there are no diagnostics. If there are some, `Module::broken` tells
/// which declarations they affect.
pub fn read_module(source: &Source) -> (Module, Vec<Diagnostic>) {
    read_module_as(source, Reading::Alone)
}

pub fn read_module_as(source: &Source, reading: Reading) -> (Module, Vec<Diagnostic>) {
    let mut module = resolve::resolve(source, reading);
    for (symbol, span, error) in checks::further_errors(&module) {
        module.report([symbol], span, error);
    }
    let (diagnostics, faults) = wording::diagnostics(&module, source);
    assert_eq!(diagnostics.is_empty(), module.errors.is_empty(), "an error has a message");
    for (symbol, fault) in faults {
        module.symbols[symbol].set_fault(&fault);
    }
    (module, diagnostics)
}
