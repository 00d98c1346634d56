//! Checks a `counterexample`: its state must have the precondition and obey the axioms, and some
//! run from it must break the judgement. The kernel has no part in this, so it is trusted code.
//!
//! A state does not say what `x / 0` is. Where that decides a formula, the check splits into two
//! cases: one assumes the formula, the other its negation. The state is a counterexample if it is
//! one in some case, and is none if it is none in every case.

mod explore;
mod graph;
mod scheduler;
mod successors;

use crate::language::resolve::{Binding, Module};
use crate::semantics::{Evaluator, Scheduler, State, Subjects, Value, axioms_about};
use crate::solve::Solver;
use crate::text::limits;
use crate::trusted::kernel::{ClaimId, Environment, Proposition, Status};
use crate::trusted::logic::{Command, Functions, Judgement, Map, Name, Term, Type};
use scheduler::Exhaustive;

/// Why a state is not shown to be a counterexample.
pub enum Unconvincing {
    /// This axiom is false in the state.
    Axiom(Name),
    /// This conjunct of the precondition is false in the state.
    Precondition(Term),
    /// With a state in which some run stops, if there is one.
    RunsAreRight(Option<State>),
    Unknown(Unresolved),
}

/// What kept the check from an answer.
#[derive(Clone, Copy)]
pub enum Unresolved {
    GivenValue,
    /// The precondition or an axiom was not decided.
    Start,
    Formula,
    Value,
    Traces,
    TooManySteps,
    TooManyChoices,
    TooManySuccessors,
    TooManyCases,
}

/// A state that was offered, and why it does not convince.
pub struct Unconfirmed {
    pub start: State,
    pub reason: Unconvincing,
}

impl Unconfirmed {
    pub fn status(&self) -> Status {
        let is_unknown = matches!(self.reason, Unconvincing::Unknown(_));
        if is_unknown { Status::Unknown } else { Status::Rejected }
    }
}

impl Unconvincing {
    /// How far the check came. Of several cases, the one that came farthest is reported.
    fn progress(&self) -> u8 {
        match self {
            Unconvincing::Axiom(_) => 0,
            Unconvincing::Precondition(_) => 1,
            Unconvincing::RunsAreRight(_) => 2,
            Unconvincing::Unknown(_) => 3,
        }
    }
}

/// Records the claim in the environment if its state is a counterexample.
pub fn check(
    module: &Module,
    claim: ClaimId,
    judgement: &Judgement,
    given: &[Binding],
    solver: &mut Solver,
    environment: &mut Environment,
) -> Result<(), Box<Unconfirmed>> {
    let Some(start) = state_of(given, solver.functions()) else {
        let reason = Unconvincing::Unknown(Unresolved::GivenValue);
        return Err(Box::new(Unconfirmed { start: State::default(), reason }));
    };
    let bodies = bodies_to_follow(judgement, environment);
    let scheduler = Exhaustive::new(judgement, solver);
    let mut cases = CaseSplit { scheduler, axioms: module.axioms(), bodies, start, splits: 0 };
    let verdict = cases.check(Term::bool(true));
    verdict.map_err(|reason| Box::new(Unconfirmed { start: cases.start, reason }))?;
    environment.record_breaking_run(claim);
    Ok(())
}

fn state_of(given: &[Binding], functions: &Functions) -> Option<State> {
    let mut state = State { division_is_open: true, ..State::default() };
    let empty = state.clone();
    let mut evaluator = Evaluator::new(functions, &empty).aborting();
    for Binding { variable, values } in given {
        let value = if variable.ty() == Type::Array {
            let cell = |(at, value): (usize, &Term)| Some((at.into(), evaluator.int(value).ok()?));
            Value::array(values.iter().enumerate().map(cell).collect::<Option<Vec<_>>>()?)
        } else {
            evaluator.value(values.last()?).ok()?
        };
        state.variables.insert(variable.clone(), value);
    }
    Some(state)
}

/// The implementations that a total judgement leads to, unless they are all proved to stop.
fn bodies_to_follow(judgement: &Judgement, environment: &Environment) -> Map<Name, Command> {
    let declarations = environment.declarations();
    let is_proved = |name: &Name| {
        declarations.claims.iter_enumerated().any(|(id, claim)| {
            let is_its_proof = matches!(claim.states, Proposition::Implementation);
            is_its_proof && claim.name == *name && environment.basis(id).status() == Status::Proved
        })
    };
    let (mut bodies, mut all_stop) = (Map::default(), true);
    for name in declarations.dependencies(&[], &[&judgement.command]).procedures {
        if let Some(implementation) = declarations.implementations.0.get(&name) {
            all_stop &= implementation.procedure.stops && is_proved(&name);
            bodies.insert(name, implementation.body.clone());
        }
    }
    if judgement.is_total() && !all_stop { bodies } else { Map::default() }
}

struct CaseSplit<'a, 's> {
    scheduler: Exhaustive<'a, 's>,
    axioms: Vec<(Name, Term)>,
    /// The bodies in which a run may go on for ever.
    bodies: Map<Name, Command>,
    start: State,
    splits: usize,
}

impl CaseSplit<'_, '_> {
    /// Checks the case that `assumed` describes, and splits it further if it has to.
    fn check(&mut self, assumed: Term) -> Result<(), Unconvincing> {
        self.scheduler.assumed = assumed.clone();
        let verdict = self.check_one_case();
        let open = self.scheduler.open_formula.take();
        let (Err(Unconvincing::Unknown(_)), Some(open)) = (&verdict, open) else { return verdict };
        self.splits += 1;
        if self.splits > limits::COUNTEREXAMPLE_SPLITS {
            return Err(Unconvincing::Unknown(Unresolved::TooManyCases));
        }
        let Err(if_true) = self.check(assumed.and(&open)) else { return Ok(()) };
        let Err(if_false) = self.check(assumed.and(&open.not())) else { return Ok(()) };
        Err(if if_false.progress() > if_true.progress() { if_false } else { if_true })
    }

    fn check_one_case(&mut self) -> Result<(), Unconvincing> {
        let judgement = self.scheduler.judgement;
        let mut terms = judgement.terms();
        self.check_start(judgement.pre.formula.conjuncts(), &terms)?;
        let Err(by_contracts) = self.scheduler.explore(&self.start, Map::default()) else {
            return Ok(());
        };
        if self.bodies.is_empty() {
            return Err(by_contracts);
        }
        // A contract does not say whether a call returns.
        terms.extend(self.bodies.values().flat_map(Command::terms));
        self.check_start(Vec::new(), &terms)?;
        match self.scheduler.explore(&self.start, self.bodies.clone()) {
            Err(Unconvincing::RunsAreRight(_)) => Err(by_contracts),
            by_bodies => by_bodies,
        }
    }

    /// Checks conjuncts of the precondition, and the axioms about the terms.
    fn check_start(&mut self, conjuncts: Vec<Term>, terms: &[Term]) -> Result<(), Unconvincing> {
        // A check that assumes nothing of division by zero holds whatever the axioms say of it.
        let assumes_nothing = self.scheduler.assumed.is_true();
        let subjects = if assumes_nothing { Subjects::Names } else { Subjects::NamesAndDivision };
        let functions = self.scheduler.solver.functions();
        let axioms = axioms_about(terms, subjects, self.axioms.clone(), functions);
        let axioms = axioms.into_iter().map(|(name, axiom)| (axiom, Unconvincing::Axiom(name)));
        let conjuncts =
            conjuncts.into_iter().map(|part| (part.clone(), Unconvincing::Precondition(part)));
        let mut demands: Vec<(Term, Unconvincing)> = conjuncts.chain(axioms).collect();
        // What is false in every case is the better reason, so it comes first.
        let mut evaluator = self.scheduler.evaluator(&self.start);
        demands.sort_by_cached_key(|(formula, _)| evaluator.holds(formula) != Ok(false));
        let mut verdict = Ok(());
        for (formula, fault) in demands {
            match self.scheduler.holds(&formula, &self.start) {
                Ok(true) => {}
                Ok(false) => return Err(fault),
                Err(_) => verdict = Err(Unconvincing::Unknown(Unresolved::Start)),
            }
        }
        verdict
    }
}
