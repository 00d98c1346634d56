//! The scheduler that makes every choice in turn.
//!
//! At a choice that it has not been given, it lists the options and blocks the step. `explore` then
//! takes the step again with each option.

use super::Unresolved;
use crate::prove::pinned::{Truth, truth};
use crate::semantics::{Configuration, Evaluator, Halt, Scheduler, State, Value};
use crate::solve::Solver;
use crate::text::limits;
use crate::trusted::logic::{Command, Judgement, Map, Name, Role, Substitution, Term, Var};
use std::collections::VecDeque;

#[derive(Clone)]
pub enum Decision {
    Pick(usize),
    Successor(Vec<Value>),
}

pub struct Exhaustive<'a, 's> {
    pub judgement: &'a Judgement,
    pub solver: &'a mut Solver<'s>,
    /// The bodies that calls run. If there are any, only an endless run is looked for.
    pub bodies: Map<Name, Command>,
    /// What the present case assumes of division by zero.
    pub assumed: Term,
    /// The first formula that this assumption has left open.
    pub open_formula: Option<Term>,
    /// The decisions for the present step.
    pub decisions: VecDeque<Decision>,
    /// The options at the choice that has blocked the present step.
    pub options: Vec<Decision>,
    /// Why some run was not followed to its end.
    pub gap: Option<Unresolved>,
    /// Of all runs in all cases: the steps, and the statements that chose new values.
    pub steps: usize,
    pub choices: usize,
    /// How many queries the solver has left undecided. Each may have taken the whole timeout.
    pub undecided: usize,
}

impl<'a, 's> Exhaustive<'a, 's> {
    pub fn new(judgement: &'a Judgement, solver: &'a mut Solver<'s>) -> Self {
        Exhaustive {
            judgement,
            solver,
            bodies: Map::default(),
            assumed: Term::bool(true),
            open_formula: None,
            decisions: VecDeque::new(),
            options: Vec::new(),
            gap: None,
            steps: 0,
            choices: 0,
            undecided: 0,
        }
    }

    pub fn may_ask(&mut self) -> Result<(), Halt> {
        let is_within = self.undecided < limits::COUNTEREXAMPLE_UNDECIDED;
        if is_within { Ok(()) } else { Err(self.give_up(Unresolved::Formula)) }
    }

    /// Notes why a run is not followed further.
    pub fn give_up(&mut self, gap: Unresolved) -> Halt {
        self.gap = Some(gap);
        Halt::Undecided
    }
}

impl Scheduler for Exhaustive<'_, '_> {
    fn evaluator<'a>(&'a self, state: &'a State) -> Evaluator<'a> {
        Evaluator::new(self.solver.functions(), state)
    }

    fn pick(&mut self, options: usize) -> Result<usize, Halt> {
        if let Some(Decision::Pick(option)) = self.decisions.pop_front() {
            return Ok(option);
        }
        self.options = (0..options).map(Decision::Pick).collect();
        Err(Halt::Blocked)
    }

    fn successor(
        &mut self,
        targets: &[Var],
        relation: &Term,
        before: &Configuration,
    ) -> Result<Vec<Value>, Halt> {
        if let Some(Decision::Successor(values)) = self.decisions.pop_front() {
            return Ok(values);
        }
        let successors = self.successors(targets, relation, before);
        self.options = successors.into_iter().map(Decision::Successor).collect();
        Err(Halt::Blocked)
    }

    fn body(&self, procedure: &str) -> Option<Command> {
        self.bodies.get(procedure).cloned()
    }

    fn decide(&mut self, formula: &Term, state: &State) -> Result<bool, Halt> {
        self.may_ask()?;
        match truth(formula, &self.assumed, state, self.solver) {
            Truth::Known(truth) => return Ok(truth),
            Truth::Open if self.open_formula.is_none() => {
                // With values for its variables, the formula means the same in every later state.
                let variables = formula.variables().into_iter();
                let varying = variables.filter(|x| x.role() != Role::Constant);
                let values = varying.map(|x| (x.clone(), state.get(&x).literal())).collect();
                self.open_formula = Some(formula.substitute(&Substitution(values)));
            }
            Truth::Open => {}
            Truth::Undecided => self.undecided += 1,
        }
        Err(self.give_up(Unresolved::Formula))
    }
}
