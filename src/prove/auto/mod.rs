//! `by Auto`: proves a judgement by symbolic execution. Every move is a step that the kernel
//! checks, so a bug here can lose a proof but not forge one.
//!
//! Auto goes forwards and forgets nothing. Before a value is overwritten it is saved in a ghost
//! variable, and a ghost flag records which branch an `if` took, so that paths merge without loss
//! and without quantifiers. One Ghost step at the end erases all the ghosts.
//!
//! `blocks` has the main loop. `branches`, `loops` and `locals` each take one kind of command,
//! `segments` keeps long blocks fast, and `infer` finds the invariants for `cases` and `split`.

mod blocks;
mod branches;
mod checkpoint;
mod ghosts;
mod infer;
mod locals;
mod loops;
mod obstacle;
mod point;
mod segments;
mod summary;

pub use checkpoint::{Check, Checkpoint, History, PathStep};
pub use obstacle::partial_call;

use super::{Builder, Derivation, Site, Step, StepId, StepSource};
use crate::language::resolve::Stated;
use crate::solve::Solver;
use crate::text::Span;
use crate::trusted::kernel::{Argument, Rule, Status};
use crate::trusted::logic::{Assertion, Command, Correctness, Judgement, Term, Trace};
use infer::{EdgePolicy, UndecidedEdges};
use obstacle::Obstacle;
use point::{BlockGoal, Point};

struct Auto<'b, 'a, 's> {
    builder: &'b mut Builder<'a, 's>,
    correctness: Correctness,
    /// The postcondition of each block around the current command, the innermost last.
    goals: Vec<Assertion>,
    /// The guards of the traces that are written in the judgement.
    guards: Vec<Term>,
    undecided: UndecidedEdges,
    /// Set if an invariant could not be inferred. The steps are then thrown away.
    obstacle: Option<Obstacle>,
}

/// How far the derivation had got, so that an attempt can be rolled back.
#[derive(Clone, Copy)]
struct Savepoint {
    steps: usize,
    inferred: usize,
    had_failed: bool,
}

/// The site of a step that holds by construction, and so checks nothing that the user wrote.
fn internal_site(span: Span) -> Site {
    Site::at(span, StepSource::Auto(None))
}

fn is_rejected(step: &Step) -> bool {
    step.faults.iter().any(|fault| fault.status() == Status::Rejected)
}

/// Whether the step refutes something that the user wrote, and not just what was inferred.
fn refutes_the_user(step: &Step) -> bool {
    let StepSource::Auto(Some(checkpoint)) = &step.site.origin else { return false };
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
            goals: Vec::new(),
            guards,
            undecided: UndecidedEdges::default(),
            obstacle: None,
        };
        let start = auto.savepoint();
        auto.prove(stated).unwrap_or_else(|obstacle| {
            auto.roll_back(start);
            auto.builder.fail(stated.judgement.clone(), obstacle.status(), *obstacle.0)
        })
    }
}

impl<'s> Auto<'_, '_, 's> {
    fn prove(&mut self, stated: &Stated) -> Result<StepId, Obstacle> {
        if let Some(obstacle) = Obstacle::in_judgement(stated) {
            return Err(obstacle);
        }
        let start = self.savepoint();
        let mut step = self.execute(stated)?;
        if self.savepoint().inferred == start.inferred
            || !self.steps_since(start).iter().any(is_rejected)
        {
            return Ok(step);
        }
        // A failure is real only if it is still there without the edges that were not decided.
        if self.undecided.first.is_some() {
            self.roll_back(start);
            self.undecided.policy = EdgePolicy::Drop;
            step = self.execute(stated)?;
        }
        if self.steps_since(start).iter().any(refutes_the_user) {
            return Ok(step);
        }
        Err(Obstacle::undecided_edge(self.undecided.first.take(), stated.span))
    }

    fn execute(&mut self, stated: &Stated) -> Result<StepId, Obstacle> {
        let Judgement { pre, command, post, .. } = &stated.judgement;
        let history = History::starting(None, &command.changes(), Trace::epsilon());
        let point = Point::new(pre.clone(), history);
        let checkpoint = point.checkpoint(Check::Postcondition, post, stated.post);
        let step =
            self.prove_block(command, point, BlockGoal { assertion: post.clone(), checkpoint });
        if let Some(obstacle) = self.obstacle.take() {
            return Err(obstacle);
        }
        if self.judgement(step).command.matches(command) {
            return Ok(step);
        }
        Ok(self.step(Rule::Ghost, vec![step], pre, command, post, internal_site(stated.span)))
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
        self.builder.exactly(rule, None, premises, self.conclusion(pre, command, post), site)
    }

    fn conclusion(&self, pre: &Assertion, command: &Command, post: &Assertion) -> Judgement {
        Judgement::new(pre, command, post).with_correctness(self.correctness)
    }

    /// Joins the steps by Seq, and weakens their postcondition to `post`.
    fn chain(&mut self, steps: Vec<StepId>, post: &Assertion, site: &Site) -> StepId {
        let step = self.builder.seq(steps, None, internal_site(site.span));
        self.builder.conseq(step, None, Some(post), site)
    }

    /// Puts the trace `past` in front of both of the step's traces, by Frame.
    fn framed(&mut self, step: StepId, past: &Trace) -> StepId {
        if past.is_epsilon() {
            return step;
        }
        let Judgement { pre, command, post, .. } = self.judgement(step);
        let after_past = |assertion: &Assertion| assertion.with_trace(&past.then(&assertion.trace));
        let conclusion = self.conclusion(&after_past(pre), command, &after_past(post));
        let (frame, site) = (Argument::Frame(past.clone()), internal_site(command.span()));
        self.builder.exactly(Rule::Frame, Some(frame), vec![step], conclusion, site)
    }

    /// Adds a formula that the command cannot change to both assertions, by Constancy.
    fn with_constant(&mut self, step: StepId, formula: &Term) -> StepId {
        if formula.is_true() {
            return step;
        }
        let Judgement { pre, command, post, .. } = self.judgement(step).clone();
        let [pre, post] = [pre, post].map(|side| side.with_formula(&formula.and(&side.formula)));
        self.step(Rule::Constancy, vec![step], &pre, &command, &post, internal_site(command.span()))
    }

    fn judgement(&self, step: StepId) -> &Judgement {
        self.builder.judgement(step)
    }

    fn append_step(&mut self, point: &mut Point, step: StepId) {
        point.known = self.judgement(step).post.clone();
        point.steps.push(step);
    }

    fn solver(&mut self) -> &mut Solver<'s> {
        self.builder.solver.as_mut().expect("Auto is run only by a builder with a solver")
    }

    /// Whether a quick check shows that the formula is unsatisfiable.
    fn is_unsat(&mut self, formula: &Term) -> bool {
        let facts = self.builder.theory.facts();
        self.solver().satisfiable(facts, formula) == Some(false)
    }

    fn savepoint(&mut self) -> Savepoint {
        let Derivation { steps, inferred, .. } = &self.builder.derivation;
        Savepoint {
            steps: steps.len(),
            inferred: inferred.len(),
            had_failed: self.solver().has_failed(),
        }
    }

    fn steps_since(&self, savepoint: Savepoint) -> &[Step] {
        &self.builder.derivation.steps.raw[savepoint.steps..]
    }

    fn roll_back(&mut self, savepoint: Savepoint) {
        self.builder.derivation.steps.truncate(savepoint.steps);
        self.builder.derivation.inferred.truncate(savepoint.inferred);
        self.solver().set_failed(savepoint.had_failed);
    }
}
