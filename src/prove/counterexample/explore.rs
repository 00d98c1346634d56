//! Follows all runs from one state, breadth first, and looks for one that breaks the judgement.

use super::graph::{RunGraph, VertexId};
use super::scheduler::Exhaustive;
use super::{Unconvincing, Unresolved};
use crate::semantics::{Configuration, Effect, Fingerprint, Halt, Scheduler, State};
use crate::text::limits;
use crate::trusted::logic::{Command, Kind, Map, Name, Set, Trace};
use crate::trusted::regular::shortest_difference;
use std::collections::VecDeque;

/// To copy a stack of this height counts as a step.
const DEPTH_PER_STEP: usize = 16;

#[derive(Clone)]
struct PartialRun {
    configuration: Configuration,
    /// The precondition's trace, and then what each statement has emitted.
    trace: Trace,
    emissions: usize,
    /// Where the run last tested a loop.
    last_test: Option<VertexId>,
    /// The calls that the run is in, innermost last.
    calls: Vec<VertexId>,
}

/// The search is over, since some run breaks the judgement.
struct Broken;

struct BreadthFirst<'e, 'a, 's> {
    scheduler: &'e mut Exhaustive<'a, 's>,
    queue: VecDeque<PartialRun>,
    graph: RunGraph,
    /// The tests of loops that some run has reached, each with that run's trace.
    seen: Set<(VertexId, Trace)>,
    /// A state in which a run has stopped.
    ending: Option<State>,
}

impl Exhaustive<'_, '_> {
    /// Succeeds if some run aborts, ends outside the postcondition, or is endless although the
    /// judgement is total. If there are `bodies` for calls to run, only an endless run counts.
    pub fn explore(
        &mut self,
        start: &State,
        bodies: Map<Name, Command>,
    ) -> Result<(), Unconvincing> {
        let judgement = self.judgement;
        (self.bodies, self.gap) = (bodies, None);
        let Ok(trace) = self.plain_trace(&judgement.pre.trace, start) else {
            return Err(Unconvincing::Unknown(Unresolved::Start));
        };
        let configuration = Configuration::new(&judgement.command, start.clone());
        let first =
            PartialRun { configuration, trace, emissions: 0, last_test: None, calls: vec![] };
        let (queue, graph, seen) = ([first].into(), RunGraph::default(), Set::default());
        let mut search = BreadthFirst { scheduler: self, queue, graph, seen, ending: None };
        while let Some(run) = search.queue.pop_front() {
            if let Err(Broken) = search.extend(run) {
                return Ok(());
            }
        }
        if judgement.is_total() && search.graph.has_cycle() {
            return Ok(());
        }
        let right = Unconvincing::RunsAreRight(search.ending);
        Err(self.gap.map_or(right, Unconvincing::Unknown))
    }
}

/// How many steps it counts to compare a run's trace with another. A factor that is no single event
/// may be empty, and then all later factors are visited from it.
fn comparison_steps(trace: &Trace) -> usize {
    let factors = trace.factors();
    let compound = factors.iter().filter(|factor| factor.term().event_name().is_none()).count();
    (trace.size() as usize + compound * compound) / 4
}

impl BreadthFirst<'_, '_, '_> {
    /// Counts steps, and says whether they are within the limit.
    fn spend(&mut self, steps: usize) -> bool {
        self.scheduler.steps += steps;
        let is_within = self.scheduler.steps <= limits::COUNTEREXAMPLE_STEPS;
        if !is_within {
            self.scheduler.give_up(Unresolved::TooManySteps);
        }
        is_within
    }

    fn checks_contracts(&self) -> bool {
        self.scheduler.bodies.is_empty()
    }

    /// Queues each way in which the run can go on by one step.
    fn extend(&mut self, mut run: PartialRun) -> Result<(), Broken> {
        if !self.spend(1) {
            return Ok(());
        }
        let Some(command) = run.configuration.advance() else {
            let is_broken = self.checks_contracts() && self.ends_wrong(run) == Ok(true);
            return if is_broken { Err(Broken) } else { Ok(()) };
        };
        let is_new = self.graph.is_full() || self.add_to_graph(&mut run, &command);
        if self.scheduler.judgement.is_total() && self.graph.has_new_cycle() {
            return Err(Broken);
        }
        if is_new { self.step_each_way(run, &command) } else { Ok(()) }
    }

    /// Notes a loop's test or a call. False if an earlier run stands for this run from here on.
    fn add_to_graph(&mut self, run: &mut PartialRun, command: &Command) -> bool {
        run.calls.truncate(run.configuration.active_calls);
        match command.kind() {
            Kind::While(_) => {
                let fingerprint = run.configuration.fingerprint(command);
                let vertex = self.graph.add_edge(run.last_test, fingerprint);
                run.last_test = Some(vertex);
                return self.seen.insert((vertex, run.trace.clone()));
            }
            // A call that leads to itself in the same state, before it returns, can do so for ever.
            Kind::Statement(statement)
                if statement.call().is_some() && !self.checks_contracts() =>
            {
                let caller = run.calls.last().copied();
                let fingerprint = Fingerprint::new(command, &run.configuration.state);
                run.calls.push(self.graph.add_edge(caller, fingerprint));
            }
            _ => {}
        }
        true
    }

    fn step_each_way(&mut self, run: PartialRun, command: &Command) -> Result<(), Broken> {
        let mut attempts = VecDeque::from([(run, VecDeque::new())]);
        let mut outcomes = Vec::new();
        while let Some((mut run, decisions)) = attempts.pop_front() {
            self.scheduler.decisions = decisions.clone();
            match run.configuration.step(command, self.scheduler) {
                Ok(Effect::Tested(outcome)) if outcomes.contains(&outcome) => continue,
                Ok(Effect::Tested(outcome)) => outcomes.push(outcome),
                Ok(Effect::Emitted(trace)) if !trace.is_epsilon() && self.checks_contracts() => {
                    run.trace = run.trace.then(&trace);
                    run.emissions += 1;
                }
                Ok(Effect::Emitted(_) | Effect::Silent) => {}
                Err(Halt::Aborted) if self.checks_contracts() => return Err(Broken),
                Err(Halt::Aborted) => continue,
                Err(Halt::Undecided) => {
                    self.scheduler.gap.get_or_insert(Unresolved::Value);
                    continue;
                }
                Err(Halt::Blocked) => {
                    for option in std::mem::take(&mut self.scheduler.options) {
                        if self.spend(decisions.len() + run.configuration.depth() / DEPTH_PER_STEP)
                        {
                            let longer = decisions.iter().cloned().chain([option]).collect();
                            attempts.push_back((run.clone(), longer));
                        }
                    }
                    continue;
                }
            }
            if run.emissions > limits::COUNTEREXAMPLE_EMISSIONS {
                self.scheduler.give_up(Unresolved::TooManySteps);
            } else {
                self.queue.push_back(run);
            }
        }
        Ok(())
    }

    /// Whether a run that has stopped is outside the postcondition or its trace.
    fn ends_wrong(&mut self, run: PartialRun) -> Result<bool, Halt> {
        let (post, state) = (&self.scheduler.judgement.post, run.configuration.state);
        if !self.scheduler.holds(&post.formula, &state)? {
            return Ok(true);
        }
        let allowed = self.scheduler.plain_trace(&post.trace, &state)?;
        let emitted = Trace::cat(&run.trace.factors());
        self.scheduler.steps += comparison_steps(&emitted);
        let forbidden_word = shortest_difference(&emitted, &allowed, limits::STEPS_PER_SECOND)
            .map_err(|_| self.scheduler.give_up(Unresolved::Traces))?;
        self.ending.get_or_insert(state);
        Ok(forbidden_word.is_some())
    }
}
