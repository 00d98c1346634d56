//! Builds the NFA's nodes for `&`, `-`, `prefix` and `shuffle`, which are products of their
//! operands' nodes, and for `automaton` and `reach`, which list their states.

use super::GaveUp;
use super::automaton::{ACCEPT, Fragment, Nfa, NfaNode, NodeId, Read};
use super::subsets::Subset;
use crate::text::limits;
use crate::trusted::logic::{Op, StateId, Term};
use std::rc::Rc;

/// The position in each operand. Each operand is read on its own, and ends at `ACCEPT`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Product {
    Both(NodeId, NodeId),
    Minus(NodeId, Subset),
    Prefix(NodeId),
    Shuffle(Rc<[NodeId]>),
}

/// What a node or a product can do next.
struct Moves<'t, Next> {
    may_stop: bool,
    reads: Vec<(&'t [Term], Next)>,
}

impl<'t> Nfa<'t> {
    /// As `node_for`, for the six operators of this module. It gives up on any other.
    pub(super) fn operator(&mut self, trace: &'t Term, next: NodeId) -> Result<NodeId, GaveUp> {
        if let Some(machine) = trace.machine() {
            return Ok(self.node_for(Fragment::State(trace, machine.graph.start), next));
        }
        let operands: Vec<NodeId> = trace
            .args()
            .iter()
            .map(|operand| self.node_for(Fragment::Trace(operand), ACCEPT))
            .collect();
        let product = match (trace.op(), &operands[..]) {
            (Op::Both, &[first, second]) => Product::Both(first, second),
            (Op::Minus, &[kept, removed]) => Product::Minus(kept, self.subset(vec![removed])?),
            (Op::Prefix, &[whole]) => Product::Prefix(whole),
            (Op::Shuffle, all) => Product::Shuffle(all.into()),
            _ => return Err(GaveUp::NotPlain),
        };
        Ok(self.node_for(Fragment::Product(product), next))
    }

    pub(super) fn edges_from(
        &mut self,
        trace: &'t Term,
        state: StateId,
        next: NodeId,
    ) -> Vec<NodeId> {
        let machine = trace.machine().expect("only an automaton has states");
        let mut targets = if machine.accepting.contains(&state) { vec![next] } else { Vec::new() };
        for (label, to) in machine.edges_from(state) {
            let arrived = self.node_for(Fragment::State(trace, to), next);
            targets.push(self.node_for(Fragment::Trace(label), arrived));
        }
        targets
    }

    pub(super) fn moves_of(
        &mut self,
        product: &Product,
        next: NodeId,
    ) -> Result<Vec<NodeId>, GaveUp> {
        let moves = match product {
            Product::Both(first, second) => self.both(*first, *second)?,
            Product::Minus(kept, removed) => self.minus(*kept, *removed)?,
            Product::Prefix(whole) => self.prefix(*whole)?,
            Product::Shuffle(operands) => self.shuffle(operands)?,
        };
        let mut targets = if moves.may_stop { vec![next] } else { Vec::new() };
        for (events, product) in moves.reads {
            let next = self.node_for(Fragment::Product(product), next);
            targets.push(self.add(NfaNode::Read(Read { events, next })));
        }
        Ok(targets)
    }

    fn count_edges(&mut self, count: usize) -> Result<(), GaveUp> {
        self.product_edges += count;
        if self.product_edges > limits::PRODUCT_EDGES { Err(GaveUp::Edges) } else { Ok(()) }
    }

    fn moves(&mut self, node: NodeId) -> Result<Moves<'t, NodeId>, GaveUp> {
        let closure = self.closure(vec![node])?;
        let reads = closure.iter().filter_map(|node| self.read(*node));
        Ok(Moves {
            may_stop: closure.contains(&ACCEPT),
            reads: reads.map(|read| (read.events, read.next)).collect(),
        })
    }

    fn both(&mut self, first: NodeId, second: NodeId) -> Result<Moves<'t, Product>, GaveUp> {
        let (first, second, mut reads) = (self.moves(first)?, self.moves(second)?, Vec::new());
        for &(events, after_first) in &first.reads {
            for &(others, after_second) in &second.reads {
                for event in events.chunks(1).filter(|event| others.contains(&event[0])) {
                    reads.push((event, Product::Both(after_first, after_second)));
                    self.count_edges(1)?;
                }
                self.spend(events.len() * others.len())?;
            }
        }
        Ok(Moves { may_stop: first.may_stop && second.may_stop, reads })
    }

    fn minus(&mut self, kept: NodeId, removed: Subset) -> Result<Moves<'t, Product>, GaveUp> {
        let (kept, mut reads) = (self.moves(kept)?, Vec::new());
        for (events, next) in kept.reads {
            let afterwards = events
                .iter()
                .map(|event| self.step(removed, event))
                .collect::<Result<Vec<_>, _>>()?;
            // Most events of `any` lead to the same subset, and share a node.
            let mut first = 0;
            for alike in afterwards.chunk_by(|a, b| a == b) {
                reads.push((&events[first..first + alike.len()], Product::Minus(next, alike[0])));
                first += alike.len();
                self.count_edges(alike.len())?;
            }
        }
        Ok(Moves { may_stop: kept.may_stop && !self.accepts(removed), reads })
    }

    fn prefix(&mut self, whole: NodeId) -> Result<Moves<'t, Product>, GaveUp> {
        let mut reads = Vec::new();
        for (events, next) in self.moves(whole)?.reads {
            reads.push((events, Product::Prefix(next)));
            self.count_edges(1)?;
        }
        Ok(Moves { may_stop: self.is_live(whole)?, reads })
    }

    fn shuffle(&mut self, operands: &[NodeId]) -> Result<Moves<'t, Product>, GaveUp> {
        let mut all = Moves { may_stop: true, reads: Vec::new() };
        for (at, operand) in operands.iter().enumerate() {
            let moves = self.moves(*operand)?;
            all.may_stop &= moves.may_stop;
            for (events, next) in moves.reads {
                let mut after = operands.to_vec();
                after[at] = next;
                // The order of the operands does not matter, so sorting merges equal states.
                after.sort_unstable();
                self.memory += after.len();
                self.count_edges(1)?;
                all.reads.push((events, Product::Shuffle(after.into())));
            }
        }
        Ok(all)
    }
}
