//! The formula that holds exactly where a guarded trace has a word outside a plain one. The guarded trace is
//! run through the plain one's automaton, with a condition on each state that it can reach.

use crate::text::limits;
use crate::trusted::logic::{Shape, Term, Trace};
use crate::trusted::regular::{Nfa, Subset};
use std::collections::{BTreeMap, BTreeSet};

type Reached = BTreeMap<Subset, Term>;

/// None if that takes more than `budget` steps.
pub fn escapes(guarded: &Trace, plain: &Trace, budget: usize) -> Option<Term> {
    let mut run = Run { subsets: Nfa::new(limits::STEPS_PER_SECOND), budget };
    let start = run.subsets.start(plain);
    let start = Reached::from([(run.subsets.subset(vec![start]).ok()?, Term::bool(true))]);
    let end = run.through(guarded, &start)?;
    Some(Term::any(
        end.into_iter()
            .filter(|(subset, _)| !run.subsets.accepts(*subset))
            .map(|(_, condition)| condition),
    ))
}

struct Run<'t> {
    subsets: Nfa<'t>,
    budget: usize,
}

fn add(reached: &mut Reached, more: impl IntoIterator<Item = (Subset, Term)>) {
    for (subset, condition) in more {
        let known = reached.entry(subset).or_insert_with(|| condition.clone());
        if *known != condition {
            *known = known.or(&condition);
        }
    }
}

fn under(reached: Reached, guard: &Term) -> impl Iterator<Item = (Subset, Term)> {
    reached.into_iter().map(move |(subset, condition)| (subset, condition.and(guard)))
}

impl Run<'_> {
    fn through(&mut self, trace: &Trace, from: &Reached) -> Option<Reached> {
        self.budget = self.budget.checked_sub(1 + from.len())?;
        let mut to = Reached::new();
        match trace.shape() {
            Shape::Event(_) => {
                for (subset, when) in from {
                    add(&mut to, [(self.subsets.step(*subset, trace.term()).ok()?, when.clone())]);
                }
            }
            Shape::Operator { .. } => {
                for (subset, when) in from {
                    add(
                        &mut to,
                        self.after_plain(trace, *subset)?
                            .into_iter()
                            .map(|end| (end, when.clone())),
                    );
                }
            }
            Shape::Cat(factors) => {
                to = factors
                    .iter()
                    .try_fold(from.clone(), |from, factor| self.through(factor, &from))?
            }
            Shape::Guard { trace, guard } => {
                add(&mut to, under(self.through(&trace, from)?, &guard))
            }
            Shape::Star(inner) => to = self.repeated(&inner, from)?,
            Shape::Plus(inner) => {
                let once = self.through(&inner, from)?;
                to = self.repeated(&inner, &once)?;
            }
            Shape::Optional(inner) => {
                to = from.clone();
                add(&mut to, self.through(&inner, from)?);
            }
            Shape::Choice(options) => {
                for option in options {
                    add(&mut to, self.through(&option, from)?);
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
                    pending.push((read.next, self.subsets.step(subset, event).ok()?));
                }
            }
        }
        Some(ends)
    }

    fn repeated(&mut self, inner: &Trace, from: &Reached) -> Option<Reached> {
        let mut to = Reached::new();
        for (subset, condition) in from {
            let mut reached = Reached::from([(*subset, Term::bool(true))]);
            // A shortest path visits no state twice, so it has fewer steps than there are states.
            for round in 1.. {
                let before = reached.clone();
                add(&mut reached, self.through(inner, &before)?);
                if reached == before || round >= reached.len() {
                    break;
                }
            }
            add(&mut to, under(reached, condition));
        }
        Some(to)
    }
}
