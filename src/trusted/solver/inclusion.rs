//! `P ⟹ U ⊑ V` for guarded traces.
//!
//! The solver proposes values for the guards, and the plain inclusion is decided for them. If it holds, a lemma
//! rules out every state that the same reason covers. If it fails, a real state with those values is sought.
//! Lemmas are true whatever was proposed, and only "there is no state left" makes the inclusion hold.

mod settled;

use super::instance::{Instance, by_value, split_overlap};
use super::known::Known;
use super::simulation::Silence;
use super::{Difference, Facts, Proposal, Search, escape, simulation};
use crate::trusted::logic::{Map, Name, Term, Trace};
use crate::trusted::regular::{GaveUp, shortest_difference};
pub use settled::Settled;

/// After this many proposals, the two sides are compared by their structure.
const ROUNDS_BEFORE_SIMULATING: usize = 2;
/// After this many proposals, options that are in force together are taken one at a time.
const ROUNDS_BEFORE_SPLITTING: usize = 3;
/// The comparison that needs no proposal is only a first try.
const STEPS_WITHOUT_SOLVER: usize = 5_000_000;
const ROUNDS_BEFORE_A_LARGE_LEMMA: usize = 12;
/// In different subterms.
const SMALL_LEMMA: usize = 3_000;
const ESCAPE_STEPS_PER_ROUND: usize = 2_000;

struct Inclusion<'a, S> {
    facts: &'a Facts,
    assumptions: &'a [Term],
    right: &'a Trace,
    search: &'a mut S,
}

pub fn prove<S: Search>(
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
        inclusion.exclude(
            &Term::bool(true),
            Difference { left: left.clone(), right: right.clone(), word },
        )
    } else if Known::new(assumptions).implies(&simulation::evident(left, right))
        || left.matches(right)
    {
        Ok(())
    } else {
        let settled = Settled::by(assumptions);
        let (left, right) = (settled.narrowed(left), settled.narrowed(right));
        // The most that the left side can allow, and the least that the right side does.
        let most = left.resolve_guards(&mut |_| true);
        let least = right.resolve_guards(&mut |guard| settled.truth(guard) == Some(true));
        if shortest_difference(&most, &least, inclusion.search.steps().min(STEPS_WITHOUT_SOLVER))
            == Ok(None)
        {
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

    /// Shows that no state is in the region. One that is would refute the inclusion.
    fn exclude(&mut self, region: &Term, difference: Difference) -> Result<(), S::Failure> {
        let formulas = [self.assumptions, &region.conjuncts()].concat();
        let evidence = self.search.exclude(&formulas, difference)?;
        evidence.must_be_for(&[&self.facts.formulas[..], &formulas].concat());
        Ok(())
    }

    /// Each pending query is a part of the left side, for the states in which some lemmas hold.
    fn refine(&mut self, whole_left: &Trace) -> Result<(), S::Failure> {
        let guards = Trace::guards(&[whole_left, self.right]);
        let mut known = [&self.facts.formulas, self.assumptions].concat();
        let mut pending: Vec<_> = by_value(whole_left)
            .into_iter()
            .rev()
            .map(|case| (whole_left.clone(), vec![case]))
            .collect();
        let mut sufficient = Map::default();
        while let Some((left, mut lemmas)) = pending.pop() {
            let mut escapes_in_reach = true;
            let mut simulations = [Silence::Matched, Silence::PassedOver].into_iter().peekable();
            for round in 1usize.. {
                let formulas = [&known[..], &lemmas].concat();
                let truths: Map<&Term, bool> = match self.search.propose(&formulas, &guards) {
                    Ok(Proposal::None(evidence)) => {
                        evidence.must_be_for(&formulas);
                        break;
                    }
                    Ok(Proposal::Truths(truths)) => guards.iter().zip(truths).collect(),
                    // Proposals need not respect the assumptions; they are just better if they do.
                    Err(_) if !known.is_empty() => {
                        known.clear();
                        continue;
                    }
                    Err(failure) => return Err(failure),
                };
                let holds = |guard: &Term| truths.get(guard) == Some(&true);
                let (here, allowed) =
                    (Instance::new(&left, holds), Instance::new(self.right, holds));
                if self.difference(&here.plain, &allowed.plain)?.is_some() {
                    let whole = Instance::new(whole_left, holds);
                    let word = self
                        .difference(&whole.plain, &allowed.plain)?
                        .ok_or_else(|| self.search.gave_up(GaveUp::Steps))?;
                    let region = whole.region().and(&allowed.region());
                    self.exclude(
                        &region,
                        Difference { left: whole.plain, right: allowed.plain, word },
                    )?;
                    lemmas.push(region.not());
                    continue;
                }
                let (grows, is_narrow) = here.growth();
                if round >= ROUNDS_BEFORE_SIMULATING
                    && (!is_narrow || here.on.len() > 2 || allowed.on.len() > 2)
                    && let Some(&silence) = simulations.peek()
                {
                    let simulate = || {
                        simulation::sufficient(whole_left, self.right, silence, self.search.steps())
                    };
                    let formula: &Term = sufficient.entry(silence).or_insert_with(simulate);
                    // A large formula can be too much for the solver, where a few more lemmas would do.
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
                let needed = self.needed_guards(&here.plain, self.right, &[], &allowed.on)?;
                let cover = Instance::new(self.right, |guard| needed.contains(guard)).plain;
                let exactly = (!is_narrow && (escapes_in_reach || round.is_power_of_two()))
                    .then(|| escape::escapes(&left, &cover, ESCAPE_STEPS_PER_ROUND * round))
                    .flatten();
                escapes_in_reach = is_narrow || exactly.is_some();
                lemmas.push(Term::all(needed).not().or(&exactly.unwrap_or(grows)));
            }
        }
        Ok(())
    }

    /// Few of the `candidates` that, with the `kept` guards, make `right` cover `left`. All of them together do.
    fn needed_guards(
        &self,
        left: &Trace,
        right: &Trace,
        kept: &[Term],
        candidates: &[Term],
    ) -> Result<Vec<Term>, S::Failure> {
        let with_kept = || Instance::new(right, |guard| kept.contains(guard)).plain;
        if candidates.is_empty() || self.difference(left, &with_kept())?.is_none() {
            return Ok(Vec::new());
        } else if candidates.len() == 1 {
            return Ok(candidates.to_vec());
        }
        let (first, second) = candidates.split_at(candidates.len() / 2);
        let of_second = self.needed_guards(left, right, &[kept, first].concat(), second)?;
        let of_first = self.needed_guards(left, right, &[kept, &of_second].concat(), first)?;
        Ok([of_first, of_second].concat())
    }
}
