//! Auto's main loop: takes a block's commands in order, and checks the block's goal at the end.
//! Statements and assertions are handled here, and each compound command in a module of its own.

use super::point::{BlockGoal, Point};
use super::segments::{fits_in_a_segment, segments};
use super::{Auto, Check, internal_site, is_rejected};
use crate::prove::StepId;
use crate::text::Span;
use crate::trusted::kernel::{Rule, strongest_post};
use crate::trusted::logic::{Assertion, Command, Kind, Role, Statement, Substitution, Term};

/// Up to this many assignments at the end of a block are proved backwards, as in a textbook.
const BACKWARD_ASSIGNMENTS: usize = 6;

/// What the command does, if it is an assignment that cannot abort.
fn safe_assignment(command: &Command) -> Option<Substitution> {
    command.statement().filter(|statement| statement.guard.is_true())?.assignment()
}

impl Auto<'_, '_, '_> {
    /// Proves that the block leads from the point to the goal.
    pub fn prove_block(
        &mut self,
        block: &Command,
        mut point: Point,
        mut goal: BlockGoal,
    ) -> StepId {
        let (mut items, mut tail) = (block.items(), Vec::new());
        while tail.len() < BACKWARD_ASSIGNMENTS
            && let Some(last) = items.last()
            && let Some(effect) = safe_assignment(last)
        {
            let (before, site) = (goal.before(&effect), internal_site(last.span()));
            let (pre, post) = (&before.assertion, &goal.assertion);
            tail.insert(0, self.step(Rule::Assign, Vec::new(), pre, last, post, site));
            goal = before;
            items.pop();
        }
        let Some((last, front)) = items.split_last() else {
            let assignments = self.builder.seq(tail, Some(block), internal_site(block.span()));
            let site = point.site(block.span(), &goal.checkpoint);
            return self.builder.conseq(assignments, Some(&point.known), None, &site);
        };
        self.goals.push(goal.assertion.clone());
        let mut steps = Vec::new();
        if let Some(segments) = segments(&items).filter(|_| fits_in_a_segment(last)) {
            self.advance_by_segments(&segments, &mut point);
            steps.push(self.check_goal(point, &goal, last.span()));
        } else {
            self.advance_over(front, &mut point);
            steps.append(&mut point.steps);
            steps.push(self.prove_last(last, point, goal));
        }
        self.goals.pop();

        steps.extend(tail);
        let proved = steps.iter().map(|&step| self.judgement(step).command.identity());
        let has_no_ghosts = proved.eq(block.items().iter().map(Command::identity));
        self.builder.seq(steps, has_no_ghosts.then_some(block), internal_site(block.span()))
    }

    /// Proves that a block's last command leads to the goal.
    fn prove_last(&mut self, command: &Command, mut point: Point, goal: BlockGoal) -> StepId {
        match command.kind() {
            // Spec would not use that a statement whose trace has no word cannot end.
            Kind::Statement(statement) if statement.trace.inhabited().is_true() => {
                let primed = Substitution::to_role(&statement.targets, Role::Primed);
                let checkpoint = goal.checkpoint.before(&primed);
                let site = point.site(command.span(), &checkpoint);
                self.step(Rule::Spec, Vec::new(), &point.known, command, &goal.assertion, site)
            }
            Kind::If(conditional) => self.prove_branches(command, conditional, &point, &goal),
            _ => {
                self.advance(command, &mut point);
                self.check_goal(point, &goal, command.span())
            }
        }
    }

    /// Joins the steps that lead to the point, and checks the goal there.
    fn check_goal(&mut self, point: Point, goal: &BlockGoal, span: Span) -> StepId {
        let site = point.site(span, &goal.checkpoint);
        self.chain(point.steps, &goal.assertion, &site)
    }

    /// Moves the point over the command, by at least one step.
    pub fn advance(&mut self, command: &Command, point: &mut Point) {
        match command.kind() {
            Kind::Statement(statement) => self.statement(command, statement, point),
            Kind::Seq(_) => self.advance_over(&command.items(), point),
            Kind::If(conditional) => self.merge_branches(command, conditional, point),
            Kind::While(repeat) => self.while_loop(command, repeat, point),
            Kind::Local(block) => self.local(command, block, point),
            Kind::Annotation(assertion) => self.assertion(assertion, command.span(), point),
        }
    }

    fn advance_over(&mut self, items: &[Command], point: &mut Point) {
        match segments(items) {
            Some(segments) => self.advance_by_segments(&segments, point),
            None => items.iter().for_each(|item| self.advance(item, point)),
        }
    }

    fn statement(&mut self, command: &Command, statement: &Statement, point: &mut Point) {
        self.save_overwritten(statement, command.span(), point);
        let (rule, (post, earlier)) = match strongest_post(&point.known, statement) {
            Ok(after) => (Rule::Forward, after),
            // Forward lacks its equations only where `false` is known, which swallows them.
            Err(_) => (Rule::Spec, (point.known.clone(), Substitution::default())),
        };
        let site = if statement.guard.is_true() {
            internal_site(command.span())
        } else {
            point.safety(command.span())
        };
        let step = self.step(rule, Vec::new(), &point.known, command, &post, site);
        point.history.overwrite(&statement.targets, &earlier);
        self.append_step(point, step);
    }

    /// Checks an assertion by Spec on a `skip`, and adds it to what is known.
    fn assertion(&mut self, written: &Assertion, span: Span, point: &mut Point) {
        let (skip, known) = (Command::skip(span), &point.known);
        let site = point.site(span, &point.checkpoint(Check::Assertion, written, span));
        if !written.trace.matches(&known.trace) {
            let trace_only = written.with_formula(&Term::bool(true));
            self.step(Rule::Spec, Vec::new(), known, &skip, &trace_only, site.clone());
        }
        let mut step =
            self.step(Rule::Spec, Vec::new(), known, &skip, &known.and(&written.formula), site);
        // A false assertion is not assumed, or it would hide later failures.
        if is_rejected(&self.builder.derivation.steps[step]) {
            step = self.step(Rule::Skip, Vec::new(), known, &skip, known, internal_site(span));
        }
        self.append_step(point, step);
    }
}
