//! Fixes to the invariants under Auto. Conjuncts that real runs refute are corrected or dropped.
//! Then each failing state picks a candidate that rules it out, until the proof goes through.

use super::Success;
use super::candidates::{Candidate, candidates, is_refuted, truth};
use super::trial::{FixProposal, Restating, Tester, Trial};
use super::variations::{other_traces, unguarded};
use crate::explain::changes::{Change, with_conjuncts};
use crate::explain::draft::{Draft, StepFailure};
use crate::prove::Check;
use crate::solve::runs::Runs;
use crate::trusted::logic::{Assertion, Command, Functions, Loop, Term, Trace};
use crate::trusted::solver::Goal;

const ROUNDS: usize = 10;
const TRACE_PROPOSALS: usize = 12;
const LOOPS: usize = 8;

/// The invariant of one loop, during the search.
struct LoopInvariant<'a> {
    command: &'a Command,
    written: Assertion,
    /// The written conjuncts that a real run breaks.
    wrong: Vec<Term>,
    untried: Vec<Candidate>,
}

/// A candidate, and the index of the invariant that it is part of.
type Chosen = (usize, Candidate);

struct InvariantSearch<'a> {
    draft: Draft<'a>,
    functions: &'a Functions,
    invariants: Vec<LoopInvariant<'a>>,
}

fn written(repeat: &Loop) -> Assertion {
    let written = repeat.invariant.as_ref().map(|(invariant, _)| invariant.clone());
    written.unwrap_or(Assertion::of(&Term::bool(true)))
}

fn chosen_for(chosen: &[Chosen], invariant: usize) -> Vec<&Candidate> {
    chosen.iter().filter(|(at, _)| *at == invariant).map(|(_, candidate)| candidate).collect()
}

pub(super) fn search(tester: &mut Tester, draft: Draft, runs: &Runs) -> Option<Success> {
    let mut search = InvariantSearch { draft, functions: runs.functions(), invariants: Vec::new() };
    let mut chosen = Vec::new();
    for (index, (command, repeat)) in draft.loops().into_iter().take(LOOPS).enumerate() {
        let written = written(repeat);
        let mut wrong = written.formula.conjuncts();
        wrong.retain(|conjunct| is_refuted(conjunct, command, runs));
        let mut untried = candidates(draft, command, repeat, &written.formula, runs);
        for conjunct in &wrong {
            let corrects = |new: &Candidate| new.is_correction() && new.stands_for(conjunct);
            chosen.extend(untried.iter().position(corrects).map(|at| (index, untried.remove(at))));
        }
        search.invariants.push(LoopInvariant { command, written, wrong, untried });
    }
    if search.invariants.iter().all(|invariant| invariant.wrong.is_empty()) {
        chosen.push(search.next(draft)?);
    }
    for _ in 0..ROUNDS {
        let trial = search.try_out(tester, &chosen)?;
        if trial.is_proved() {
            return Some(search.trimmed(tester, chosen, trial));
        }
        match search.next(trial.draft()) {
            Some((index, next)) => {
                if let Some(old) = &next.replaces {
                    chosen.retain(|(at, rival)| *at != index || !rival.stands_for(old));
                }
                chosen.push((index, next));
            }
            None => drop(chosen.pop()?),
        }
    }
    None
}

impl InvariantSearch<'_> {
    fn try_out(&self, tester: &mut Tester, chosen: &[Chosen]) -> Option<Trial> {
        let mut changes = Vec::new();
        for (at, LoopInvariant { command, written, wrong, .. }) in
            self.invariants.iter().enumerate()
        {
            let own = chosen_for(chosen, at);
            let mut successor = |conjunct: &Term| match own.iter().find(|c| c.stands_for(conjunct))
            {
                Some(candidate) => candidate.conjunct.clone(),
                None if wrong.contains(conjunct) => Term::bool(true),
                None => conjunct.clone(),
            };
            let kept = with_conjuncts(&written.formula, &mut successor);
            let added = own.iter().filter(|c| c.replaces.is_none()).map(|c| c.conjunct.clone());
            let new = written.with_formula(&Term::all([kept].into_iter().chain(added)));
            changes.extend(
                (!new.matches(written)).then(|| Change::Invariant((*command).clone(), new)),
            );
        }
        tester.try_out(self.draft, &changes, Restating::Forbidden)
    }

    /// The likeliest candidate that is false in the state of the draft's first failure.
    fn next(&mut self, draft: Draft) -> Option<Chosen> {
        let failure =
            draft.failures().into_iter().next().filter(|first| first.answer().is_some())?;
        let (inside, heads) = (failure.checkpoint()?.history.inside, failure.loops_behind());
        let mut options = Vec::new();
        for (at, (invariant, (command, _))) in self.invariants.iter().zip(draft.loops()).enumerate()
        {
            let Some(distance) = heads.iter().position(|head| *head == command.span()) else {
                continue;
            };
            let state = match inside == Some(command.span()) {
                true => failure.start_state(self.functions),
                false => failure.sample().map(|sample| sample.state.clone()),
            };
            let rules_it_out = |Candidate { conjunct, .. }: &Candidate| {
                state.iter().all(|state| truth(conjunct, state, self.functions) != Some(true))
            };
            let first = invariant.untried.iter().position(rules_it_out);
            options.extend(first.map(|first| (invariant.untried[first].rank, distance, at, first)));
        }
        let (_, _, at, first) = options.into_iter().min()?;
        Some((at, self.invariants[at].untried.remove(first)))
    }

    /// Leaves out each addition that the proof can do without.
    fn trimmed(&self, tester: &mut Tester, mut chosen: Vec<Chosen>, mut trial: Trial) -> Success {
        // The last candidate made the proof go through.
        for at in (0..chosen.len().saturating_sub(1)).rev() {
            let mut fewer = chosen.clone();
            let (_, left_out) = fewer.remove(at);
            if !left_out.is_correction()
                && let Some(simpler) = self.try_out(tester, &fewer).filter(Trial::is_proved)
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
            let own = chosen_for(chosen, at);
            let dropped =
                invariant.wrong.iter().filter(|old| !own.iter().any(|c| c.stands_for(old)));
            let mut changes =
                Vec::from_iter(dropped.map(|old| format!("leave out {}", shown(old))));
            changes.extend(own.iter().map(|Candidate { conjunct, replaces, .. }| match replaces {
                Some(old) => format!("write {} for {}", shown(conjunct), shown(old)),
                None => format!("add {}", shown(conjunct)),
            }));
            let line = self.draft.source.line_of(invariant.command.span().start());
            let which = match self.invariants.len() {
                1 => String::new(),
                _ => format!(" of the loop on line {line}"),
            };
            if !changes.is_empty() {
                sentences.push(format!("in the invariant{which}, {}", changes.join(", ")));
            }
        }
        sentences.join("; ")
    }
}

/// Other traces for the invariant that fails, or for the invariants behind the check that fails.
pub fn trace_proposals(draft: Draft, failure: &StepFailure) -> Vec<FixProposal> {
    let (Some(checkpoint), Some(condition)) = (failure.checkpoint(), failure.condition()) else {
        return Vec::new();
    };
    let mut proposals = Vec::new();
    for (command, repeat) in draft.loops() {
        let is_checked = repeat.invariant.as_ref().is_some_and(|(_, at)| *at == checkpoint.span);
        if !is_checked && !failure.loops_behind().contains(&command.span()) {
            continue;
        }
        let old = written(repeat);
        let mut traces = other_traces(&old.trace);
        match &condition.goal {
            Goal::Inclusion(left, _)
                if old.trace.is_epsilon() && checkpoint.check == Check::Iteration =>
            {
                traces.push(unguarded(left).star());
            }
            _ => {
                traces.extend([old.trace.star(), draft.goal().post.trace.clone()]);
                // The events before the loop do not belong in its invariant.
                let factors = old.trace.factors();
                traces.extend((1..factors.len()).map(|first| Trace::cat(&factors[first..])));
            }
        }
        for trace in traces.iter().filter(|trace| !trace.matches(&old.trace)) {
            let shown = draft.printer().brief().trace(trace);
            let change = Change::Invariant(command.clone(), old.with_trace(trace));
            proposals
                .push(FixProposal::new(format!("give the invariant the trace `{shown}`"), change));
        }
    }
    proposals.truncate(TRACE_PROPOSALS);
    proposals
}
