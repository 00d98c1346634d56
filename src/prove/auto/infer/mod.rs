//! Infers a loop's invariant from `cases` or `split`. The cases are the states of an automaton, and what the body
//! can emit between two of them is an edge. The kernel checks the result like any other invariant.

mod actions;
mod cases;
mod equations;
mod explore;
mod graph;
mod state;

pub use cases::Cases;

use crate::solve::Solver;
use crate::text::{Span, limits};
use crate::trusted::logic::{Assertion, Loop, Map, Role, Set, Substitution, Term, Trace, Var, may};
use crate::trusted::solver::Facts;
use actions::{Move, moves_of, unknown_like};
use explore::Path;
use graph::{Graph, START};
use state::{Background, State, add_related};

/// Why there is no invariant.
type Inferred<T> = Result<T, String>;

pub struct Inference<'i, 's> {
    solver: &'i mut Solver<'s>,
    facts: &'i Facts,
    /// The guards that some trace will ask about.
    guards: Vec<Term>,
    doubts: &'i mut Doubts,
    background: Background,
    /// Where the cases of the loop at hand are written.
    span: Span,
    is_satisfiable: Map<Term, bool>,
}

/// How a loop is entered.
pub struct Entry {
    pub known: Term,
    /// For each variable that the loop changes, a name for its value at the entry.
    pub saved: Substitution,
    /// Whether anything after the loop can tell which case it was entered in.
    pub is_traceable: bool,
}

#[derive(Default)]
pub struct Doubts {
    pub undecided: Undecided,
    pub first: Option<Doubt>,
}

/// What becomes of an edge that some state may take, or may not.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Undecided {
    #[default]
    Kept,
    LeftOut,
}

#[derive(Clone)]
pub struct Doubt {
    pub span: Span,
    pub reason: String,
}

/// One iteration of a loop.
struct Iteration<'l> {
    cases: Cases<'l>,
    /// The written invariant, and the test.
    condition: Term,
    moves: Vec<Move>,
    /// The variables that matter at its start.
    reads: Set<Var>,
}

/// Some of the ways to enter a loop. They get an automaton of their own.
struct Start {
    /// Tells them from the others, before and during the loop.
    condition: Term,
    cases: Vec<Term>,
}

/// The invariant that is written, with what the loop's notation implies.
pub fn given_invariant(repeat: &Loop) -> Assertion {
    match &repeat.invariant {
        Some((written, _)) => written.with_formula(&repeat.implied.and(&written.formula)),
        None => Assertion::of(&repeat.implied),
    }
}

impl Entry {
    /// Whether the values that are about to change are related to past events, or to a value that stays.
    pub fn is_traceable(known: &Assertion, changed: &[Var]) -> bool {
        let mut related: Set<Var> = changed.iter().cloned().collect();
        add_related(&mut related, &known.formula.conjuncts());
        related.len() > changed.len() || known.trace.mentions(changed)
    }
}

impl<'i, 's> Inference<'i, 's> {
    pub fn new(
        solver: &'i mut Solver<'s>,
        facts: &'i Facts,
        guards: Vec<Term>,
        doubts: &'i mut Doubts,
    ) -> Self {
        let functions = solver.functions().clone();
        let bodies = functions.values().map(|function| &function.body);
        let variables = facts.formulas.iter().chain(bodies).flat_map(Term::variables);
        let constants = variables.filter(|x| x.role() == Role::Constant).collect();
        let background = Background { functions, constants };
        Inference {
            solver,
            facts,
            guards,
            doubts,
            background,
            span: Span::default(),
            is_satisfiable: Map::default(),
        }
    }

    /// What holds at each test of the loop, beside the written invariant.
    pub fn invariant(&mut self, repeat: &Loop, entry: &Entry) -> Inferred<Assertion> {
        let Some(cases) = Cases::of(repeat) else { return Ok(given_invariant(repeat)) };
        let outer = std::mem::replace(&mut self.span, cases.span());
        let mut reads: Set<Var> = cases.variables().collect();
        let moves = moves_of(&repeat.body, &mut reads);
        let condition = given_invariant(repeat).formula.and(&may(&repeat.test, true));
        reads.extend(condition.variables().into_iter().chain(cases.variables()));
        let iteration = Iteration { cases, condition, moves, reads };

        let mut related = iteration.reads.clone();
        let mut known = entry.known.conjuncts();
        add_related(&mut related, &[&known[..], &self.facts.formulas].concat());
        known.retain(|formula| self.background.bears_on(formula, &related));
        let known = Term::all(known);
        let changed: Vec<Var> = entry.saved.0.iter().map(|(x, _)| x.clone()).collect();
        let matters =
            |guard: &&Term| !guard.mentions(&changed) && self.background.bears_on(guard, &related);
        let guards: Vec<Term> = self.guards.iter().filter(matters).cloned().collect();

        let (mut reached, mut options, mut size) = (Vec::new(), Vec::new(), 0);
        for start in self.starts(&iteration, &known, &guards, entry)? {
            let stable = known.substitute(&entry.saved).and(&start.condition);
            let graph = self.automaton(&iteration, &stable, &start.cases)?;
            size += graph.cases().len();
            if size > limits::INFERRED_STATES {
                return Err(format!(
                    "its automata have more than {} states",
                    limits::INFERRED_STATES
                ));
            }
            reached.push(start.condition.and(&Term::any(graph.cases().iter().cloned())));
            let trace = graph.into_trace(cases.listed());
            options.push(if start.condition.is_true() {
                trace
            } else {
                trace.when(&start.condition)
            });
        }
        self.span = outer;
        let formula =
            if matches!(cases, Cases::Split(..)) { Term::any(reached) } else { Term::bool(true) };
        Ok(Assertion::new(&formula, &Trace::choice(options)))
    }

    /// Keeps apart the values of the guards, and the cases, that the loop can be entered with.
    fn starts(
        &mut self,
        iteration: &Iteration,
        known: &Term,
        guards: &[Term],
        entry: &Entry,
    ) -> Inferred<Vec<Start>> {
        let mut live = iteration.reads.clone();
        live.extend(guards.iter().flat_map(Term::variables));
        let Some(state) = self.state_where(known, &live) else { return Ok(Vec::new()) };
        let mut starts = Vec::new();
        for (condition, state) in self.regions(state, guards) {
            let cases = self.cases_in(iteration.cases, &state)?;
            if cases.len() == 1 || !entry.is_traceable {
                starts.push(Start { condition, cases });
                continue;
            }
            for case in cases {
                starts.push(Start {
                    condition: condition.and(&case.substitute(&entry.saved)),
                    cases: vec![case],
                });
            }
        }
        Ok(starts)
    }

    /// Cuts the state into parts in which each guard has one value. Each comes with what tells it from the others.
    fn regions(&mut self, state: State, guards: &[Term]) -> Vec<(Term, State)> {
        let mut regions = vec![(Term::bool(true), state)];
        for guard in guards {
            if regions.len() > limits::INFERRED_CASES {
                self.doubt(format!(
                    "the guards after it have more than {} combinations",
                    limits::INFERRED_CASES
                ));
                break;
            }
            for (condition, state) in std::mem::take(&mut regions) {
                match (self.assume(&state, guard), self.assume(&state, &guard.not())) {
                    (Some(holds), Some(fails)) => {
                        regions.extend([
                            (condition.and(guard), holds),
                            (condition.and(&guard.not()), fails),
                        ]);
                    }
                    _ => regions.push((condition, state)),
                }
            }
        }
        regions
    }

    /// The cases that can be reached from the first ones, and the edges between them.
    fn automaton(
        &mut self,
        iteration: &Iteration,
        stable: &Term,
        first: &[Term],
    ) -> Inferred<Graph> {
        let mut graph = Graph::new();
        let Some(anywhere) = self.state_where(stable, &iteration.reads) else { return Ok(graph) };
        for case in first {
            let node = graph.node_of(case);
            graph.connect(START, Trace::epsilon(), node);
        }
        let mut cases_in: Map<State, Vec<Term>> = Map::default();
        while let Some((case, from)) = graph.next_unexplored() {
            if graph.cases().len() > limits::INFERRED_CASES.max(iteration.cases.listed().len()) {
                return Err(cases::too_many());
            }
            let Some(state) = self.assume(&anywhere, &case.and(&iteration.condition)) else {
                continue;
            };
            let path = Path { state, from, word: Trace::epsilon() };
            for Path { state, from, word } in
                self.explore(&iteration.moves, vec![path], &mut graph)?
            {
                if !cases_in.contains_key(&state) {
                    cases_in.insert(state.clone(), self.cases_in(iteration.cases, &state)?);
                }
                for case in &cases_in[&state] {
                    let to = graph.node_of(case);
                    graph.connect(from, word.clone(), to);
                }
            }
        }
        Ok(graph)
    }

    /// The states that satisfy the formula, as far as the `live` variables go.
    fn state_where(&mut self, formula: &Term, live: &Set<Var>) -> Option<State> {
        let mut variables = live.clone();
        variables.extend(formula.variables());
        // An inner loop is told of its entry by equations for the variables, so none may stand for itself.
        let value = |x: &Var| if x.role() == Role::Program { unknown_like(x) } else { x.term() };
        let values = Substitution(variables.iter().map(|x| (x.clone(), value(x))).collect());
        let mut state = self.assume(&State::new(values), formula)?;
        state.keep(live, &self.background);
        Some(state)
    }

    fn doubt(&mut self, reason: String) {
        self.doubts.first.get_or_insert(Doubt { span: self.span, reason });
    }
}
