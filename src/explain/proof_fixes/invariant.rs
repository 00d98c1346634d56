//! Repairs of the invariants under Auto. What real runs refute is taken out. Then each failing state picks a
//! candidate that rules it out, until the proof goes through.

use super::Success;
use super::candidates::{Candidate, candidates, truth};
use super::draft::{Draft, Failure};
use super::trial::{Proposal, Statement, Tester, Trial};
use super::variations::{plus_as_choice, regrouped_traces, with_otherwise};
use crate::prove::{Check, PathStep};
use crate::semantics::{Evaluator, State};
use crate::solve::Answer;
use crate::solve::runs::Runs;
use crate::text::{Edit, Span};
use crate::trusted::logic::{Assertion, Command, Functions, Kind, Loop, Notation, Op, Term, Trace};
use crate::trusted::solver::Goal;

const ROUNDS: usize = 10;
const TRACE_PROPOSALS: usize = 12;
const LOOPS: usize = 8;

/// The invariant of one loop, while it is worked on.
struct Invariant<'a> {
    command: &'a Command,
    repeat: &'a Loop,
    /// The written conjuncts that a real run breaks.
    wrong: Vec<Term>,
    untried: Vec<Candidate>,
}

/// A candidate that is part of the invariant with this index.
#[derive(Clone)]
struct Chosen {
    invariant: usize,
    candidate: Candidate,
}

fn loops(draft: Draft<'_>) -> Vec<(&Command, &Loop)> {
    let mut loops = Vec::new();
    for command in draft.proof.goal.judgement.command.subcommands() {
        if let Kind::While(repeat) = command.kind() {
            loops.push((command, repeat));
        }
    }
    loops
}

/// The heads of the loops whose invariants are all that was known where a check failed, the nearest first.
pub fn loops_behind(failure: &Failure) -> Vec<Span> {
    let Some(checkpoint) = failure.checkpoint() else { return Vec::new() };
    let mut heads = Vec::new();
    for (_, turn) in checkpoint.history.path.iter().rev() {
        if let PathStep::LoopExit { head, .. } = turn {
            heads.push(*head);
        }
    }
    heads.extend(checkpoint.history.inside);
    heads
}

fn written(repeat: &Loop) -> Assertion {
    let nothing = Assertion::new(&Term::bool(true), &Trace::epsilon());
    repeat.invariant.as_ref().map_or(nothing, |(invariant, _)| invariant.clone())
}

fn with_invariant(draft: Draft, command: &Command, repeat: &Loop, new: &Assertion) -> Option<Edit> {
    match &repeat.invariant {
        Some((_, span)) => draft.rewritten(*span, new),
        None => {
            annotating(draft, command, &format!("invariant {}", draft.printer().assertion(new)))
        }
    }
}

/// Adds a clause after a loop's test, or before a guarded `do`.
pub fn annotating(draft: Draft, command: &Command, clause: &str) -> Option<Edit> {
    let head = Some(command.span()).filter(|head| draft.source.is_own(*head))?;
    Some(match command.notation() {
        Notation::GuardedDo => {
            Edit::insert(draft.source.text()[..head.start()].rfind("do")?, format!("{clause} "))
        }
        _ => Edit::insert(head.end(), format!(" {clause}")),
    })
}

/// The formula with some of its conjuncts replaced, and its grouping kept.
fn with_conjuncts(formula: &Term, new: &dyn Fn(&Term) -> Term) -> Term {
    match formula.op() {
        Op::And => Term::all(formula.args().iter().map(|operand| with_conjuncts(operand, new))),
        _ => new(formula),
    }
}

struct Search<'a> {
    draft: Draft<'a>,
    functions: &'a Functions,
    invariants: Vec<Invariant<'a>>,
}

pub(super) fn search(tester: &mut Tester, draft: Draft, runs: &Runs) -> Option<Success> {
    let functions = tester.solver.functions().clone();
    let mut search = Search { draft, functions: &functions, invariants: Vec::new() };
    let mut chosen = Vec::new();
    for (command, repeat) in loops(draft).into_iter().take(LOOPS) {
        let visits = runs.visits(command.span());
        let mut wrong = written(repeat).formula.conjuncts();
        wrong.retain(|conjunct| {
            visits.iter().any(|state| truth(conjunct, state, &functions) == Some(false))
        });
        let mut untried =
            candidates(command, repeat, &draft.proof.goal.judgement, visits, &functions);
        untried.retain(|_| !visits.is_empty());
        for conjunct in &wrong {
            if let Some(at) = untried
                .iter()
                .position(|other| other.rank == 0 && other.replaces.as_ref() == Some(conjunct))
            {
                chosen.push(Chosen {
                    invariant: search.invariants.len(),
                    candidate: untried.remove(at),
                });
            }
        }
        search.invariants.push(Invariant { command, repeat, wrong, untried });
    }
    if search.invariants.iter().all(|invariant| invariant.wrong.is_empty()) {
        chosen.push(search.next(draft)?);
    }
    for _ in 0..ROUNDS {
        let trial = search.try_out(tester, &chosen)?;
        if trial.gists().is_empty() {
            return Some(search.trimmed(tester, chosen, trial));
        }
        match search.next(trial.draft()) {
            Some(next) => {
                let is_rival = |other: &Chosen| {
                    other.invariant == next.invariant
                        && other.candidate.replaces == next.candidate.replaces
                };
                chosen.retain(|other| next.candidate.replaces.is_none() || !is_rival(other));
                chosen.push(next);
            }
            None => drop(chosen.pop()?),
        }
    }
    None
}

impl Search<'_> {
    fn try_out(&self, tester: &mut Tester, chosen: &[Chosen]) -> Option<Trial> {
        let mut edits = Vec::new();
        for (at, invariant) in self.invariants.iter().enumerate() {
            let own: Vec<&Candidate> =
                chosen.iter().filter(|c| c.invariant == at).map(|c| &c.candidate).collect();
            let old = written(invariant.repeat);
            let kept = with_conjuncts(&old.formula, &|conjunct| match own
                .iter()
                .find(|candidate| candidate.replaces.as_ref() == Some(conjunct))
            {
                Some(candidate) => candidate.conjunct.clone(),
                None if invariant.wrong.contains(conjunct) => Term::bool(true),
                None => conjunct.clone(),
            });
            let added = own
                .iter()
                .filter(|candidate| candidate.replaces.is_none())
                .map(|c| c.conjunct.clone());
            let new = old.with_formula(&Term::all([kept].into_iter().chain(added)));
            if !new.matches(&old) {
                edits.push(with_invariant(self.draft, invariant.command, invariant.repeat, &new)?);
            }
        }
        tester.try_out(self.draft, &edits, Statement::Kept)
    }

    /// The likeliest candidate that is false in the state of the draft's first failure.
    fn next(&mut self, draft: Draft) -> Option<Chosen> {
        let failure = draft.failures().into_iter().next()?;
        let (history, heads) = (&failure.checkpoint()?.history, loops_behind(&failure));
        let sample = match failure.answer()? {
            Answer::Refuted(found) => Some(&found.sample),
            Answer::Undecided(doubt) => doubt.candidate.as_ref(),
            Answer::Holds => None,
        };
        let mut options = Vec::new();
        for (at, (command, _)) in loops(draft).into_iter().enumerate().take(self.invariants.len()) {
            let Some(distance) = heads.iter().position(|head| *head == command.span()) else {
                continue;
            };
            let mut state: Option<State> = sample.map(|sample| sample.state.clone());
            if let (Some(sample), Some(state), true) =
                (sample, &mut state, history.inside == Some(command.span()))
            {
                let mut evaluator = Evaluator::new(self.functions, &sample.state);
                for (variable, value) in &history.start {
                    state
                        .variables
                        .extend(evaluator.value(value).ok().map(|value| (variable.clone(), value)));
                }
            }
            let rules_it_out = |candidate: &Candidate| {
                state.as_ref().is_none_or(|state| {
                    truth(&candidate.conjunct, state, self.functions) != Some(true)
                })
            };
            let untried = &self.invariants[at].untried;
            options.extend(
                untried
                    .iter()
                    .position(rules_it_out)
                    .map(|first| (untried[first].rank, distance, at, first)),
            );
        }
        let (_, _, invariant, first) = options.into_iter().min()?;
        Some(Chosen { invariant, candidate: self.invariants[invariant].untried.remove(first) })
    }

    /// Leaves out each addition that the proof can do without.
    fn trimmed(&self, tester: &mut Tester, mut chosen: Vec<Chosen>, mut trial: Trial) -> Success {
        // The last one made the proof go through.
        for at in (0..chosen.len().saturating_sub(1)).rev() {
            let mut fewer = chosen.clone();
            let is_correction = fewer.remove(at).candidate.rank == 0;
            if !is_correction
                && let Some(simpler) =
                    self.try_out(tester, &fewer).filter(|trial| trial.gists().is_empty())
            {
                (chosen, trial) = (fewer, simpler);
            }
        }
        Success { message: self.described(&chosen), trial }
    }

    fn described(&self, chosen: &[Chosen]) -> String {
        let shown = |term: &Term| format!("`{}`", self.draft.printer().brief().term(term));
        let mut sentences = Vec::new();
        for (at, invariant) in self.invariants.iter().enumerate() {
            let own: Vec<&Candidate> =
                chosen.iter().filter(|c| c.invariant == at).map(|c| &c.candidate).collect();
            let is_replaced =
                |conjunct: &Term| own.iter().any(|c| c.replaces.as_ref() == Some(conjunct));
            let dropped = invariant.wrong.iter().filter(|conjunct| !is_replaced(conjunct));
            let mut changes: Vec<String> =
                dropped.map(|conjunct| format!("leave out {}", shown(conjunct))).collect();
            for candidate in &own {
                changes.push(match &candidate.replaces {
                    Some(old) => format!("write {} for {}", shown(&candidate.conjunct), shown(old)),
                    None => format!("add {}", shown(&candidate.conjunct)),
                });
            }
            if !changes.is_empty() {
                let line = self.draft.source.line_of(invariant.command.span().start());
                let place = if self.invariants.len() > 1 {
                    format!(" of the loop on line {line}")
                } else {
                    String::new()
                };
                sentences.push(format!("in the invariant{place}, {}", changes.join(", ")));
            }
        }
        sentences.join("; ")
    }
}

/// The trace as if each of its guards held.
pub fn unguarded(trace: &Trace) -> Trace {
    trace.resolve_guards(&mut |_| true)
}

/// Other traces for the invariant that fails, or for those behind the check that does.
pub fn trace_proposals(draft: Draft, failure: &Failure) -> Vec<Proposal> {
    let (Some(checkpoint), Some(condition)) = (failure.checkpoint(), failure.condition()) else {
        return Vec::new();
    };
    let heads = loops_behind(failure);
    let mut proposals = Vec::new();
    for (command, repeat) in loops(draft) {
        let is_checked =
            repeat.invariant.as_ref().is_some_and(|(_, span)| *span == checkpoint.span);
        if !is_checked && !heads.contains(&command.span()) {
            continue;
        }
        let old = written(repeat);
        let mut traces: Vec<Trace> = plus_as_choice(&old.trace).into_iter().collect();
        traces.extend(regrouped_traces(&old.trace).into_iter().chain(with_otherwise(&old.trace)));
        match &condition.goal {
            Goal::Inclusion(left, _)
                if old.trace.is_epsilon() && checkpoint.check == Check::Iteration =>
            {
                traces.push(unguarded(left).star());
            }
            _ => {
                traces.extend([old.trace.star(), draft.proof.goal.judgement.post.trace.clone()]);
                // The events before the loop do not belong in it.
                let factors = old.trace.factors();
                traces.extend((1..factors.len()).map(|first| Trace::cat(&factors[first..])));
            }
        }
        for trace in traces.iter().filter(|trace| !trace.matches(&old.trace)) {
            let message =
                format!("give the invariant the trace `{}`", draft.printer().brief().trace(trace));
            let edit = with_invariant(draft, command, repeat, &old.with_trace(trace));
            proposals.extend(edit.map(|edit| Proposal::new(message, [edit])));
        }
    }
    proposals.truncate(TRACE_PROPOSALS);
    proposals
}
