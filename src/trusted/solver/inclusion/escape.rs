//! Computes the formula that holds exactly where a guarded trace has a word outside a plain trace.
//! The guarded trace is run symbolically through the plain trace's automaton. With this formula,
//! one lemma of `inclusion` covers all values of the left side's guards.

use super::reachable::{Reachable, add};
use crate::text::limits;
use crate::trusted::logic::{Shape, Term, Trace};
use crate::trusted::regular::{Nfa, Subset};
use std::collections::BTreeSet;

type Reached = Reachable<Subset>;

/// The formula, or None if it takes more than `budget` steps to compute.
pub fn escapes(guarded: &Trace, plain: &Trace, budget: usize) -> Option<Term> {
    let mut run = SymbolicRun { nfa: Nfa::new(limits::STEPS_PER_SECOND), budget };
    let start = run.nfa.start(plain);
    let start = Reached::from([(run.nfa.subset(vec![start]).ok()?, Term::bool(true))]);
    let end = run.through(guarded, &start)?;
    let rejected = end.into_iter().filter(|(subset, _)| !run.nfa.accepts(*subset));
    Some(Term::any(rejected.map(|(_, condition)| condition)))
}

struct SymbolicRun<'t> {
    nfa: Nfa<'t>,
    budget: usize,
}

impl SymbolicRun<'_> {
    /// The subsets that the words of `trace` lead to from those of `from`.
    fn through(&mut self, trace: &Trace, from: &Reached) -> Option<Reached> {
        self.budget = self.budget.checked_sub(1 + from.len())?;
        let (always, mut to) = (Term::bool(true), Reached::new());
        match trace.shape() {
            Shape::Event(_) => {
                for (subset, when) in from {
                    let next = self.nfa.step(*subset, trace.term()).ok()?;
                    add(&mut to, &always, [(next, when.clone())]);
                }
            }
            Shape::Operator { .. } => {
                for (subset, when) in from {
                    let ends = self.after_plain(trace, *subset)?;
                    add(&mut to, &always, ends.into_iter().map(|end| (end, when.clone())));
                }
            }
            Shape::Cat(factors) => {
                to = factors
                    .iter()
                    .try_fold(from.clone(), |from, factor| self.through(factor, &from))?
            }
            Shape::Guard { trace, guard } => add(&mut to, &guard, self.through(&trace, from)?),
            Shape::Star(inner) => to = self.repeated(&inner, from)?,
            Shape::Plus(inner) => {
                let once = self.through(&inner, from)?;
                to = self.repeated(&inner, &once)?;
            }
            Shape::Optional(inner) => {
                to = from.clone();
                add(&mut to, &always, self.through(&inner, from)?);
            }
            Shape::Choice(options) => {
                for option in options {
                    add(&mut to, &always, self.through(&option, from)?);
                }
            }
        }
        Some(to)
    }

    /// Where the words of a plain trace lead from `start`.
    fn after_plain(&mut self, plain: &Trace, start: Subset) -> Option<BTreeSet<Subset>> {
        let mut words = Nfa::new(limits::STEPS_PER_SECOND);
        let mut pending = vec![(words.start(plain), start)];
        let (mut seen, mut ends) = (BTreeSet::new(), BTreeSet::new());
        while let Some((node, subset)) = pending.pop() {
            if !seen.insert((node, subset)) {
                continue;
            }
            for node in words.closure(vec![node]).ok()? {
                let Some(read) = words.read(node) else {
                    ends.insert(subset);
                    continue;
                };
                self.budget = self.budget.checked_sub(read.events.len())?;
                for event in read.events {
                    pending.push((read.next, self.nfa.step(subset, event).ok()?));
                }
            }
        }
        Some(ends)
    }

    /// The same as `through`, for `inner*`.
    fn repeated(&mut self, inner: &Trace, from: &Reached) -> Option<Reached> {
        let mut to = Reached::new();
        for (subset, condition) in from {
            let mut reached = Reached::from([(*subset, Term::bool(true))]);
            // A shortest path visits no state twice, so it has fewer steps than there are states.
            for round in 1.. {
                let before = reached.clone();
                add(&mut reached, &Term::bool(true), self.through(inner, &before)?);
                if reached == before || round >= reached.len() {
                    break;
                }
            }
            add(&mut to, condition, reached);
        }
        Some(to)
    }
}
