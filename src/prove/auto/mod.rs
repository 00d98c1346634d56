//! `by Auto`: symbolic execution, with every move a step for the kernel.
//!
//! It goes forwards and forgets nothing. Before a value is overwritten it is saved in a ghost variable, and a
//! ghost flag records which branch an `if` took, so that paths merge without loss and without quantifiers.
//! One Ghost step at the end erases them all.

mod blocks;
mod branches;
mod checkpoint;
mod ghosts;
mod infer;
mod locals;
mod loops;
mod obstacle;
mod point;
mod stretches;
mod summary;

pub use checkpoint::{Check, Checkpoint, History, PathStep};
pub use obstacle::partial_call;

use super::{Builder, Derivation, Origin, Site, Step, StepId};
use crate::language::resolve::Stated;
use crate::solve::Solver;
use crate::text::Span;
use crate::trusted::kernel::{Argument, Rule, Status};
use crate::trusted::logic::{Assertion, Command, Correctness, Judgement, Term, Trace};
use infer::{Doubts, Undecided};
use obstacle::Obstacle;
use point::{Point, Target};

struct Auto<'b, 'a, 's> {
    builder: &'b mut Builder<'a, 's>,
    correctness: Correctness,
    /// What each block around the current command has to reach, the innermost last.
    targets: Vec<Assertion>,
    /// The guards of the traces that are written in the judgement.
    guards: Vec<Term>,
    doubts: Doubts,
    /// Why the proof means nothing, if that is so.
    obstacle: Option<Obstacle>,
}

/// How far a derivation had got, so that a try can be taken back.
#[derive(Clone, Copy)]
struct Mark {
    steps: usize,
    inferred: usize,
    had_failed: bool,
}

/// The site of a step that holds by construction.
fn routine(span: Span) -> Site {
    Site::at(span, Origin::Auto(None))
}

fn is_rejected(step: &Step) -> bool {
    step.faults.iter().any(|fault| fault.status() == Status::Rejected)
}

/// Whether the step refutes something that the user wrote, and not just what was inferred.
fn refutes_the_user(step: &Step) -> bool {
    let Origin::Auto(Some(checkpoint)) = &step.site.origin else { return false };
    step.faults
        .iter()
        .any(|fault| fault.status() == Status::Rejected && !checkpoint.blames_inference(fault))
}

fn written_guards(judgement: &Judgement) -> Vec<Term> {
    let mut traces = vec![judgement.post.trace.clone()];
    traces.extend(judgement.command.annotations().into_iter().map(|annotation| annotation.trace));
    traces.extend(judgement.command.terms().iter().filter_map(Trace::of));
    Trace::guards(&traces.iter().collect::<Vec<_>>())
}

impl Builder<'_, '_> {
    pub(super) fn auto(&mut self, stated: &Stated) -> StepId {
        let guards = written_guards(&stated.judgement);
        let correctness = stated.judgement.correctness;
        let mut auto = Auto {
            builder: self,
            correctness,
            targets: Vec::new(),
            guards,
            doubts: Doubts::default(),
            obstacle: None,
        };
        let start = auto.mark();
        auto.prove(stated).unwrap_or_else(|obstacle| {
            auto.go_back(start);
            auto.builder.fail(stated.judgement.clone(), obstacle.status(), *obstacle.0)
        })
    }
}

impl<'s> Auto<'_, '_, 's> {
    fn prove(&mut self, stated: &Stated) -> Result<StepId, Obstacle> {
        if let Some(obstacle) = Obstacle::in_judgement(stated) {
            return Err(obstacle);
        }
        let start = self.mark();
        let mut step = self.execute(stated)?;
        if self.mark().inferred == start.inferred
            || !self.steps_since(start).iter().any(is_rejected)
        {
            return Ok(step);
        }
        // A failure is real only if it is still there without the edges that were not decided.
        if self.doubts.first.is_some() {
            self.go_back(start);
            self.doubts.undecided = Undecided::LeftOut;
            step = self.execute(stated)?;
        }
        if self.steps_since(start).iter().any(refutes_the_user) {
            return Ok(step);
        }
        Err(Obstacle::undecided_edge(self.doubts.first.take(), stated.span))
    }

    fn execute(&mut self, stated: &Stated) -> Result<StepId, Obstacle> {
        let Judgement { pre, command, post, .. } = &stated.judgement;
        let point =
            Point::new(pre.clone(), History::starting(None, &command.changes(), Trace::epsilon()));
        let checkpoint = point.checkpoint(Check::Postcondition, post, stated.post);
        let step = self.drive(command, point, Target { assertion: post.clone(), checkpoint });
        if let Some(obstacle) = self.obstacle.take() {
            return Err(obstacle);
        }
        if self.judgement(step).command.matches(command) {
            return Ok(step);
        }
        Ok(self.step(Rule::Ghost, vec![step], pre, command, post, routine(stated.span)))
    }

    fn step(
        &mut self,
        rule: Rule,
        premises: Vec<StepId>,
        pre: &Assertion,
        command: &Command,
        post: &Assertion,
        site: Site,
    ) -> StepId {
        let conclusion = Judgement::new(pre, command, post).with_correctness(self.correctness);
        self.builder.exactly(rule, None, premises, conclusion, site)
    }

    /// Puts the events of `past` before those of the step.
    fn framed(&mut self, step: StepId, past: &Trace) -> StepId {
        if past.is_epsilon() {
            return step;
        }
        let Judgement { pre, command, post, .. } = self.judgement(step);
        let (pre, post) =
            (pre.with_trace(&past.then(&pre.trace)), post.with_trace(&past.then(&post.trace)));
        let (framed, site) = (
            Judgement::new(&pre, command, &post).with_correctness(self.correctness),
            routine(command.span()),
        );
        self.builder.exactly(
            Rule::Frame,
            Some(Argument::Frame(past.clone())),
            vec![step],
            framed,
            site,
        )
    }

    /// Adds a formula that the step's command leaves alone to both of its assertions.
    fn constant(&mut self, step: StepId, formula: &Term) -> StepId {
        if formula.is_true() {
            return step;
        }
        let Judgement { pre, command, post, .. } = self.judgement(step).clone();
        let with_it =
            |assertion: Assertion| assertion.with_formula(&formula.and(&assertion.formula));
        self.step(
            Rule::Constancy,
            vec![step],
            &with_it(pre),
            &command,
            &with_it(post),
            routine(command.span()),
        )
    }

    fn judgement(&self, step: StepId) -> &Judgement {
        self.builder.judgement(step)
    }

    fn move_on(&mut self, point: &mut Point, step: StepId) {
        point.known = self.judgement(step).post.clone();
        point.steps.push(step);
    }

    fn solver(&mut self) -> &mut Solver<'s> {
        self.builder.solver.as_mut().expect("Auto is run only by a builder with a solver")
    }

    /// Whether a glance shows that no state satisfies the formula.
    fn is_impossible(&mut self, formula: &Term) -> bool {
        let facts = self.builder.theory.facts();
        self.solver().satisfiable(facts, formula) == Some(false)
    }

    fn mark(&mut self) -> Mark {
        let Derivation { steps, inferred, .. } = &self.builder.derivation;
        Mark {
            steps: steps.len(),
            inferred: inferred.len(),
            had_failed: self.solver().has_failed(),
        }
    }

    fn steps_since(&self, mark: Mark) -> &[Step] {
        &self.builder.derivation.steps.raw[mark.steps..]
    }

    fn go_back(&mut self, mark: Mark) {
        self.builder.derivation.steps.truncate(mark.steps);
        self.builder.derivation.inferred.truncate(mark.inferred);
        self.solver().set_failed(mark.had_failed);
    }
}
