//! Decides whether some formulas can all hold, in stages from quick to slow.
//!
//! To Z3, a recursive function is uninterpreted. Each round *unfolds* more calls, by adding
//! `f(arguments) = body`, and a model counts only if it agrees with the real function. The slow
//! stage also tries the definition as a quantified equation.

use super::attempt::Tried;
use super::hints::{Hints, Stage};
use super::log::QueryKind;
use super::unfold::Unfolder;
use super::{Effort, NoAnswer, Sample, Solver};
use crate::trusted::logic::{Has, Term};
use crate::trusted::solver::{Context, Facts, Query, Reply, Tactic, Unsat, WhyUnknown};

pub const TACTICS: [Tactic; 2] = [Tactic::Preprocessed, Tactic::OtherArithmetic];
const ROUNDS: usize = 12;
/// From this round on, only the calls that Z3's model may have got wrong are unfolded.
const DEEPENING_ROUNDS: usize = 4;
/// Z3's first `rlimit` in the slow stage. It grows fourfold after each pass over the approaches.
const SLOW_WORK: u32 = 250_000;

pub enum SatResult {
    Unsat(Unsat),
    Sat(Sample),
}

/// What one search keeps from stage to stage.
pub struct Strategy {
    /// As they were given, the facts included.
    formulas: Vec<Term>,
    query: Query,
    /// The hypotheses that a state must be shown to satisfy. Every state satisfies a proved lemma,
    /// so those are left out.
    required: Vec<Term>,
    /// Whether some required hypothesis is an axiom, or rests on one.
    has_axioms: bool,
    hints: Hints,
    reason: WhyUnknown,
    candidate: Option<Sample>,
}

/// One form of the query, and one tactic for it.
struct Approach {
    query: Query,
    tactic: Tactic,
    models: Models,
}

/// What a model of a query says about the original formulas.
#[derive(Clone, Copy, PartialEq)]
enum Models {
    /// They are satisfiable.
    Exact,
    /// They are satisfiable, if the model gives each call the real function's value.
    Unfolded,
    /// Nothing, since hypotheses were left out, or a call under a quantifier cannot be unfolded.
    Useless,
}

impl Strategy {
    fn note(&mut self, reason: WhyUnknown) {
        self.reason = reason.max(self.reason.clone());
    }
}

impl Solver<'_> {
    /// `formulas` must start with `facts.formulas`.
    pub(super) fn strategy(&mut self, facts: &Facts, formulas: Vec<Term>) -> Strategy {
        let query = self.definitions.query(&formulas);
        let valid = if facts.are_valid { facts.formulas.len() } else { 0 };
        let required = query.hypotheses()[valid..].to_vec();
        let has_axioms = valid < facts.formulas.len();
        Strategy {
            formulas,
            query,
            required,
            has_axioms,
            hints: Hints::default(),
            reason: WhyUnknown::Incomplete,
            candidate: None,
        }
    }

    pub(super) fn solve(
        &mut self,
        facts: &Facts,
        formulas: &[Term],
    ) -> Result<SatResult, Box<NoAnswer>> {
        let mut strategy = self.strategy(facts, [&facts.formulas, formulas].concat());
        self.solve_quickly(&mut strategy).map_or_else(|| self.solve_slowly(strategy), Ok)
    }

    pub(super) fn solve_quickly(&mut self, strategy: &mut Strategy) -> Option<SatResult> {
        if strategy.required.is_empty() {
            return Some(SatResult::Sat(Sample { confirmed: true, ..Sample::default() }));
        }
        if let Some(unsat) = self.with_hints(&mut strategy.hints, &strategy.formulas, Stage::First)
        {
            return Some(SatResult::Unsat(unsat));
        }
        match self.by_unfolding(strategy.query.clone(), strategy) {
            Some(SatResult::Sat(guess)) if !guess.confirmed => {
                return Some(SatResult::Sat(self.small_state(&strategy.required).unwrap_or(guess)));
            }
            Some(result) => return Some(result),
            None => {}
        }
        if let Some(unsat) = self.with_hints(&mut strategy.hints, &strategy.formulas, Stage::Quick)
        {
            return Some(SatResult::Unsat(unsat));
        }
        if let Some(query) = self.without_quantifiers(&strategy.query)
            && let Reply::Unsat(unsat) = self.quick_attempt(QueryKind::Proof, &query).reply
        {
            return Some(SatResult::Unsat(unsat));
        }
        if let Some(sample) = self.small_state(&strategy.required) {
            return Some(SatResult::Sat(sample));
        }
        // Z3 rarely finds a state when quantified lemmas are in scope.
        let mut bare = strategy.query.clone();
        bare.retain(|hypothesis| strategy.required.contains(hypothesis));
        if bare.hypotheses().len() < strategy.query.hypotheses().len() {
            self.by_unfolding(bare, strategy)
        } else {
            None
        }
    }

    pub(super) fn solve_slowly(
        &mut self,
        mut strategy: Strategy,
    ) -> Result<SatResult, Box<NoAnswer>> {
        if self.effort == Effort::Full {
            let hinted = self
                .with_hints(&mut strategy.hints, &strategy.formulas, Stage::Thorough)
                .map(SatResult::Unsat);
            if let Some(result) = hinted.or_else(|| self.with_growing_work(&mut strategy)) {
                return Ok(result);
            }
        }
        let why = self.worst_failure.take().into_iter().fold(strategy.reason, Ord::max);
        let mut no_answer = NoAnswer::new(&why, self.timeout);
        no_answer.candidate = strategy.candidate;
        Err(no_answer)
    }

    fn by_unfolding(&mut self, mut query: Query, strategy: &mut Strategy) -> Option<SatResult> {
        let calls = self.definitions.calls(&strategy.required);
        let models = if calls.is_empty() {
            Models::Exact
        } else if calls.iter().all(|call| call.loose() == 0) {
            Models::Unfolded
        } else {
            Models::Useless
        };
        let mut unfolder = Unfolder::default();
        unfolder.deepen(&self.definitions, &mut query);
        for round in 1..=ROUNDS {
            let mut tried = self.quick_attempt(QueryKind::Proof, &query);
            // The model decides what is unfolded next, so it must not depend on other claims.
            if let (Reply::Sat, Models::Unfolded, Context::Shared) =
                (&tried.reply, models, tried.attempt.context)
            {
                tried = self.attempt_in(
                    Context::Private,
                    QueryKind::Proof,
                    &query,
                    Tactic::Incremental,
                    tried.attempt.work,
                );
            }
            let is_unknown = matches!(tried.reply, Reply::Unknown(_));
            let suggested = match self.conclude(&query, tried, models, strategy) {
                Ok(result) => return Some(result),
                Err(_) if is_unknown && round > 1 => break,
                Err(suggested) => suggested,
            };
            let before = query.hypotheses().len();
            if round < DEEPENING_ROUNDS {
                unfolder.deepen(&self.definitions, &mut query);
            }
            unfolder.unfold(&self.definitions, &mut query, suggested);
            if query.hypotheses().len() == before {
                break;
            }
        }
        None
    }

    /// What an attempt decides, or else the calls about which its model may be wrong.
    fn conclude(
        &mut self,
        query: &Query,
        tried: Tried,
        models: Models,
        strategy: &mut Strategy,
    ) -> Result<SatResult, Vec<Term>> {
        match tried.reply {
            Reply::Unsat(unsat) => return Ok(SatResult::Unsat(unsat)),
            Reply::Unknown(reason) => strategy.note(reason),
            Reply::Sat if models == Models::Useless => {}
            Reply::Sat => match self.smallest(query, &strategy.required, tried.attempt) {
                Some(checked)
                    if checked.sample.confirmed
                        || checked.is_right_about_calls
                        || models == Models::Exact =>
                {
                    return Ok(SatResult::Sat(checked.sample));
                }
                Some(checked) => {
                    // An unconfirmed state might violate an axiom, so it is kept only without any.
                    strategy.candidate =
                        (!checked.is_refuted && !strategy.has_axioms).then_some(checked.sample);
                    return Err(checked.calls);
                }
                None => strategy.note(WhyUnknown::Failure("its model could not be read".into())),
            },
        }
        Err(Vec::new())
    }

    /// Quantifiers can keep Z3 from a contradiction that does not need them.
    fn without_quantifiers(&self, query: &Query) -> Option<Query> {
        let mut simple = query.clone();
        simple.retain(|hypothesis| !hypothesis.has(Has::Quantifier));
        if simple.hypotheses().len() == query.hypotheses().len() {
            return None;
        }
        Unfolder::default().deepen(&self.definitions, &mut simple);
        Some(simple)
    }

    fn approaches(&self, strategy: &Strategy) -> Vec<Approach> {
        let mut forms = Vec::new();
        let calls = self.definitions.calls(strategy.query.hypotheses());
        if calls.is_empty() {
            forms.push((strategy.query.clone(), Models::Exact));
        } else {
            let (mut query, mut unfolder) = (strategy.query.clone(), Unfolder::default());
            unfolder.deepen(&self.definitions, &mut query);
            forms.push((query.clone(), Models::Unfolded));
            let mut defined = strategy.query.clone();
            self.definitions.define_all(&mut defined);
            forms.push((defined, Models::Exact));
            if unfolder.deepen(&self.definitions, &mut query) {
                unfolder.deepen(&self.definitions, &mut query);
                forms.push((query, Models::Unfolded));
            }
        }
        forms.extend(
            self.without_quantifiers(&strategy.query).map(|query| (query, Models::Useless)),
        );
        let mut approaches = Vec::new();
        for tactic in TACTICS.into_iter().chain([Tactic::Incremental]) {
            for (query, models) in forms.clone() {
                approaches.push(Approach { query, tactic, models });
            }
        }
        approaches
    }

    /// The approaches take turns with more and more work, until more work can help none of them.
    fn with_growing_work(&mut self, strategy: &mut Strategy) -> Option<SatResult> {
        let (mut approaches, mut work) = (self.approaches(strategy), SLOW_WORK);
        strategy.reason = WhyUnknown::Incomplete;
        while !approaches.is_empty() {
            for approach in std::mem::take(&mut approaches) {
                if let Err(reason) = self.budget.spend(0) {
                    strategy.note(reason);
                    return None;
                }
                let tried = self.attempt_in(
                    Context::Private,
                    QueryKind::Proof,
                    &approach.query,
                    approach.tactic,
                    work,
                );
                let needs_more =
                    matches!(tried.reply, Reply::Unknown(WhyUnknown::Work | WhyUnknown::Time));
                if let Ok(result) = self.conclude(&approach.query, tried, approach.models, strategy)
                {
                    return Some(result);
                } else if needs_more {
                    approaches.push(approach);
                }
            }
            work = work.saturating_mul(4);
        }
        None
    }
}
