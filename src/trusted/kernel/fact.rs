//! Facts, which are axioms and lemmas, and the theory of facts that a proof may use.

use super::{Basis, Status, Theorem};
use crate::trusted::logic::{Form, Functions, Op, Substitution, Term, Var};
use crate::trusted::solver::{AssumedDefinitions, Condition, Facts, Judge};
use std::rc::Rc;

/// A formula, and what it rests on.
pub struct Fact {
    pub(super) formula: Term,
    pub(super) basis: Basis,
}

/// What side conditions may assume: the definitions of functions, and the facts after `using`.
#[derive(Clone)]
pub struct Theory {
    facts: Facts,
    basis: Basis,
    functions: Rc<Functions>,
    /// The basis before any fact was added.
    empty_basis: Basis,
}

impl Theory {
    pub(super) fn new(
        functions: &Rc<Functions>,
        defined: &AssumedDefinitions,
        basis: Basis,
    ) -> Theory {
        let facts = Facts { defined: defined.clone(), ..Facts::default() };
        Theory { facts, functions: functions.clone(), empty_basis: basis.clone(), basis }
    }

    /// The same definitions, with these facts in place of its own.
    pub fn using<'f>(&self, used: impl IntoIterator<Item = &'f Fact>) -> Theory {
        let mut theory =
            Theory::new(&self.functions, &self.facts.defined, self.empty_basis.clone());
        for fact in used {
            theory.facts.formulas.push(fact.formula.clone());
            theory.basis.include(&fact.basis);
        }
        theory.facts.are_valid =
            theory.basis.status() == Status::Proved && theory.basis.axioms.is_empty();
        theory
    }

    /// Adds `P ==> Q` for each theorem `{ P } skip { Q }`.
    pub fn with_implications<'t>(&self, theorems: impl IntoIterator<Item = &'t Theorem>) -> Theory {
        let mut theory = self.clone();
        for theorem in theorems {
            let judgement = theorem.judgement();
            let form = judgement.command.statement().map(|statement| statement.form());
            let (before, after) = (&judgement.pre.formula, &judgement.post.formula);
            theory.basis.require(matches!(form, Some(Form::Skip)));
            theory.basis.include(theorem.basis());
            theory.facts.formulas.push(Term::binary(Op::Implies, before, after));
            theory.facts.are_valid = false;
        }
        theory
    }

    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    pub(super) fn functions(&self) -> &Functions {
        &self.functions
    }

    pub(super) fn basis(&self) -> &Basis {
        &self.basis
    }
}

impl Fact {
    pub fn hole(formula: &Term, theory: &Theory) -> Fact {
        let mut fact = Fact { formula: formula.clone(), basis: theory.basis.clone() };
        fact.basis.worsen(Status::Open);
        fact
    }

    /// Proves a formula outright, or by induction on the variable of the leading `forall` at this
    /// position.
    pub fn lemma<J: Judge>(
        formula: &Term,
        induction: Option<usize>,
        theory: &Theory,
        judge: &mut J,
    ) -> (Fact, Option<(Condition, J::Objection)>) {
        let (variables, body) = generalised(formula);
        let hypothesis = induction
            .map_or(Term::bool(true), |at| induction_hypothesis(formula, &variables, &body, at));
        let condition = Condition::implies(&hypothesis, &body);
        let mut fact = Fact { formula: formula.clone(), basis: theory.basis.clone() };
        let Err(objection) = condition.check(&theory.facts, judge) else { return (fact, None) };
        fact.basis.worsen(Status::after(&objection));
        (fact, Some((condition, objection)))
    }
}

/// Takes the leading `forall`s off: gives a fresh variable for each, and the body.
fn generalised(formula: &Term) -> (Vec<Var>, Term) {
    let (mut variables, mut body) = (Vec::new(), formula.clone());
    while let Some((variable, inner)) =
        matches!(body.op(), Op::Forall(..)).then(|| body.open()).flatten()
    {
        variables.push(variable);
        body = inner;
    }
    (variables, body)
}

/// `forall n', m'. 0 <= n' < n ==> F[n, m := n', m']`. Its instance at `n - 1` and `m` is added,
/// since the solver nearly always needs that one.
fn induction_hypothesis(formula: &Term, variables: &[Var], body: &Term, at: usize) -> Term {
    let n = &variables[at];
    let if_smaller = |k: &Term, claim: &Term| {
        Term::binary(
            Op::Implies,
            &Term::binary(Op::Le, &Term::int(0), k).and(&Term::binary(Op::Lt, k, n)),
            claim,
        )
    };
    let (others, claim) = generalised(formula);
    let for_all =
        others.iter().rfold(if_smaller(&others[at], &claim), |inner, x| Term::forall(x, &inner));
    let previous = Term::binary(Op::Sub, n, &Term::int(1));
    for_all.and(&if_smaller(
        &previous,
        &body.substitute(&Substitution(vec![(n.clone(), previous.clone())])),
    ))
}
