//! Collects the automaton of a loop, and turns it into the guarded trace of the invariant.

use super::equations;
use crate::trusted::logic::{Edge, Map, Name, Op, StateId, Term, Trace};

pub const START: StateId = StateId(0);
/// An automaton with up to this many states becomes regular expressions, if those are short.
const FEW_STATES: usize = 16;
/// An expression is short if it has at most this many symbols more than the edges have together.
const SHORT_EXPRESSION: u32 = 24;

/// Each case has a node. The others are the start, and places in the body where paths meet.
#[derive(Default)]
pub struct CaseGraph {
    names: Vec<Name>,
    edges: Vec<Edge>,
    /// In the order in which they were reached.
    cases: Vec<Term>,
    nodes: Map<Term, StateId>,
    explored: usize,
}

/// A name such as `state_3` or `not_ready`, for a case that is that simple.
fn name_of(case: &Term) -> Option<String> {
    match (case.op(), case.args()) {
        (Op::Var(variable), _) => Some(variable.name.to_string()),
        (Op::Int(_, Some(name)), _) if name.chars().all(|c| c.is_alphanumeric() || c == '_') => {
            Some(name.to_string())
        }
        (Op::Int(number, _), _) => Some(number.to_string().replace('-', "minus_")),
        (Op::Not, [flag]) => Some(format!("not_{}", name_of(flag)?)),
        (Op::Eq, [x, _]) if !matches!(x.op(), Op::Var(_)) => None,
        (Op::Eq | Op::And, parts @ [_, ..]) => {
            Some(parts.iter().map(name_of).collect::<Option<Vec<_>>>()?.join("_"))
        }
        _ => None,
    }
}

impl CaseGraph {
    pub fn new() -> CaseGraph {
        CaseGraph { names: vec!["entry".into()], ..CaseGraph::default() }
    }

    pub fn cases(&self) -> &[Term] {
        &self.cases
    }

    fn node(&mut self, name: Option<String>) -> StateId {
        let mut name = name.unwrap_or_else(|| format!("s{}", self.names.len()));
        while self.names.iter().any(|taken| **taken == name) {
            name.push('_');
        }
        self.names.push(name.into());
        StateId(self.names.len() - 1)
    }

    pub fn inner_node(&mut self) -> StateId {
        self.node(None)
    }

    pub fn node_of(&mut self, case: &Term) -> StateId {
        if let Some(&node) = self.nodes.get(case) {
            return node;
        }
        let node = self.node(name_of(case));
        self.nodes.insert(case.clone(), node);
        self.cases.push(case.clone());
        node
    }

    pub fn next_unexplored(&mut self) -> Option<(Term, StateId)> {
        let case = self.cases.get(self.explored)?;
        self.explored += 1;
        Some((case.clone(), self.nodes[case]))
    }

    pub fn connect(&mut self, from: StateId, trace: Trace, to: StateId) {
        let is_idle = from == to && trace.is_epsilon();
        if !is_idle {
            self.edges.push(Edge { from, trace, to });
        }
    }

    /// The trace with one option for each case that is reached: the words that lead to it, guarded
    /// by the case. The options follow the user's order in `listed`.
    pub fn into_trace(self, listed: &[Term]) -> Trace {
        let CaseGraph { names, edges, mut cases, nodes, .. } = self;
        if cases.is_empty() {
            return Trace::never();
        }
        cases.sort_by_cached_key(|case| listed.iter().position(|other| other == case));
        let limit = edges
            .iter()
            .fold(SHORT_EXPRESSION, |size, edge| size.saturating_add(edge.trace.size()));
        if names.len() <= FEW_STATES
            && let Some(words) = equations::solve(names.len(), &edges, limit)
        {
            return Trace::choice(cases.iter().map(|case| words[nodes[case].0].when(case)));
        }
        let automaton =
            Trace::automaton(names, START, cases.iter().map(|case| nodes[case]).collect(), edges);
        Trace::choice(cases.iter().map(|case| automaton.reach(nodes[case]).when(case)))
    }
}
