//! Runs a loop's body on all paths at once. Paths that reach equal states go on as one.

use super::actions::{Action, Move};
use super::equations::either;
use super::graph::{Graph, START};
use super::state::State;
use super::{Entry, Inference, Inferred, Undecided};
use crate::prove::auto::ghosts::Ghosts;
use crate::solve::Answer;
use crate::text::limits;
use crate::trusted::logic::{Command, Kind, Map, Shape, StateId, Substitution, Term, Trace};
use crate::trusted::solver::Condition;

/// Where paths meet, their words are written as one if that adds at most so many symbols. Otherwise they get a node.
const WORD_GROWTH: u32 = 16;

#[derive(Clone)]
pub struct Path {
    pub state: State,
    /// The last node that it passed, and its events since.
    pub from: StateId,
    pub word: Trace,
}

/// One path in the given state, with the words of all these.
fn joined(state: State, paths: Vec<Path>, graph: &mut Graph) -> Path {
    let from = paths[0].from;
    if paths.iter().all(|path| path.from == from) {
        let word =
            paths[1..].iter().fold(paths[0].word.clone(), |all, path| either(&all, &path.word));
        let longest = paths.iter().map(|path| path.word.size()).max().unwrap_or(0);
        if word.size() <= longest.saturating_add(WORD_GROWTH) {
            return Path { state, from, word };
        }
    }
    let node = graph.inner_node();
    for path in paths {
        graph.connect(path.from, path.word, node);
    }
    Path { state, from: node, word: Trace::epsilon() }
}

impl Inference<'_, '_> {
    pub(super) fn explore(
        &mut self,
        moves: &[Move],
        mut paths: Vec<Path>,
        graph: &mut Graph,
    ) -> Inferred<Vec<Path>> {
        for Move { action, live } in moves {
            if paths.is_empty() {
                break;
            }
            match action {
                Action::Assume(formula) => paths = self.restrict(&paths, formula),
                Action::Assign(values) => self.assign(&mut paths, values),
                Action::Emit(trace) => paths = self.emit(paths, trace),
                Action::Either(first, second) => {
                    let others = paths.clone();
                    paths = self.explore(first, paths, graph)?;
                    paths.extend(self.explore(second, others, graph)?);
                }
                Action::Restart => {
                    paths
                        .iter_mut()
                        .for_each(|path| (path.from, path.word) = (START, Trace::epsilon()));
                }
                Action::Infer(command, afterwards) => {
                    paths = self.inner_loop(paths, command, afterwards)?
                }
            }
            paths.iter_mut().for_each(|path| path.state.keep(live, &self.background));
            paths = self.merged(paths, graph);
        }
        Ok(paths)
    }

    fn merged(&mut self, paths: Vec<Path>, graph: &mut Graph) -> Vec<Path> {
        if paths.len() <= 1 {
            return paths;
        }
        let (mut groups, mut places): (Vec<Vec<Path>>, Map<State, usize>) = Default::default();
        for path in paths {
            let at = *places.entry(path.state.clone()).or_insert(groups.len());
            groups.resize_with(groups.len().max(at + 1), Vec::new);
            groups[at].push(path);
        }
        let mut paths: Vec<Path> =
            groups.into_iter().map(|same| joined(same[0].state.clone(), same, graph)).collect();
        if paths.len() <= limits::INFERRED_PATHS {
            return paths;
        }
        self.doubt(format!(
            "more than {} of its paths differ in what they know",
            limits::INFERRED_PATHS
        ));
        if self.doubts.undecided == Undecided::LeftOut {
            paths.truncate(limits::INFERRED_PATHS / 2);
            return paths;
        }
        let others: Vec<&State> = paths[1..].iter().map(|path| &path.state).collect();
        vec![joined(State::covering(&paths[0].state, &others), paths, graph)]
    }

    fn assign(&self, paths: &mut [Path], values: &Substitution) {
        paths.iter_mut().for_each(|path| path.state.assign(values, &self.background));
    }

    fn restrict(&mut self, paths: &[Path], formula: &Term) -> Vec<Path> {
        let restricted = |path: &Path| {
            Some(Path {
                state: self.assume(&path.state, formula)?,
                from: path.from,
                word: path.word.clone(),
            })
        };
        paths.iter().filter_map(restricted).collect()
    }

    fn emit(&mut self, mut paths: Vec<Path>, trace: &Trace) -> Vec<Path> {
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
                        after.extend(self.emit(
                            vec![Path { state, from: path.from, word: path.word.clone() }],
                            &plain,
                        ));
                    }
                }
                after
            }
        }
    }

    /// The inner loop gets one invariant for all the paths, as it will in the proof.
    fn inner_loop(
        &mut self,
        mut paths: Vec<Path>,
        command: &Command,
        afterwards: &Substitution,
    ) -> Inferred<Vec<Path>> {
        let Kind::While(repeat) = command.kind() else { return Ok(paths) };
        let saved = Ghosts::of(command.changes());
        let known = Term::any(paths.iter().map(|path| path.state.formula()));
        let guards = self
            .guards
            .iter()
            .filter(|guard| paths[0].state.has_values_for(guard))
            .cloned()
            .collect();
        let guards = std::mem::replace(&mut self.guards, guards);
        let invariant =
            self.invariant(repeat, &Entry { known, saved: saved.names(), is_traceable: true })?;
        self.guards = guards;
        self.assign(&mut paths, &saved.values());
        self.assign(&mut paths, afterwards);
        let paths = self.emit(paths, &invariant.trace);
        Ok(self.restrict(&paths, &invariant.formula))
    }

    /// Those of the states in which the formula holds, unless there are none.
    pub(super) fn assume(&mut self, state: &State, formula: &Term) -> Option<State> {
        let state = state.with(formula, &self.background)?;
        let known = state.known();
        if !known.is_true() && !self.is_satisfiable.contains_key(&known) {
            let is_satisfiable = self.decide(&known);
            self.is_satisfiable.insert(known.clone(), is_satisfiable);
        }
        (known.is_true() || self.is_satisfiable[&known]).then_some(state)
    }

    fn decide(&mut self, formula: &Term) -> bool {
        if let Some(is_satisfiable) = self.solver.satisfiable(self.facts, formula) {
            return is_satisfiable;
        }
        let impossible = Condition::implies(formula, &Term::bool(false));
        // What was hard once is likely to be hard again, on every path that goes on from there.
        let answer = match self.doubts.first {
            None => self.solver.decide(self.facts, &impossible),
            Some(_) => self.solver.quick_check(self.facts, &impossible),
        };
        let Answer::Undecided(doubt) = answer else { return !answer.holds() };
        self.doubt(format!(
            "the solver could not tell whether some state takes one of its paths ({})",
            doubt.reason
        ));
        self.doubts.undecided == Undecided::Kept
    }
}
