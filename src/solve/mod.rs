//! Decides side conditions within a budget: chooses the queries for Z3, and finds small states
//! that refute a condition.
//!
//! A proof needs evidence that only `trusted::solver` can build, so a fault here cannot prove a
//! false condition. A refutation does rest on this module, in `model`.

mod ahead;
mod answer;
mod attempt;
mod budget;
mod differences;
mod hints;
mod induction;
mod log;
mod model;
pub mod nfa;
mod printed;
pub mod runs;
mod sample;
mod search;
mod shrink;
mod small;
mod strategy;
mod unfold;

pub use answer::{Answer, Countermodel, Failure, Found, NoAnswer};
pub use attempt::nonlinear_terms;
pub use induction::Induction;
pub use sample::Sample;

use crate::text::limits;
use crate::trusted::logic::{Function, Functions, Map, Term};
use crate::trusted::solver::{
    AssumedDefinitions, Backend, Condition, Context, Definitions, Facts, Judge, Prover, Reply,
    Unsat, Valid, WhyUnknown,
};
use budget::Budget;
use log::{QueryKind, Requester};
use search::Searcher;
use std::rc::Rc;
use std::time::Duration;
use strategy::SatResult;
use unfold::Unfolder;

/// The steps for a quick check, and the least for a condition of a claim that has failed already.
const QUICK_STEPS: u64 = 700_000;

#[derive(Clone, Copy, PartialEq)]
enum Effort {
    Quick,
    Full,
}

pub struct Solver<'a> {
    prover: Prover<'a>,
    definitions: Definitions,
    /// For one condition.
    pub timeout: Duration,
    /// If this is `Some`, each query is added to it as SMT-LIB.
    pub log: Option<Vec<String>>,
    /// The name of the claim that is being checked.
    claim: String,
    has_failed: bool,
    /// What is left for the current question.
    budget: Budget,
    effort: Effort,
    requester: Requester,
    only_quick_checks: bool,
    /// The worst way in which Z3 was stopped, or broke, during the current question.
    worst_failure: Option<WhyUnknown>,
    /// For each hypothesis so far, whether it is linear and free of quantifiers.
    linear: Map<Term, bool>,
    /// The evidence from `ask_ahead`, by the formulas that it is for.
    proved_ahead: Map<Vec<Term>, Unsat>,
}

impl Judge for Solver<'_> {
    type Objection = Answer;

    fn judge(&mut self, facts: &Facts, condition: &Condition) -> Result<Valid, Answer> {
        self.start(Requester::Kernel, Effort::Full);
        if self.has_failed {
            // The claim cannot be proved any more, so a long wait would gain little.
            self.budget.limit_steps(QUICK_STEPS.max(self.budget.steps_left / 8));
        }
        let result = self.prove(facts, condition);
        self.has_failed |= result.is_err();
        result
    }
}

impl<'a> Solver<'a> {
    pub fn new(backend: &'a mut dyn Backend, timeout: Duration) -> Solver<'a> {
        Solver {
            budget: Budget::new(backend.clock()),
            prover: Prover::new(backend),
            definitions: Definitions::default(),
            timeout: timeout.min(limits::TIMEOUT),
            log: None,
            claim: String::new(),
            has_failed: false,
            effort: Effort::Full,
            only_quick_checks: false,
            worst_failure: None,
            requester: Requester::Kernel,
            linear: Map::default(),
            proved_ahead: Map::default(),
        }
    }

    /// From here on, no answer depends on what was asked before.
    pub fn start_claim(&mut self, name: &str) {
        self.prover.forget(Context::Private);
        (self.claim, self.has_failed) = (name.into(), false);
    }

    /// Whether a step of this claim has failed, so that its other conditions get a smaller budget.
    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    /// For steps that are taken back.
    pub fn set_failed(&mut self, has_failed: bool) {
        self.has_failed = has_failed;
    }

    /// Until a function is defined here, it is uninterpreted.
    pub fn define(&mut self, function: &Function) {
        self.definitions.define(function);
    }

    /// Forgets all definitions. The lemmas apply wherever their functions occur.
    pub fn start_file(&mut self, library_lemmas: &Rc<[Term]>) {
        self.definitions = Definitions::with_library(library_lemmas);
    }

    pub fn defined(&self) -> &AssumedDefinitions {
        self.definitions.defined()
    }

    pub fn functions(&self) -> &Rc<Functions> {
        self.definitions.functions()
    }

    pub fn decide(&mut self, facts: &Facts, condition: &Condition) -> Answer {
        self.start(Requester::ProofSearch, Effort::Full);
        self.prove(facts, condition).err().unwrap_or(Answer::Holds)
    }

    /// Decides the condition only if that is easy. For advice, where a wait is not worth it.
    pub fn quick_check(&mut self, facts: &Facts, condition: &Condition) -> Answer {
        self.start(Requester::Advice, Effort::Quick);
        self.prove(facts, condition).err().unwrap_or(Answer::Holds)
    }

    /// Whether the formula holds in some state. None unless one quick query tells.
    pub fn satisfiable(&mut self, facts: &Facts, formula: &Term) -> Option<bool> {
        self.start(Requester::Advice, Effort::Quick);
        let formulas = [facts.formulas.clone(), formula.conjuncts()].concat();
        if formulas.is_empty() {
            return Some(true);
        }
        let mut query = self.definitions.query(&formulas);
        let has_calls = !self.definitions.calls(query.hypotheses()).is_empty();
        Unfolder::default().deepen(&self.definitions, &mut query);
        match self.quick_attempt(QueryKind::Proof, &query).reply {
            Reply::Unsat(_) => Some(false),
            Reply::Sat if !has_calls => Some(true),
            _ => None,
        }
    }

    /// A state in which the formula holds.
    pub fn find(&mut self, formula: &Term) -> Found {
        self.start(Requester::Advice, Effort::Full);
        match self.solve(&Facts::default(), &formula.conjuncts()) {
            Ok(SatResult::Unsat(_)) => Found::Nothing,
            Ok(SatResult::Sat(sample)) => Found::State(sample),
            Err(_) => Found::Undecided,
        }
    }

    /// Does work in which each condition gets only a quick check, such as trying a fix.
    /// Its queries are not logged.
    pub fn with_quick_checks<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let log = self.log.take();
        let was_quick = std::mem::replace(&mut self.only_quick_checks, true);
        let result = work(self);
        (self.log, self.only_quick_checks) = (log, was_quick);
        result
    }

    /// The work that all questions so far were charged.
    pub fn steps_spent(&self) -> u64 {
        self.budget.spent
    }

    /// Gives a new question its budget.
    fn start(&mut self, requester: Requester, effort: Effort) {
        self.effort = if self.only_quick_checks { Effort::Quick } else { effort };
        self.requester = requester;
        self.worst_failure = None;
        self.budget.renew(self.timeout);
        if self.effort == Effort::Quick {
            self.budget.limit_steps(QUICK_STEPS);
        }
    }

    fn prove(&mut self, facts: &Facts, condition: &Condition) -> Result<Valid, Answer> {
        // The evidence must name the definitions that the queries use.
        let facts = &Facts { defined: self.defined().clone(), ..facts.clone() };
        condition.prove(facts, &mut Searcher { solver: self, facts, condition })
    }
}
