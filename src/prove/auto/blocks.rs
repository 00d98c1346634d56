//! Sequences, statements and assertions.

use super::point::{Point, Target};
use super::stretches::{is_light, stretches};
use super::{Auto, Check, is_rejected, routine};
use crate::prove::StepId;
use crate::text::Span;
use crate::trusted::kernel::{Rule, strongest_post};
use crate::trusted::logic::{Assertion, Command, Kind, Role, Statement, Substitution, Term};

/// So many assignments at the end of a block are done backwards, as a textbook would.
const BACKWARD_ASSIGNMENTS: usize = 6;

/// What the command does, if it is an assignment that cannot abort.
fn safe_assignment(command: &Command) -> Option<Substitution> {
    command.statement().filter(|statement| statement.guard.is_true())?.assignment()
}

impl Auto<'_, '_, '_> {
    /// Proves that the block leads from the point to the target.
    pub(super) fn drive(
        &mut self,
        block: &Command,
        mut point: Point,
        mut target: Target,
    ) -> StepId {
        let (mut items, mut tail) = (block.items(), Vec::new());
        while tail.len() < BACKWARD_ASSIGNMENTS
            && let Some(last) = items.last()
            && let Some(effect) = safe_assignment(last)
        {
            let (before, site) = (target.before(&effect), routine(last.span()));
            tail.insert(
                0,
                self.step(
                    Rule::Assign,
                    Vec::new(),
                    &before.assertion,
                    last,
                    &target.assertion,
                    site,
                ),
            );
            target = before;
            items.pop();
        }
        let Some((last, front)) = items.split_last() else {
            let assignments = self.builder.seq(tail, Some(block), routine(block.span()));
            let site = point.site(block.span(), &target.checkpoint);
            return self.builder.conseq(assignments, Some(&point.known), None, &site);
        };
        self.targets.push(target.assertion.clone());
        let mut steps = Vec::new();
        if let Some(stretches) = stretches(&items).filter(|_| is_light(last)) {
            self.advance_by_stretches(&stretches, &mut point);
            steps.push(self.arrive(point, &target, last.span()));
        } else {
            self.advance_over(front, &mut point);
            steps.append(&mut point.steps);
            steps.push(self.finish(last, point, target));
        }
        self.targets.pop();

        steps.extend(tail);
        let proved = steps.iter().map(|&step| self.judgement(step).command.identity());
        let has_no_ghosts = proved.eq(block.items().iter().map(Command::identity));
        self.builder.seq(steps, has_no_ghosts.then_some(block), routine(block.span()))
    }

    /// Proves that one command leads to the target.
    fn finish(&mut self, command: &Command, mut point: Point, target: Target) -> StepId {
        match command.kind() {
            // Spec would not know that a statement without a word never ends.
            Kind::Statement(statement) if statement.trace.inhabited().is_true() => {
                let checkpoint = target
                    .checkpoint
                    .before(&Substitution::to_role(&statement.targets, Role::Primed));
                let site = point.site(command.span(), &checkpoint);
                self.step(Rule::Spec, Vec::new(), &point.known, command, &target.assertion, site)
            }
            Kind::If(conditional) => self.fork(command, conditional, &point, &target),
            _ => {
                self.advance(command, &mut point);
                self.arrive(point, &target, command.span())
            }
        }
    }

    /// Joins the steps that lead to the point, and checks the target there.
    fn arrive(&mut self, mut point: Point, target: &Target, span: Span) -> StepId {
        let step = self.builder.seq(std::mem::take(&mut point.steps), None, routine(span));
        self.builder.conseq(
            step,
            None,
            Some(&target.assertion),
            &point.site(span, &target.checkpoint),
        )
    }

    /// Moves the point over the command, by at least one step.
    pub(super) fn advance(&mut self, command: &Command, point: &mut Point) {
        match command.kind() {
            Kind::Statement(statement) => self.statement(command, statement, point),
            Kind::Seq(_) => self.advance_over(&command.items(), point),
            Kind::If(conditional) => self.merge(command, conditional, point),
            Kind::While(repeat) => self.repeat(command, repeat, point),
            Kind::Local(block) => self.local(command, block, point),
            Kind::Annotation(assertion) => self.assertion(assertion, command.span(), point),
        }
    }

    fn advance_over(&mut self, items: &[Command], point: &mut Point) {
        match stretches(items) {
            Some(stretches) => self.advance_by_stretches(&stretches, point),
            None => items.iter().for_each(|item| self.advance(item, point)),
        }
    }

    fn statement(&mut self, command: &Command, statement: &Statement, point: &mut Point) {
        self.name_overwritten(statement, command.span(), point);
        let (rule, (post, earlier)) = match strongest_post(&point.known, statement) {
            Ok(after) => (Rule::Forward, after),
            // Only `false` has no room for an equation.
            Err(_) => (Rule::Spec, (point.known.clone(), Substitution::default())),
        };
        let site = if statement.guard.is_true() {
            routine(command.span())
        } else {
            point.safety(command.span())
        };
        let step = self.step(rule, Vec::new(), &point.known, command, &post, site);
        point.history.overwrite(&statement.targets, &earlier);
        self.move_on(point, step);
    }

    /// An assertion is checked on a `skip`, and then known as well.
    fn assertion(&mut self, written: &Assertion, span: Span, point: &mut Point) {
        let (skip, known) = (Command::skip(span), &point.known);
        let site = point.site(span, &point.checkpoint(Check::Assertion, written, span));
        if !written.trace.matches(&known.trace) {
            let trace_only = written.with_formula(&Term::bool(true));
            self.step(Rule::Spec, Vec::new(), known, &skip, &trace_only, site.clone());
        }
        let mut step =
            self.step(Rule::Spec, Vec::new(), known, &skip, &known.and(&written.formula), site);
        // What is false is not assumed, or it would hide later failures.
        if is_rejected(&self.builder.derivation.steps[step]) {
            step = self.step(Rule::Skip, Vec::new(), known, &skip, known, routine(span));
        }
        self.move_on(point, step);
    }
}
