//! The smallest deterministic automaton of an expression.

use super::{Diagram, Edge, Leg, State};
use crate::text::limits;
use crate::trusted::logic::{Map, Name, Trace};
use crate::trusted::regular::{GaveUp, Nfa, Subset};

/// Beyond so many states, only those on the word's way are followed up.
const EXPLORED_STATES: usize = 400;

struct Explorer<'t> {
    automaton: Nfa<'t>,
    events: Vec<Name>,
    states: Vec<Explored>,
    numbers: Map<Subset, usize>,
}

struct Explored {
    subset: Subset,
    /// Each event after which a word can be finished, and where it leads. None until that is explored.
    moves: Option<Vec<(Name, usize)>>,
}

impl Explorer<'_> {
    fn number(&mut self, subset: Subset) -> usize {
        *self.numbers.entry(subset).or_insert_with(|| {
            self.states.push(Explored { subset, moves: None });
            self.states.len() - 1
        })
    }

    fn moves(&mut self, state: usize) -> Result<&[(Name, usize)], GaveUp> {
        if self.states[state].moves.is_none() {
            let mut moves = Vec::new();
            for event in self.events.clone() {
                let next =
                    self.automaton.step(self.states[state].subset, Trace::event(&event).term())?;
                if self.automaton.has_word(next)? {
                    moves.push((event, self.number(next)));
                }
            }
            self.states[state].moves = Some(moves);
        }
        Ok(self.states[state].moves.as_deref().unwrap_or_default())
    }

    /// A class for each state, numbered in order of appearance (Moore's refinement). A state that was not
    /// explored is like no other.
    fn classes(&self) -> Vec<usize> {
        let mut classes = vec![0; self.states.len()];
        loop {
            let (mut numbers, mut refined) = (Map::default(), Vec::new());
            for (number, state) in self.states.iter().enumerate() {
                let behaviour: Vec<_> =
                    state.moves.iter().flatten().map(|(event, to)| (event, classes[*to])).collect();
                let identity = state.moves.is_none().then_some(number);
                let unused = numbers.len();
                refined.push(
                    *numbers
                        .entry((self.automaton.accepts(state.subset), behaviour, identity))
                        .or_insert(unused),
                );
            }
            if refined == classes {
                return classes;
            }
            classes = refined;
        }
    }
}

pub(super) fn diagram(trace: &Trace, word: &[Name]) -> Result<Diagram, GaveUp> {
    let mut events: Vec<Name> =
        trace.events().iter().filter_map(|event| event.term().event_name()).cloned().collect();
    events.sort();
    let mut automaton = Nfa::new(limits::STEPS_PER_SECOND / 10);
    let start = automaton.start(trace);
    let start = automaton.subset(vec![start])?;
    let mut explorer = Explorer { automaton, events, states: Vec::new(), numbers: Map::default() };
    let mut state = explorer.number(start);
    for event in word {
        let Some(&(_, next)) = explorer.moves(state)?.iter().find(|(name, _)| name == event) else {
            break;
        };
        state = next;
    }
    explorer.moves(state)?;
    let mut explored = 0;
    while explored < explorer.states.len().min(EXPLORED_STATES) {
        explorer.moves(explored)?;
        explored += 1;
    }
    // Refinement can take a round for each state.
    let is_small = explorer.states.len() <= 2 * EXPLORED_STATES;
    let classes = if is_small { explorer.classes() } else { (0..explorer.states.len()).collect() };

    let mut diagram = Diagram {
        states: Vec::new(),
        start: 0,
        edges: Vec::new(),
        way: Vec::new(),
        fitting: 0,
        last: 0,
    };
    let mut edge_numbers = Map::default();
    for (state, &from) in explorer.states.iter().zip(&classes) {
        if from == diagram.states.len() {
            let accepts = explorer.automaton.accepts(state.subset);
            diagram.states.push(State {
                name: String::new(),
                accepts,
                goes_on: state.moves.is_none(),
            });
            for (event, to) in state.moves.iter().flatten() {
                edge_numbers.insert((from, event), diagram.edges.len());
                diagram.edges.push(Edge { from, to: classes[*to], label: event.to_string() });
            }
        }
    }
    for (position, event) in word.iter().enumerate() {
        let Some(&edge) = edge_numbers.get(&(diagram.last, event)) else { break };
        diagram.way.push(Leg { edge, position });
        (diagram.last, diagram.fitting) = (diagram.edges[edge].to, position + 1);
    }
    Ok(diagram)
}
