//! `by Outline`: each command by its own rule, and each two assertions in a row by Conseq.

mod commands;
mod loops;

use super::{Builder, Origin, Site, StepId};
use crate::language::notation::{self, written_items};
use crate::language::resolve::Stated;
use crate::text::{Code, Diagnostic, Span};
use crate::trusted::kernel::Status;
use crate::trusted::logic::{Assertion, Command, Correctness, Judgement, Kind, Notation};

/// What a step of an outline checks.
#[derive(Clone, Copy, PartialEq)]
pub enum OutlineCheck {
    Command,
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

/// An assertion, where it is written.
#[derive(Clone)]
struct Mark {
    assertion: Assertion,
    span: Span,
    /// Whether it only stands in for one that should have been written.
    is_missing: bool,
}

enum Item {
    Mark(Mark),
    Command(Command),
}

/// A part of an outline that has been checked, with its first and its last assertion.
struct Block {
    step: StepId,
    first: Mark,
    last: Mark,
}

impl Mark {
    fn new(assertion: &Assertion, span: Span) -> Mark {
        Mark { assertion: assertion.clone(), span, is_missing: false }
    }
}

fn items(command: &Command) -> Vec<Item> {
    let item = |item: Command| match item.kind() {
        Kind::Annotation(assertion) => Item::Mark(Mark::new(assertion, item.span())),
        _ => Item::Command(item),
    };
    written_items(command).into_iter().map(item).collect()
}

/// The assertion that the body opens with.
fn first_mark(body: &Command) -> Option<Mark> {
    if let Item::Mark(mark) = items(body).into_iter().next()? { Some(mark) } else { None }
}

fn between(first: &Mark, second: &Mark, link: OutlineCheck) -> Site {
    Site { span: second.span, pre: first.span, post: second.span, origin: Origin::Outline(link) }
}

/// The site of a step about one command.
fn around(command: &Command, before: &Mark, after: &Mark) -> Site {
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
        let mut all = vec![Item::Mark(Mark::new(&judgement.pre, *pre))];
        all.extend(items(&judgement.command));
        all.push(Item::Mark(Mark::new(&judgement.post, *post)));
        Outline { builder: self, correctness: judgement.correctness }
            .block(all, &judgement.command)
            .step
    }
}

impl Outline<'_, '_, '_> {
    fn judgement(&self, before: &Mark, command: &Command, after: &Mark) -> Judgement {
        Judgement::new(&before.assertion, command, &after.assertion)
            .with_correctness(self.correctness)
    }

    /// Checks items that start and end with an assertion.
    fn block(&mut self, items: Vec<Item>, whole: &Command) -> Block {
        // Runs of assertions and rows of commands take turns.
        let (mut runs, mut rows): (Vec<Vec<Mark>>, Vec<Vec<Command>>) =
            (vec![Vec::new()], Vec::new());
        for item in items {
            let follows_a_command = runs[rows.len()].is_empty();
            match (item, rows.last_mut()) {
                (Item::Command(command), Some(row)) if follows_a_command => row.push(command),
                (Item::Command(command), _) => {
                    rows.push(vec![command]);
                    runs.push(Vec::new());
                }
                (Item::Mark(mark), _) => runs[rows.len()].push(mark),
            }
        }
        let mut steps = Vec::new();
        for (at, row) in rows.iter().enumerate() {
            let (before, after) = (&runs[at], &runs[at + 1]);
            let mut step = self.row(row, &before[before.len() - 1], &after[0]);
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
        let marks = runs.concat();
        let (first, last) = (marks[0].clone(), marks[marks.len() - 1].clone());
        Block {
            step: self.builder.seq(steps, Some(whole), around(whole, &first, &last)),
            first,
            last,
        }
    }

    /// Commands with no assertion between them. There should be just one.
    fn row(&mut self, row: &[Command], before: &Mark, after: &Mark) -> StepId {
        if let [command] = row
            && !before.is_missing
            && !after.is_missing
        {
            return self.command(command, before, after);
        }
        let unmarked = if before.is_missing { row } else { &row[1..] };
        let mut gaps: Vec<(&Command, &str)> =
            unmarked.iter().map(|command| (command, "before")).collect();
        if after.is_missing {
            gaps.push((&row[row.len() - 1], "after"));
        }
        let judgement = self.judgement(before, &Command::seq(row.to_vec()), after);
        let mut step = StepId::default();
        for (command, side) in gaps {
            let headline = format!("an assertion is missing {side} this command");
            let help = "in an outline, every command has an assertion right before it and right after it, \
                also at the start and the end of a branch or loop body";
            let error = Diagnostic::new(Code::Rule, command.span(), headline).help(help);
            step = self.builder.fail(judgement.clone(), Status::Rejected, error);
        }
        // The outlines inside these commands can still be checked.
        for body in row.iter().flat_map(bodies) {
            self.inner(&body, before, after);
        }
        step
    }

    /// A branch or loop body, from the assertion that the rule gives it.
    fn branch(&mut self, body: &Command, given: &Mark, wanted: &Mark) -> StepId {
        let block = self.inner(body, given, wanted);
        self.opened(&block, given)
    }

    fn opened(&mut self, Block { step, first, last }: &Block, given: &Mark) -> StepId {
        if first.assertion.matches(&given.assertion) {
            return *step;
        }
        let site = Site { span: first.span, ..between(given, last, OutlineCheck::Opening) };
        self.builder.conseq(*step, Some(&given.assertion), None, &site)
    }

    /// `given` and `wanted` stand in for a first or last assertion that is missing.
    fn inner(&mut self, body: &Command, given: &Mark, wanted: &Mark) -> Block {
        let mut items = items(body);
        if let Some(Item::Command(_)) = items.first() {
            items.insert(0, Item::Mark(Mark { is_missing: true, ..given.clone() }));
        }
        if let Some(Item::Command(_)) = items.last() {
            items.push(Item::Mark(Mark { is_missing: true, ..wanted.clone() }));
        }
        self.block(items, body)
    }
}
