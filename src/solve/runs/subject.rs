//! What a search for runs is about: a judgement, and the axioms that its runs must obey.

use super::guesses::FUEL;
use crate::semantics::{Evaluator, State, Subjects, axioms_about};
use crate::text::Span;
use crate::trusted::logic::{
    Assertion, Functions, Judgement, Name, Role, Term, Type, Var, may_divide_by_zero, reached,
};

/// Which annotations are checked, and from where their traces count.
#[derive(Clone, Copy, PartialEq)]
pub enum Monitored {
    /// None.
    Judgement,
    /// The assertions, whose traces count from the start.
    Outline,
    /// The invariants and variants too. In a loop, a trace counts from the loop's entry.
    Auto,
}

pub struct Subject<'a> {
    pub(super) judgement: &'a Judgement,
    /// Where the postcondition is written.
    pub(super) post: Span,
    pub(super) monitored: Monitored,
    pub(super) functions: &'a Functions,
    /// The variables that a run can depend on.
    pub(super) variables: Vec<Var>,
    /// Whether runs must do without values for `x / 0` and `x % 0`.
    pub(super) division_is_open: bool,
    axioms: Vec<Term>,
}

impl<'a> Subject<'a> {
    /// Of the file's axioms, those count that bear on the judgement or on a checked annotation.
    pub fn new(
        judgement: &'a Judgement,
        post: Span,
        monitored: Monitored,
        axioms: Vec<(Name, Term)>,
        functions: &'a Functions,
    ) -> Subject<'a> {
        let mut annotations = Vec::new();
        if monitored != Monitored::Judgement {
            let written = judgement.command.annotations();
            annotations.extend(written.iter().flat_map(Assertion::terms).cloned());
        }
        let mut terms = judgement.terms();
        let all_terms = [&terms[..], &annotations].concat();
        let axioms = axioms_about(&all_terms, Subjects::NamesAndDivision, axioms, functions);
        let axioms: Vec<Term> = axioms.into_iter().map(|(_, axiom)| axiom).collect();
        terms.extend(axioms.iter().cloned());
        if monitored == Monitored::Auto {
            // Auto gives no constant a value, so any value will do.
            terms.extend(annotations);
        }
        let mut variables = variables_of(&terms, functions);
        variables.retain(|x| x.role() != Role::Primed);
        Subject {
            judgement,
            post,
            monitored,
            functions,
            variables,
            division_is_open: false,
            axioms,
        }
    }

    /// What every start must satisfy: the precondition and the axioms.
    pub fn assumption(&self) -> Term {
        self.judgement.pre.formula.and(&Term::all(self.axioms.iter().cloned()))
    }

    /// Takes a state in which the solver has found the assumption to hold. Evaluation cannot
    /// confirm an axiom such as `forall k. k / 0 = M`. Runs then obey it by keeping the model's
    /// value for `M`, and by leaving division by zero open.
    pub fn rely_on(&mut self, model: &State) {
        let functions = self.functions;
        let parts = |axiom: &Term| reached(std::slice::from_ref(axiom), functions);
        // A model lists only some cells of an array, and some values of a function without a body.
        let is_known_fully = |part: &Term| {
            let has_body = part.function().is_none_or(|name| functions.contains_key(name));
            has_body && part.ty() != Type::Array
        };
        let is_replaceable = |axiom: &Term| {
            let parts = parts(axiom);
            parts.iter().any(may_divide_by_zero) && parts.iter().all(is_known_fully)
        };
        let (replaceable, mut others): (Vec<Term>, Vec<Term>) =
            self.axioms.iter().cloned().partition(is_replaceable);
        let mut evaluator = Evaluator::new(functions, model).with_fuel(FUEL);
        if replaceable.iter().any(|axiom| evaluator.holds(axiom) != Ok(true)) {
            let constants = variables_of(&replaceable, functions);
            others.extend(constants.iter().map(|x| x.equals(&model.get(x).literal())));
            (self.axioms, self.division_is_open) = (others, true);
        }
    }
}

pub(super) fn variables_of(terms: &[Term], functions: &Functions) -> Vec<Var> {
    reached(terms, functions).iter().filter_map(Var::of).collect()
}
