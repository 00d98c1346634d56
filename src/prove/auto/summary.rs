//! The summary from which the next segment of a long block is proved. It has the facts without
//! ghosts, and for each later obligation, bounds on how far it is from holding.
//!
//! For the obligation `x + y = 40`, the bounds may be `x + y >= 40 - 35` and `40 >= x + y + 35`.
//! Without such intermediate facts, the solver would have to try every path.

use super::Auto;
use crate::trusted::logic::{Assertion, Command, Has, Map, Op, Role, Set, Term, Type, Var};

const MOST_OBLIGATIONS: usize = 12;
const MOST_FACTS: usize = 64;
/// A gap that can be farther from zero than this counts as unbounded.
const FAR: i64 = 1 << 24;

/// `larger - smaller`, which an obligation requires to be at least `least`.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Gap {
    larger: Term,
    smaller: Term,
    least: i64,
}

pub struct Summaries {
    obligations: Vec<Term>,
    trends: Map<Gap, Trend>,
}

/// The last lower bound of a gap, and how far the last segment moved it: a guess for the next.
#[derive(Clone, Copy)]
struct Trend {
    bound: i64,
    shift: i64,
}

impl Gap {
    /// None unless the formula compares integers.
    fn all_of(obligation: &Term) -> Option<Vec<Gap>> {
        let of = |larger: &Term, smaller: &Term, least| Gap {
            larger: larger.clone(),
            smaller: smaller.clone(),
            least,
        };
        match (obligation.op(), obligation.args()) {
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

/// The greatest number that `passes`, given that all smaller ones pass too. The search gallops
/// outwards from `guess`, and then bisects.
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
    /// The obligations are the block's goal, its statements' guards and its annotations.
    pub fn new(goal: Option<&Assertion>, segments: &[Command]) -> Summaries {
        let block = Command::seq(segments.to_vec());
        let mut formulas: Vec<Term> = goal.iter().map(|goal| goal.formula.clone()).collect();
        let statements = block.subcommands().into_iter().filter_map(Command::statement);
        formulas.extend(statements.map(|statement| statement.guard.clone()));
        let annotations = block.annotations().into_iter().map(|annotation| annotation.formula);
        formulas.extend(annotations.filter(|term| term.ty() == Type::Bool));
        let changed: Set<Var> = block.changes().into_iter().collect();
        let is_worth_following = |obligation: &Term| {
            let is_easy = !obligation.has(Has::Quantifier) && !obligation.has(Has::Function);
            is_easy && obligation.variables().iter().any(|x| changed.contains(x))
        };
        let obligations = Term::all(formulas)
            .conjuncts()
            .into_iter()
            .filter(is_worth_following)
            .take(MOST_OBLIGATIONS)
            .collect();
        Summaries { obligations, trends: Map::default() }
    }

    /// A short formula that follows from `known`, after a segment that `changed` these variables.
    pub(super) fn of(&mut self, known: &Term, changed: &[Var], auto: &mut Auto) -> Term {
        let mut facts: Vec<Term> =
            known.conjuncts().into_iter().filter(|fact| !has_ghosts(fact)).collect();
        facts.drain(..facts.len().saturating_sub(MOST_FACTS));
        let mut follows = |formula: &Term| auto.is_unsat(&known.and(&formula.not()));
        for obligation in self.obligations.iter().filter(|obligation| obligation.mentions(changed))
        {
            let Some(gaps) = Gap::all_of(obligation) else {
                let is_new = !facts.contains(obligation) && follows(obligation);
                facts.extend(is_new.then(|| obligation.clone()));
                continue;
            };
            let mut is_met = true;
            for gap in gaps {
                let last = self.trends.get(&gap).copied();
                let guess = last.map_or(0, |last| (last.bound + last.shift).clamp(-FAR, FAR));
                let Some(bound) = greatest(guess, &mut |bound| follows(&gap.at_least(bound)))
                else {
                    is_met = false;
                    continue;
                };
                is_met &= bound >= gap.least;
                facts.push(gap.at_least(bound));
                let shift = last.map_or(0, |last| bound - last.bound);
                self.trends.insert(gap, Trend { bound, shift });
            }
            facts.extend(is_met.then(|| obligation.clone()));
        }
        Term::all(Term::all(facts).conjuncts())
    }
}
