//! An open file, resolved as far as it can be.

use super::locals::{LocalName, local_names};
use crate::language::read_module;
use crate::language::resolve::{Claim, Module};
use crate::language::syntax::{Token, tokens};
use crate::text::{Edit, Source, Span, edited};
use crate::trusted::logic::Map;
use std::collections::BTreeMap;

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

    /// Each name in the file that stands for something, also where it is declared, in order.
    pub fn mentions(&self) -> Vec<Mention> {
        let Module { uses, symbols, .. } = &self.module;
        let declarations =
            symbols.iter().map(|symbol| symbol.span).chain(uses.iter().map(|(_, at)| *at));
        let mut all: BTreeMap<Span, Span> = declarations.map(|span| (span, span)).collect();
        all.extend(uses.iter().copied());
        let text = self.source.text();
        let mut locals: Map<&str, Vec<LocalName>> = Map::default();
        for local in local_names(text) {
            all.insert(local.declared, local.declared);
            locals.entry(local.name).or_default().push(local);
        }
        for (start, token, end) in tokens(text) {
            let span = Span::new(start, end);
            if let Token::Name(name) | Token::Primed(name) = token
                && !all.contains_key(&span)
                && let Some(namesakes) = locals.get(&*name)
                && let earlier = namesakes.partition_point(|local| local.scope.start() <= start)
                && let Some(local) =
                    namesakes[..earlier].iter().rfind(|local| local.scope.contains(span))
            {
                all.insert(span, local.declared);
            }
        }
        let own = all.into_iter().filter(|(span, _)| self.source.is_own(*span));
        own.map(|(span, declared)| Mention { span, declared }).collect()
    }

    pub fn name_at(&self, cursor: Span) -> Option<Mention> {
        self.mentions().into_iter().rfind(|name| name.span.contains(cursor))
    }

    /// The file with the edits made, unless they make it ill-formed.
    pub fn after(&self, edits: &[Edit]) -> Option<Document> {
        let document = Document::new(self.source.edited(&edited(self.source.text(), edits)?));
        (document.errors <= self.errors).then_some(document)
    }
}
