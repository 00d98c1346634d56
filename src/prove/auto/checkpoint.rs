//! What Auto records beside each step that checks something the user wrote. With these records,
//! `explain` describes a failure in terms of the user's program, without ghosts.

use crate::solve::{Answer, Failure};
use crate::text::Span;
use crate::trusted::kernel::{Fault, Purpose};
use crate::trusted::logic::{Assertion, Op, Substitution, Term, Trace, Var};

/// What a step of Auto checks.
#[derive(Clone, Copy, PartialEq)]
pub enum Check {
    Postcondition,
    Entry,
    Iteration,
    Assertion,
    /// That some case of `cases` holds.
    Coverage,
    /// That a command does not abort.
    Safety,
}

/// A decision on the path to a program point.
#[derive(Clone)]
pub enum PathStep {
    Branch { test: Span, outcome: bool },
    LoopExit { head: Span, annotated: bool, is_inferred: bool },
}

/// One check of an annotation, and the path that leads to it.
#[derive(Clone)]
pub struct Checkpoint {
    pub check: Check,
    /// The annotation as the user wrote it, and where.
    pub written: Assertion,
    pub span: Span,
    /// What `cases` or `split` added to it.
    pub inferred: Option<Assertion>,
    pub variant: Option<Variant>,
    /// The assignments between the start of the step and the annotation, as a substitution.
    pub pending: Substitution,
    pub history: History,
}

/// What a total proof has to show of a loop, besides its invariant.
#[derive(Clone)]
pub struct Variant {
    /// That the variant is below its value before the iteration.
    pub falls: Term,
    pub span: Span,
}

/// How execution got to a point, from the start of the program or of a loop's iteration.
#[derive(Clone)]
pub struct History {
    /// The loop whose iteration this history starts at; None for the start of the program.
    pub inside: Option<Span>,
    /// The values that variables had at that start.
    pub start: Vec<(Var, Term)>,
    /// Each decision since then, with the condition under which it was taken.
    pub path: Vec<(Term, PathStep)>,
    /// The events before the loop was entered.
    pub earlier: Trace,
}

impl Checkpoint {
    /// Whether the fault is in the inferred part of an invariant, and so follows from another.
    pub fn blames_inference(&self, fault: &Fault<Answer>) -> bool {
        let (Some(inferred), Fault::Unmet(purpose, _, answer)) = (&self.inferred, fault) else {
            return false;
        };
        match answer {
            _ if matches!(purpose, Purpose::Guard | Purpose::TestDefined | Purpose::Bound) => false,
            Answer::Refuted(found) => match &found.failure {
                Failure::Conjunct(goal) => {
                    inferred.formula.substitute(&self.pending).conjuncts().contains(goal)
                }
                Failure::Word { .. } => true,
            },
            _ => false,
        }
    }

    /// The checkpoint as seen from before a command with this effect.
    pub(super) fn before(&self, effect: &Substitution) -> Checkpoint {
        let mut pending: Vec<(Var, Term)> =
            self.pending.0.iter().map(|(x, value)| (x.clone(), value.substitute(effect))).collect();
        let is_overwritten = |x: &Var| self.pending.0.iter().any(|(later, _)| later == x);
        pending.extend(effect.0.iter().filter(|(x, _)| !is_overwritten(x)).cloned());
        Checkpoint { pending: Substitution(pending), ..self.clone() }
    }
}

impl History {
    pub(super) fn starting(inside: Option<Span>, changed: &[Var], earlier: Trace) -> History {
        History {
            inside,
            start: changed.iter().map(|x| (x.clone(), x.term())).collect(),
            path: Vec::new(),
            earlier,
        }
    }

    pub(super) fn push_step(&mut self, step: PathStep) {
        self.path.push((Term::bool(true), step));
    }

    /// Keeps `start` right when `variables` are about to change. `names` has other terms for some
    /// of their present values. A start value that cannot be expressed any more is dropped.
    pub(super) fn overwrite(&mut self, variables: &[Var], names: &Substitution) {
        self.start.iter_mut().for_each(|(_, value)| *value = value.substitute(names));
        self.start.retain(|(_, value)| !value.mentions(variables));
    }

    /// Adds what happened in two branches that began with this history.
    pub(super) fn merge(&mut self, branches: [(&Term, &History); 2]) {
        let shared = self.path.len();
        for (flag, history) in branches {
            for (when, step) in &history.path[shared..] {
                self.path.push((flag.and(when), step.clone()));
            }
        }
        let [(flag, then), (_, otherwise)] = branches;
        let either = |(x, a): &(Var, Term)| {
            let (_, b) = otherwise.start.iter().find(|(y, _)| x == y)?;
            let by_flag = || Term::new(Op::Ite, [flag.clone(), a.clone(), b.clone()]);
            Some((x.clone(), if a == b { a.clone() } else { by_flag() }))
        };
        self.start = then.start.iter().filter_map(either).collect();
    }
}
