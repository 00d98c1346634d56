//! Which declarations an error breaks: the one that it stands in, and all that mention a broken
//! one. The others are *whole*, and can still be checked.

use super::*;
use crate::text::Diagnostic;
use std::collections::BTreeSet;

/// Some symbols, with all that they mention.
pub type Part = BTreeSet<SymbolId>;

/// A file with this many errors records a further one only if it breaks another symbol.
const RECORDED_ERRORS: usize = 100 * limits::ERRORS;

impl Symbol {
    /// Keeps the first fault.
    pub fn set_fault(&mut self, error: &Diagnostic) {
        self.fault.get_or_insert_with(|| Box::new(error.clone()));
    }

    pub fn is_broken(&self) -> bool {
        self.first_error.is_some() || self.fault.is_some() || self.meaning.is_none()
    }
}

impl Module {
    /// Records an error, which breaks these symbols.
    pub(in crate::language) fn report(
        &mut self,
        symbols: impl IntoIterator<Item = SymbolId>,
        span: Span,
        error: Error,
    ) {
        let position = self.errors.len();
        let mut is_needed = position < RECORDED_ERRORS;
        for symbol in symbols {
            is_needed |= *self.symbols[symbol].first_error.get_or_insert(position) == position;
        }
        self.errors.extend(is_needed.then_some((span, error)));
    }

    pub fn part(&self, roots: impl IntoIterator<Item = SymbolId>) -> Part {
        let (mut part, mut pending) = (Part::new(), Vec::from_iter(roots));
        while let Some(symbol) = pending.pop() {
            if part.insert(symbol) {
                pending.extend(&self.symbols[symbol].mentions);
            }
        }
        part
    }

    pub fn is_in(&self, claim: ClaimId, part: &Part) -> bool {
        self.claim_symbols[claim].is_some_and(|symbol| part.contains(&symbol))
    }

    /// The symbols that are ill-formed, or lead to one that is.
    pub fn broken(&self) -> Set<SymbolId> {
        let mut users: Table<SymbolId, Vec<SymbolId>> =
            self.symbols.iter().map(|_| Vec::new()).collect();
        for (user, symbol) in self.symbols.iter_enumerated() {
            symbol.mentions.iter().for_each(|&mentioned| users[mentioned].push(user));
        }
        // An axiom binds a counterexample without being named.
        let declared_by =
            |keyword| self.symbols.keys().filter(move |&id| self.symbols[id].keyword == keyword);
        let counterexamples: Vec<SymbolId> = declared_by("counterexample").collect();
        declared_by("axiom").for_each(|axiom| users[axiom].extend(&counterexamples));
        let mut pending: Vec<SymbolId> =
            self.symbols.keys().filter(|&id| self.symbols[id].is_broken()).collect();
        let mut broken = Set::default();
        while let Some(symbol) = pending.pop() {
            if broken.insert(symbol) {
                pending.extend(&users[symbol]);
            }
        }
        broken
    }

    /// The file's own claims that are whole, and all that they rest on.
    pub fn own_whole_part(&self) -> Part {
        let broken = self.broken();
        let claims = self.claim_symbols.iter().flatten().copied();
        self.part(
            claims
                .filter(|symbol| self.symbols[*symbol].origin.is_own() && !broken.contains(symbol)),
        )
    }
}
