//! Turns changes into the smallest text edits. Each edit is placed by a node of the parse tree.

use super::Change;
use super::diff::token_edits;
use super::names::KeptNames;
use super::syntax::Syntax;
use crate::explain::draft::Draft;
use crate::language::resolve::SymbolId;
use crate::language::syntax::tree::CommandKind;
use crate::language::syntax::{parse_from, tokens};
use crate::prove::Side;
use crate::text::{Edit, Span};
use crate::trusted::logic::{Assertion, Command, Kind, Map, Term};

pub struct Writer<'a, 't> {
    pub(super) draft: Draft<'a>,
    pub(super) syntax: &'t Syntax<'t>,
    pub(super) names: KeptNames,
    /// The `pred` or `trace` that each name in the file stands for, by the name's span.
    pub(super) definition_uses: Map<Span, SymbolId>,
    /// The assertion that is being rewritten.
    pub(super) rewritten: Span,
    pub(super) edits_definitions: bool,
    pub(super) has_entered_definition: bool,
    edits: Vec<Edit>,
}

/// Up to two alternatives, each of which makes all the changes. If the first edits the definition
/// of a `pred` or a `trace`, the second leaves definitions alone and edits where they are used.
pub fn ways_to_write(draft: Draft, changes: &[Change]) -> Vec<Vec<Edit>> {
    let parsed = parse_from(draft.source.text(), 0, Default::default());
    let symbols = draft.module.symbols.iter_enumerated();
    let definitions: Map<Span, SymbolId> = symbols
        .filter(|(_, symbol)| matches!(symbol.keyword, "pred" | "trace"))
        .map(|(id, symbol)| (symbol.span, id))
        .collect();
    let uses = draft.module.uses.iter();
    let mut writer = Writer {
        draft,
        syntax: &Syntax::of(&parsed.declarations),
        names: KeptNames::default(),
        definition_uses: uses
            .filter_map(|(at, name)| Some((*at, *definitions.get(name)?)))
            .collect(),
        rewritten: Span::default(),
        edits_definitions: true,
        has_entered_definition: false,
        edits: Vec::new(),
    };
    let mut ways = Vec::from_iter(writer.write_all(changes));
    if writer.has_entered_definition {
        writer.edits_definitions = false;
        ways.extend(writer.write_all(changes));
    }
    ways
}

impl Writer<'_, '_> {
    /// None if a change cannot be made, if an edit lies in an import, or if no edit is needed.
    fn write_all(&mut self, changes: &[Change]) -> Option<Vec<Edit>> {
        (self.names, self.edits) = (KeptNames::of(self.draft), Vec::new());
        changes.iter().try_for_each(|change| self.write(change))?;
        let mut edits = std::mem::take(&mut self.edits);
        edits.sort_by_key(|edit| edit.span);
        // Several uses of a name lead to the same edit of its definition.
        edits.dedup();
        let is_own = edits.iter().all(|edit| self.draft.source.is_own(edit.span));
        (is_own && !edits.is_empty()).then_some(edits)
    }

    fn write(&mut self, change: &Change) -> Option<()> {
        match change {
            Change::Prove(step, plan) => self.prove(*step, plan),
            Change::Append(plan) => self.append(plan)?,
            Change::Rewrite { span, old, new } => {
                self.draft.is_written(*span).then_some(())?;
                self.rewrite(*span, old, new)?
            }
            Change::NextToAssertion(side, span, new) => {
                self.draft.is_written(*span).then_some(())?;
                self.insert_assertion(*side, *span, " ==>", new)
            }
            Change::NextToCommand(side, command, new) => {
                self.insert_assertion(*side, self.extent(command)?, "", new)
            }
            Change::Remove(span) => self.replace(*span, ""),
            Change::Invariant(command, new) => match command.kind() {
                Kind::While(repeat) if let Some((old, span)) = &repeat.invariant => {
                    self.rewrite(*span, old, new)?
                }
                _ => self.annotate(command, &format!("invariant {}", self.assertion(new)))?,
            },
            Change::Variant(command, parts) => {
                let parts = self.names.listed(self.draft, parts);
                match command.kind() {
                    Kind::While(repeat) if let Some((_, span)) = repeat.variant => {
                        self.replace(span, &parts)
                    }
                    _ => self.annotate(command, &format!("decreases {parts}"))?,
                }
            }
            Change::Use(facts) => {
                let names = facts.iter().map(|&fact| &*self.draft.module.claims[fact].name);
                let (names, theorem) = (Vec::from_iter(names).join(", "), self.draft.claim.span);
                match self.syntax.using.get(&theorem) {
                    Some(first) => self.insert(first.start(), &format!("{names}, ")),
                    None => self.insert(theorem.end(), &format!(" using {names}")),
                }
            }
        }
        Some(())
    }

    pub(super) fn replace(&mut self, span: Span, text: &str) {
        self.edits.extend(token_edits(self.draft.source, span, text));
    }

    pub(super) fn insert(&mut self, offset: usize, text: &str) {
        self.replace(Span::new(offset, offset), text);
    }

    pub(super) fn term(&self, term: &Term) -> String {
        self.draft.printer().term(&self.names.abbreviated(term))
    }

    fn assertion(&self, assertion: &Assertion) -> String {
        self.draft.printer().assertion(&self.names.assertion(assertion))
    }

    /// A line break, and the indentation of the offset's line.
    pub(super) fn new_line(&self, offset: usize) -> String {
        let source = self.draft.source;
        let line = source.slice(source.line(source.line_of(offset)));
        format!("\n{}", &line[..line.len() - line.trim_start().len()])
    }

    /// A line break if the item at this offset opens its line, and else a blank.
    pub(super) fn separator(&self, offset: usize) -> String {
        let new_line = self.new_line(offset);
        if self.draft.source.text()[..offset].ends_with(&new_line) { new_line } else { " ".into() }
    }

    fn insert_assertion(&mut self, side: Side, next_to: Span, arrow: &str, new: &Assertion) {
        let (joint, new) =
            (arrow.to_owned() + &self.separator(next_to.start()), self.assertion(new));
        match side {
            Side::Before => self.insert(next_to.start(), &(new + &joint)),
            Side::After => self.insert(next_to.end(), &(joint + &new)),
        }
    }

    /// The span of the whole command. `Command::span` covers only the head of an `if` or a loop.
    fn extent(&self, command: &Command) -> Option<Span> {
        let node = self.syntax.command_around(command.span())?;
        let end = match node.kind {
            // The node leaves out the `end`, which an `elif` shares.
            CommandKind::If { .. } => self.token_from(node.span.end())?.end(),
            _ => node.span.end(),
        };
        Some(Span::new(self.token_from(node.span.start())?.start(), end))
    }

    fn token_from(&self, offset: usize) -> Option<Span> {
        let (start, _, end) = tokens(&self.draft.source.text()[offset..]).next()?;
        Some(Span::new(offset + start, offset + end))
    }

    /// Adds a clause after a loop's test, or before a guarded `do`.
    fn annotate(&mut self, repeat: &Command, clause: &str) -> Option<()> {
        match self.syntax.command_around(repeat.span())?.kind {
            CommandKind::Do { .. } => {
                self.insert(self.extent(repeat)?.start(), &format!("{clause} "))
            }
            _ => self.insert(repeat.span().end(), &format!(" {clause}")),
        }
        Some(())
    }
}
