//! Runs a loop's body symbolically, on all paths at once. Paths with equal states go on as one.

use super::equations::either;
use super::graph::{CaseGraph, START};
use super::instructions::{Instruction, Operation};
use super::state::SymbolicState;
use super::{EdgePolicy, Inferred, InvariantInference, LoopEntry};
use crate::prove::auto::ghosts::Ghosts;
use crate::solve::Answer;
use crate::text::limits;
use crate::trusted::logic::{Command, Kind, Map, Shape, StateId, Substitution, Term, Trace};
use crate::trusted::solver::Condition;

/// Where paths meet, their words are joined into one expression if that adds at most this many
/// symbols. Otherwise the paths get a node in the graph.
const WORD_GROWTH: u32 = 16;

#[derive(Clone)]
pub struct SymbolicPath {
    pub state: SymbolicState,
    /// The last node that the path passed, and its events since then.
    pub from: StateId,
    pub word: Trace,
}

/// One path in the given state, with the words of all these.
fn joined(state: SymbolicState, paths: Vec<SymbolicPath>, graph: &mut CaseGraph) -> SymbolicPath {
    let from = paths[0].from;
    if paths.iter().all(|path| path.from == from) {
        let word =
            paths[1..].iter().fold(paths[0].word.clone(), |all, path| either(&all, &path.word));
        let longest = paths.iter().map(|path| path.word.size()).max().unwrap_or(0);
        if word.size() <= longest.saturating_add(WORD_GROWTH) {
            return SymbolicPath { state, from, word };
        }
    }
    let node = graph.inner_node();
    for path in paths {
        graph.connect(path.from, path.word, node);
    }
    SymbolicPath { state, from: node, word: Trace::epsilon() }
}

impl InvariantInference<'_, '_> {
    pub fn explore(
        &mut self,
        instructions: &[Instruction],
        mut paths: Vec<SymbolicPath>,
        graph: &mut CaseGraph,
    ) -> Inferred<Vec<SymbolicPath>> {
        for Instruction { operation, live } in instructions {
            if paths.is_empty() {
                break;
            }
            match operation {
                Operation::Assume(formula) => paths = self.restrict(&paths, formula),
                Operation::Assign(values) => self.assign(&mut paths, values),
                Operation::Emit(trace) => paths = self.emit(paths, trace),
                Operation::Either(first, second) => {
                    let others = paths.clone();
                    paths = self.explore(first, paths, graph)?;
                    paths.extend(self.explore(second, others, graph)?);
                }
                Operation::Restart => {
                    for path in &mut paths {
                        (path.from, path.word) = (START, Trace::epsilon());
                    }
                }
                Operation::Infer(command, afterwards) => {
                    paths = self.inner_loop(paths, command, afterwards)?
                }
            }
            paths.iter_mut().for_each(|path| path.state.keep(live, &self.background));
            paths = self.merged(paths, graph);
        }
        Ok(paths)
    }

    fn merged(&mut self, paths: Vec<SymbolicPath>, graph: &mut CaseGraph) -> Vec<SymbolicPath> {
        if paths.len() <= 1 {
            return paths;
        }
        let mut groups: Vec<Vec<SymbolicPath>> = Vec::new();
        let mut group_of = Map::default();
        for path in paths {
            let at = *group_of.entry(path.state.clone()).or_insert(groups.len());
            groups.resize_with(groups.len().max(at + 1), Vec::new);
            groups[at].push(path);
        }
        let mut paths: Vec<SymbolicPath> =
            groups.into_iter().map(|same| joined(same[0].state.clone(), same, graph)).collect();
        if paths.len() <= limits::INFERRED_PATHS {
            return paths;
        }
        let most = limits::INFERRED_PATHS;
        self.note_undecided(format!("more than {most} of its paths differ in what they know"));
        if self.undecided.policy == EdgePolicy::Drop {
            paths.truncate(most / 2);
            return paths;
        }
        let others: Vec<&SymbolicState> = paths[1..].iter().map(|path| &path.state).collect();
        vec![joined(SymbolicState::covering(&paths[0].state, &others), paths, graph)]
    }

    fn assign(&self, paths: &mut [SymbolicPath], values: &Substitution) {
        paths.iter_mut().for_each(|path| path.state.assign(values, &self.background));
    }

    fn restrict(&mut self, paths: &[SymbolicPath], formula: &Term) -> Vec<SymbolicPath> {
        let restricted = |path: &SymbolicPath| {
            let state = self.assume(&path.state, formula)?;
            Some(SymbolicPath { state, from: path.from, word: path.word.clone() })
        };
        paths.iter().filter_map(restricted).collect()
    }

    fn emit(&mut self, mut paths: Vec<SymbolicPath>, trace: &Trace) -> Vec<SymbolicPath> {
        if paths.is_empty() || trace.inhabited().is_false() {
            return Vec::new();
        } else if trace.is_plain() {
            paths.iter_mut().for_each(|path| path.word = path.word.then(trace));
            return paths;
        }
        match trace.shape() {
            Shape::Guard { trace, guard } => {
                let allowed = self.restrict(&paths, &guard);
                self.emit(allowed, &trace)
            }
            Shape::Choice(options) => {
                options.iter().flat_map(|option| self.emit(paths.clone(), option)).collect()
            }
            Shape::Cat(factors) => {
                factors.iter().fold(paths, |paths, factor| self.emit(paths, factor))
            }
            // Under a repetition a guard has the same value in each round.
            _ => {
                let (guards, mut after) = (Trace::guards(&[trace]), Vec::new());
                for path in paths {
                    for (_, state) in self.regions(path.state, &guards) {
                        let plain =
                            trace.resolve_guards(&mut |guard| self.assume(&state, guard).is_some());
                        let path = SymbolicPath { state, from: path.from, word: path.word.clone() };
                        after.extend(self.emit(vec![path], &plain));
                    }
                }
                after
            }
        }
    }

    /// The inner loop gets one invariant for all the paths, as it will in the proof.
    fn inner_loop(
        &mut self,
        mut paths: Vec<SymbolicPath>,
        command: &Command,
        afterwards: &Substitution,
    ) -> Inferred<Vec<SymbolicPath>> {
        let Kind::While(repeat) = command.kind() else { return Ok(paths) };
        let saved = Ghosts::of(command.changes());
        let known = Term::any(paths.iter().map(|path| path.state.formula()));
        let outer_guards = self.guards.clone();
        self.guards.retain(|guard| paths[0].state.has_values_for(guard));
        let entry = LoopEntry { known, saved: saved.names(), case_matters: true };
        let invariant = self.invariant(repeat, &entry)?;
        self.guards = outer_guards;
        self.assign(&mut paths, &saved.values());
        self.assign(&mut paths, afterwards);
        let paths = self.emit(paths, &invariant.trace);
        Ok(self.restrict(&paths, &invariant.formula))
    }

    /// Adds the formula to the path condition. None if that makes the condition unsatisfiable.
    pub fn assume(&mut self, state: &SymbolicState, formula: &Term) -> Option<SymbolicState> {
        let state = state.with(formula, &self.background)?;
        let known = state.known();
        if !known.is_true() && !self.is_satisfiable.contains_key(&known) {
            let is_satisfiable = self.decide(&known);
            self.is_satisfiable.insert(known.clone(), is_satisfiable);
        }
        (known.is_true() || self.is_satisfiable[&known]).then_some(state)
    }

    /// Whether the formula counts as satisfiable.
    fn decide(&mut self, formula: &Term) -> bool {
        if let Some(is_satisfiable) = self.solver.satisfiable(self.facts, formula) {
            return is_satisfiable;
        }
        let impossible = Condition::implies(formula, &Term::bool(false));
        // What was hard once is likely to be hard again, on every path that goes on from there.
        let answer = match self.undecided.first {
            None => self.solver.decide(self.facts, &impossible),
            Some(_) => self.solver.quick_check(self.facts, &impossible),
        };
        let Answer::Undecided(why) = answer else { return !answer.holds() };
        let problem = "the solver could not tell whether some state takes one of its paths";
        self.note_undecided(format!("{problem} ({})", why.reason));
        self.undecided.policy == EdgePolicy::Keep
    }
}
