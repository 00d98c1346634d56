//! The case of `simulation` for concatenations: a formula that is sufficient for
//! `f1 f2 ... fn ⊑ V`, where each part of `V` includes some consecutive factors. As in a chart
//! parser, each part is tried once at each position, however many ways lead there.

use super::{EmptyFactors, Simulation};
use crate::trusted::logic::{Map, Shape, Term, Trace};
use crate::trusted::solver::inclusion::reachable::{Reachable, add};

/// How many plain factors may be compared at once with a plain part.
const GROUPED_FACTORS: usize = 3;

/// Positions among the factors, each with a formula under which the factors before it are matched.
type Ends = Reachable<usize>;

pub(super) struct Alignment<'a> {
    simulation: &'a mut Simulation,
    factors: &'a [Trace],
    known: Map<(Trace, usize), Ends>,
}

impl Alignment<'_> {
    pub fn formula(simulation: &mut Simulation, factors: &[Trace], right: &Trace) -> Term {
        let mut alignment = Alignment { simulation, factors, known: Map::default() };
        let mut ends = alignment.ends(right, 0);
        for at in 0..factors.len() {
            if let Some(so_far) = ends.remove(&at) {
                add(&mut ends, &so_far, [(at + 1, alignment.skippable(at))]);
            }
        }
        ends.remove(&factors.len()).unwrap_or(Term::bool(false))
    }

    /// A formula under which this factor may be skipped.
    fn skippable(&mut self, at: usize) -> Term {
        match self.simulation.empty_factors {
            EmptyFactors::Matched => Term::bool(false),
            EmptyFactors::Skipped => self.simulation.within(&self.factors[at], &Trace::epsilon()),
        }
    }

    /// For each `end`, a formula that is enough for `factors[start..end] ⊑ part`.
    fn ends(&mut self, part: &Trace, start: usize) -> Ends {
        if let Some(known) = self.known.get(&(part.clone(), start)) {
            return known.clone();
        }
        let mut ends = Ends::new();
        add(&mut ends, &Term::bool(true), [(start, self.simulation.has_empty_word(part))]);
        // A factor that shares no event with the part cannot be matched by it, but may be skipped.
        let (mut first, mut skipped) = (start, Term::bool(true));
        while first < self.factors.len()
            && !skipped.is_false()
            && !self.simulation.share_an_event(&self.factors[first], part)
        {
            skipped = skipped.and(&self.skippable(first));
            first += 1;
        }
        if first < self.factors.len()
            && !skipped.is_false()
            && self.simulation.spend(1 + first - start)
        {
            let onwards = if first == start {
                self.ends_by_shape(part, start)
            } else {
                self.ends(part, first)
            };
            self.simulation.spend(onwards.len());
            add(&mut ends, &skipped, onwards.into_iter().filter(|(end, _)| *end > first));
        }
        self.known.insert((part.clone(), start), ends.clone());
        ends
    }

    fn ends_by_shape(&mut self, part: &Trace, start: usize) -> Ends {
        let (always, mut ends) = (Term::bool(true), self.ends_as_a_whole(part, start));
        match part.shape() {
            Shape::Cat(parts) => {
                let mut reached = Ends::from([(start, always.clone())]);
                for part in &parts {
                    for (middle, so_far) in std::mem::take(&mut reached) {
                        add(&mut reached, &so_far, self.ends(part, middle));
                    }
                }
                add(&mut ends, &always, reached);
            }
            Shape::Choice(options) => {
                for option in &options {
                    add(&mut ends, &always, self.ends(option, start));
                }
            }
            Shape::Guard { trace, guard } => add(&mut ends, &guard, self.ends(&trace, start)),
            Shape::Optional(once) => add(&mut ends, &always, self.ends(&once, start)),
            Shape::Star(once) | Shape::Plus(once) => {
                add(&mut ends, &always, self.ends(&once, start));
                let mut middle = start;
                while let Some((&next, so_far)) = ends.range(middle + 1..self.factors.len()).next()
                {
                    let (so_far, mut again) = (so_far.clone(), self.ends_as_a_whole(part, next));
                    add(&mut again, &always, self.ends(&once, next));
                    add(&mut ends, &so_far, again.split_off(&(next + 1)));
                    middle = next;
                }
            }
            Shape::Event(_) | Shape::Operator { .. } => {}
        }
        ends
    }

    /// The ends that come from comparing a few factors with the part as a whole.
    fn ends_as_a_whole(&mut self, part: &Trace, start: usize) -> Ends {
        let mut ends = Ends::new();
        for end in start + 1..=self.factors.len().min(start + GROUPED_FACTORS) {
            let taken = Trace::cat(&self.factors[start..end]);
            let is_plain = taken.is_plain() && part.is_plain();
            // Comparing the only factor with a concatenation would lead back here, and never end.
            let is_simpler = self.factors.len() > 1 || !matches!(part.shape(), Shape::Cat(_));
            if is_plain || end == start + 1 && is_simpler {
                add(&mut ends, &Term::bool(true), [(end, self.simulation.within(&taken, part))]);
            }
        }
        ends
    }
}
