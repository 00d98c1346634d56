//! Automata as traces. The graph of states and edges is part of the operator, and the traces on
//! the edges are its operands.

use super::{Name, Op, Shape, Term, Trace};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub usize);

/// `from -> to: trace`, with a plain trace.
#[derive(Clone)]
pub struct Edge {
    pub from: StateId,
    pub to: StateId,
    pub trace: Trace,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Graph {
    /// The name of each state.
    pub states: Vec<Name>,
    pub start: StateId,
    accepting: Vec<StateId>,
    /// From where and to where each edge leads. Sorted.
    edges: Vec<(StateId, StateId)>,
}

/// An `automaton`, or a `reach`, which is the same automaton with one other accepting state.
#[derive(Clone, Copy)]
pub struct Machine<'t> {
    pub automaton: &'t Term,
    pub graph: &'t Graph,
    pub accepting: &'t [StateId],
}

impl Graph {
    pub(super) fn edge_count(&self) -> usize {
        self.edges.len()
    }
}

impl Trace {
    pub fn automaton(
        states: Vec<Name>,
        start: StateId,
        mut accepting: Vec<StateId>,
        mut edges: Vec<Edge>,
    ) -> Trace {
        accepting.sort();
        accepting.dedup();
        edges.sort_by_key(|edge| (edge.from, edge.to));
        let graph = Graph {
            states,
            start,
            accepting,
            edges: edges.iter().map(|edge| (edge.from, edge.to)).collect(),
        };
        let operands = edges.into_iter().map(|edge| edge.trace).collect();
        Trace::new(Shape::Operator { op: Op::Automaton(Arc::new(graph)), operands })
    }

    /// The words that lead from the start of this automaton to the state.
    pub fn reach(&self, state: StateId) -> Trace {
        Trace::new(Shape::Operator { op: Op::Reach(state), operands: vec![self.clone()] })
    }
}

impl Term {
    pub fn machine(&self) -> Option<Machine<'_>> {
        match (self.op(), self.args()) {
            (Op::Automaton(graph), _) => {
                Some(Machine { automaton: self, graph, accepting: &graph.accepting })
            }
            (Op::Reach(state), [automaton]) => {
                Some(Machine { accepting: std::slice::from_ref(state), ..automaton.machine()? })
            }
            _ => None,
        }
    }
}

impl<'t> Machine<'t> {
    pub fn states(self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.graph.states.len()).map(StateId)
    }

    pub fn name(self, state: StateId) -> &'t Name {
        &self.graph.states[state.0]
    }

    /// The trace of each edge that leaves the state, and where it leads.
    pub fn edges_from(self, state: StateId) -> impl Iterator<Item = (&'t Term, StateId)> {
        let first = self.graph.edges.partition_point(|(from, _)| *from < state);
        let edges = self.graph.edges[first..].iter().take_while(move |(from, _)| *from == state);
        self.automaton.args()[first..].iter().zip(edges.map(|(_, to)| *to))
    }
}
