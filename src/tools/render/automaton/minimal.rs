//! The smallest deterministic automaton of a trace, by the subset construction and minimisation.

use super::{Diagram, DiagramEdge, DiagramState};
use crate::text::limits;
use crate::trusted::logic::{Map, Name, Trace};
use crate::trusted::regular::{Nfa, Subset};

/// Beyond so many states, only those on the word's path are explored.
const EXPLORED_STATES: usize = 400;

/// Each event after which a word can be finished, and the state that it leads to.
type Transitions = Vec<(Name, usize)>;

struct SubsetConstruction<'t> {
    nfa: Nfa<'t>,
    events: Vec<Name>,
    /// A state has no transitions until it is explored.
    states: Vec<(Subset, Option<Transitions>)>,
    numbers: Map<Subset, usize>,
}

impl SubsetConstruction<'_> {
    fn number(&mut self, subset: Subset) -> usize {
        *self.numbers.entry(subset).or_insert_with(|| {
            self.states.push((subset, None));
            self.states.len() - 1
        })
    }

    fn explore(&mut self, state: usize) -> Option<&Transitions> {
        if let (subset, None) = self.states[state] {
            let mut transitions = Vec::new();
            for event in self.events.clone() {
                let next = self.nfa.step(subset, Trace::event(&event).term()).ok()?;
                if self.nfa.has_word(next).ok()? {
                    transitions.push((event, self.number(next)));
                }
            }
            self.states[state].1 = Some(transitions);
        }
        self.states[state].1.as_ref()
    }

    /// The class of each state, by Moore's refinement, numbered in order of appearance. A state
    /// that was not explored is alone in its class.
    fn classes(&self) -> Vec<usize> {
        // Refinement can take a round for each state.
        if self.states.len() > 2 * EXPLORED_STATES {
            return (0..self.states.len()).collect();
        }
        let mut classes = vec![0; self.states.len()];
        loop {
            let (mut numbers, mut refined) = (Map::default(), Vec::new());
            for (subset, transitions) in &self.states {
                let targets = transitions.iter().flatten().map(|(event, to)| (event, classes[*to]));
                let unexplored = transitions.is_none().then_some(subset);
                let behaviour = (self.nfa.accepts(*subset), Vec::from_iter(targets), unexplored);
                let unused = numbers.len();
                refined.push(*numbers.entry(behaviour).or_insert(unused));
            }
            if refined == classes {
                return classes;
            }
            classes = refined;
        }
    }
}

/// None if the search gives up.
pub(super) fn diagram(trace: &Trace, word: &[Name]) -> Option<Diagram> {
    let mut events: Vec<Name> =
        trace.events().iter().filter_map(|event| event.term().event_name()).cloned().collect();
    events.sort();
    let mut nfa = Nfa::new(limits::STEPS_PER_SECOND / 10);
    let start = nfa.start(trace);
    let start = nfa.subset(vec![start]).ok()?;
    let mut dfa = SubsetConstruction { nfa, events, states: Vec::new(), numbers: Map::default() };
    let (mut state, mut rest) = (dfa.number(start), word.iter());
    while let (transitions, Some(event)) = (dfa.explore(state)?, rest.next())
        && let Some((_, next)) = transitions.iter().find(|(name, _)| name == event)
    {
        state = *next;
    }
    for state in 0..EXPLORED_STATES {
        if state < dfa.states.len() {
            dfa.explore(state)?;
        }
    }

    let (classes, mut diagram, mut edges) = (dfa.classes(), Diagram::default(), Map::default());
    for ((subset, transitions), &from) in dfa.states.iter().zip(&classes) {
        if from == diagram.states.len() {
            let (accepts, has_hidden_edges) = (dfa.nfa.accepts(*subset), transitions.is_none());
            diagram.states.push(DiagramState { name: String::new(), accepts, has_hidden_edges });
            for (event, to) in transitions.iter().flatten() {
                edges.insert((from, event), diagram.edges.len());
                diagram.edges.push(DiagramEdge {
                    from,
                    to: classes[*to],
                    label: event.to_string(),
                });
            }
        }
    }
    for event in word {
        let Some(&edge) = edges.get(&(diagram.last, event)) else { break };
        diagram.path.push((edge, diagram.fitting));
        diagram.last = diagram.edges[edge].to;
        diagram.fitting += 1;
    }
    Some(diagram)
}
