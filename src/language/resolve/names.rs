//! The symbol table: declaring names, and looking them up.

use super::*;

impl<'a> Resolver<'a> {
    /// A file's own name hides the library's. Any other name that is taken is an error.
    pub(super) fn add_symbol(
        &mut self,
        name: &Ident,
        keyword: &'static str,
        declaration: Span,
        body: Body<'a>,
    ) {
        if let Some(taken) = self.users_symbol(Space::of(keyword), &name.name) {
            let first = self.module.symbols[taken].span;
            self.module.report(
                [taken],
                name.span,
                DeclaredTwice { name: name.name.clone(), first },
            );
            return;
        }
        let symbol = self.module.symbols.push_and_get_key(Symbol {
            name: name.name.clone(),
            keyword,
            span: name.span,
            declaration,
            meaning: None,
            origin: self.file.origin,
            mentions: Part::new(),
            first_error: None,
            fault: None,
        });
        self.bodies.push(body);
        if self.module.index.insert((Space::of(keyword), name.name.clone()), symbol).is_some() {
            self.module.spellings.forget(&name.name);
        }
    }

    /// The symbol of this name, unless it is the library's.
    pub(super) fn users_symbol(&self, space: Space, name: &str) -> Option<SymbolId> {
        self.module.symbol(space, name).filter(|&id| !self.module.symbols[id].origin.is_library())
    }

    /// Looks a name up, and records that the current declaration mentions it.
    pub(super) fn symbol(
        &mut self,
        space: Space,
        Ident { name, span }: &Ident,
    ) -> Resolved<SymbolId> {
        let Some(&symbol) = self.module.index.get(&(space, name.clone())) else {
            let locals = self.scope.locals.iter().rev().take(limits::ERRORS).cloned().collect();
            return self.report(*span, Undeclared { name: name.clone(), space, locals });
        };
        self.note_use(*span, self.module.symbols[symbol].span);
        if let Some(owner) = self.owner {
            self.module.symbols[owner].mentions.insert(symbol);
        }
        Ok(symbol)
    }

    pub(super) fn look_up(&mut self, space: Space, name: &Ident) -> Resolved<Meaning> {
        if let Some(meaning) = self.rule_parameter(space, &name.name) {
            return Ok(meaning);
        }
        let symbol = self.symbol(space, name)?;
        self.meaning(symbol, name.span)
    }

    pub(super) fn local_or_global(&mut self, name: &Ident) -> Resolved<Meaning> {
        match self.scope.locals.iter().rfind(|local| *local.name() == name.name) {
            Some(local) => Ok(Meaning::Term(Vec::new(), local.term())),
            None => self.look_up(Space::Expression, name),
        }
    }

    /// The variable of this name. None for an abbreviation or a function.
    pub(super) fn variable(&mut self, name: &Ident) -> Resolved<Option<Var>> {
        let Meaning::Term(parameters, term) = self.local_or_global(name)? else { return Ok(None) };
        Ok(Var::of(&term).filter(|x| parameters.is_empty() && *x.name() == name.name))
    }

    pub(super) fn named_type(&mut self, name: &Ident) -> Resolved<Type> {
        match &*name.name {
            "int" => Ok(Type::Int),
            "bool" => Ok(Type::Bool),
            "array" => Ok(Type::Array),
            _ => self.report_name(name, NoSuchType),
        }
    }
}
