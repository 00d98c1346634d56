//! Declaring names and looking them up, with advice when that fails.

use super::{Body, Meaning, Reported, Resolved, Resolver, Space, Symbol, SymbolId};
use crate::language::library::Library;
use crate::language::syntax::tree::Ident;
use crate::text::{Code, Diagnostic, Span, limits, nearest};
use crate::trusted::logic::Type;
use std::collections::BTreeSet;

impl<'a> Resolver<'a> {
    /// A name of the library is hidden; any other that is taken is an error.
    pub(super) fn add_symbol(
        &mut self,
        name: &Ident,
        keyword: &'static str,
        declaration: Span,
        body: Body<'a>,
    ) {
        let taken = self.module.symbol(Symbol::space_of(keyword), &name.name);
        let Some(first) = taken.filter(|&first| !self.module.symbols[first].origin.is_library())
        else {
            if taken.is_some() {
                self.module.spellings.forget(&name.name);
            }
            self.new_symbol(name, keyword, declaration, body);
            return;
        };
        let error =
            Diagnostic::new(Code::Name, name.span, format!("`{}` is declared twice", name.name));
        let error = error
            .label(self.module.symbols[first].span, "first here")
            .label(name.span, "and again here");
        self.clash([first], error.help("rename one of them"));
    }

    pub(super) fn new_symbol(
        &mut self,
        name: &Ident,
        keyword: &'static str,
        declaration: Span,
        body: Body<'a>,
    ) -> SymbolId {
        let symbol = self.module.symbols.push_and_get_key(Symbol {
            name: name.name.clone(),
            keyword,
            span: name.span,
            declaration,
            meaning: None,
            origin: self.file.origin,
            mentions: BTreeSet::new(),
            fault: None,
        });
        self.bodies.push(body);
        self.module.index.insert((Symbol::space_of(keyword), name.name.clone()), symbol);
        symbol
    }

    pub(super) fn symbol(&mut self, space: Space, name: &Ident) -> Resolved<SymbolId> {
        match self.module.index.get(&(space, name.name.clone())) {
            Some(&symbol) => {
                self.module.uses.push((name.span, self.module.symbols[symbol].span));
                self.note_mention(symbol);
                Ok(symbol)
            }
            None => self.undeclared(space, name),
        }
    }

    pub(super) fn look_up(&mut self, space: Space, name: &Ident) -> Resolved<Meaning> {
        if let Some(meaning) = self.rule_parameter(space, &name.name) {
            return Ok(meaning);
        }
        let symbol = self.symbol(space, name)?;
        self.meaning(symbol, name.span)
    }

    fn undeclared<T>(&mut self, space: Space, Ident { name, span }: &Ident) -> Resolved<T> {
        // One message for each name is enough.
        if self.errors.len() >= limits::ERRORS
            || self.file.lacks_an_import
            || !self.lost_names.insert(name.clone())
        {
            self.note_fault(&Diagnostic::new(
                Code::Name,
                *span,
                format!("`{name}` is not declared"),
            ));
            return Err(Reported);
        }
        let symbols: Vec<&Symbol> = self.module.visible().collect();
        let elsewhere =
            symbols.iter().find(|symbol| symbol.name == *name).map(|symbol| symbol.keyword);
        let locals = self
            .scope
            .locals
            .iter()
            .filter(|_| space == Space::Expression)
            .map(|local| &**local.name());
        let near = nearest(
            name,
            symbols.iter().filter(|s| s.space() == space).map(|s| &*s.name).chain(locals),
        );
        let (wanted, declaration) = match space {
            Space::Expression => (
                "variable, `const`, `pred` or `fun`",
                format!("`var {name}: int` or `const {name}: int`"),
            ),
            Space::Trace => ("event or trace", format!("`events {name}`")),
            Space::Command => ("program or procedure", format!("`program {name} = ...`")),
            Space::Proof => ("earlier step, theorem, lemma or axiom", String::new()),
        };
        let help = match (space, &*name.to_lowercase(), elsewhere, near) {
            (Space::Expression, word @ ("true" | "false"), ..)
            | (Space::Command, word @ "skip", ..) => {
                format!("write `{word}`, in lower case")
            }
            (Space::Trace, _, Some("var" | "const" | "pred"), _) => {
                "after a single `|` comes a trace; \"or\" between formulas is written `||`".into()
            }
            (Space::Command, "done" | "endwhile" | "endif", ..) => {
                "a loop or an `if` is closed by `end`".into()
            }
            (Space::Command, _, Some("events"), _) => {
                let error = Diagnostic::new(Code::Name, *span, "an event is no command by itself");
                return self.report(error.help("to make it happen, write `emit` before it"));
            }
            (.., Some(keyword), _) => {
                format!("`{name}` is declared by `{keyword}`, and that cannot stand here")
            }
            (Space::Expression, ..) if let Some(library) = Library::declaring(name) => {
                format!(
                    "the library has it: write `import {}` at the top of the file; or declare your own",
                    library.name
                )
            }
            (.., Some(near)) => format!("did you mean `{near}`?"),
            (Space::Trace, "epsilon" | "empty", ..) => "the empty word is written `()`".into(),
            (Space::Proof, ..) => "a proof cites only what stands before it".into(),
            _ => format!("declare it, as in {declaration}"),
        };
        self.report(
            Diagnostic::new(Code::Name, *span, format!("there is no {wanted} named `{name}`"))
                .help(help),
        )
    }

    pub(super) fn cycle<T>(&mut self, symbol: SymbolId, span: Span) -> Resolved<T> {
        let Symbol { name, keyword, .. } = &self.module.symbols[symbol];
        let help = match *keyword {
            "trace" => "an abbreviation cannot be recursive; repeat a trace with `*`",
            "program" => {
                "an abbreviation cannot be recursive; use `while`, or a `proc` with a contract"
            }
            _ => "an abbreviation cannot be recursive; a `fun` can",
        };
        self.report(
            Diagnostic::new(Code::Name, span, format!("`{name}` is defined in terms of itself"))
                .help(help),
        )
    }

    pub(super) fn named_type(&mut self, Ident { name, span }: &Ident) -> Resolved<Type> {
        let help = match (&**name, &*name.to_lowercase()) {
            ("int", _) => return Ok(Type::Int),
            ("bool", _) => return Ok(Type::Bool),
            ("array", _) => return Ok(Type::Array),
            (_, "nat" | "natural" | "uint" | "ℕ") => {
                "write `int`, and put `n >= 0` in the precondition"
            }
            (_, "int" | "integer" | "char" | "ℤ") => "write `int`",
            (_, "bool" | "boolean") => "write `bool`",
            _ => "the types are `int`, `bool` and `array`",
        };
        self.report(
            Diagnostic::new(Code::Name, *span, format!("there is no type named `{name}`"))
                .help(help),
        )
    }
}
