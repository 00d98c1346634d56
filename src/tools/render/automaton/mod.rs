//! Draws a plain trace as an automaton, with a word's way through it.

mod layout;
mod minimal;
mod svg;
mod written;

use crate::language::print::Printer;
use crate::semantics::allows;
use crate::trusted::logic::{Name, Trace};
use maud::Markup;
use std::collections::BTreeSet;

/// A larger automaton is drawn in part.
const WHOLE_STATES: usize = 50;
const WHOLE_EDGES: usize = 100;
/// Such a part has the last states on the word's way, and is filled up with those that follow them.
const STATES_OF_THE_WAY: usize = 10;
const PART_STATES: usize = 16;

struct Diagram {
    states: Vec<State>,
    start: usize,
    edges: Vec<Edge>,
    /// The edges that the word takes, as far as it fits. The last may be left halfway.
    way: Vec<Leg>,
    /// How many events of the word fit.
    fitting: usize,
    /// The state in which, or on an edge from which, the word fails.
    last: usize,
}

#[derive(Default)]
struct State {
    name: String,
    accepts: bool,
    /// Whether some of its edges are left out.
    goes_on: bool,
}

struct Edge {
    from: usize,
    to: usize,
    label: String,
}

struct Leg {
    edge: usize,
    /// How many events of the word come before it.
    position: usize,
}

pub struct Picture {
    pub svg: Markup,
    pub states: usize,
}

/// None if the trace is beyond the limits of the search.
pub fn draw(trace: &Trace, word: Option<&[Name]>, printer: Printer) -> Option<Picture> {
    let events = word.unwrap_or_default();
    let named = written::diagram(
        &written::around_an_automaton(trace).unwrap_or(trace.clone()),
        events,
        printer,
    );
    let mut diagram = named.or_else(|| minimal::diagram(trace, events).ok())?;
    let shown = diagram.shown_states();
    for edge in diagram.edges.iter().filter(|edge| !shown.contains(&edge.to)) {
        diagram.states[edge.from].goes_on = true;
    }
    let refused = word.filter(|word| allows(trace, word) != Ok(true));
    Some(Picture { svg: svg::svg(&diagram, &shown, refused), states: shown.len() })
}

impl Diagram {
    fn shown_states(&self) -> BTreeSet<usize> {
        let arrows: BTreeSet<(usize, usize)> =
            self.edges.iter().map(|edge| (edge.from, edge.to)).collect();
        if self.states.len() <= WHOLE_STATES && arrows.len() <= WHOLE_EDGES {
            return (0..self.states.len()).collect();
        }
        let mut shown = BTreeSet::from([self.last]);
        for leg in self.way.iter().rev() {
            if shown.len() < STATES_OF_THE_WAY {
                shown.insert(self.edges[leg.edge].from);
            }
        }
        let (mut queue, mut next) = (vec![self.last], 0);
        while let Some(&from) = queue.get(next) {
            for &(_, to) in arrows.range((from, 0)..(from + 1, 0)) {
                if shown.len() < PART_STATES && shown.insert(to) {
                    queue.push(to);
                }
            }
            next += 1;
        }
        shown
    }
}
