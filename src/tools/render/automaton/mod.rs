//! Draws a plain trace as an automaton, with a word's path through it.
//!
//! `written` or `minimal` makes a `Diagram`, `layout` places its parts, and `svg` draws them.

mod layout;
mod minimal;
mod svg;
mod written;

use crate::language::print::Printer;
use crate::solve::nfa::allows;
use crate::trusted::logic::{Name, Trace};
use maud::Markup;
use std::collections::BTreeSet;

/// A larger automaton is drawn only in part.
const WHOLE_STATES: usize = 50;
const WHOLE_EDGES: usize = 100;
/// Such a part has the last states of the word's path, and is filled up with their successors.
const PATH_STATES: usize = 10;
const PART_STATES: usize = 16;

#[derive(Default)]
struct Diagram {
    states: Vec<DiagramState>,
    start: usize,
    edges: Vec<DiagramEdge>,
    /// Each edge that the word takes, with the number of events before it. The word may fail
    /// halfway along the last edge.
    path: Vec<(usize, usize)>,
    /// How many events of the word fit.
    fitting: usize,
    /// The last state that the word reaches.
    last: usize,
}

struct DiagramState {
    name: String,
    accepts: bool,
    has_hidden_edges: bool,
}

struct DiagramEdge {
    from: usize,
    to: usize,
    label: String,
}

pub struct Picture {
    pub svg: Markup,
    pub states: usize,
}

/// None if the trace is too large to explore.
pub fn draw(trace: &Trace, word: Option<&[Name]>, printer: Printer) -> Option<Picture> {
    let events = word.unwrap_or_default();
    let mut diagram =
        written::diagram(trace, events, printer).or_else(|| minimal::diagram(trace, events))?;
    let shown = diagram.shown_states();
    for edge in &diagram.edges {
        diagram.states[edge.from].has_hidden_edges |= !shown.contains(&edge.to);
    }
    let refused = word.filter(|word| allows(trace, word) != Ok(true));
    Some(Picture { states: shown.len(), svg: svg::svg(&diagram, &Vec::from_iter(shown), refused) })
}

impl Diagram {
    fn shown_states(&self) -> BTreeSet<usize> {
        let arrows = BTreeSet::from_iter(self.edges.iter().map(|edge| (edge.from, edge.to)));
        if self.states.len() <= WHOLE_STATES && arrows.len() <= WHOLE_EDGES {
            return (0..self.states.len()).collect();
        }
        let mut shown = BTreeSet::from([self.last]);
        for &(edge, _) in self.path.iter().rev() {
            if shown.len() < PATH_STATES {
                shown.insert(self.edges[edge].from);
            }
        }
        let mut queue = std::collections::VecDeque::from([self.last]);
        while let Some(from) = queue.pop_front() {
            for &(_, to) in arrows.range((from, 0)..(from + 1, 0)) {
                if shown.len() < PART_STATES && shown.insert(to) {
                    queue.push_back(to);
                }
            }
        }
        shown
    }
}
