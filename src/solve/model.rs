//! From Z3's model to a state, which is then checked by evaluation.

use super::{Sample, Solver, printed};
use crate::semantics::{Application, Evaluator, State, Value};
use crate::trusted::logic::{Functions, Has, Op, Role, Term, Type, Var};
use crate::trusted::solver::{Attempt, Query, Reply};
use num_bigint::BigInt;
use std::collections::BTreeSet;

/// Which cells matter can depend on what others hold, so they are read in rounds.
const READING_ROUNDS: usize = 64;
const MOST_READ: usize = 300;
/// A model can have huge values, and is then not worth evaluating to the end.
const FUEL: u64 = 200_000;

/// A model as a state, with what evaluation says of it.
pub struct CheckedModel {
    pub sample: Sample,
    /// Evaluation showed that some formula is false in the state.
    pub is_refuted: bool,
    /// The model gives each call the real function's value, so it counts even if not confirmed.
    pub is_right_about_calls: bool,
    /// Calls whose unfolding would set the model right.
    pub calls: Vec<Term>,
}

/// What to read of a model.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    /// All that the values of these depend on.
    pub terms: &'a [Term],
    /// The cells at these indices too.
    pub indices: &'a [Term],
    pub functions: &'a Functions,
}

pub fn literal(value: &Value) -> Option<Term> {
    match value {
        Value::Int(number) => Some(Term::int(number.clone())),
        Value::Bool(truth) => Some(Term::bool(*truth)),
        Value::Array(_) => None,
    }
}

pub fn number(value: Value) -> Option<BigInt> {
    if let Value::Int(number) = value { Some(number) } else { None }
}

pub fn cell(array: &Term, index: &BigInt) -> Term {
    Term::binary(Op::Select, array, &Term::int(index.clone()))
}

pub fn application_term((name, values): &Application, ty: Type) -> Option<Term> {
    let arguments = values.iter().map(literal).collect::<Option<Vec<Term>>>()?;
    Some(match &**name {
        "/" => Term::binary(Op::Div, &arguments[0], &Term::int(0)),
        "%" => Term::binary(Op::Mod, &arguments[0], &Term::int(0)),
        _ => Term::new(Op::Apply(name.clone(), ty), arguments),
    })
}

pub fn takes_an_array(term: &Term) -> bool {
    term.args().iter().any(|argument| argument.ty() == Type::Array)
}

/// The terms, and the bodies of the functions that they lead to.
fn with_bodies(terms: &[Term], functions: &Functions) -> Vec<Term> {
    let (mut found, mut at) = (terms.to_vec(), 0);
    while let Some(term) = found.get(at) {
        for name in if term.has(Has::Function) { term.functions() } else { Vec::new() } {
            let body = functions.get(&name).map(|function| &function.body);
            found.extend(body.filter(|body| !found[terms.len()..].contains(body)).cloned());
        }
        at += 1;
    }
    found
}

/// The variables of the terms, and the constants of the functions that they lead to.
pub fn variables(terms: &[Term], functions: &Functions) -> Vec<Var> {
    let bodies = with_bodies(terms, functions).split_off(terms.len());
    let constants = bodies.iter().flat_map(Term::variables).filter(|x| x.role() == Role::Constant);
    let roots: Vec<Term> = terms.iter().cloned().chain(constants.map(|x| x.term())).collect();
    Term::subterms_of(&roots, |_| true, |term| matches!(term.op(), Op::Var(_)))
        .iter()
        .filter_map(Var::of)
        .collect()
}

/// Whether the calls' values can depend on cells that evaluation does not read.
fn see_whole_arrays(calls: &[Term], functions: &Functions) -> bool {
    let sees_all = |term: &Term| match term.op() {
        Op::Forall(..) | Op::Exists(..) => true,
        Op::Eq | Op::Ne => takes_an_array(term),
        Op::Apply(name, _) => takes_an_array(term) && !functions.contains_key(name),
        _ => false,
    };
    !Term::subterms_of(&with_bodies(calls, functions), |_| true, sees_all).is_empty()
}

impl Solver<'_> {
    /// The values of integer and Boolean terms.
    pub(super) fn values(&mut self, terms: &[Term], model: Attempt) -> Option<Vec<Value>> {
        if terms.is_empty() {
            return Some(Vec::new());
        }
        let printed = self.prover.values(terms, Attempt { time: self.time_to_wait(), ..model })?;
        printed::values(&printed).filter(|values| values.len() == terms.len())
    }

    /// The values of any terms. Of an array, only the cells at the indices are read.
    fn values_at(
        &mut self,
        terms: &[Term],
        indices: &BTreeSet<BigInt>,
        model: Attempt,
    ) -> Option<Vec<Value>> {
        let mut scalars = Vec::new();
        for term in terms {
            match term.ty() {
                Type::Array => scalars.extend(indices.iter().map(|index| cell(term, index))),
                _ => scalars.push(term.clone()),
            }
        }
        let mut values = self.values(&scalars, model)?.into_iter();
        let value = |term: &Term| match term.ty() {
            Type::Array => {
                Some(Value::array(indices.iter().cloned().zip(values.by_ref().filter_map(number))))
            }
            _ => values.next(),
        };
        terms.iter().map(value).collect()
    }

    pub(super) fn state(&mut self, wanted: Wanted, model: Attempt) -> Option<Sample> {
        let Wanted { terms, functions, .. } = wanted;
        let given: BTreeSet<BigInt> =
            self.values(wanted.indices, model)?.into_iter().filter_map(number).collect();
        let mut sample = Sample {
            variables: variables(terms, functions),
            indices: given.clone(),
            ..Sample::default()
        };
        let variables: Vec<Term> = sample.variables.iter().map(Var::term).collect();
        // No term stands for an array's value, so these are read as they are written.
        let is_of_arrays = |term: &Term| {
            term.loose() == 0
                && takes_an_array(term)
                && term.function().is_some_and(|name| !functions.contains_key(name))
        };
        let of_arrays = Term::subterms_of(terms, |term| term.has(Has::Function), is_of_arrays);
        let (mut applications, mut written): (Vec<Application>, Vec<Term>) =
            (Vec::new(), Vec::new());
        for round in 1..=READING_ROUNDS {
            let asked = [&variables[..], &written, &of_arrays].concat();
            let mut values = self.values_at(&asked, &sample.indices, model)?.into_iter();
            sample.state = State {
                variables: sample.variables.iter().cloned().zip(values.by_ref()).collect(),
                applications: applications.iter().cloned().zip(values.by_ref()).collect(),
                division_is_open: false,
            };
            set_applications(&mut sample.state, of_arrays.iter().zip(values).collect(), functions);
            let mut evaluator = Evaluator::new(functions, &sample.state).with_fuel(FUEL);
            for term in terms {
                let _ = evaluator.value(term);
            }
            let is_too_much = evaluator.fuel_spent() == FUEL;
            let Evaluator { mut indices, guessed_indices, unknowns, .. } = evaluator;
            indices.extend(given.iter().cloned());
            let mut is_complete =
                indices.is_subset(&sample.indices) && guessed_indices.is_subset(&sample.indices);
            for (application, ty) in &unknowns {
                if !sample.state.applications.contains_key(application)
                    && let Some(term) = application_term(application, *ty)
                {
                    applications.push(application.clone());
                    written.push(term);
                    is_complete = false;
                }
            }
            if is_complete
                || is_too_much
                || round == READING_ROUNDS
                || indices.len() + unknowns.len() > MOST_READ
            {
                let value = |application| sample.state.applications.get(application).cloned();
                let needed = unknowns
                    .iter()
                    .map(|(at, ty)| (at.clone(), value(at).unwrap_or(Value::zero(*ty))));
                sample.state.applications = needed.collect();
                // Until `checked_model` sets it, `confirmed` says that all needed values were read.
                return Some(Sample { indices, confirmed: is_complete && !is_too_much, ..sample });
            }
            sample.indices.extend(indices.into_iter().chain(guessed_indices));
        }
        None
    }

    /// The model as a state, in which the formulas are evaluated. Arrays differ at the `indices`.
    pub(super) fn checked_model(
        &mut self,
        formulas: &[Term],
        indices: &[Term],
        model: Attempt,
    ) -> Option<CheckedModel> {
        let functions = self.functions().clone();
        let (ground, under_quantifiers): (Vec<Term>, Vec<Term>) =
            self.definitions.calls(formulas).into_iter().partition(|call| call.loose() == 0);
        let mut sample =
            self.state(Wanted { terms: formulas, indices, functions: &functions }, model)?;
        let mut evaluator = Evaluator::new(&functions, &sample.state).with_fuel(FUEL);
        let truths: Vec<Option<bool>> =
            formulas.iter().map(|formula| evaluator.holds(formula).ok()).collect();
        let is_refuted = truths.contains(&Some(false));
        let mut calls = Vec::new();
        for (application, value) in &evaluator.calls {
            calls
                .extend(literal(value).and_then(|value| application_term(application, value.ty())));
        }
        calls.extend(ground.iter().map(|call| with_literal_arguments(call, &mut evaluator)));
        sample.confirmed = truths.iter().all(|truth| *truth == Some(true));
        let is_right_about_calls = !sample.confirmed
            && under_quantifiers.is_empty()
            && self.is_right_about(&ground, model) == Some(true);
        Some(CheckedModel { sample, is_refuted, is_right_about_calls, calls })
    }

    fn is_right_about(&mut self, calls: &[Term], model: Attempt) -> Option<bool> {
        let functions = self.functions().clone();
        if see_whole_arrays(calls, &functions) || calls.iter().any(|call| call.ty() == Type::Array)
        {
            return None;
        }
        let read =
            self.state(Wanted { terms: calls, indices: &[], functions: &functions }, model)?;
        let mut evaluator = Evaluator::new(&functions, &read.state);
        let real =
            calls.iter().map(|call| evaluator.value(call).ok()).collect::<Option<Vec<Value>>>()?;
        Some(read.confirmed && real == self.values(calls, model)?)
    }

    /// The truth of quantifier-free formulas in a model of the query. No function is interpreted.
    pub(super) fn truths(
        &mut self,
        query: &Query,
        formulas: &[Term],
        model: Attempt,
    ) -> Option<Vec<bool>> {
        let is_opaque = |term: &Term| term.function().is_some() && takes_an_array(term);
        let functions = Functions::default();
        if Term::subterms_of(formulas, |term| term.has(Has::Function), is_opaque).is_empty() {
            let sample =
                self.state(Wanted { terms: formulas, indices: &[], functions: &functions }, model)?;
            let mut evaluator = Evaluator::new(&functions, &sample.state);
            return formulas.iter().map(|formula| evaluator.holds(formula).ok()).collect();
        }
        // Only Z3 can evaluate these, and only after it has heard of their symbols.
        let mentions = formulas.iter().map(|formula| formula.equals(formula));
        let mentioning =
            Query::of(&query.hypotheses().iter().cloned().chain(mentions).collect::<Vec<Term>>());
        let is_model = matches!(self.prover.check(&mentioning, model), Reply::Sat);
        let values = self.values(formulas, model).filter(|_| is_model)?;
        Some(values.into_iter().map(|value| value == Value::Bool(true)).collect())
    }
}

/// Gives each application its value. Inner ones come first, being the arguments of others.
fn set_applications(state: &mut State, mut values: Vec<(&Term, Value)>, functions: &Functions) {
    values.sort_by_key(|(application, _)| application.height());
    for (application, value) in values {
        let mut evaluator = Evaluator::new(functions, state);
        let arguments =
            application.args().iter().map(|argument| evaluator.value(argument).ok()).collect();
        if let (Some(name), Some(arguments)) = (application.function(), arguments) {
            state.applications.insert((name.clone(), arguments), value);
        }
    }
}

fn with_literal_arguments(call: &Term, evaluator: &mut Evaluator) -> Term {
    let mut value = |argument: &Term| literal(&evaluator.value(argument).ok()?);
    call.with_args(
        call.args().iter().map(|argument| value(argument).unwrap_or(argument.clone())).collect(),
    )
}
