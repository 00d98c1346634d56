//! Infers a loop's invariant from `cases` or `split`. The cases are the states of an automaton, and
//! what the body can emit between two cases is an edge. The kernel checks the result like any other
//! invariant.
//!
//! `instructions` flattens the body, and `explore` runs it from each case on the symbolic states of
//! `state`. `graph` collects the edges, and `equations` turns a small automaton into regular
//! expressions.

mod cases;
mod equations;
mod explore;
mod graph;
mod instructions;
mod state;

pub use cases::Cases;

use crate::solve::Solver;
use crate::text::{Span, limits};
use crate::trusted::logic::{
    Assertion, Has, Loop, Map, Role, Set, Substitution, Term, Trace, Var, may,
};
use crate::trusted::solver::Facts;
use explore::SymbolicPath;
use graph::{CaseGraph, START};
use instructions::{Instruction, instructions_of, unknown_like};
use state::{Background, SymbolicState, add_related};

/// The error says why no invariant could be inferred.
type Inferred<T> = Result<T, String>;

pub struct InvariantInference<'i, 's> {
    solver: &'i mut Solver<'s>,
    facts: &'i Facts,
    /// The guards of the traces that the invariant will be compared with.
    guards: Vec<Term>,
    undecided: &'i mut UndecidedEdges,
    background: Background,
    /// Where the cases of the loop at hand are written.
    span: Span,
    is_satisfiable: Map<Term, bool>,
}

/// How a loop is entered.
pub struct LoopEntry {
    pub known: Term,
    /// For each variable that the loop changes, a name for its value at the entry.
    pub saved: Substitution,
    /// Whether anything after the loop can tell which case it was entered in.
    pub case_matters: bool,
}

/// How the inference treats edges for which it cannot decide whether some state takes them.
#[derive(Default)]
pub struct UndecidedEdges {
    pub policy: EdgePolicy,
    pub first: Option<UndecidedEdge>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum EdgePolicy {
    /// The invariant is then inductive, but may allow too many words.
    #[default]
    Keep,
    /// The invariant may then not be inductive, but no failure is due to such an edge.
    Drop,
}

pub struct UndecidedEdge {
    pub span: Span,
    pub reason: String,
}

/// One iteration of a loop.
struct Iteration<'l> {
    cases: Cases<'l>,
    /// The written invariant, and the test.
    condition: Term,
    instructions: Vec<Instruction>,
    /// The variables that matter at its start.
    reads: Set<Var>,
}

/// Some of the ways to enter a loop. Each class gets an automaton of its own.
struct EntryClass {
    /// Holds for this class and no other, before and during the loop.
    condition: Term,
    /// The cases that the loop may start in.
    cases: Vec<Term>,
}

/// The written invariant, with what the loop's notation implies, such as the bounds of a `for`.
pub fn given_invariant(repeat: &Loop) -> Assertion {
    match &repeat.invariant {
        Some((written, _)) => written.with_formula(&repeat.implied.and(&written.formula)),
        None => Assertion::of(&repeat.implied),
    }
}

impl LoopEntry {
    /// Whether the case at the entry can matter later: the changing variables are related to past
    /// events, or to a variable that stays.
    pub fn case_matters(known: &Assertion, changed: &[Var]) -> bool {
        let mut related: Set<Var> = changed.iter().cloned().collect();
        add_related(&mut related, &known.formula.conjuncts());
        related.len() > changed.len() || known.trace.mentions(changed)
    }
}

impl<'i, 's> InvariantInference<'i, 's> {
    pub fn new(
        solver: &'i mut Solver<'s>,
        facts: &'i Facts,
        guards: Vec<Term>,
        undecided: &'i mut UndecidedEdges,
    ) -> Self {
        let functions = solver.functions().clone();
        let bodies = functions.values().map(|function| &function.body);
        let variables = facts.formulas.iter().chain(bodies).flat_map(Term::variables);
        let constants = variables.filter(|x| x.role() == Role::Constant).collect();
        let background = Background { functions, constants };
        InvariantInference {
            solver,
            facts,
            guards,
            undecided,
            background,
            span: Span::default(),
            is_satisfiable: Map::default(),
        }
    }

    /// What holds at each test of the loop, beside the written invariant.
    pub fn invariant(&mut self, repeat: &Loop, entry: &LoopEntry) -> Inferred<Assertion> {
        let Some(cases) = Cases::of(repeat) else { return Ok(given_invariant(repeat)) };
        let outer = std::mem::replace(&mut self.span, cases.span());
        let mut reads: Set<Var> = cases.variables().collect();
        let instructions = instructions_of(&repeat.body, &mut reads);
        let condition = given_invariant(repeat).formula.and(&may(&repeat.test, true));
        reads.extend(condition.variables().into_iter().chain(cases.variables()));
        let iteration = Iteration { cases, condition, instructions, reads };

        let mut related = iteration.reads.clone();
        let mut known = entry.known.conjuncts();
        add_related(&mut related, &[&known[..], &self.facts.formulas].concat());
        known.retain(|formula| self.background.is_relevant(formula, &related));
        let known = Term::all(known);
        let changed: Vec<Var> = entry.saved.0.iter().map(|(x, _)| x.clone()).collect();
        let matters = |guard: &&Term| {
            !guard.mentions(&changed) && self.background.is_relevant(guard, &related)
        };
        // A guard with a prime belongs to one statement, and means nothing at the loop's test.
        let unprimed = self.guards.iter().filter(|guard| !guard.has(Has::Prime));
        let guards: Vec<Term> = unprimed.filter(matters).cloned().collect();

        let (mut reached_cases, mut options, mut size) = (Vec::new(), Vec::new(), 0);
        for class in self.entry_classes(&iteration, &known, &guards, entry)? {
            let stable = known.substitute(&entry.saved).and(&class.condition);
            let graph = self.automaton(&iteration, &stable, &class.cases)?;
            size += graph.cases().len();
            if size > limits::INFERRED_STATES {
                let most = limits::INFERRED_STATES;
                return Err(format!("its automata have more than {most} states"));
            }
            reached_cases.push(class.condition.and(&Term::any(graph.cases().iter().cloned())));
            let trace = graph.into_trace(cases.listed());
            let is_only_class = class.condition.is_true();
            options.push(if is_only_class { trace } else { trace.when(&class.condition) });
        }
        self.span = outer;
        let formula = if matches!(cases, Cases::Split(..)) {
            Term::any(reached_cases)
        } else {
            Term::bool(true)
        };
        Ok(Assertion::new(&formula, &Trace::choice(options)))
    }

    /// Divides the entry states by the values of the guards, and by their case if that matters.
    fn entry_classes(
        &mut self,
        iteration: &Iteration,
        known: &Term,
        guards: &[Term],
        entry: &LoopEntry,
    ) -> Inferred<Vec<EntryClass>> {
        let mut live = iteration.reads.clone();
        live.extend(guards.iter().flat_map(Term::variables));
        let Some(state) = self.state_where(known, &live) else { return Ok(Vec::new()) };
        let mut entry_classes = Vec::new();
        for (condition, state) in self.regions(state, guards) {
            let cases = self.cases_in(iteration.cases, &state)?;
            if cases.len() == 1 || !entry.case_matters {
                entry_classes.push(EntryClass { condition, cases });
                continue;
            }
            for case in cases {
                let condition = condition.and(&case.substitute(&entry.saved));
                entry_classes.push(EntryClass { condition, cases: vec![case] });
            }
        }
        Ok(entry_classes)
    }

    /// Cuts the state into regions in which each guard has one value. Each comes with a formula
    /// that holds in no other region.
    fn regions(&mut self, state: SymbolicState, guards: &[Term]) -> Vec<(Term, SymbolicState)> {
        let mut regions = vec![(Term::bool(true), state)];
        for guard in guards {
            if regions.len() > limits::INFERRED_CASES {
                let most = limits::INFERRED_CASES;
                self.note_undecided(format!(
                    "the guards after it have more than {most} combinations"
                ));
                break;
            }
            for (condition, state) in std::mem::take(&mut regions) {
                match (self.assume(&state, guard), self.assume(&state, &guard.not())) {
                    (Some(holds), Some(fails)) => {
                        regions.push((condition.and(guard), holds));
                        regions.push((condition.and(&guard.not()), fails));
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
    ) -> Inferred<CaseGraph> {
        let mut graph = CaseGraph::new();
        let Some(anywhere) = self.state_where(stable, &iteration.reads) else { return Ok(graph) };
        for case in first {
            let node = graph.node_of(case);
            graph.connect(START, Trace::epsilon(), node);
        }
        let mut cases_in: Map<SymbolicState, Vec<Term>> = Map::default();
        while let Some((case, from)) = graph.next_unexplored() {
            if graph.cases().len() > limits::INFERRED_CASES.max(iteration.cases.listed().len()) {
                return Err(cases::too_many());
            }
            let Some(state) = self.assume(&anywhere, &case.and(&iteration.condition)) else {
                continue;
            };
            let path = SymbolicPath { state, from, word: Trace::epsilon() };
            let ends = self.explore(&iteration.instructions, vec![path], &mut graph)?;
            for SymbolicPath { state, from, word } in ends {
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

    /// The states that satisfy the formula, restricted to the `live` variables.
    fn state_where(&mut self, formula: &Term, live: &Set<Var>) -> Option<SymbolicState> {
        let mut variables = live.clone();
        variables.extend(formula.variables());
        // Equations for the variables describe an inner loop's entry, so none may be `x = x`.
        let value = |x: &Var| if x.role() == Role::Program { unknown_like(x) } else { x.term() };
        let values = Substitution(variables.iter().map(|x| (x.clone(), value(x))).collect());
        let mut state = self.assume(&SymbolicState::new(values), formula)?;
        state.keep(live, &self.background);
        Some(state)
    }

    fn note_undecided(&mut self, reason: String) {
        self.undecided.first.get_or_insert(UndecidedEdge { span: self.span, reason });
    }
}
