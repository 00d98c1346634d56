//! What the next stretch of a long block is told: the simple facts, and how near each later demand is to holding.
//!
//! For a demand `x + y = 40`, that may be `x + y >= 40 - 35` and `40 >= x + y + 35`. Without such steps on the way,
//! the solver would have to try every path.

use super::Auto;
use crate::trusted::logic::{Assertion, Command, Has, Map, Op, Role, Set, Term, Type, Var};

/// How many demands a summary follows, and how many facts it repeats.
const DEMANDS: usize = 12;
const FACTS: usize = 64;
/// A difference that can be farther from zero than this counts as unbounded.
const FAR: i64 = 1 << 24;

/// `larger - smaller`, which a demand wants to be at least `least`.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Difference {
    larger: Term,
    smaller: Term,
    least: i64,
}

pub struct Summaries {
    demands: Vec<Term>,
    trends: Map<Difference, Trend>,
}

/// The last lower bound of a difference, and how far the last stretch moved it. The next is likely to do the same.
#[derive(Clone, Copy)]
struct Trend {
    bound: i64,
    shift: i64,
}

impl Difference {
    /// None unless the formula compares integers.
    fn all_of(demand: &Term) -> Option<Vec<Difference>> {
        let of = |larger: &Term, smaller: &Term, least| Difference {
            larger: larger.clone(),
            smaller: smaller.clone(),
            least,
        };
        match (demand.op(), demand.args()) {
            (Op::Ge, [a, b]) | (Op::Le, [b, a]) => Some(vec![of(a, b, 0)]),
            (Op::Gt, [a, b]) | (Op::Lt, [b, a]) => Some(vec![of(a, b, 1)]),
            (Op::Eq, [a, b]) if a.ty() == Type::Int => Some(vec![of(a, b, 0), of(b, a, 0)]),
            _ => None,
        }
    }

    fn at_least(&self, bound: i64) -> Term {
        let smaller = match bound {
            0 => self.smaller.clone(),
            1.. => Term::binary(Op::Add, &self.smaller, &Term::int(bound)),
            _ => Term::binary(Op::Sub, &self.smaller, &Term::int(-bound)),
        };
        Term::binary(Op::Ge, &self.larger, &smaller)
    }
}

/// The greatest number that passes the test, which all smaller ones pass too. It is sought around `guess`.
fn greatest(guess: i64, passes: &mut dyn FnMut(i64) -> bool) -> Option<i64> {
    let (mut low, mut high, mut stride) = (guess, guess + 1, 1);
    if passes(guess) {
        while high < FAR && passes(high) {
            (low, high, stride) = (high, high + stride, stride * 2);
        }
    } else if passes(-FAR) {
        (low, high) = (guess - 1, guess);
        while low > -FAR && !passes(low) {
            (low, high, stride) = (low - stride, low, stride * 2);
        }
    } else {
        return None;
    }
    while low + 1 < high {
        let middle = low.midpoint(high);
        if passes(middle) { low = middle } else { high = middle }
    }
    Some(low)
}

fn has_ghosts(formula: &Term) -> bool {
    formula.variables().iter().any(|x| x.role() == Role::Program && !x.is_declared())
}

impl Summaries {
    /// The demands are those of the block's target, and then those of its statements and annotations.
    pub fn new(target: Option<&Assertion>, stretches: &[Command]) -> Summaries {
        let block = Command::seq(stretches.to_vec());
        let mut formulas: Vec<Term> = target.iter().map(|target| target.formula.clone()).collect();
        formulas.extend(
            block.subcommands().into_iter().filter_map(Command::statement).map(|s| s.guard.clone()),
        );
        formulas.extend(block.annotations().into_iter().map(|annotation| annotation.formula));
        let changed: Set<Var> = block.changes().into_iter().collect();
        let is_worth_following = |demand: &Term| {
            let is_easy = !demand.has(Has::Quantifier) && !demand.has(Has::Function);
            is_easy && demand.variables().iter().any(|x| changed.contains(x))
        };
        let demands = Term::all(formulas)
            .conjuncts()
            .into_iter()
            .filter(is_worth_following)
            .take(DEMANDS)
            .collect();
        Summaries { demands, trends: Map::default() }
    }

    /// A short formula that follows from `known`, at the end of a stretch that changed these variables.
    pub(super) fn of(&mut self, known: &Term, changed: &[Var], auto: &mut Auto) -> Term {
        let mut facts: Vec<Term> =
            known.conjuncts().into_iter().filter(|fact| !has_ghosts(fact)).collect();
        facts.drain(..facts.len().saturating_sub(FACTS));
        let mut follows = |formula: &Term| auto.is_impossible(&known.and(&formula.not()));
        for demand in self.demands.iter().filter(|demand| demand.mentions(changed)) {
            let Some(differences) = Difference::all_of(demand) else {
                let is_new = !facts.contains(demand) && follows(demand);
                facts.extend(is_new.then(|| demand.clone()));
                continue;
            };
            let mut is_met = true;
            for difference in differences {
                let last = self.trends.get(&difference).copied();
                let guess = last.map_or(0, |last| (last.bound + last.shift).clamp(-FAR, FAR));
                let Some(bound) =
                    greatest(guess, &mut |bound| follows(&difference.at_least(bound)))
                else {
                    is_met = false;
                    continue;
                };
                is_met &= bound >= difference.least;
                facts.push(difference.at_least(bound));
                self.trends.insert(
                    difference,
                    Trend { bound, shift: last.map_or(0, |last| bound - last.bound) },
                );
            }
            facts.extend(is_met.then(|| demand.clone()));
        }
        Term::all(Term::all(facts).conjuncts())
    }
}
