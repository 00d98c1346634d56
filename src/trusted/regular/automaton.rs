//! A nondeterministic finite automaton for plain traces. A node starts as a recipe, and gets its
//! edges when a search first visits it, so only the explored part is ever built.

use super::GaveUp;
use super::operators::Product;
use super::subsets::Subsets;
use crate::text::limits;
use crate::trusted::logic::{Map, Op, StateId, Term, Trace};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

pub const ACCEPT: NodeId = NodeId(0);
/// The memory that a node takes with its entries in the tables, in units of four bytes.
const NODE_SIZE: usize = 64;

/// Reads any one of the events, and goes on at `next`.
#[derive(Clone, Copy)]
pub struct Read<'t> {
    pub events: &'t [Term],
    pub next: NodeId,
}

pub(super) enum NfaNode<'t> {
    Accept,
    Read(Read<'t>),
    /// Goes to any of these without reading.
    Fork(Vec<NodeId>),
    /// Becomes a `Read` or a `Fork`, by its recipe, when it is first visited.
    Unbuilt,
}

/// Describes a node: it reads a word of `fragment`, and goes on at `next`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Recipe<'t> {
    pub fragment: Fragment<'t>,
    pub next: NodeId,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Fragment<'t> {
    Trace(&'t Term),
    /// An `automaton` or a `reach`, started in this state.
    State(&'t Term, StateId),
    Product(Product),
}

pub struct Nfa<'t> {
    pub(super) nodes: Vec<NfaNode<'t>>,
    pub(super) recipes: Vec<Option<Recipe<'t>>>,
    by_recipe: Map<Recipe<'t>, NodeId>,
    /// For each node, the last search that visited it.
    visited: Vec<u32>,
    searches: u32,
    pub(super) subsets: Subsets,
    /// Whether some word leads from a node to `ACCEPT`, for the nodes where that is known.
    pub(super) live: Map<NodeId, bool>,
    pub(super) product_edges: usize,
    /// The memory in use, in units of four bytes.
    pub(super) memory: usize,
    pub(super) steps_left: usize,
}

impl NodeId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl<'t> Nfa<'t> {
    /// A search gives up after about this many steps, or with too many edges or too much memory.
    pub fn new(steps: usize) -> Nfa<'t> {
        Nfa {
            nodes: vec![NfaNode::Accept],
            recipes: vec![None],
            by_recipe: Map::default(),
            visited: vec![0],
            searches: 0,
            subsets: Subsets::default(),
            live: Map::default(),
            product_edges: 0,
            memory: 0,
            steps_left: steps,
        }
    }

    /// The node whose words are those of a plain trace.
    pub fn start(&mut self, trace: &'t Trace) -> NodeId {
        self.node_for(Fragment::Trace(trace.term()), ACCEPT)
    }

    pub(super) fn spend(&mut self, steps: usize) -> Result<(), GaveUp> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(GaveUp::Steps)?;
        if self.memory > limits::SEARCH_WORDS { Err(GaveUp::Memory) } else { Ok(()) }
    }

    pub(super) fn add(&mut self, node: NfaNode<'t>) -> NodeId {
        self.memory += NODE_SIZE;
        self.nodes.push(node);
        self.recipes.push(None);
        self.visited.push(0);
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// The node that reads a word of `fragment` and then goes on at `next`.
    pub(super) fn node_for(&mut self, fragment: Fragment<'t>, next: NodeId) -> NodeId {
        let recipe = Recipe { fragment, next };
        if let Some(&known) = self.by_recipe.get(&recipe) {
            return known;
        }
        let node = self.add(NfaNode::Unbuilt);
        self.recipes[node.index()] = Some(recipe.clone());
        self.by_recipe.insert(recipe, node);
        node
    }

    /// Builds the node `this` from the outermost operator of `trace`.
    fn build_trace(
        &mut self,
        this: NodeId,
        trace: &'t Term,
        next: NodeId,
    ) -> Result<NfaNode<'t>, GaveUp> {
        let is_event = |term: &Term| term.event_name().is_some();
        let targets = match (trace.op(), trace.args()) {
            (Op::Event(_), _) => {
                return Ok(NfaNode::Read(Read { events: std::slice::from_ref(trace), next }));
            }
            (Op::Choice, events @ [_, ..]) if events.iter().all(is_event) => {
                return Ok(NfaNode::Read(Read { events, next }));
            }
            (Op::Choice, options) => {
                options.iter().map(|option| self.node_for(Fragment::Trace(option), next)).collect()
            }
            (Op::Cat, factors) => vec![self.sequence(factors, next)],
            (Op::Optional, [inner]) => vec![next, self.node_for(Fragment::Trace(inner), next)],
            (Op::Star, [inner]) => vec![next, self.node_for(Fragment::Trace(inner), this)],
            (Op::Plus, [inner]) => {
                let again = self.add(NfaNode::Fork(vec![next, this]));
                vec![self.node_for(Fragment::Trace(inner), again)]
            }
            _ => vec![self.operator(trace, next)?],
        };
        Ok(NfaNode::Fork(targets))
    }

    /// The node that reads a word of each factor in turn, and then goes on at `next`.
    pub(super) fn sequence(&mut self, factors: &'t [Term], mut next: NodeId) -> NodeId {
        for run in factors.chunk_by(|a, b| a == b).rev() {
            let after_run = next;
            for factor in run {
                // `U? U? U?` is read as `(U (U U?)?)?`, or `U{0,n}` would take quadratic time.
                if let (Op::Optional, [inner], 2..) = (factor.op(), factor.args(), run.len()) {
                    let once_more = self.node_for(Fragment::Trace(inner), next);
                    next = self.add(NfaNode::Fork(vec![after_run, once_more]));
                } else {
                    next = self.node_for(Fragment::Trace(factor), next);
                }
            }
        }
        next
    }

    /// The ε-closure: the nodes that read or accept, among those that `pending` reaches without
    /// reading. A node may be listed twice, because building a product starts a nested search.
    pub fn closure(&mut self, mut pending: Vec<NodeId>) -> Result<Vec<NodeId>, GaveUp> {
        self.searches += 1;
        let (search, mut found, mut steps) = (self.searches, Vec::new(), 1);
        while let Some(node) = pending.pop() {
            steps += 1;
            if std::mem::replace(&mut self.visited[node.index()], search) == search {
                continue;
            }
            if let NfaNode::Unbuilt = self.nodes[node.index()]
                && let Some(Recipe { fragment, next }) = self.recipes[node.index()].clone()
            {
                self.spend(NODE_SIZE)?;
                self.nodes[node.index()] = match fragment {
                    Fragment::Trace(trace) => self.build_trace(node, trace, next)?,
                    Fragment::State(trace, state) => {
                        NfaNode::Fork(self.edges_from(trace, state, next))
                    }
                    Fragment::Product(product) => NfaNode::Fork(self.moves_of(&product, next)?),
                };
            }
            match &self.nodes[node.index()] {
                NfaNode::Fork(targets) => pending.extend(targets.iter().rev()),
                _ => found.push(node),
            }
        }
        self.spend(steps)?;
        Ok(found)
    }

    /// What a node of a closure reads. None for `ACCEPT`.
    pub fn read(&self, node: NodeId) -> Option<Read<'t>> {
        if let NfaNode::Read(read) = self.nodes[node.index()] { Some(read) } else { None }
    }
}
