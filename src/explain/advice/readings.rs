//! Orders the fixes of an ill-formed text: the fix after which the most is proved comes first.

use crate::explain::check;
use crate::solve::Solver;
use crate::text::{Diagnostic, Fix, Source, edited};

/// A larger file is not checked again for this.
const BYTES: usize = 20_000;

/// The solver is left with the functions of a repaired text, so nothing may be checked after this.
pub(super) fn put_best_first(
    errors: &mut [Diagnostic],
    source: &Source,
    solver: &mut Solver,
    lenient: bool,
) {
    let [error] = errors else { return };
    if !error.code.is_ill_formed() || error.fixes.len() < 2 || source.text().len() > BYTES {
        return;
    }
    error.fixes.sort_by_cached_key(|Fix { edits, .. }| {
        let repaired = source.edited(&edited(source.text(), edits).unwrap_or_default());
        solver.with_quick_checks(|solver| {
            check(&repaired, solver, lenient, &|_| ()).diagnostics.len()
        })
    });
}
