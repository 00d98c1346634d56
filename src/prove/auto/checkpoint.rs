//! What Auto remembers beside its steps, so that a failure can be told in terms of the user's program.

use crate::solve::{Answer, Failure};
use crate::text::Span;
use crate::trusted::kernel::{Fault, Purpose};
use crate::trusted::logic::{Assertion, Substitution, Term, Trace, Var};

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

/// Something that a run passed on its way.
#[derive(Clone)]
pub enum PathStep {
    Branch { test: Span, outcome: bool },
    LoopExit { head: Span, annotated: bool, is_inferred: bool },
}

#[derive(Clone)]
pub struct Checkpoint {
    pub check: Check,
    /// The annotation as the user wrote it, and where.
    pub written: Assertion,
    pub span: Span,
    /// What `cases` or `split` added to it.
    pub inferred: Option<Assertion>,
    pub variant: Option<Variant>,
    /// The values of variables at the annotation, in terms of the state that the step starts in.
    pub pending: Substitution,
    pub history: History,
}

/// What a total proof demands of a loop, beside its invariant.
#[derive(Clone)]
pub struct Variant {
    /// That the variant is below its value before the iteration.
    pub falls: Term,
    pub span: Span,
}

#[derive(Clone)]
pub struct History {
    /// The loop whose iteration this history starts at; None for the start of the program.
    pub inside: Option<Span>,
    /// The values that variables had at that start.
    pub start: Vec<(Var, Term)>,
    /// Each turn since, with the condition under which it was taken.
    pub path: Vec<(Term, PathStep)>,
    /// The events before the loop was entered.
    pub earlier: Trace,
}

impl Checkpoint {
    /// Whether what fails was inferred, so that the fault only follows from another.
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

    /// The same, seen from before a command with this effect.
    pub(super) fn before(&self, effect: &Substitution) -> Checkpoint {
        let mut pending: Vec<(Var, Term)> =
            self.pending.0.iter().map(|(x, value)| (x.clone(), value.substitute(effect))).collect();
        pending.extend(
            effect
                .0
                .iter()
                .filter(|(x, _)| self.pending.0.iter().all(|(later, _)| later != x))
                .cloned(),
        );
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

    pub(super) fn pass(&mut self, turn: PathStep) {
        self.path.push((Term::bool(true), turn));
    }

    /// The variables are about to change; `names` has other names for some of their values.
    pub(super) fn overwrite(&mut self, variables: &[Var], names: &Substitution) {
        self.start.iter_mut().for_each(|(_, value)| *value = value.substitute(names));
        self.start.retain(|(_, value)| !value.mentions(variables));
    }

    /// Adds what happened in two branches that began with this history.
    pub(super) fn merge(&mut self, branches: [(&Term, &History); 2]) {
        let shared = self.path.len();
        for (flag, history) in branches {
            self.path.extend(
                history.path[shared..].iter().map(|(when, turn)| (flag.and(when), turn.clone())),
            );
        }
        let [(flag, then), (_, otherwise)] = branches;
        let either = |(x, a): &(Var, Term)| {
            let (_, b) = otherwise.start.iter().find(|(y, _)| x == y)?;
            Some((
                x.clone(),
                if a == b {
                    a.clone()
                } else {
                    Term::new(crate::trusted::logic::Op::Ite, [flag.clone(), a.clone(), b.clone()])
                },
            ))
        };
        self.start = then.start.iter().filter_map(either).collect();
    }
}
