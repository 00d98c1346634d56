//! `by Outline`: checks a program that has an assertion before and after every command. Each
//! command is proved by its own rule, and two assertions in a row by Conseq.
//!
//! This module walks the sequences. `commands` and `loops` choose the rule for each command.

mod commands;
mod loops;

use super::{Builder, Reason, Refusal, Side, Site, StepId, StepSource};
use crate::language::notation::{self, written_items};
use crate::language::resolve::{Method, Stated};
use crate::text::Span;
use crate::trusted::kernel::{Argument, Status, Theorem};
use crate::trusted::logic::{Assertion, Command, Correctness, Judgement, Kind, Notation, Term};

/// What a step of an outline checks.
#[derive(Clone, Copy, PartialEq)]
pub enum OutlineCheck {
    /// A command, between the assertions around it.
    Command,
    /// The second of two assertions in a row follows from the first.
    InARow,
    /// The first assertion of a branch or loop body follows from the one that the rule gives.
    Opening,
    /// The assertion after an `if` follows where the test is false.
    NoElse,
    /// An assertion holds after an assignment that `for` or `local` makes.
    Implicit,
}

struct Outline<'b, 'a, 's> {
    builder: &'b mut Builder<'a, 's>,
    correctness: Correctness,
}

/// An assertion, and where to report on it.
#[derive(Clone)]
struct Annotation {
    assertion: Assertion,
    span: Span,
    /// Whether it only stands in for one that should have been written.
    is_missing: bool,
}

enum Item {
    Annotation(Annotation),
    Command(Command),
}

/// A part of an outline that has been checked, with its first and its last assertion.
struct CheckedBlock {
    step: StepId,
    first: Annotation,
    last: Annotation,
}

impl Annotation {
    fn new(assertion: &Assertion, span: Span) -> Annotation {
        Annotation { assertion: assertion.clone(), span, is_missing: false }
    }

    fn with_formula(&self, formula: &Term) -> Annotation {
        Annotation::new(&self.assertion.with_formula(formula), self.span)
    }

    fn and(&self, formula: &Term) -> Annotation {
        Annotation::new(&self.assertion.and(formula), self.span)
    }

    /// What is known once the test at `span` has shown `formula`.
    fn after_test(&self, formula: &Term, span: Span) -> Annotation {
        Annotation { span, ..self.and(formula) }
    }
}

fn items(command: &Command) -> Vec<Item> {
    let item = |item: Command| match item.kind() {
        Kind::Annotation(assertion) => Item::Annotation(Annotation::new(assertion, item.span())),
        _ => Item::Command(item),
    };
    written_items(command).into_iter().map(item).collect()
}

/// The assertion that the body opens with.
fn first_annotation(body: &Command) -> Option<Annotation> {
    if let Item::Annotation(annotation) = items(body).into_iter().next()? {
        Some(annotation)
    } else {
        None
    }
}

fn between(first: &Annotation, second: &Annotation, check: OutlineCheck) -> Site {
    Site {
        span: second.span,
        pre: first.span,
        post: second.span,
        origin: StepSource::Outline(check),
    }
}

/// The site of a step about one command.
fn around(command: &Command, before: &Annotation, after: &Annotation) -> Site {
    Site { span: command.span(), ..between(before, after, OutlineCheck::Command) }
}

/// The parts of a command that are outlines of their own.
fn bodies(command: &Command) -> Vec<Command> {
    if let Some(branches) = notation::branches(command) {
        return branches.into_iter().map(|branch| branch.body).collect();
    }
    match (command.notation(), command.kind()) {
        (Notation::For, _) => {
            notation::as_for(command).map(|found| found.body).into_iter().collect()
        }
        (Notation::Repeat, Kind::Seq(parts)) => vec![parts[0].clone()],
        (_, Kind::If(c)) if c.has_else => vec![c.then.clone(), c.otherwise.clone()],
        (_, Kind::If(c)) => vec![c.then.clone()],
        (_, Kind::While(repeat)) => vec![repeat.body.clone()],
        (_, Kind::Local(block)) => vec![block.body.clone()],
        _ => Vec::new(),
    }
}

impl Builder<'_, '_> {
    pub(super) fn outline(&mut self, Stated { judgement, pre, post, .. }: &Stated) -> StepId {
        let mut all = vec![Item::Annotation(Annotation::new(&judgement.pre, *pre))];
        all.extend(items(&judgement.command));
        all.push(Item::Annotation(Annotation::new(&judgement.post, *post)));
        let mut outline = Outline { builder: self, correctness: judgement.correctness };
        outline.block(all, &judgement.command).step
    }
}

impl Outline<'_, '_, '_> {
    fn judgement(&self, before: &Annotation, command: &Command, after: &Annotation) -> Judgement {
        Judgement::new(&before.assertion, command, &after.assertion)
            .with_correctness(self.correctness)
    }

    /// Proves the command between its assertions, with the matching that the user asked for.
    fn apply(
        &mut self,
        method: Method,
        argument: Option<Argument>,
        premises: Vec<StepId>,
        before: &Annotation,
        command: &Command,
        after: &Annotation,
    ) -> StepId {
        let conclusion = self.judgement(before, command, after);
        self.builder.apply(method, argument, premises, conclusion, around(command, before, after))
    }

    /// Checks items that start and end with an assertion.
    fn block(&mut self, items: Vec<Item>, whole: &Command) -> CheckedBlock {
        // Groups of assertions and groups of commands alternate: `commands_at[i]` stands between
        // `assertions_at[i]` and `assertions_at[i + 1]`.
        let mut assertions_at: Vec<Vec<Annotation>> = vec![Vec::new()];
        let mut commands_at: Vec<Vec<Command>> = Vec::new();
        for item in items {
            let follows_a_command = assertions_at[commands_at.len()].is_empty();
            match (item, commands_at.last_mut()) {
                (Item::Command(command), Some(commands)) if follows_a_command => {
                    commands.push(command)
                }
                (Item::Command(command), _) => {
                    commands_at.push(vec![command]);
                    assertions_at.push(Vec::new());
                }
                (Item::Annotation(annotation), _) => {
                    assertions_at[commands_at.len()].push(annotation)
                }
            }
        }
        let mut steps = Vec::new();
        for (at, commands) in commands_at.iter().enumerate() {
            let (before, after) = (&assertions_at[at], &assertions_at[at + 1]);
            let mut step = self.commands(commands, &before[before.len() - 1], &after[0]);
            if at == 0 {
                for pair in before.windows(2).rev() {
                    let site = Site {
                        post: after[0].span,
                        ..between(&pair[0], &pair[1], OutlineCheck::InARow)
                    };
                    step = self.builder.conseq(step, Some(&pair[0].assertion), None, &site);
                }
            }
            for pair in after.windows(2) {
                let site = between(&pair[0], &pair[1], OutlineCheck::InARow);
                step = self.builder.conseq(step, None, Some(&pair[1].assertion), &site);
            }
            steps.push(step);
        }
        let annotations = assertions_at.concat();
        let (first, last) = (annotations[0].clone(), annotations[annotations.len() - 1].clone());
        let step = self.builder.seq(steps, Some(whole), around(whole, &first, &last));
        CheckedBlock { step, first, last }
    }

    /// Checks commands that have no assertion between them. Unless there is just one, it reports
    /// the missing assertions.
    fn commands(
        &mut self,
        commands: &[Command],
        before: &Annotation,
        after: &Annotation,
    ) -> StepId {
        if let [command] = commands
            && !before.is_missing
            && !after.is_missing
        {
            return self.command(command, before, after);
        }
        let unannotated = if before.is_missing { commands } else { &commands[1..] };
        let mut gaps: Vec<(&Command, Side)> =
            unannotated.iter().map(|command| (command, Side::Before)).collect();
        if after.is_missing {
            gaps.push((&commands[commands.len() - 1], Side::After));
        }
        let judgement = self.judgement(before, &Command::seq(commands.to_vec()), after);
        let mut step = StepId::default();
        for (command, side) in gaps {
            let theorem = Theorem::unproved(judgement.clone(), Status::Rejected);
            let reason = Reason::Failed(Refusal::MissingAssertion(side));
            step =
                self.builder.leaf(theorem, reason, Site::at(command.span(), StepSource::Written));
        }
        // The outlines inside these commands can still be checked.
        for body in commands.iter().flat_map(bodies) {
            self.check_body(&body, before, after);
        }
        step
    }

    /// Proves a branch or loop body from the assertion that its rule gives it.
    fn branch(&mut self, body: &Command, given: &Annotation, wanted: &Annotation) -> StepId {
        let block = self.check_body(body, given, wanted);
        self.starting_from(&block, given)
    }

    /// Makes a checked block start from `given`, by Conseq unless its first assertion matches.
    fn starting_from(
        &mut self,
        CheckedBlock { step, first, last }: &CheckedBlock,
        given: &Annotation,
    ) -> StepId {
        if first.assertion.matches(&given.assertion) {
            return *step;
        }
        let site = Site { span: first.span, ..between(given, last, OutlineCheck::Opening) };
        self.builder.conseq(*step, Some(&given.assertion), None, &site)
    }

    /// Checks the outline inside a compound command. `given` and `wanted` stand in for a first or
    /// last assertion that is missing.
    fn check_body(
        &mut self,
        body: &Command,
        given: &Annotation,
        wanted: &Annotation,
    ) -> CheckedBlock {
        let mut items = items(body);
        if let Some(Item::Command(_)) = items.first() {
            items.insert(0, Item::Annotation(Annotation { is_missing: true, ..given.clone() }));
        }
        if let Some(Item::Command(_)) = items.last() {
            items.push(Item::Annotation(Annotation { is_missing: true, ..wanted.clone() }));
        }
        self.block(items, body)
    }
}
