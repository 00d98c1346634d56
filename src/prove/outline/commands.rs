//! Proves one command of an outline between its two assertions, by the rule that fits its form.

use super::{Annotation, CheckedBlock, Outline, OutlineCheck, around, between, first_annotation};
use crate::language::notation;
use crate::language::resolve::Method;
use crate::prove::{Reason, Site, StepId, StepSource};
use crate::trusted::kernel::{Rule, Status, Theorem, weakest};
use crate::trusted::logic::{Block, Command, Conditional, Form, Kind, Notation, Term, may};

/// For a `local` block: the precondition under which the first assertion inside it holds.
fn needed_by(command: &Command) -> Option<Annotation> {
    let Kind::Local(block) = command.kind() else { return None };
    let first = needed_by(&block.body).or_else(|| first_annotation(&block.body))?;
    let assignment = block.start.statement()?.assignment().unwrap_or_default();
    let formula = weakest(&block.start, &first.assertion.formula).ok()?;
    Some(Annotation::new(
        &first.assertion.substitute(&assignment).with_formula(&formula),
        first.span,
    ))
}

impl Outline<'_, '_, '_> {
    pub fn command(
        &mut self,
        command: &Command,
        before: &Annotation,
        after: &Annotation,
    ) -> StepId {
        let (method, premises) = match (command.notation(), command.kind()) {
            (Notation::For | Notation::Repeat, Kind::Seq(_)) | (_, Kind::While(_)) => {
                return self.any_loop(command, before, after);
            }
            (_, Kind::Local(block)) => return self.local(command, block, before, after),
            (_, Kind::If(conditional)) => {
                (Method::Rule(Rule::If), self.conditional(command, conditional, before, after))
            }
            (_, Kind::Statement(statement)) => match statement.form() {
                Form::Skip => (Method::Rule(Rule::Skip), Vec::new()),
                Form::Emit => (Method::Rule(Rule::Emit), Vec::new()),
                Form::Assign(_) => (Method::Rule(Rule::Assign), Vec::new()),
                _ => (Method::Rule(Rule::Spec), Vec::new()),
            },
            _ => (Method::Alt, self.guarded(command, before, after)),
        };
        self.apply(method, None, premises, before, command, after)
    }

    fn conditional(
        &mut self,
        command: &Command,
        conditional: &Conditional,
        before: &Annotation,
        after: &Annotation,
    ) -> Vec<StepId> {
        let Conditional { test, then, otherwise, has_else } = conditional;
        let given = |outcome| before.after_test(&may(test, outcome), command.span());
        let first = self.branch(then, &given(true), after);
        let second = match otherwise.kind() {
            _ if *has_else => self.branch(otherwise, &given(false), after),
            Kind::If(_) => self.command(otherwise, &given(false), after),
            _ => {
                let skip = self.command(otherwise, &given(false), &given(false));
                let site = between(&given(false), after, OutlineCheck::NoElse);
                self.builder.conseq(skip, None, Some(&after.assertion), &site)
            }
        };
        vec![first, second]
    }

    /// Each branch of a guarded `if` or `do`, from `start` and its guard.
    pub fn guarded(
        &mut self,
        command: &Command,
        start: &Annotation,
        end: &Annotation,
    ) -> Vec<StepId> {
        let mut premises = Vec::new();
        for branch in notation::branches(command).unwrap_or_default() {
            let given = start.after_test(&branch.guard, branch.span);
            premises.push(self.branch(&branch.body, &given, end));
        }
        premises
    }

    /// Proves an assignment that `for` or `local` makes. The user cannot write a second assertion
    /// beside it for Conseq, so Spec is used where Assign does not fit exactly.
    pub fn implicit_assignment(
        &mut self,
        command: &Command,
        before: &Annotation,
        after: &Annotation,
    ) -> StepId {
        let judgement = self.judgement(before, command, after);
        let assignment = command.statement().and_then(|statement| statement.assignment());
        let fits = assignment.is_some_and(|assignment| {
            after.assertion.substitute(&assignment).matches(&before.assertion)
                && command.terms()[0].is_true()
        });
        let rule = if fits { Rule::Assign } else { Rule::Spec };
        let site = Site {
            origin: StepSource::Outline(OutlineCheck::Implicit),
            ..around(command, before, after)
        };
        self.builder.exactly(rule, None, Vec::new(), judgement, site)
    }

    /// A stand-in for a command whose fault has been reported.
    pub fn already_rejected(
        &mut self,
        command: &Command,
        before: &Annotation,
        after: &Annotation,
    ) -> StepId {
        let theorem = Theorem::unproved(self.judgement(before, command, after), Status::Rejected);
        let site = around(command, before, after);
        self.builder.leaf(theorem, Reason::Rule(Rule::Restate, None), site)
    }

    /// Constancy carries over what `before` and `after` both say of the outer variable.
    fn local(
        &mut self,
        command: &Command,
        block: &Block,
        before: &Annotation,
        after: &Annotation,
    ) -> StepId {
        let variable = std::slice::from_ref(&block.variable);
        let known = before.assertion.formula.conjuncts();
        let is_kept = |conjunct: &Term| {
            conjunct.mentions(variable) && known.iter().any(|other| other.matches(conjunct))
        };
        let (kept, others): (Vec<Term>, _) =
            after.assertion.formula.conjuncts().into_iter().partition(is_kept);
        let end =
            if kept.is_empty() { after.clone() } else { after.with_formula(&Term::all(others)) };
        let body = match needed_by(&block.body) {
            // `local s, t in` has no room for assertions around its inner block.
            Some(needed) => {
                let untouched = known.iter().filter(|conjunct| !conjunct.mentions(variable));
                let first = needed.and(&Term::all(untouched.cloned()));
                let step = self.command(&block.body, &first, &end);
                CheckedBlock { step, first, last: end.clone() }
            }
            None => self.check_body(&block.body, before, after),
        };
        if body.first.is_missing {
            return self.already_rejected(command, before, after);
        }
        let opening = self.implicit_assignment(&block.start, before, &body.first);
        let whole = Command::seq(vec![block.start.clone(), block.body.clone()]);
        let site = around(command, before, &body.last);
        let premise = self.builder.seq(vec![opening, body.step], Some(&whole), site);
        let step =
            self.apply(Method::Rule(Rule::Local), None, vec![premise], before, command, &end);
        if kept.is_empty() {
            return step;
        }
        let (conclusion, site) =
            (self.judgement(before, command, after), around(command, before, after));
        self.builder.exactly(Rule::Constancy, None, vec![step], conclusion, site)
    }
}
