//! An `automaton` as it was written or inferred: with its states' names, and traces on its edges.

use super::{Diagram, DiagramEdge, DiagramState};
use crate::language::print::Printer;
use crate::text::limits;
use crate::trusted::logic::{Edge, Name, Op, Set, StateId, Trace};
use crate::trusted::regular::{Nfa, Subset};

const LABEL_BYTES: usize = 48;
/// How many values of `EdgeProgress` are kept, over the whole word.
const MAX_KEPT: usize = 200_000;

/// Where the automaton can be after some events of the word: somewhere along an edge.
#[derive(Clone, Copy)]
struct EdgeProgress {
    edge: usize,
    /// What is left of the edge's trace.
    rest: Subset,
    /// How many events came before the edge.
    position: usize,
    /// The progress at the end of the previous edge.
    previous: Option<usize>,
}

/// `U A V` as one automaton: that of `A`, with an edge for `U` before it and edges for `V` after.
fn around_an_automaton(trace: &Trace) -> Option<Trace> {
    let factors = trace.factors();
    let at = factors.iter().rposition(|factor| factor.term().machine().is_some())?;
    let machine = factors[at].term().machine()?;
    let (mut states, mut edges) = (machine.graph.states.clone(), Vec::new());
    for from in machine.states() {
        for (label, to) in machine.edges_from(from) {
            edges.push(Edge { from, to, trace: Trace::of(label)? });
        }
    }
    let mut unnamed_state = || {
        states.push(Name::default());
        StateId(states.len() - 1)
    };
    let (mut start, mut accepting) = (machine.graph.start, machine.accepting.to_vec());
    if at > 0 {
        let from = unnamed_state();
        edges.push(Edge { from, to: start, trace: Trace::cat(&factors[..at]) });
        start = from;
    }
    if at + 1 < factors.len() {
        let (to, after) = (unnamed_state(), Trace::cat(&factors[at + 1..]));
        edges.extend(accepting.iter().map(|&from| Edge { from, to, trace: after.clone() }));
        accepting = vec![to];
    }
    Some(Trace::automaton(states, start, accepting, edges))
}

/// None unless an automaton or a `reach` is a factor of the trace, or the trace is its `prefix`.
pub(super) fn diagram(trace: &Trace, word: &[Name], printer: Printer) -> Option<Diagram> {
    let trace = around_an_automaton(trace).unwrap_or(trace.clone());
    let is_prefix = *trace.term().op() == Op::Prefix;
    let whole = if is_prefix { &trace.term().args()[0] } else { trace.term() };
    let machine = whole.machine()?;
    let labels: Vec<Trace> =
        machine.automaton.args().iter().map(Trace::of).collect::<Option<_>>()?;
    let mut nfa = Nfa::new(limits::STEPS_PER_SECOND);
    let start = machine.graph.start.0;
    let mut diagram = Diagram { start, last: start, ..Diagram::default() };
    let mut inwards = vec![Vec::new(); machine.graph.states.len()];
    for from in machine.states() {
        let (name, accepts) = (machine.name(from).to_string(), machine.accepting.contains(&from));
        diagram.states.push(DiagramState { name, accepts, has_hidden_edges: false });
        for (label, to) in machine.edges_from(from) {
            let subset = nfa.initial(&labels[diagram.edges.len()]).ok()?;
            if nfa.has_word(subset).ok()? {
                inwards[to.0].push((diagram.edges.len(), subset));
            }
            let label = printer.up_to(LABEL_BYTES).term(label);
            diagram.edges.push(DiagramEdge { from: from.0, to: to.0, label });
        }
    }
    let mut pending: Vec<usize> = machine.accepting.iter().map(|state| state.0).collect();
    let mut live = Set::from_iter(pending.clone());
    let mut onwards = vec![Vec::new(); diagram.states.len()];
    while let Some(to) = pending.pop() {
        diagram.states[to].accepts |= is_prefix;
        for &(edge, subset) in &inwards[to] {
            let from = diagram.edges[edge].from;
            onwards[from].push((edge, subset));
            pending.extend(live.insert(from).then_some(from));
        }
    }
    follow(diagram, word, nfa, &onwards)
}

/// Adds a path for as much of the word as fits. `onwards` has each state's edges along which an
/// accepting state can be reached.
fn follow(
    mut diagram: Diagram,
    word: &[Name],
    mut nfa: Nfa,
    onwards: &[Vec<(usize, Subset)>],
) -> Option<Diagram> {
    let leave = |state: usize, position, previous| {
        onwards[state].iter().map(move |&(edge, rest)| EdgeProgress {
            edge,
            rest,
            position,
            previous,
        })
    };
    // From `first` on, `all` has where the automaton can be after the events so far.
    let (mut all, mut first, mut end) = (Vec::from_iter(leave(diagram.start, 0, None)), 0, None);
    for event in word {
        let (mut next, mut crossed, mut seen) = (Vec::new(), Set::default(), Set::default());
        while let Some(&current) = all.get(first) {
            let to = diagram.edges[current.edge].to;
            if nfa.accepts(current.rest) && crossed.insert(to) {
                all.extend(leave(to, diagram.fitting, Some(first)));
            }
            let rest = nfa.step(current.rest, Trace::event(event).term()).ok()?;
            if nfa.has_word(rest).ok()? && seen.insert((current.edge, rest)) {
                next.push(EdgeProgress { rest, ..current });
            }
            first += 1;
        }
        if all.len() + next.len() > MAX_KEPT {
            return None;
        }
        let finished = next.iter().find(|next| nfa.accepts(next.rest));
        let Some(&best) = finished.or(next.first()) else { break };
        let edge = &diagram.edges[best.edge];
        diagram.last = if finished.is_some() { edge.to } else { edge.from };
        diagram.fitting += 1;
        end = Some(best);
        all.extend(next);
    }
    let backwards = std::iter::successors(end, |later| Some(all[later.previous?]));
    diagram.path = backwards.map(|taken| (taken.edge, taken.position)).collect();
    diagram.path.reverse();
    Some(diagram)
}
