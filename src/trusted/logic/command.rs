//! Commands: statements, sequences, conditionals, loops and blocks. A command also keeps the
//! annotations and the notation that it was written with, which no rule looks at.

use super::{Assertion, Has, Map, Name, Role, Set, Statement, Term, Type, Var};
use crate::text::Span;
use std::collections::BTreeSet;
use std::rc::Rc;

#[derive(Clone)]
pub enum Kind {
    Statement(Statement),
    Seq(Vec<Command>),
    If(Conditional),
    While(Loop),
    Local(Block),
    /// An assertion between commands. Outline and Auto read it; the rules do not see it.
    Annotation(Assertion),
}

#[derive(Clone)]
pub struct Conditional {
    pub test: Term,
    pub then: Command,
    pub otherwise: Command,
    /// False if `otherwise` stands for an `elif` or a missing `else`. It then has no assertions of
    /// its own.
    pub has_else: bool,
}

/// All but the test and the body are annotations, which play no part in what the loop does.
#[derive(Clone)]
pub struct Loop {
    pub test: Term,
    pub body: Command,
    pub invariant: Option<(Assertion, Span)>,
    /// Whether the invariant's trace also covers the events before the loop.
    pub has_history: bool,
    /// What Auto adds to the invariant by itself: the bounds of a `for` loop's counter.
    pub implied: Term,
    pub cases: Option<(Vec<Term>, Span)>,
    pub split: Option<(Vec<Term>, Span)>,
    pub variant: Option<(Vec<Term>, Span)>,
}

/// `local variable := value in body end`
#[derive(Clone)]
pub struct Block {
    pub variable: Var,
    /// The statement `variable := value`, or `variable := *`.
    pub start: Command,
    pub body: Command,
}

/// The abbreviation that a command was written with. The rules do not see it.
#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    Plain,
    For,
    Repeat,
    GuardedIf,
    GuardedDo,
    /// The `skip` in the judgement that an entailment stands for.
    Entailment,
}

struct CommandNode {
    kind: Kind,
    notation: Notation,
    span: Span,
    height: u32,
    size: u32,
    calls: BTreeSet<Name>,
    partial_call: Option<Name>,
    may_diverge: bool,
}

#[derive(Clone)]
pub struct Command(Rc<CommandNode>);

impl Loop {
    /// Without annotations.
    pub fn new(test: Term, body: Command) -> Loop {
        let implied = Term::bool(true);
        Loop {
            test,
            body,
            invariant: None,
            has_history: false,
            implied,
            cases: None,
            split: None,
            variant: None,
        }
    }
}

impl Kind {
    pub fn is_well_formed(&self) -> bool {
        match self {
            Kind::If(Conditional { test, .. }) | Kind::While(Loop { test, .. }) => {
                test.ty() == Type::Bool && test.loose() == 0 && !test.has(Has::Prime)
            }
            Kind::Local(block) => block.variable.role() == Role::Program,
            Kind::Statement(_) | Kind::Seq(_) | Kind::Annotation(_) => true,
        }
    }

    pub fn parts(&self) -> Vec<&Command> {
        match self {
            Kind::Statement(_) | Kind::Annotation(_) => Vec::new(),
            Kind::Seq(parts) => parts.iter().collect(),
            Kind::If(conditional) => vec![&conditional.then, &conditional.otherwise],
            Kind::While(repeat) => vec![&repeat.body],
            Kind::Local(block) => vec![&block.start, &block.body],
        }
    }

    fn parts_mut(&mut self) -> Vec<&mut Command> {
        match self {
            Kind::Statement(_) | Kind::Annotation(_) => Vec::new(),
            Kind::Seq(parts) => parts.iter_mut().collect(),
            Kind::If(conditional) => vec![&mut conditional.then, &mut conditional.otherwise],
            Kind::While(repeat) => vec![&mut repeat.body],
            Kind::Local(block) => vec![&mut block.start, &mut block.body],
        }
    }
}

impl Command {
    pub fn new(kind: Kind, span: Span) -> Command {
        Command::written_as(Notation::Plain, kind, span)
    }

    pub fn written_as(notation: Notation, kind: Kind, span: Span) -> Command {
        assert!(kind.is_well_formed(), "a test is a formula, and a local is a program variable");
        let statement = if let Kind::Statement(statement) = &kind { Some(statement) } else { None };
        let callee = statement.and_then(Statement::call).map(|call| &call.procedure);
        let is_unknown = statement.and_then(Statement::unknown_name).is_some();
        let mut calls = BTreeSet::from_iter(callee.map(|callee| callee.name.clone()));
        let mut partial_call =
            callee.filter(|callee| !callee.stops).map(|callee| callee.name.clone());
        let mut may_diverge = matches!(kind, Kind::While(_)) || callee.is_some() || is_unknown;
        let (mut height, mut size) = (1, 1u32);
        for part in kind.parts() {
            height = height.max(1 + part.height());
            size = size.saturating_add(part.size());
            calls.extend(part.calls().iter().cloned());
            partial_call = partial_call.or_else(|| part.partial_call().cloned());
            may_diverge |= part.may_diverge();
        }
        Command(Rc::new(CommandNode {
            kind,
            notation,
            span,
            height,
            size,
            calls,
            partial_call,
            may_diverge,
        }))
    }

    pub fn skip(span: Span) -> Command {
        Command::new(Kind::Statement(Statement::skip()), span)
    }

    pub fn seq(mut parts: Vec<Command>) -> Command {
        let span = parts.first().map(Command::span).unwrap_or_default();
        if parts.len() == 1 { parts.remove(0) } else { Command::new(Kind::Seq(parts), span) }
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub fn notation(&self) -> Notation {
        self.0.notation
    }

    /// Where the command is written; for a conditional, a loop or a block, just its head.
    pub fn span(&self) -> Span {
        self.0.span
    }

    pub fn height(&self) -> u32 {
        self.0.height
    }

    pub fn size(&self) -> u32 {
        self.0.size
    }

    pub fn calls(&self) -> &BTreeSet<Name> {
        &self.0.calls
    }

    /// A procedure that it calls, and that is not claimed to stop.
    pub fn partial_call(&self) -> Option<&Name> {
        self.0.partial_call.as_ref()
    }

    /// Whether it has a loop, a call or an unknown program.
    pub fn may_diverge(&self) -> bool {
        self.0.may_diverge
    }

    /// A number that no other command has, as long as this one exists.
    pub fn identity(&self) -> usize {
        Rc::as_ptr(&self.0) as usize
    }

    pub fn is(&self, other: &Command) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    pub fn statement(&self) -> Option<&Statement> {
        if let Kind::Statement(statement) = self.kind() { Some(statement) } else { None }
    }

    /// The commands and annotations that `;` joins here, however they are grouped.
    pub fn items(&self) -> Vec<Command> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(command) = pending.pop() {
            match command.kind() {
                Kind::Seq(parts) => pending.extend(parts.iter().rev()),
                _ => found.push(command.clone()),
            }
        }
        found
    }

    /// The items without the annotations.
    pub fn sequence(&self) -> Vec<Command> {
        self.items()
            .into_iter()
            .filter(|item| !matches!(item.kind(), Kind::Annotation(_)))
            .collect()
    }

    /// The command without its grouping and annotations, unless it is a sequence of several.
    pub fn single(&self) -> Option<Command> {
        match &self.sequence()[..] {
            [only] => Some(only.clone()),
            _ => None,
        }
    }

    /// This command and all inside it, each once.
    pub fn subcommands(&self) -> Vec<&Command> {
        self.parts_within(|_| true)
    }

    /// This command and its parts, each once. The search looks inside a command only if `enter`
    /// holds of it.
    fn parts_within(&self, enter: impl Fn(&Command) -> bool) -> Vec<&Command> {
        let (mut found, mut seen, mut pending) = (Vec::new(), Set::default(), vec![self]);
        while let Some(command) = pending.pop() {
            if seen.insert(command.identity()) {
                found.push(command);
                if enter(command) {
                    pending.extend(command.kind().parts().into_iter().rev());
                }
            }
        }
        found
    }

    /// The variables that can have other values after it. A block restores its own variable.
    pub fn changes(&self) -> Vec<Var> {
        let mut changed = Vec::new();
        for command in self.parts_within(|command| !matches!(command.kind(), Kind::Local(_))) {
            match command.kind() {
                Kind::Statement(statement) => changed.extend(statement.targets.iter().cloned()),
                Kind::Local(block) => {
                    let inside = block.start.changes().into_iter().chain(block.body.changes());
                    changed.extend(inside.filter(|x| *x != block.variable));
                }
                _ => {}
            }
        }
        let mut seen = Set::default();
        changed.retain(|x| seen.insert(x.clone()));
        changed
    }

    /// The variables of the blocks in it.
    pub fn locals(&self) -> Vec<Var> {
        let local = |command: &Command| match command.kind() {
            Kind::Local(block) => Some(block.variable.clone()),
            _ => None,
        };
        self.subcommands().into_iter().filter_map(local).collect()
    }

    /// The assertions that are written in the command. Each term after `cases`, `split` or
    /// `decreases` is listed as if it were an assertion's formula.
    pub fn annotations(&self) -> Vec<Assertion> {
        let mut found = Vec::new();
        for command in self.subcommands() {
            match command.kind() {
                Kind::Annotation(assertion) => found.push(assertion.clone()),
                Kind::While(Loop { invariant, cases, split, variant, .. }) => {
                    found.extend(invariant.iter().map(|(invariant, _)| invariant.clone()));
                    for (terms, _) in [cases, split, variant].into_iter().flatten() {
                        found.extend(terms.iter().map(Assertion::of));
                    }
                }
                _ => {}
            }
        }
        found
    }

    /// Every term that a run of the command can evaluate.
    pub fn terms(&self) -> Vec<Term> {
        let mut found = Vec::new();
        for command in self.subcommands() {
            match command.kind() {
                Kind::Statement(statement) => found.extend(statement.terms().map(Term::clone)),
                Kind::If(Conditional { test, .. }) | Kind::While(Loop { test, .. }) => {
                    found.push(test.clone())
                }
                Kind::Seq(_) | Kind::Local(_) | Kind::Annotation(_) => {}
            }
        }
        found
    }

    /// Replaces each part for which `rule` gives a command, the innermost first.
    pub fn rewrite(&self, rule: &mut dyn FnMut(&Command) -> Option<Command>) -> Command {
        self.rewritten(rule, &mut Map::default())
    }

    fn rewritten(
        &self,
        rule: &mut dyn FnMut(&Command) -> Option<Command>,
        done: &mut Map<usize, Command>,
    ) -> Command {
        if let Some(known) = done.get(&self.identity()) {
            return known.clone();
        }
        let mut kind = self.kind().clone();
        for part in kind.parts_mut() {
            *part = part.rewritten(rule, done);
        }
        let is_unchanged =
            kind.parts().into_iter().zip(self.kind().parts()).all(|(new, old)| new.is(old));
        let rebuilt = if is_unchanged { self.clone() } else { self.with_kind(kind) };
        let result = rule(&rebuilt).unwrap_or(rebuilt);
        done.insert(self.identity(), result.clone());
        result
    }

    /// A command in the same place and notation.
    pub fn with_kind(&self, kind: Kind) -> Command {
        Command::written_as(self.notation(), kind, self.span())
    }
}
