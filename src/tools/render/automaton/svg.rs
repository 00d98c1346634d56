//! A diagram as SVG. A word's way is bold, and numbered by its events, up to where it fails.

use super::layout::{Link, Point, Route, Size, lay_out};
use super::{Diagram, State};
use crate::trusted::logic::Name;
use maud::{Markup, html};
use std::collections::{BTreeMap, BTreeSet};

const DIAMETER: f64 = 28.0;
const CHARACTER_WIDTH: f64 = 7.4;
const LINE_HEIGHT: f64 = 14.0;
/// How far from a bend its rounding starts.
const BEND: f64 = 30.0;
const CAPTION_BYTES: usize = 20;
const LABEL_LINES: usize = 6;
const SHOWN_POSITIONS: usize = 4;

enum Node<'d> {
    State(&'d State),
    /// Where the arrow to the start comes from.
    Entry,
    /// What goes wrong with the word.
    Failure(String),
}

/// The edges between two nodes.
#[derive(Default)]
struct Arrow {
    lines: Vec<String>,
    is_taken: bool,
}

fn text_size(lines: &[String]) -> Size {
    let longest = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    Size { width: longest as f64 * CHARACTER_WIDTH, height: lines.len() as f64 * LINE_HEIGHT }
}

/// The state's name, broken after an `_` where it is long.
fn caption(state: &State) -> Vec<String> {
    let mut lines = vec![String::new()];
    for part in state.name.split_inclusive('_').chain(state.goes_on.then_some("…")) {
        match lines.last_mut() {
            Some(line) if line.is_empty() || line.len() + part.len() <= CAPTION_BYTES => {
                line.push_str(part)
            }
            _ => lines.push(part.into()),
        }
    }
    lines
}

fn text(lines: &[String], middle: &Point) -> Markup {
    let top = middle.y - text_size(lines).height / 2.0;
    html! {
        @for (number, line) in lines.iter().enumerate() {
            text x=(middle.x.round()) y=((top + (number as f64 + 0.5) * LINE_HEIGHT).round()) { (line) }
        }
    }
}

impl Node<'_> {
    fn size(&self) -> Size {
        match self {
            Node::State(state) => {
                let Size { width, height } = text_size(&caption(state));
                Size {
                    width: (width * 1.15 + 18.0).max(DIAMETER),
                    height: (height * 1.5).max(DIAMETER),
                }
            }
            Node::Entry => Size { width: 1.0, height: 1.0 },
            Node::Failure(failure) => {
                Size { width: text_size(std::slice::from_ref(failure)).width, height: DIAMETER }
            }
        }
    }

    fn drawn(&self, centre: &Point) -> Markup {
        let (x, y, size) = (centre.x.round(), centre.y.round(), self.size());
        let ring = |inset: f64| html! { ellipse cx=(x) cy=(y) rx=((size.width / 2.0 - inset).round()) ry=(size.height / 2.0 - inset) {} };
        match self {
            Node::State(state) => html! {
                (ring(0.0))
                @if state.accepts { (ring(3.0)) }
                (text(&caption(state), centre))
            },
            Node::Entry => html! {},
            Node::Failure(failure) => html! { g.leaves { text x=(x) y=(y) { (failure) } } },
        }
    }
}

impl Arrow {
    fn drawn(&self, Route { points, label }: &Route) -> Markup {
        let (before, tip) = (&points[points.len() - 2], &points[points.len() - 1]);
        let angle = (tip.y - before.y).atan2(tip.x - before.x).to_degrees();
        let Size { width, height } = text_size(&self.lines);
        let (left, top) = (label.x - width / 2.0, label.y - height / 2.0);
        html! {
            path d=(curve(points)) {}
            path.head d="M0 0L-8 -3.5L-8 3.5Z" transform=(format!("translate({:.0} {:.0}) rotate({angle:.0})", tip.x, tip.y)) {}
            rect x=(left.round()) y=(top.round()) width=(width.round()) height=(height) {}
            (text(&self.lines, label))
        }
    }
}

/// The line through the points, with each bend rounded off.
fn curve(points: &[Point]) -> String {
    let towards = |bend: &Point, other: &Point| {
        let (across, down) = (other.x - bend.x, other.y - bend.y);
        let share = (BEND / across.hypot(down)).min(0.5);
        format!("{:.0} {:.0}", bend.x + across * share, bend.y + down * share)
    };
    let mut path = format!("M{:.0} {:.0}", points[0].x, points[0].y);
    for [before, bend, after] in points.array_windows() {
        path += &format!(
            "L{}Q{:.0} {:.0} {}",
            towards(bend, before),
            bend.x,
            bend.y,
            towards(bend, after)
        );
    }
    let tip = &points[points.len() - 1];
    path + &format!("L{:.0} {:.0}", tip.x, tip.y)
}

/// The arrows between the shown states, by the places of their ends in `shown`.
fn arrows(diagram: &Diagram, shown: &[usize]) -> BTreeMap<(usize, usize), Arrow> {
    let mut positions = vec![Vec::new(); diagram.edges.len()];
    for leg in &diagram.way {
        positions[leg.edge].push((leg.position + 1).to_string());
    }
    let mut arrows: BTreeMap<(usize, usize), Arrow> = BTreeMap::new();
    for (edge, mut positions) in diagram.edges.iter().zip(positions) {
        let (Ok(from), Ok(to)) = (shown.binary_search(&edge.from), shown.binary_search(&edge.to))
        else {
            continue;
        };
        let arrow = arrows.entry((from, to)).or_default();
        if positions.is_empty() {
            arrow.lines.push(edge.label.clone());
            continue;
        } else if positions.len() > SHOWN_POSITIONS {
            positions.splice(SHOWN_POSITIONS - 1..positions.len() - 1, ["…".into()]);
        }
        arrow.lines.insert(0, format!("{} ({})", edge.label, positions.join(", ")));
        arrow.is_taken = true;
    }
    for arrow in arrows.values_mut().filter(|arrow| arrow.lines.len() > LABEL_LINES) {
        let others = arrow.lines.split_off(LABEL_LINES - 1).len();
        arrow.lines.push(format!("{others} more"));
    }
    arrows
}

/// `refused` is the word, if the automaton does not accept it.
pub(super) fn svg(diagram: &Diagram, shown: &BTreeSet<usize>, refused: Option<&[Name]>) -> Markup {
    let shown: Vec<usize> = shown.iter().copied().collect();
    let mut nodes: Vec<Node> =
        shown.iter().map(|&state| Node::State(&diagram.states[state])).collect();
    let mut arrows = arrows(diagram, &shown);
    let description = description(diagram, &shown, &arrows);
    let start = shown.binary_search(&diagram.start).ok();
    if let Some(start) = start {
        arrows.insert((nodes.len(), start), Arrow::default());
        nodes.push(Node::Entry);
    }
    let failure = refused.map(|word| match word.get(diagram.fitting) {
        Some(event) => format!("✗ {event} ({})", diagram.fitting + 1),
        None => "✗ stops here".into(),
    });
    if let (Some(failure), Ok(last)) = (&failure, shown.binary_search(&diagram.last)) {
        arrows.insert((last, nodes.len()), Arrow::default());
        nodes.push(Node::Failure(failure.clone()));
    }
    let link = |(&(from, to), arrow): (&(usize, usize), &Arrow)| Link {
        from,
        to,
        label: text_size(&arrow.lines),
    };
    let layout = lay_out(
        &nodes.iter().map(Node::size).collect::<Vec<_>>(),
        &arrows.iter().map(link).collect::<Vec<_>>(),
        start,
    );
    let (width, height) = (layout.size.width.round(), layout.size.height.round());
    html! {
        svg.automaton role="img" width=(width) height=(height) viewBox=(format!("0 0 {width} {height}"))
            aria-label={ (description) @if let Some(failure) = &failure { "; the word fails: " (failure) } } {
            @for (((_, to), arrow), route) in arrows.iter().zip(&layout.routes) {
                g.taken[arrow.is_taken].leaves[matches!(nodes[*to], Node::Failure(_))] { (arrow.drawn(route)) }
            }
            @for (node, centre) in nodes.iter().zip(&layout.centres) { (node.drawn(centre)) }
        }
        @if shown.len() < diagram.states.len() { p { "This is a part of the automaton. More edges leave the states with “…”." } }
    }
}

fn description(
    diagram: &Diagram,
    shown: &[usize],
    arrows: &BTreeMap<(usize, usize), Arrow>,
) -> String {
    let name = |state: usize| match diagram.states[state].name.as_str() {
        "" => format!("state {state}"),
        name => name.to_string(),
    };
    let mut parts = vec![format!("An automaton that starts in {}", name(diagram.start))];
    for ((from, to), arrow) in arrows {
        parts.push(format!(
            "{} leads from {} to {}",
            arrow.lines.join(" or "),
            name(shown[*from]),
            name(shown[*to])
        ));
    }
    parts.extend(
        shown
            .iter()
            .filter(|&&state| diagram.states[state].accepts)
            .map(|&state| format!("{} accepts", name(state))),
    );
    parts.join("; ")
}
