//! An `automaton` as it was written or inferred: with its states' names, and traces on its edges.

use super::{Diagram, Edge, Leg, State};
use crate::language::print::Printer;
use crate::semantics::{Language, TooLarge, Words};
use crate::trusted::logic::{self, Name, Op, Set, StateId, Trace};

const LABEL_BYTES: usize = 48;
/// How many places the word may be in, over its whole length.
const PLACES: usize = 200_000;

/// Somewhere on an edge, after some events of the word.
#[derive(Clone, Copy)]
struct Place {
    edge: usize,
    /// What is left of the edge's trace.
    rest: Language,
    /// How many events came before the edge.
    position: usize,
    /// The place at the end of the edge before.
    before: Option<usize>,
}

struct Walk<'d> {
    diagram: &'d Diagram,
    words: Words,
    /// For each state, the edges along which an accepting state can be reached.
    onwards: Vec<Vec<(usize, Language)>>,
    places: Vec<Place>,
}

/// `U A V` as one automaton: that of `A`, with an edge for `U` before it and edges for `V` after it.
pub(super) fn around_an_automaton(trace: &Trace) -> Option<Trace> {
    let factors = trace.factors();
    let at = factors.iter().rposition(|factor| factor.term().machine().is_some())?;
    let machine = factors[at].term().machine()?;
    let (mut states, mut edges) = (machine.graph.states.clone(), Vec::new());
    for from in machine.states() {
        for (label, to) in machine.edges_from(from) {
            edges.push(logic::Edge { from, to, trace: Trace::of(label)? });
        }
    }
    let mut unnamed_state = || {
        states.push(Name::default());
        StateId(states.len() - 1)
    };
    let (mut start, mut accepting) = (machine.graph.start, machine.accepting.to_vec());
    if at > 0 {
        let from = unnamed_state();
        edges.push(logic::Edge { from, to: start, trace: Trace::cat(&factors[..at]) });
        start = from;
    }
    if at + 1 < factors.len() {
        let (to, after) = (unnamed_state(), Trace::cat(&factors[at + 1..]));
        edges.extend(accepting.iter().map(|&from| logic::Edge { from, to, trace: after.clone() }));
        accepting = vec![to];
    }
    Some(Trace::automaton(states, start, accepting, edges))
}

/// None unless the trace is an automaton, a `reach`, or the `prefix` of either.
pub(super) fn diagram(trace: &Trace, word: &[Name], printer: Printer) -> Option<Diagram> {
    let is_prefix = *trace.term().op() == Op::Prefix;
    let whole = if is_prefix { &trace.term().args()[0] } else { trace.term() };
    let (machine, (mut words, _)) = (whole.machine()?, Words::of(whole).ok()?);
    let start = machine.graph.start.0;
    let mut diagram = Diagram {
        states: Vec::new(),
        start,
        edges: Vec::new(),
        way: Vec::new(),
        fitting: 0,
        last: start,
    };
    let mut inwards = vec![Vec::new(); machine.graph.states.len()];
    for from in machine.states() {
        let accepts = machine.accepting.contains(&from);
        diagram.states.push(State {
            name: machine.name(from).to_string(),
            accepts,
            goes_on: false,
        });
        for (label, to) in machine.edges_from(from) {
            let language = words.language(label).ok()?;
            if words.has_word(language).ok()? {
                inwards[to.0].push((diagram.edges.len(), language));
            }
            diagram.edges.push(Edge {
                from: from.0,
                to: to.0,
                label: printer.up_to(LABEL_BYTES).term(label),
            });
        }
    }
    let mut pending: Vec<usize> = machine.accepting.iter().map(|state| state.0).collect();
    let mut live: Set<usize> = pending.iter().copied().collect();
    let mut onwards = vec![Vec::new(); diagram.states.len()];
    while let Some(to) = pending.pop() {
        diagram.states[to].accepts |= is_prefix;
        for &(edge, language) in &inwards[to] {
            let from = diagram.edges[edge].from;
            onwards[from].push((edge, language));
            pending.extend(live.insert(from).then_some(from));
        }
    }
    let mut walk = Walk { diagram: &diagram, words, onwards, places: Vec::new() };
    let (fitting, end) = walk.follow(word).ok()?;
    let (places, words) = (walk.places, walk.words);
    diagram.fitting = fitting;
    if let Some(end) = end {
        let edge = &diagram.edges[places[end].edge];
        diagram.last = if words.may_stop(places[end].rest) { edge.to } else { edge.from };
        let backwards =
            std::iter::successors(Some(places[end]), |place| Some(places[place.before?]));
        diagram.way =
            backwards.map(|place| Leg { edge: place.edge, position: place.position }).collect();
        diagram.way.reverse();
    }
    Some(diagram)
}

impl Walk<'_> {
    /// How many events of the word fit, and a place that they lead to if there are any.
    fn follow(&mut self, word: &[Name]) -> Result<(usize, Option<usize>), TooLarge> {
        self.leave(self.diagram.start, 0, None);
        let (mut first, mut end) = (0, None);
        for (position, event) in word.iter().enumerate() {
            self.cross_states(first, position);
            let (current, mut seen) = (first..self.places.len(), Set::default());
            first = self.places.len();
            for at in current {
                let place = self.places[at];
                let rest = self.words.after(place.rest, event)?;
                if self.words.has_word(rest)? && seen.insert((place.edge, rest)) {
                    self.places.push(Place { rest, ..place });
                }
            }
            if self.places.len() > PLACES {
                return Err(TooLarge);
            } else if self.places.len() == first {
                return Ok((position, end));
            }
            let finished =
                (first..self.places.len()).find(|&at| self.words.may_stop(self.places[at].rest));
            end = finished.or(Some(first));
        }
        Ok((word.len(), end))
    }

    /// Goes on from each place, from `first` on, where its edge may end.
    fn cross_states(&mut self, first: usize, position: usize) {
        let (mut at, mut crossed) = (first, Set::default());
        while let Some(&place) = self.places.get(at) {
            let to = self.diagram.edges[place.edge].to;
            if self.words.may_stop(place.rest) && crossed.insert(to) {
                self.leave(to, position, Some(at));
            }
            at += 1;
        }
    }

    fn leave(&mut self, state: usize, position: usize, before: Option<usize>) {
        self.places.extend(self.onwards[state].iter().map(|&(edge, rest)| Place {
            edge,
            rest,
            position,
            before,
        }));
    }
}
