//! Resolves one file after another. Each sees its own names and those of what it imports, and no others.

use super::files::{File, FileIndex};
use super::{ClaimId, ClaimKind, Origin, Reported, Resolved, Resolver, Space, SymbolId};
use crate::language::library;
use crate::text::{Code, Diagnostic, Source, Span, Table};
use crate::trusted::logic::{Map, Name};

/// What each name stands for in one file.
pub(super) type Index = Map<(Space, Name), SymbolId>;

/// The file that is being resolved.
#[derive(Default)]
pub(super) struct Current {
    pub origin: Origin,
    /// If so, a name that is not found may be one of the missing file's.
    pub lacks_an_import: bool,
}

impl<'a> Resolver<'a> {
    /// Leaves the index of the last file in the module.
    pub(super) fn files(&mut self, files: &'a Table<FileIndex, File>) {
        let mut indexes: Table<FileIndex, Index> = Table::new();
        for file in files {
            let first_error = self.errors.len();
            self.file = Current { origin: file.origin, lacks_an_import: file.lacks_an_import };
            self.errors.extend(file.parsed.errors.iter().cloned());
            for &(imported, span) in &file.imports {
                self.import(&indexes[imported], span);
            }
            self.declarations(file);
            let errors = self.errors.split_off(first_error);
            self.errors.extend(
                errors.into_iter().map(|error| file.origin.told_at_home(error, self.source)),
            );
            indexes.push(std::mem::take(&mut self.module.index));
        }
        self.module.index = indexes.pop().unwrap_or_default();
    }

    fn import(&mut self, imported: &Index, span: Span) {
        let mut entries: Vec<_> = imported.iter().collect();
        entries.sort_by_key(|(_, symbol)| **symbol);
        for (key, &symbol) in entries {
            let first = *self.module.index.entry(key.clone()).or_insert(symbol);
            if first != symbol {
                let (one, other) = (self.place_of(first), self.place_of(symbol));
                let error = Diagnostic::new(
                    Code::Name,
                    span,
                    format!("`{}` is declared in {one} and in {other}", key.1),
                );
                self.clash([first, symbol], error.help("rename one of them, or import only one"));
            }
        }
    }

    /// The file that declares the symbol, in words.
    pub(super) fn place_of(&self, symbol: SymbolId) -> String {
        let symbol = &self.module.symbols[symbol];
        match (symbol.origin, self.source.imported_at(symbol.span)) {
            (Origin::Library(library), _) => format!("the library's `{}`", library.name),
            (_, Some((file, _))) => file.path.clone(),
            _ => "this file".into(),
        }
    }

    fn declarations(&mut self, file: &'a File) {
        let (first_symbol, first_claim) =
            (self.module.symbols.len(), self.module.claims.next_key());
        let first_use = self.module.uses.len();
        self.lost_names.clone_from(&file.parsed.lost_names);
        let mut owners = Vec::new();
        for declaration in &file.parsed.declarations {
            let next = self.module.symbols.next_key();
            self.declare(declaration);
            owners.push(Some(next).filter(|&next| self.module.symbols.get(next).is_some()));
        }
        file.parsed.lost.iter().for_each(|lost| self.add_lost(lost));
        for symbol in self.bodies.keys().skip(first_symbol) {
            let _ = self.meaning(symbol, Span::default());
        }
        self.functions(&file.parsed.declarations);
        for (declaration, owner) in file.parsed.declarations.iter().zip(owners) {
            self.on_behalf_of(owner, |r| r.claim(declaration));
            self.module.claim_symbols.resize(self.module.claims.len(), owner);
        }
        self.check_abbreviated_olds();
        if !file.origin.is_own() {
            self.module.uses.truncate(first_use);
        }
        if file.origin.is_library() {
            self.set_lemmas_aside(first_claim);
        }
    }

    /// The library's lemmas are no claims, and a file cannot name them. Those that only help to prove others are dropped.
    fn set_lemmas_aside(&mut self, first: ClaimId) {
        for claim in self.module.claims.split_off(first) {
            if let ClaimKind::Lemma(formula, ..) = claim.kind
                && !claim.name.starts_with("towards_")
            {
                self.module.library_lemmas.push(formula);
            }
        }
        for symbol in self.module.claim_symbols.split_off(first).into_iter().flatten() {
            self.module.symbols[symbol].meaning = None;
        }
        self.module.index.retain(|(space, _), _| *space != Space::Proof);
    }

    /// What terms call the `fun` that this name stands for here.
    pub(super) fn function_name(&self, name: &Name) -> Name {
        match self
            .module
            .symbol(Space::Expression, name)
            .map(|symbol| self.module.symbols[symbol].origin)
        {
            Some(Origin::Library(library)) => library.function(name),
            _ => name.clone(),
        }
    }

    /// The function behind `^`. It is loaded for every text that has that sign.
    pub(super) fn library_pow(&self) -> Name {
        library::NUMBERS.function("pow")
    }

    /// The events that `any` stands for, in the order of their declarations.
    pub(super) fn all_events(&mut self, span: Span) -> Resolved<Vec<Name>> {
        if let Some(sheet) = self.binding_sheet() {
            return Ok(sheet.events());
        }
        let is_faulty = self
            .module
            .visible()
            .any(|symbol| symbol.keyword == "events" && symbol.fault.is_some());
        if is_faulty || self.file.lacks_an_import {
            self.note_fault(&Diagnostic::new(
                Code::Name,
                span,
                "not all the events of `any` are known",
            ));
            return Err(Reported);
        }
        Ok(self.module.events())
    }
}

impl Origin {
    /// An error in an imported file is shown at the `import` that leads there.
    pub fn told_at_home(self, error: Diagnostic, source: &Source) -> Diagnostic {
        let mut error = source.brought_home(error, self.own_import().unwrap_or_default());
        if !self.is_own() {
            error.headline = format!("in an imported file: {}", error.headline);
        }
        error
    }
}
