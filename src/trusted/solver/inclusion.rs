//! Proves `P ⟹ U ⊑ V` for guarded traces, by reducing it to inclusions of plain traces.
//!
//! In each round the solver proposes values for the guards, and `regular` decides the plain
//! inclusion for those values. If the inclusion holds, a lemma rules out all states in which it
//! holds for the same reason. If it fails, the solver has to show that no state has those values.
//! The proof is complete when the lemmas leave no state.
//!
//! Proposals are not trusted: whatever is proposed, a lemma rules out only states in which the
//! inclusion holds. `guards`, `escape` and `simulation` make the lemmas. `assumed` often saves the
//! rounds altogether.

pub mod assumed;
pub mod escape;
pub mod guards;
mod reachable;
pub mod simulation;

use super::known::Known;
use super::{Difference, Facts, GuardValues, Search};
use crate::trusted::logic::{Map, Name, Term, Trace};
use crate::trusted::regular::{GaveUp, shortest_difference};
use assumed::Assumed;
use guards::{ResolvedTrace, split_overlap, value_cases};
use simulation::EmptyFactors;

/// After this many proposals, the two sides are compared by their structure.
const ROUNDS_BEFORE_SIMULATING: usize = 2;
/// After this many proposals, a choice with several true guards is split into parts.
const ROUNDS_BEFORE_SPLITTING: usize = 3;
/// The limit for the first comparison, which needs no proposal. If it gives up, the rounds begin.
const STEPS_WITHOUT_SOLVER: usize = 5_000_000;
/// A lemma with more than `SMALL_LEMMA` different subterms is held back until this round.
const ROUNDS_BEFORE_A_LARGE_LEMMA: usize = 12;
const SMALL_LEMMA: usize = 3_000;
const ESCAPE_STEPS_PER_ROUND: usize = 2_000;

struct Inclusion<'a, S> {
    facts: &'a Facts,
    assumptions: &'a [Term],
    right: &'a Trace,
    search: &'a mut S,
}

pub(super) fn prove<S: Search>(
    facts: &Facts,
    assumptions: &[Term],
    left: &Trace,
    right: &Trace,
    search: &mut S,
) -> Result<(), S::Failure> {
    let mut inclusion = Inclusion { facts, assumptions, right, search };
    if assumptions.iter().any(Term::is_false) {
        Ok(())
    } else if left.is_plain() && right.is_plain() {
        let Some(word) = inclusion.difference(left, right)? else { return Ok(()) };
        let difference = Difference { left: left.clone(), right: right.clone(), word };
        inclusion.exclude(&Term::bool(true), difference)
    } else if Known::new(assumptions).implies(&simulation::by_equal_option(left, right))
        || left.matches(right)
    {
        Ok(())
    } else {
        let assumed = Assumed::by(assumptions);
        let (left, right) = (assumed.narrowed(left), assumed.narrowed(right));
        // The most that the left side can allow, and the least that the right side does.
        let most = left.resolve_guards(&mut |_| true);
        let least = right.resolve_guards(&mut |guard| assumed.truth(guard) == Some(true));
        let steps = inclusion.search.steps().min(STEPS_WITHOUT_SOLVER);
        if shortest_difference(&most, &least, steps) == Ok(None) {
            return Ok(());
        }
        Inclusion { right: &right, ..inclusion }.refine(&left)
    }
}

impl<S: Search> Inclusion<'_, S> {
    fn difference(&self, left: &Trace, right: &Trace) -> Result<Option<Vec<Name>>, S::Failure> {
        shortest_difference(left, right, self.search.steps())
            .map_err(|why| self.search.gave_up(why))
    }

    /// Shows that no state in `region` satisfies the assumptions. One would refute the inclusion.
    fn exclude(&mut self, region: &Term, difference: Difference) -> Result<(), S::Failure> {
        let formulas = [self.assumptions, &region.conjuncts()].concat();
        let evidence = self.search.exclude(&formulas, difference)?;
        evidence.must_be_for(&[&self.facts.formulas[..], &formulas].concat(), &self.facts.defined);
        Ok(())
    }

    /// Runs the rounds. Each pending goal is a part of the left side, with the lemmas so far.
    fn refine(&mut self, whole_left: &Trace) -> Result<(), S::Failure> {
        let guards = Trace::guards(&[whole_left, self.right]);
        let mut known = [&self.facts.formulas, self.assumptions].concat();
        let cases = value_cases(whole_left).into_iter().rev();
        let mut pending: Vec<_> = cases.map(|case| (whole_left.clone(), vec![case])).collect();
        let mut sufficient = Map::default();
        while let Some((left, mut lemmas)) = pending.pop() {
            let mut escapes_is_affordable = true;
            let mut simulations =
                [EmptyFactors::Matched, EmptyFactors::Skipped].into_iter().peekable();
            for round in 1usize.. {
                let formulas = [&known[..], &lemmas].concat();
                let truths: Map<&Term, bool> = match self.search.propose(&formulas, &guards) {
                    Ok(GuardValues::None(evidence)) => {
                        evidence.must_be_for(&formulas, &self.facts.defined);
                        break;
                    }
                    Ok(GuardValues::Truths(truths)) => guards.iter().zip(truths).collect(),
                    // Proposals need not respect the assumptions; they are just better if they do.
                    Err(_) if !known.is_empty() => {
                        known.clear();
                        continue;
                    }
                    Err(failure) => return Err(failure),
                };
                let holds = |guard: &Term| truths.get(guard) == Some(&true);
                let resolved_left = ResolvedTrace::new(&left, holds);
                let resolved_right = ResolvedTrace::new(self.right, holds);
                if self.difference(&resolved_left.plain, &resolved_right.plain)?.is_some() {
                    let whole = ResolvedTrace::new(whole_left, holds);
                    let word = self
                        .difference(&whole.plain, &resolved_right.plain)?
                        .ok_or_else(|| self.search.gave_up(GaveUp::Steps))?;
                    let region = whole.region().and(&resolved_right.region());
                    let (left, right) = (whole.plain, resolved_right.plain);
                    self.exclude(&region, Difference { left, right, word })?;
                    lemmas.push(region.not());
                    continue;
                }
                let (growth, is_short) = resolved_left.growth();
                let most_true =
                    resolved_left.true_guards.len().max(resolved_right.true_guards.len());
                if round >= ROUNDS_BEFORE_SIMULATING
                    && (!is_short || most_true > 2)
                    && let Some(&mode) = simulations.peek()
                {
                    let steps = self.search.steps();
                    let simulate = || simulation::sufficient(whole_left, self.right, mode, steps);
                    let formula: &Term = sufficient.entry(mode).or_insert_with(simulate);
                    // A large formula can overwhelm the solver, where a few more lemmas would do.
                    if round >= ROUNDS_BEFORE_A_LARGE_LEMMA
                        || formula.subterms(|_| true, |_| true).len() <= SMALL_LEMMA
                    {
                        lemmas.push(formula.not());
                        simulations.next();
                    }
                }
                if round > ROUNDS_BEFORE_SPLITTING
                    && let Some(parts) = split_overlap(&left, &holds)
                {
                    pending.extend(parts.into_iter().map(|part| (part, lemmas.clone())));
                    break;
                }
                // The inclusion holds wherever the `needed` guards do, and the left side stays
                // within `cover`.
                let needed =
                    self.needed_guards(&resolved_left.plain, &[], &resolved_right.true_guards)?;
                let cover = ResolvedTrace::new(self.right, |guard| needed.contains(guard)).plain;
                let escaping = (!is_short && (escapes_is_affordable || round.is_power_of_two()))
                    .then(|| escape::escapes(&left, &cover, ESCAPE_STEPS_PER_ROUND * round))
                    .flatten();
                escapes_is_affordable = is_short || escaping.is_some();
                lemmas.push(Term::all(needed).not().or(&escaping.unwrap_or(growth)));
            }
        }
        Ok(())
    }

    /// A small subset of the `candidates` that, with the `kept` guards, makes the right side
    /// include `left`. All candidates together must do so. The subset is found by halving.
    fn needed_guards(
        &self,
        left: &Trace,
        kept: &[Term],
        candidates: &[Term],
    ) -> Result<Vec<Term>, S::Failure> {
        let with_kept = || ResolvedTrace::new(self.right, |guard| kept.contains(guard)).plain;
        if candidates.is_empty() || self.difference(left, &with_kept())?.is_none() {
            return Ok(Vec::new());
        } else if candidates.len() == 1 {
            return Ok(candidates.to_vec());
        }
        let (first, second) = candidates.split_at(candidates.len() / 2);
        let of_second = self.needed_guards(left, &[kept, first].concat(), second)?;
        let of_first = self.needed_guards(left, &[kept, &of_second].concat(), first)?;
        Ok([of_first, of_second].concat())
    }
}
