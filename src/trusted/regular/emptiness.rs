//! Decides whether a trace has a word. That can take a search: `a & b` has none.

use super::GaveUp;
use super::automaton::{ACCEPT, Fragment, Nfa, NodeId};
use crate::text::limits;
use crate::trusted::logic::{Map, Op, Term, Trace};
use std::cell::RefCell;

thread_local!(static INHABITED: RefCell<Map<Term, Result<Term, GaveUp>>> = RefCell::default());

impl Nfa<'_> {
    /// Whether some word leads from the node to `ACCEPT`. Any word will do, so this is depth first.
    pub fn is_live(&mut self, start: NodeId) -> Result<bool, GaveUp> {
        let mut came_from = Map::from_iter([(start, None)]);
        let mut pending = vec![start];
        while let Some(node) = pending.pop() {
            let closure = match self.live.get(&node) {
                Some(false) => continue,
                Some(true) => vec![ACCEPT],
                None => self.closure(vec![node])?,
            };
            if closure.contains(&ACCEPT) {
                let path = std::iter::successors(Some(node), |node| came_from[node]);
                self.live.extend(path.map(|node| (node, true)));
                return Ok(true);
            }
            for read in closure.into_iter().filter_map(|node| self.read(node)) {
                came_from.entry(read.next).or_insert_with(|| {
                    pending.push(read.next);
                    Some(node)
                });
            }
        }
        self.live.extend(came_from.into_keys().map(|node| (node, false)));
        Ok(false)
    }
}

impl Trace {
    /// A formula that holds in every state where this trace has a word. It holds in no other state,
    /// unless the search gives up.
    pub fn inhabited(&self) -> Term {
        self.exactly_inhabited().unwrap_or_else(|_| Term::bool(true))
    }

    pub fn exactly_inhabited(&self) -> Result<Term, GaveUp> {
        inhabited(self.term())
    }
}

fn inhabited(trace: &Term) -> Result<Term, GaveUp> {
    if let Some(known) = INHABITED.with_borrow(|known| known.get(trace).cloned()) {
        return known;
    }
    let each = |parts: &[Term]| parts.iter().map(inhabited).collect::<Result<Vec<Term>, GaveUp>>();
    let formula = match (trace.op(), trace.args()) {
        (Op::Event(_) | Op::Star | Op::Optional, _) => Ok(Term::bool(true)),
        (Op::Cat | Op::Plus | Op::Prefix | Op::Shuffle, parts) => each(parts).map(Term::all),
        (Op::Choice, options) => each(options).map(Term::any),
        (Op::Guard, [inner, guard]) => inhabited(inner).map(|formula| guard.and(&formula)),
        _ => {
            let mut automaton = Nfa::new(limits::STEPS_PER_SECOND);
            let start = automaton.node_for(Fragment::Trace(trace), ACCEPT);
            automaton.is_live(start).map(Term::bool)
        }
    };
    INHABITED.with_borrow_mut(|known| known.insert(trace.clone(), formula.clone()));
    formula
}
