//! Conjuncts that an invariant may lack. A guess is kept only if it holds at every test of the
//! loop, in the real runs.

use super::variations::{exchanged, rebounded, regrouped_formulas, shifted};
use crate::explain::draft::Draft;
use crate::semantics::{Evaluator, State};
use crate::solve::runs::Runs;
use crate::trusted::logic::{
    Command, Functions, Judgement, Loop, Op, Role, Set, Term, Type, Var, may, normal,
};

/// More variables than these are not compared with each other.
const VARIABLES: usize = 8;
const GUESSES: usize = 600;
const LARGEST_STEP: i32 = 10;
const FUEL: u64 = 5_000;

#[derive(Clone, PartialEq)]
pub struct Candidate {
    pub conjunct: Term,
    /// The written conjunct that this variation would take the place of.
    pub replaces: Option<Term>,
    /// The lower, the likelier.
    pub rank: usize,
}

impl Candidate {
    /// Whether it is a close variation of a conjunct that a real run breaks.
    pub fn is_correction(&self) -> bool {
        self.rank == 0
    }

    pub fn stands_for(&self, written: &Term) -> bool {
        self.replaces.as_ref() == Some(written)
    }
}

/// Whether the conjunct is false at some test of the loop, in a real run.
pub fn is_refuted(conjunct: &Term, repeat: &Command, runs: &Runs) -> bool {
    let is_false = |state| truth(conjunct, state, runs.functions()) == Some(false);
    runs.visits(repeat.span()).iter().any(is_false)
}

pub fn truth(formula: &Term, state: &State, functions: &Functions) -> Option<bool> {
    Evaluator::new(functions, state).with_fuel(FUEL).holds(formula).ok()
}

/// What holds when the loop goes on. The `!` that `until` stands for is taken into its comparison.
pub fn comparisons_in(test: &Term) -> Vec<Term> {
    let plain = |conjunct: Term| {
        if *conjunct.op() == Op::Not { normal(&conjunct).conjuncts() } else { vec![conjunct] }
    };
    may(test, true).conjuncts().into_iter().flat_map(plain).collect()
}

/// `i <= n` from the test `i < n`, and so on: the test, loosened by one step.
fn bounds_from_test(test: &Term) -> Vec<Term> {
    let (zero, one) = (Term::int(0), Term::int(1));
    let mut bounds = Vec::new();
    for comparison in comparisons_in(test) {
        let [a, b] = comparison.args() else { continue };
        match comparison.op() {
            Op::Lt => bounds.push(Term::binary(Op::Le, a, b)),
            Op::Gt => bounds.push(Term::binary(Op::Ge, a, b)),
            Op::Le => bounds.push(Term::binary(Op::Le, a, &Term::binary(Op::Add, b, &one))),
            Op::Ge => bounds.extend(
                [zero.clone(), Term::binary(Op::Sub, b, &one)].map(|b| Term::binary(Op::Ge, a, &b)),
            ),
            Op::Ne if a.ty() == Type::Int => {
                bounds.extend([Op::Le, Op::Ge].map(|op| Term::binary(op, a, b)))
            }
            _ => {}
        }
    }
    bounds
}

fn integers(terms: &[Term]) -> Vec<Var> {
    let leaves =
        Term::subterms_of(terms, |_| true, |term| term.ty() == Type::Int && term.args().is_empty());
    leaves.iter().filter_map(Var::of).filter(|x| x.role() != Role::Primed).take(VARIABLES).collect()
}

/// `x % 2 = 0` and the like, also for the loop's small numbers, by which a counter may step.
fn remainders(command: &Command, counters: &[Var]) -> Vec<Term> {
    let in_loop =
        Term::subterms_of(&command.terms(), |_| true, |term| matches!(term.op(), Op::Int(..)));
    let mut remainders = Vec::new();
    for step in (2..=LARGEST_STEP).filter(|&step| step == 2 || in_loop.contains(&Term::int(step))) {
        for counter in counters {
            let remainder = Term::binary(Op::Mod, counter, &Term::int(step));
            remainders.extend((0..step).map(|rest| remainder.equals(&Term::int(rest))));
        }
    }
    remainders
}

/// New conjuncts, in groups from the most usual to the least.
fn additions(command: &Command, repeat: &Loop, goal: &Judgement) -> [Vec<Term>; 8] {
    let changed = command.changes();
    let counters = integers(&changed.iter().map(Var::term).collect::<Vec<_>>());
    let all = integers(&goal.terms());
    let mut stated = [goal.pre.formula.conjuncts(), goal.post.formula.conjuncts()].concat();
    stated.extend(
        goal.command.annotations().iter().flat_map(|annotation| annotation.formula.conjuncts()),
    );

    let (mut generalised, mut accumulated, mut signs) = (vec![], vec![], vec![]);
    let (mut comparisons, mut counted_down) = (vec![], vec![]);
    for counter in &counters {
        let others = || all.iter().filter(|other| *other != counter);
        for conjunct in &stated {
            for other in others() {
                generalised.extend(exchanged(conjunct, other, counter));
                if !changed.contains(other) {
                    let remaining = Term::binary(Op::Sub, other, counter);
                    counted_down.extend(exchanged(conjunct, other, &remaining));
                }
            }
            counted_down.extend(exchanged(conjunct, &Term::int(0), counter));
            if let (Op::Eq, [left, right]) = (conjunct.op(), conjunct.args())
                && left.ty() == Type::Int
            {
                accumulated.extend(
                    [Op::Add, Op::Sub].map(|op| left.equals(&Term::binary(op, right, counter))),
                );
            }
        }
        signs.extend([Op::Le, Op::Lt].map(|op| Term::binary(op, &Term::int(0), counter)));
        for other in others() {
            comparisons.extend(
                [Op::Eq, Op::Le, Op::Ge, Op::Lt].map(|op| Term::binary(op, counter, other)),
            );
        }
    }
    let mut groups = [
        bounds_from_test(&repeat.test),
        stated,
        generalised,
        accumulated,
        signs,
        comparisons,
        counted_down,
        remainders(command, &counters),
    ];
    for group in &mut groups {
        group.retain(|conjunct| conjunct.mentions(&changed));
    }
    groups
}

/// For a loop whose invariant is the formula, the likeliest first.
pub fn candidates(
    draft: Draft,
    command: &Command,
    repeat: &Loop,
    formula: &Term,
    runs: &Runs,
) -> Vec<Candidate> {
    let (written, visits) = (formula.conjuncts(), runs.visits(command.span()));
    if visits.is_empty() {
        return Vec::new();
    }
    let mut guesses = Vec::new();
    for conjunct in &written {
        let is_wrong = is_refuted(conjunct, command, runs);
        let mut variations = regrouped_formulas(conjunct);
        let (loosened, equations): (Vec<Term>, Vec<Term>) = rebounded(conjunct)
            .into_iter()
            .partition(|other| *conjunct.op() != Op::Eq || *other.op() == Op::Eq);
        variations.extend(loosened);
        if is_wrong {
            variations.extend(shifted(conjunct));
        }
        let variation = |rank| {
            move |other| Candidate { conjunct: other, replaces: Some(conjunct.clone()), rank }
        };
        guesses.extend(variations.into_iter().map(variation(usize::from(!is_wrong))));
        guesses.extend(equations.into_iter().filter(|_| is_wrong).map(variation(5)));
    }
    for (group, rank) in additions(command, repeat, draft.goal()).into_iter().zip(1..) {
        let addition = |conjunct| Candidate { conjunct, replaces: None, rank };
        guesses.extend(group.into_iter().map(addition));
    }
    guesses.sort_by_key(|guess| guess.rank);
    guesses.truncate(GUESSES);
    let mut seen: Set<Term> = written.iter().map(normal).collect();
    guesses.retain(|Candidate { conjunct, .. }| {
        // A later visit is likelier to refute a guess.
        let holds = |state| truth(conjunct, state, runs.functions()) == Some(true);
        seen.insert(normal(conjunct)) && visits.iter().rev().all(holds)
    });
    guesses
}
