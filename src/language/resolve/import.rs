//! Resolves one file after another. Each sees its own names and those of its imports.

use super::files::LoadedFile;
use super::*;
use crate::language::syntax::Unparsed;
use std::rc::Rc;

#[derive(Clone, Default)]
pub struct ResolvedFile {
    pub origin: Origin,
    pub span: Span,
    /// If so, a name that is not found may belong to the missing file.
    pub lacks_an_import: bool,
    /// What each name stands for in the file, once it is resolved.
    pub index: Map<(Space, Name), SymbolId>,
}

impl<'a> Resolver<'a> {
    /// The file's imports have been resolved. Its names are left in `Module::index`.
    pub(super) fn resolve_file(&mut self, file: &'a LoadedFile) {
        self.file = file.header.clone();
        self.module.index.clear();
        for &(imported, span) in &file.imports {
            self.import(imported, span);
        }
        let (first_symbol, first_claim) =
            (self.module.symbols.len(), self.module.claims.next_key());
        let mut owners = Vec::new();
        for declaration in &file.parsed.declarations {
            let next = self.module.symbols.next_key();
            self.declare(declaration);
            owners.push(self.module.symbols.get(next).map(|_| next));
        }
        file.parsed.unparsed.iter().for_each(|unparsed| self.declare_unparsed(unparsed));
        for symbol in self.bodies.keys().skip(first_symbol) {
            let _ = self.meaning(symbol, Span::default());
        }
        for declaration in &file.parsed.declarations {
            if let DeclarationKind::Fun(fun) = &*declaration.kind {
                self.define_function(&self.function_name(&fun.name.name));
            }
        }
        for (declaration, owner) in zip(&file.parsed.declarations, owners) {
            let _ = self.in_declaration(owner, |r| r.claim(declaration));
        }
        self.check_abbreviated_olds();
        if self.file.origin.is_library() {
            self.set_lemmas_aside(first_claim);
        }
        self.module.files.push(ResolvedFile { index: self.module.index.clone(), ..self.file });
    }

    /// A name with two declarations means neither, so both count as broken.
    fn import(&mut self, file: usize, span: Span) {
        let mut entries = Vec::from_iter(self.module.files[file].index.clone());
        entries.sort_by_key(|(_, symbol)| *symbol);
        for ((space, name), symbol) in entries {
            let first = *self.module.index.entry((space, name.clone())).or_insert(symbol);
            if first != symbol {
                let declarations = [first, symbol].map(|id| self.module.symbols[id].span);
                self.module.report([first, symbol], span, ImportsClash(name, declarations));
            }
        }
    }

    /// The names stay taken, and broken, so that nothing else is mistaken for them.
    fn declare_unparsed(&mut self, unparsed: &Rc<Unparsed>) {
        let mut symbols = Vec::new();
        if let Some(keyword) = unparsed.keyword.filter(|keyword| *keyword != "import") {
            for name in &unparsed.names {
                if self.users_symbol(Space::of(keyword), &name.name).is_none() {
                    self.add_symbol(name, keyword, unparsed.span, Body::Done);
                }
                symbols.extend(self.module.symbol(Space::of(keyword), &name.name));
            }
        }
        self.module.report(symbols, unparsed.span, Syntax(unparsed.clone()));
    }

    /// The library's lemmas are no claims, and a file cannot name them. Those named `towards_...`
    /// only help to prove others, and are dropped.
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
}
