//! Finds formulas that are sufficient for `left ⊑ right`, from the structure of the two traces. If
//! they are built alike, one formula proves the inclusion, however many guards it has.

mod alignment;

use crate::trusted::logic::{Map, Set, Shape, Term, Trace};
use crate::trusted::regular::shortest_difference;
use alignment::Alignment;
use std::rc::Rc;

/// How many symbols may be compared. The comparisons past that count as false, which is sound.
const BUDGET: usize = 2_000_000;

/// The factors of both, without those that they start or end with alike.
fn without_common_ends(left: &Trace, right: &Trace) -> (Vec<Trace>, Vec<Trace>) {
    let (left, right) = (left.factors(), right.factors());
    let (before, after) = Trace::common_ends(&left, &right);
    (left[before..left.len() - after].to_vec(), right[before..right.len() - after].to_vec())
}

/// A sufficient formula that takes no search: apart from their common ends, `left` equals `right`
/// or one of its guarded options.
pub fn by_equal_option(left: &Trace, right: &Trace) -> Term {
    let (left, right) = without_common_ends(left, right);
    let guard_of_left = |option: Trace| match option.shape() {
        Shape::Guard { trace, guard } if trace.factors() == left => Some(guard),
        _ => None,
    };
    let guards = Trace::cat(&right).options().into_iter().filter_map(guard_of_left);
    Term::bool(left == right).or(&Term::any(guards))
}

/// How to align a factor of the left side that has only the empty word in some states.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum EmptyFactors {
    /// It must match a part of the right side, like any other factor. This gives a short formula.
    Matched,
    /// It may also be skipped in those states, which multiplies the ways to align the two sides.
    Skipped,
}

pub fn sufficient(left: &Trace, right: &Trace, empty_factors: EmptyFactors, steps: usize) -> Term {
    let mut simulation = Simulation {
        known: Map::default(),
        events: Map::default(),
        empty_factors,
        budget: BUDGET,
        steps,
    };
    let (left_middle, right_middle) = without_common_ends(left, right);
    let by_middles = simulation.within(&Trace::cat(&left_middle), &Trace::cat(&right_middle));
    // A common star on the right may have to include more of the left side than its own copy.
    by_middles.or(&simulation.within(left, right))
}

struct Simulation {
    known: Map<(Trace, Trace), Term>,
    events: Map<Trace, Rc<Set<Trace>>>,
    empty_factors: EmptyFactors,
    budget: usize,
    steps: usize,
}

impl Simulation {
    /// A formula that is sufficient for `left ⊑ right`.
    fn within(&mut self, left: &Trace, right: &Trace) -> Term {
        if left == right || !self.spend(1) {
            return Term::bool(left == right);
        } else if left.is_epsilon() {
            return self.has_empty_word(right);
        } else if left.is_plain() && !self.events(left).is_subset(&self.events(right)) {
            return Term::bool(false);
        } else if let Some(known) = self.known.get(&(left.clone(), right.clone())) {
            return known.clone();
        }
        let formula = match (left.shape(), right.shape()) {
            _ if left.is_plain() && right.is_plain() => self.plainly_within(left, right),
            (Shape::Guard { trace, guard }, _) => guard.not().or(&self.within(&trace, right)),
            (Shape::Choice(options), _) => {
                Term::all(options.iter().map(|option| self.within(option, right)))
            }
            (_, Shape::Guard { trace, guard }) => guard.and(&self.within(left, &trace)),
            (_, Shape::Choice(options)) => {
                Term::any(options.iter().map(|option| self.within(left, option)))
            }
            (Shape::Cat(parts), _) if right.is_epsilon() => {
                Term::all(parts.iter().map(|part| self.within(part, right)))
            }
            (Shape::Star(inner) | Shape::Plus(inner) | Shape::Optional(inner), _)
                if right.is_epsilon() =>
            {
                self.within(&inner, right)
            }
            (Shape::Cat(_), _) | (_, Shape::Cat(_)) => {
                Alignment::formula(self, &left.factors(), right)
            }
            (
                Shape::Star(inner) | Shape::Plus(inner) | Shape::Optional(inner),
                Shape::Star(once),
            ) => self.within(&inner, right).or(&self.within(left, &once)),
            (Shape::Plus(a), Shape::Plus(b)) | (Shape::Optional(a), Shape::Optional(b)) => {
                self.within(&a, &b)
            }
            (_, Shape::Star(once) | Shape::Plus(once) | Shape::Optional(once)) => {
                self.within(left, &once)
            }
            _ => Term::bool(false),
        };
        self.known.insert((left.clone(), right.clone()), formula.clone());
        formula
    }

    fn plainly_within(&mut self, left: &Trace, right: &Trace) -> Term {
        let difference = shortest_difference(left, right, self.steps);
        let size = left.size().saturating_add(right.size()) as usize;
        self.spend(if difference.is_ok() { size.min(BUDGET / 1_000) } else { BUDGET });
        Term::bool(difference == Ok(None))
    }

    /// Whether any of the budget is left afterwards.
    fn spend(&mut self, cost: usize) -> bool {
        self.budget = self.budget.saturating_sub(cost);
        self.budget > 0
    }

    fn events(&mut self, trace: &Trace) -> Rc<Set<Trace>> {
        self.events
            .entry(trace.clone())
            .or_insert_with(|| Rc::new(trace.events().into_iter().collect()))
            .clone()
    }

    fn share_an_event(&mut self, a: &Trace, b: &Trace) -> bool {
        !self.events(a).is_disjoint(&self.events(b))
    }

    /// A formula that is sufficient for the trace to have the empty word.
    fn has_empty_word(&mut self, trace: &Trace) -> Term {
        let key = (Trace::epsilon(), trace.clone());
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let formula = match trace.shape() {
            Shape::Event(_) => Term::bool(false),
            Shape::Star(_) | Shape::Optional(_) => Term::bool(true),
            Shape::Cat(factors) => {
                Term::all(factors.iter().map(|factor| self.has_empty_word(factor)))
            }
            Shape::Choice(options) => {
                Term::any(options.iter().map(|option| self.has_empty_word(option)))
            }
            Shape::Plus(once) => self.has_empty_word(&once),
            Shape::Guard { trace, guard } => guard.and(&self.has_empty_word(&trace)),
            Shape::Operator { .. } => self.plainly_within(&key.0, trace),
        };
        self.known.insert(key, formula.clone());
        formula
    }
}
