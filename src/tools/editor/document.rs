//! An open file, resolved as far as it can be.

use crate::language::read_module;
use crate::language::resolve::{Claim, Module};
use crate::text::{Source, Span};

pub struct Document {
    pub source: Source,
    pub module: Module,
    /// How many errors make it ill-formed.
    pub errors: usize,
}

pub struct Mention {
    pub span: Span,
    pub declared: Span,
}

impl Document {
    pub fn new(source: Source) -> Document {
        let (module, errors) = read_module(&source);
        Document { source, module, errors: errors.len() }
    }

    pub fn claims_at(&self, span: Span) -> impl Iterator<Item = &Claim> {
        self.module.claims.iter().filter(move |claim| claim.declaration.touches(span))
    }

    pub fn name_at(&self, cursor: Span) -> Option<Mention> {
        let uses = self.module.uses.iter().map(|&(span, declared)| Mention { span, declared });
        let declarations = self
            .module
            .symbols
            .iter()
            .map(|symbol| Mention { span: symbol.span, declared: symbol.span });
        uses.chain(declarations)
            .filter(|name| name.span.contains(cursor))
            .max_by_key(|name| name.span.start())
    }
}
