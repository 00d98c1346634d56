//! What each declaration rests on, so that an error costs only those that lead to it.

use super::{Body, ClaimId, Module, Resolver, Symbol, SymbolId};
use crate::language::syntax::Lost;
use crate::text::{Diagnostic, Table};
use crate::trusted::logic::Set;
use std::collections::BTreeSet;

/// Some symbols, with all that they mention.
pub type Part = BTreeSet<SymbolId>;

impl Resolver<'_> {
    /// The names that `resolve` looks up, and its errors, count as those of `owner`.
    pub(super) fn on_behalf_of<T>(
        &mut self,
        owner: Option<SymbolId>,
        resolve: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.owner, owner);
        let result = resolve(self);
        self.owner = outer;
        result
    }

    pub(super) fn note_mention(&mut self, symbol: SymbolId) {
        if let Some(owner) = self.owner {
            self.module.symbols[owner].mentions.insert(symbol);
        }
    }

    pub(super) fn note_fault(&mut self, error: &Diagnostic) {
        if let Some(owner) = self.owner {
            self.module.symbols[owner].spoil(error);
        }
    }

    /// A name with two declarations means neither.
    pub(super) fn clash(&mut self, symbols: impl IntoIterator<Item = SymbolId>, error: Diagnostic) {
        symbols.into_iter().for_each(|symbol| self.module.symbols[symbol].spoil(&error));
        let _ = self.report::<()>(error);
    }

    /// A declaration that could not be parsed keeps its name, so that nothing else is taken for it.
    pub(super) fn add_lost(&mut self, Lost { keyword, name, declaration, error }: &Lost) {
        let space = Symbol::space_of(keyword);
        let declared = self
            .module
            .symbol(space, &name.name)
            .filter(|&s| !self.module.symbols[s].origin.is_library());
        let symbol =
            declared.unwrap_or_else(|| self.new_symbol(name, keyword, *declaration, Body::Done));
        self.module.symbols[symbol].spoil(error);
    }
}

impl Symbol {
    /// Keeps the first fault.
    pub fn spoil(&mut self, error: &Diagnostic) {
        self.fault.get_or_insert_with(|| Box::new(error.clone()));
    }

    pub fn is_broken(&self) -> bool {
        self.fault.is_some() || self.meaning.is_none()
    }
}

impl Module {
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
