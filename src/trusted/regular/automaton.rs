//! A nondeterministic automaton that is built only as far as it is explored.

use super::GaveUp;
use super::operators::Product;
use super::subsets::Subsets;
use crate::text::limits;
use crate::trusted::logic::{Map, Op, StateId, Term, Trace};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

pub const ACCEPT: NodeId = NodeId(0);
/// What a node takes with its entries in the tables, in words of four bytes.
const NODE_WORDS: usize = 64;

/// Reads any one of the events, and goes on at `next`.
#[derive(Clone, Copy)]
pub struct Read<'t> {
    pub events: &'t [Term],
    pub next: NodeId,
}

pub(super) enum Node<'t> {
    Accept,
    Read(Read<'t>),
    /// Goes to any of these without reading.
    Fork(Vec<NodeId>),
    /// It becomes one of the others, by its plan, when it is first visited.
    Planned,
}

/// Read a word of `part`, and go on at `next`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Plan<'t> {
    pub part: Part<'t>,
    pub next: NodeId,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Part<'t> {
    Trace(&'t Term),
    /// What is left of an `automaton` or a `reach` when it is in this state.
    State(&'t Term, StateId),
    Product(Product),
}

pub struct Nfa<'t> {
    pub(super) nodes: Vec<Node<'t>>,
    pub(super) plans: Vec<Option<Plan<'t>>>,
    planned: Map<Plan<'t>, NodeId>,
    /// For each node, the last search that visited it.
    visited: Vec<u32>,
    searches: u32,
    pub(super) subsets: Subsets,
    /// The nodes of which it is known whether a word leads from them to `ACCEPT`.
    pub(super) live: Map<NodeId, bool>,
    pub(super) product_edges: usize,
    /// The memory in use, in words of four bytes.
    pub(super) words: usize,
    pub(super) steps_left: usize,
}

impl NodeId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl<'t> Nfa<'t> {
    /// It gives up after about so many steps, or when it has too many edges or takes too much memory.
    pub fn new(steps: usize) -> Nfa<'t> {
        Nfa {
            nodes: vec![Node::Accept],
            plans: vec![None],
            planned: Map::default(),
            visited: vec![0],
            searches: 0,
            subsets: Subsets::default(),
            live: Map::default(),
            product_edges: 0,
            words: 0,
            steps_left: steps,
        }
    }

    /// The node whose words are those of a plain trace.
    pub fn start(&mut self, trace: &'t Trace) -> NodeId {
        self.plan(Part::Trace(trace.term()), ACCEPT)
    }

    pub(super) fn spend(&mut self, steps: usize) -> Result<(), GaveUp> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(GaveUp::Steps)?;
        if self.words > limits::SEARCH_WORDS { Err(GaveUp::Memory) } else { Ok(()) }
    }

    pub(super) fn add(&mut self, node: Node<'t>) -> NodeId {
        self.words += NODE_WORDS;
        self.nodes.push(node);
        self.plans.push(None);
        self.visited.push(0);
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// The node that reads a word of `part` and then goes on at `next`.
    pub(super) fn plan(&mut self, part: Part<'t>, next: NodeId) -> NodeId {
        let plan = Plan { part, next };
        if let Some(&known) = self.planned.get(&plan) {
            return known;
        }
        let node = self.add(Node::Planned);
        self.plans[node.index()] = Some(plan.clone());
        self.planned.insert(plan, node);
        node
    }

    fn build_trace(
        &mut self,
        this: NodeId,
        trace: &'t Term,
        next: NodeId,
    ) -> Result<Node<'t>, GaveUp> {
        let is_event = |term: &Term| term.event_name().is_some();
        let targets = match (trace.op(), trace.args()) {
            (Op::Event(_), _) => {
                return Ok(Node::Read(Read { events: std::slice::from_ref(trace), next }));
            }
            (Op::Choice, events @ [_, ..]) if events.iter().all(is_event) => {
                return Ok(Node::Read(Read { events, next }));
            }
            (Op::Choice, options) => {
                options.iter().map(|option| self.plan(Part::Trace(option), next)).collect()
            }
            (Op::Cat, factors) => vec![self.sequence(factors, next)],
            (Op::Optional, [inner]) => vec![next, self.plan(Part::Trace(inner), next)],
            (Op::Star, [inner]) => vec![next, self.plan(Part::Trace(inner), this)],
            (Op::Plus, [inner]) => {
                let again = self.add(Node::Fork(vec![next, this]));
                vec![self.plan(Part::Trace(inner), again)]
            }
            _ => vec![self.operator(trace, next)?],
        };
        Ok(Node::Fork(targets))
    }

    pub(super) fn sequence(&mut self, factors: &'t [Term], mut next: NodeId) -> NodeId {
        for run in factors.chunk_by(|a, b| a == b).rev() {
            let after_run = next;
            for factor in run {
                // `U? U? U?` is read as `(U (U U?)?)?`, so that a count does not take quadratic time.
                if let (Op::Optional, [inner], 2..) = (factor.op(), factor.args(), run.len()) {
                    let once_more = self.plan(Part::Trace(inner), next);
                    next = self.add(Node::Fork(vec![after_run, once_more]));
                } else {
                    next = self.plan(Part::Trace(factor), next);
                }
            }
        }
        next
    }

    /// The nodes that read or accept, among those that `pending` reaches without reading. An operator's search for
    /// its own nodes can make this one find a node twice.
    pub fn closure(&mut self, mut pending: Vec<NodeId>) -> Result<Vec<NodeId>, GaveUp> {
        self.searches += 1;
        let (search, mut found, mut steps) = (self.searches, Vec::new(), 1);
        while let Some(node) = pending.pop() {
            steps += 1;
            if std::mem::replace(&mut self.visited[node.index()], search) == search {
                continue;
            }
            if let Node::Planned = self.nodes[node.index()]
                && let Some(Plan { part, next }) = self.plans[node.index()].clone()
            {
                self.spend(NODE_WORDS)?;
                self.nodes[node.index()] = match part {
                    Part::Trace(trace) => self.build_trace(node, trace, next)?,
                    Part::State(trace, state) => Node::Fork(self.edges_from(trace, state, next)),
                    Part::Product(product) => Node::Fork(self.moves_of(&product, next)?),
                };
            }
            match &self.nodes[node.index()] {
                Node::Fork(targets) => pending.extend(targets.iter().rev()),
                _ => found.push(node),
            }
        }
        self.spend(steps)?;
        Ok(found)
    }

    /// What a node of a closure reads. None for `ACCEPT`.
    pub fn read(&self, node: NodeId) -> Option<Read<'t>> {
        if let Node::Read(read) = self.nodes[node.index()] { Some(read) } else { None }
    }
}
