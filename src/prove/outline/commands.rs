//! One command of an outline, between its two assertions.

use super::{Mark, Outline, OutlineCheck, around, between, first_mark};
use crate::language::notation;
use crate::language::resolve::Method;
use crate::prove::{Origin, Reason, Site, StepId};
use crate::trusted::kernel::{Rule, Status, Theorem, weakest};
use crate::trusted::logic::{Block, Command, Conditional, Form, Kind, Notation, Term, may};

/// If the command is a block: what must hold before it, so that the assertion that it opens with holds.
fn needed_by(command: &Command) -> Option<Mark> {
    let Kind::Local(block) = command.kind() else { return None };
    let first = needed_by(&block.body).or_else(|| first_mark(&block.body))?;
    let assignment = block.start.statement()?.assignment().unwrap_or_default();
    let formula = weakest(&block.start, &first.assertion.formula).ok()?;
    Some(Mark::new(&first.assertion.substitute(&assignment).with_formula(&formula), first.span))
}

impl Outline<'_, '_, '_> {
    pub(super) fn command(&mut self, command: &Command, before: &Mark, after: &Mark) -> StepId {
        let (method, premises) = match (command.notation(), command.kind()) {
            (Notation::For, Kind::Seq(parts)) => {
                return self.for_loop(command, parts, before, after);
            }
            (Notation::Repeat, Kind::Seq(parts)) => {
                return self.repeat_loop(command, parts, before, after);
            }
            (_, Kind::While(repeat)) => return self.while_loop(command, repeat, before, after),
            (_, Kind::Local(block)) => return self.local(command, block, before, after),
            (_, Kind::If(conditional)) => {
                (Method::Rule(Rule::If), self.conditional(command, conditional, before, after))
            }
            (_, Kind::Statement(statement)) => match statement.form {
                Form::Skip => (Method::Rule(Rule::Skip), Vec::new()),
                Form::Emit => (Method::Rule(Rule::Emit), Vec::new()),
                Form::Assign(_) => (Method::Rule(Rule::Assign), Vec::new()),
                _ => (Method::Rule(Rule::Spec), Vec::new()),
            },
            _ => (Method::Alt, self.guarded(command, before, after)),
        };
        self.builder.apply(
            method,
            None,
            premises,
            self.judgement(before, command, after),
            around(command, before, after),
        )
    }

    fn conditional(
        &mut self,
        command: &Command,
        conditional: &Conditional,
        before: &Mark,
        after: &Mark,
    ) -> Vec<StepId> {
        let Conditional { test, then, otherwise, has_else } = conditional;
        let given =
            |outcome: bool| Mark::new(&before.assertion.and(&may(test, outcome)), command.span());
        let first = self.branch(then, &given(true), after);
        let second = match otherwise.kind() {
            _ if *has_else => self.branch(otherwise, &given(false), after),
            Kind::If(_) => self.command(otherwise, &given(false), after),
            _ => {
                let skip = self.command(otherwise, &given(false), &given(false));
                self.builder.conseq(
                    skip,
                    None,
                    Some(&after.assertion),
                    &between(&given(false), after, OutlineCheck::NoElse),
                )
            }
        };
        vec![first, second]
    }

    /// Each branch of a guarded `if` or `do`, from `start` and its guard.
    pub(super) fn guarded(&mut self, command: &Command, start: &Mark, end: &Mark) -> Vec<StepId> {
        let mut premises = Vec::new();
        for branch in notation::branches(command).unwrap_or_default() {
            premises.push(self.branch(
                &branch.body,
                &Mark::new(&start.assertion.and(&branch.guard), branch.span),
                end,
            ));
        }
        premises
    }

    /// An assignment that `for` or `local` makes. There is no room for two assertions around it, so Spec serves
    /// where Assign does not fit.
    pub(super) fn implicit(&mut self, command: &Command, before: &Mark, after: &Mark) -> StepId {
        let judgement = self.judgement(before, command, after);
        let fits = command.statement().and_then(|statement| statement.assignment()).is_some_and(
            |assignment| {
                after.assertion.substitute(&assignment).matches(&before.assertion)
                    && command.terms()[0].is_true()
            },
        );
        let site = Site {
            origin: Origin::Outline(OutlineCheck::Implicit),
            ..around(command, before, after)
        };
        self.builder.exactly(
            if fits { Rule::Assign } else { Rule::Spec },
            None,
            Vec::new(),
            judgement,
            site,
        )
    }

    /// A stand-in for a command whose fault has been reported.
    pub(super) fn given_up(&mut self, command: &Command, before: &Mark, after: &Mark) -> StepId {
        let theorem = Theorem::unproved(self.judgement(before, command, after), Status::Rejected);
        self.builder.leaf(
            theorem,
            Reason::Rule(Rule::Restate, None),
            around(command, before, after),
        )
    }

    /// Constancy keeps what the assertion after the block says of its variable.
    fn local(&mut self, command: &Command, block: &Block, before: &Mark, after: &Mark) -> StepId {
        let variable = std::slice::from_ref(&block.variable);
        let known = before.assertion.formula.conjuncts();
        let is_kept = |conjunct: &Term| {
            conjunct.mentions(variable) && known.iter().any(|other| other.matches(conjunct))
        };
        let others = Term::all(
            after.assertion.formula.conjuncts().into_iter().filter(|conjunct| !is_kept(conjunct)),
        );
        let keeps_nothing = !after.assertion.formula.conjuncts().iter().any(is_kept);
        let end = if keeps_nothing {
            after.clone()
        } else {
            Mark::new(&after.assertion.with_formula(&others), after.span)
        };
        let body = match needed_by(&block.body) {
            // `local s, t in` has no room for assertions around its inner block.
            Some(needed) => {
                let untouched = Term::all(
                    known.iter().filter(|conjunct| !conjunct.mentions(variable)).cloned(),
                );
                let first = Mark::new(&needed.assertion.and(&untouched), needed.span);
                super::Block {
                    step: self.command(&block.body, &first, &end),
                    first,
                    last: end.clone(),
                }
            }
            None => self.inner(&block.body, before, after),
        };
        if body.first.is_missing {
            return self.given_up(command, before, after);
        }
        let opening = self.implicit(&block.start, before, &body.first);
        let whole = Command::seq(vec![block.start.clone(), block.body.clone()]);
        let premise = self.builder.seq(
            vec![opening, body.step],
            Some(&whole),
            around(command, before, &body.last),
        );
        let site = around(command, before, after);
        let step = self.builder.apply(
            Method::Rule(Rule::Local),
            None,
            vec![premise],
            self.judgement(before, command, &end),
            site.clone(),
        );
        if keeps_nothing {
            return step;
        }
        self.builder.exactly(
            Rule::Constancy,
            None,
            vec![step],
            self.judgement(before, command, after),
            site,
        )
    }
}
