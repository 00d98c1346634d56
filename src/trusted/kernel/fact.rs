//! Axioms and lemmas.

use super::{Basis, Status};
use crate::trusted::logic::{Functions, Name, Op, Substitution, Term, Var};
use crate::trusted::solver::{Condition, Facts, Judge};
use std::rc::Rc;

/// A formula without program variables, and what it rests on.
pub struct Fact {
    formula: Term,
    basis: Basis,
}

/// The facts that `using` names, and the definitions of the file's functions.
#[derive(Default)]
pub struct Theory {
    facts: Facts,
    basis: Basis,
    functions: Rc<Functions>,
}

impl Theory {
    pub fn of<'f>(functions: Rc<Functions>, used: impl IntoIterator<Item = &'f Fact>) -> Theory {
        let mut theory = Theory { functions, ..Theory::default() };
        for fact in used {
            theory.facts.formulas.push(fact.formula.clone());
            theory.basis.include(&fact.basis);
        }
        theory.facts.are_valid =
            theory.basis.status == Status::Proved && theory.basis.axioms.is_empty();
        theory
    }

    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    pub(super) fn functions(&self) -> &Functions {
        &self.functions
    }

    pub fn basis(&self) -> &Basis {
        &self.basis
    }
}

impl Fact {
    pub fn basis(&self) -> &Basis {
        &self.basis
    }

    pub fn axiom(name: &Name, formula: &Term) -> Fact {
        let mut basis = Basis::default();
        basis.axioms.insert(name.clone());
        basis.assumed.insert(formula.clone());
        Fact { formula: formula.clone(), basis }
    }

    pub fn hole(formula: &Term, theory: &Theory) -> Fact {
        let mut fact = Fact { formula: formula.clone(), basis: theory.basis.clone() };
        fact.basis.worsen(Status::Open);
        fact
    }

    /// Proves a formula outright, or by induction on the variable of one of its leading `forall`s.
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

/// Fresh variables for the leading `forall`s, and what is said of them.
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

/// `forall n', m'. 0 <= n' < n ==> F[n, m := n', m']`, and for the solver's sake its instance at `n - 1` and `m`.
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
