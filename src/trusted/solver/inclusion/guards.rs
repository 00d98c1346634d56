//! Resolves a guarded trace under the values that a round of `inclusion` proposes for its guards,
//! and cuts an inclusion into easier ones: by options, or by the value of an expression.

use crate::trusted::logic::{Op, Set, Shape, Term, Trace};
use num_bigint::BigInt;

/// If the guards compare an expression with this many values, each value becomes a case of its own.
const MANY_VALUES: usize = 16;

/// The plain trace for given values of the guards, and the guards that were consulted to find it.
pub struct ResolvedTrace {
    pub plain: Trace,
    pub true_guards: Vec<Term>,
    false_guards: Vec<Term>,
}

/// A conjunct `expression = value` of a guard.
struct ValueTest {
    conjunct: Term,
    expression: Term,
    value: BigInt,
}

fn value_tests(guard: &Term) -> Vec<ValueTest> {
    let as_test = |conjunct: Term| {
        let (Op::Eq, [expression, number]) = (conjunct.op(), conjunct.args()) else { return None };
        let Op::Int(value, _) = number.op() else { return None };
        Some(ValueTest { expression: expression.clone(), value: value.clone(), conjunct })
    };
    guard.conjuncts().into_iter().filter_map(as_test).collect()
}

fn distinct(terms: impl Iterator<Item = Term>) -> Vec<Term> {
    let mut seen = Set::default();
    terms.filter(|term| seen.insert(term.id())).collect()
}

impl ResolvedTrace {
    pub fn new(trace: &Trace, holds: impl Fn(&Term) -> bool) -> ResolvedTrace {
        let (mut true_guards, mut false_guards, mut seen) =
            (Vec::new(), Vec::new(), Set::default());
        let plain = trace.resolve_guards(&mut |guard| {
            if seen.insert(guard.id()) {
                if holds(guard) { &mut true_guards } else { &mut false_guards }.push(guard.clone());
            }
            holds(guard)
        });
        ResolvedTrace { plain, true_guards, false_guards }
    }

    /// A formula that holds wherever one of the false guards becomes true, so that the trace may
    /// gain words; and whether the formula has at most one disjunct. Where `x = 1` is true here,
    /// `x != 1` stands for all of `x = 2`, `x = 3`, ..., which is far easier on the solver.
    pub fn growth(&self) -> (Term, bool) {
        let tests: Vec<_> = self.true_guards.iter().flat_map(value_tests).collect();
        let reason = |guard: &Term| {
            let others = value_tests(guard);
            let contradicts = |test: &&ValueTest| {
                others
                    .iter()
                    .any(|other| test.expression == other.expression && test.value != other.value)
            };
            tests.iter().find(contradicts).map_or(guard.clone(), |test| test.conjunct.not())
        };
        let reasons = distinct(self.false_guards.iter().map(reason));
        let is_short = reasons.len() <= 1;
        (Term::any(reasons), is_short)
    }

    /// The states in which the consulted guards have the same values as here.
    pub fn region(&self) -> Term {
        Term::all(self.true_guards.iter().cloned().chain(self.false_guards.iter().map(Term::not)))
    }
}

/// Two traces whose union is `trace`, cut at a choice with several enabled guarded options.
pub fn split_overlap(trace: &Trace, holds: &dyn Fn(&Term) -> bool) -> Option<[Trace; 2]> {
    let first_that_splits = |parts: &[Trace], shape: fn(Vec<Trace>) -> Shape| {
        let mut guarded = parts.iter().enumerate().filter(|(_, part)| !part.is_plain());
        let (at, halves) =
            guarded.find_map(|(at, part)| Some((at, split_overlap(part, holds)?)))?;
        let with_half = |half| [&parts[..at], &[half], &parts[at + 1..]].concat();
        Some(halves.map(with_half).map(shape).map(Trace::new))
    };
    match trace.shape() {
        Shape::Choice(options) => {
            let is_enabled = |option: &Trace| {
                !option.is_plain() && !option.resolve_guards(&mut |g| holds(g)).is_never()
            };
            let enabled: Vec<usize> =
                (0..options.len()).filter(|&at| is_enabled(&options[at])).collect();
            if enabled.len() < 2 {
                return first_that_splits(&options, Shape::Choice);
            }
            let (first, second) = options.split_at(enabled[enabled.len() / 2]);
            Some([first, second].map(|options| Trace::choice(options.to_vec())))
        }
        Shape::Cat(factors) => first_that_splits(&factors, Shape::Cat),
        Shape::Guard { trace, guard } => {
            Some(split_overlap(&trace, holds)?.map(|half| half.when(&guard)))
        }
        _ => None,
    }
}

/// Cases that cover all states: just `true`, or one for each value that the guards test and one for
/// the rest. The solver is slow to exclude many values at once.
pub fn value_cases(trace: &Trace) -> Vec<Term> {
    let tests: Vec<_> = Trace::guards(&[trace]).iter().flat_map(value_tests).collect();
    let of_first = tests.iter().filter(|test| test.expression == tests[0].expression);
    let mut cases = distinct(of_first.map(|test| test.conjunct.clone()));
    if cases.len() < MANY_VALUES {
        cases.clear();
    }
    cases.push(Term::any(cases.iter().cloned()).not());
    cases
}
