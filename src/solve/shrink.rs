//! Shrinks a model: fixes one value after another as near to zero as it can be. The state is then
//! easy to read, and the same with any version of Z3.

use super::Solver;
use super::differences::Differences;
use super::log::Requester;
use super::model::{CheckedModel, cell, literal, number};
use crate::semantics::Value;
use crate::trusted::logic::{Has, Op, Role, Set, Term, Type, Var};
use crate::trusted::solver::{Attempt, Query, Reply, Tactic};
use num_bigint::BigInt;
use num_traits::Signed;

const LEAST_CHECKS: usize = 20;
const MOST_CHECKS: usize = 400;
/// A check takes time in proportion to the formulas' size, so larger formulas get fewer checks.
const CHECKS_TIMES_SIZE: usize = 150_000;
const CHECK_WORK: u32 = 100_000;
/// Fixing some cells can make others matter.
const CELL_ROUNDS: usize = 3;

struct Shrinker<'a, 's> {
    solver: &'a mut Solver<'s>,
    /// The query's hypotheses, and the values that are fixed so far.
    hypotheses: Vec<Term>,
    attempt: Attempt,
    checks_left: usize,
}

impl Solver<'_> {
    /// The model that the attempt has found, or a smaller one.
    pub(super) fn smallest(
        &mut self,
        query: &Query,
        formulas: &[Term],
        found: Attempt,
    ) -> Option<CheckedModel> {
        let first = self.checked_model(formulas, &[], found);
        if self.only_quick_checks
            && self.requester == Requester::Kernel
            && first.as_ref().is_some_and(|first| first.sample.confirmed)
        {
            // While a fix is tried, no state is shown.
            return first;
        }
        let attempt = Attempt { tactic: Tactic::Incremental, work: CHECK_WORK, ..found };
        let hypotheses = query.hypotheses().to_vec();
        let size = Term::all(formulas.to_vec()).size() as usize;
        let checks_left = (CHECKS_TIMES_SIZE / size).clamp(LEAST_CHECKS, MOST_CHECKS);
        let smaller = Shrinker { solver: self, hypotheses, attempt, checks_left }.shrink(formulas);
        match (smaller, first) {
            (Some(smaller), Some(first)) if first.sample.confirmed && !smaller.sample.confirmed => {
                Some(first)
            }
            (smaller, first) => smaller.or(first),
        }
    }
}

impl Shrinker<'_, '_> {
    fn shrink(&mut self, formulas: &[Term]) -> Option<CheckedModel> {
        let Differences { indices: differences, constraints } =
            Differences::of(formulas, self.solver.functions());
        self.hypotheses.extend(constraints);
        self.avoid_division_by_zero(formulas);
        let mut terms = self.named_values(formulas);
        terms.extend(differences.iter().cloned());
        let mut fixed: Set<Term> = Set::default();
        let mut checked = None;
        for _ in 0..=CELL_ROUNDS {
            fixed.extend(terms.iter().cloned());
            // Z3 must have heard of a term to give its value.
            self.hypotheses.push(Term::all(terms.iter().map(|term| term.equals(term))));
            let before = self.hypotheses.len();
            let is_whole = self.fix_all(&terms).is_some();
            let is_stuck = !is_whole && self.hypotheses.len() == before;
            if is_stuck || self.check(None) != Some(true) {
                break;
            }
            let latest = self.solver.checked_model(formulas, &differences, self.attempt)?;
            // A quantifier or a function reads cells that no term names.
            let arrays: Vec<&Var> =
                latest.sample.variables.iter().filter(|x| x.ty() == Type::Array).collect();
            let indices = latest.sample.shown_indices();
            let cells =
                indices.iter().flat_map(|index| arrays.iter().map(|array| cell(array, index)));
            terms = cells.filter(|cell| !fixed.contains(cell)).collect();
            checked = Some(latest);
            if terms.is_empty() || !is_whole {
                break;
            }
        }
        checked
    }

    /// A state in which `10 / 0` is -1 is true, but of no help.
    fn avoid_division_by_zero(&mut self, formulas: &[Term]) -> Option<()> {
        let is_division = |term: &Term| matches!(term.op(), Op::Div | Op::Mod);
        for division in Term::subterms_of(formulas, |term| term.has(Has::Division), is_division) {
            let divisor = &division.args()[1];
            let is_safe = divisor.equals(&Term::int(0)).not();
            if divisor.loose() == 0
                && !matches!(divisor.op(), Op::Int(..))
                && self.admits(is_safe.clone())?
            {
                self.hypotheses.push(is_safe);
            }
        }
        Some(())
    }

    /// Arguments of calls come first: the model is right about a function only near its base case.
    /// The values after a statement come last, since they follow from the others.
    fn named_values(&self, formulas: &[Term]) -> Vec<Term> {
        let (calls, functions) = (self.solver.definitions.calls(formulas), self.solver.functions());
        let arguments: Set<Term> =
            Term::subterms_of(&calls, |_| true, |term| term.args().is_empty())
                .into_iter()
                .collect();
        let rank = |term: &Term| match term.op() {
            _ if term.loose() > 0 || term.ty() == Type::Array || term.has(Has::Quantifier) => None,
            Op::Var(_) if arguments.contains(term) => Some(0),
            Op::Var(variable) if variable.role == Role::Primed => Some(4),
            Op::Var(_) => Some(1),
            Op::Select => Some(2),
            Op::Apply(name, _) if !functions.contains_key(name) => Some(3),
            _ => None,
        };
        let mut terms = Term::subterms_of(formulas, |_| true, |term| rank(term).is_some());
        terms.sort_by_key(rank);
        terms
    }

    /// None if Z3 gives up, or the checks run out.
    fn fix_all(&mut self, terms: &[Term]) -> Option<()> {
        for term in terms {
            let zero = literal(&Value::zero(term.ty()))?;
            let value = match term.ty() {
                _ if self.admits(term.equals(&zero))? => zero,
                Type::Int => Term::int(self.smallest_nonzero(term)?),
                _ => Term::bool(true),
            };
            self.hypotheses.push(term.equals(&value));
        }
        Some(())
    }

    fn smallest_nonzero(&mut self, term: &Term) -> Option<BigInt> {
        let within = |size: &BigInt| {
            let is_at_most = |a: &Term, b: &Term| Term::binary(Op::Le, a, b);
            is_at_most(&Term::int(-size), term).and(&is_at_most(term, &Term::int(size.clone())))
        };
        for value in [1, -1] {
            if self.admits(term.equals(&Term::int(value)))? {
                return Some(value.into());
            }
        }
        self.admits(Term::bool(true))?.then_some(())?;
        // Some model has a value of size `most`, and none has one that is smaller than `least`.
        let (mut least, mut most) = (BigInt::from(2), self.size(term)?);
        if most > BigInt::from(16) && !self.admits(within(&(&most - 1)))? {
            least = most.clone();
        }
        while least < most {
            let middle: BigInt = (&least + &most) / 2;
            let size = middle.min(&least * &least);
            if self.admits(within(&size))? {
                most = self.size(term)?;
            } else {
                least = size + 1;
            }
        }
        Some(if self.admits(term.equals(&Term::int(most.clone())))? { most } else { -most })
    }

    fn size(&mut self, term: &Term) -> Option<BigInt> {
        Some(number(self.solver.values(std::slice::from_ref(term), self.attempt)?.pop()?)?.abs())
    }

    /// Whether there is a model in which the constraint holds as well.
    fn admits(&mut self, constraint: Term) -> Option<bool> {
        self.checks_left = self.checks_left.checked_sub(1)?;
        if self.solver.budget.time_left().is_zero() { None } else { self.check(Some(constraint)) }
    }

    fn check(&mut self, constraint: Option<Term>) -> Option<bool> {
        let formulas: Vec<Term> = self.hypotheses.iter().cloned().chain(constraint).collect();
        let attempt = Attempt { time: self.solver.time_to_wait(), ..self.attempt };
        match self.solver.prover.check(&Query::of(&formulas), attempt) {
            Reply::Sat => Some(true),
            Reply::Unsat(_) => Some(false),
            Reply::Unknown(_) => None,
        }
    }
}
