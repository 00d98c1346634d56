//! Draws a diagram as SVG. A word's path is bold, and numbered by its events, up to where it fails.

use super::layout::{Point, Route, Size, lay_out};
use super::{Diagram, DiagramState};
use crate::trusted::logic::Name;
use maud::{Markup, html};
use std::collections::BTreeMap;

const DIAMETER: f64 = 28.0;
const CHARACTER_WIDTH: f64 = 7.4;
const LINE_HEIGHT: f64 = 14.0;
/// How far from a bend its rounding starts.
const BEND: f64 = 30.0;
const CAPTION_BYTES: usize = 20;
const LABEL_LINES: usize = 6;
const SHOWN_POSITIONS: usize = 4;

/// All edges from one node to another.
#[derive(Default)]
struct Arrow {
    lines: Vec<String>,
    is_taken: bool,
}

/// By the indices of their two nodes.
type Arrows = BTreeMap<(usize, usize), Arrow>;

/// Draws the `shown` states, which are sorted. `refused` is the word, if it is not accepted.
pub(super) fn svg(diagram: &Diagram, shown: &[usize], refused: Option<&[Name]>) -> Markup {
    let states = || shown.iter().map(|&state| &diagram.states[state]);
    let mut nodes = Vec::from_iter(states().map(state_size));
    let mut arrows = arrows(diagram, shown);
    let mut description = description(diagram, shown, &arrows);
    // Two further nodes: where the arrow to the start comes from, and how the word fails.
    let (start, mut failure) = (shown.binary_search(&diagram.start).ok(), None);
    if let Some(start) = start {
        arrows.insert((nodes.len(), start), Arrow::default());
        nodes.push(Size { width: 1.0, height: 1.0 });
    }
    if let (Some(word), Ok(last)) = (refused, shown.binary_search(&diagram.last)) {
        let text = match word.get(diagram.fitting) {
            Some(event) => format!("✗ {event} ({})", diagram.fitting + 1),
            None => "✗ stops here".into(),
        };
        description += &format!("; the word fails: {text}");
        arrows.insert((last, nodes.len()), Arrow::default());
        nodes.push(Size { width: text_width(&text), height: DIAMETER });
        failure = Some(text);
    }
    let labels = arrows.iter().map(|(&(from, to), arrow)| (from, to, text_size(&arrow.lines)));
    let layout = lay_out(&nodes, &Vec::from_iter(labels), start);
    let (width, height) = (layout.size.width.round(), layout.size.height.round());
    html! {
        svg.automaton role="img" width=(width) height=(height)
            viewBox={ "0 0 " (width) " " (height) } aria-label=(description) {
            @for ((&(_, to), arrow), route) in arrows.iter().zip(&layout.routes) {
                g.taken[arrow.is_taken].leaves[to >= shown.len()] { (draw_arrow(arrow, route)) }
            }
            @for (state, centre) in states().zip(&layout.centres) { (draw_state(state, centre)) }
            @if let (Some(failure), Some(centre)) = (failure, layout.centres.last()) {
                g.leaves { (text(&[failure], centre)) }
            }
        }
        @if shown.len() < diagram.states.len() {
            p { "This is a part of the automaton. More edges leave the states with “…”." }
        }
    }
}

fn arrows(diagram: &Diagram, shown: &[usize]) -> Arrows {
    let mut positions = vec![Vec::new(); diagram.edges.len()];
    for &(edge, before) in &diagram.path {
        positions[edge].push((before + 1).to_string());
    }
    let mut arrows = Arrows::new();
    for (edge, mut positions) in diagram.edges.iter().zip(positions) {
        let [Ok(from), Ok(to)] = [edge.from, edge.to].map(|end| shown.binary_search(&end)) else {
            continue;
        };
        let arrow = arrows.entry((from, to)).or_default();
        if positions.len() > SHOWN_POSITIONS {
            positions.splice(SHOWN_POSITIONS - 1..positions.len() - 1, ["…".into()]);
        }
        if positions.is_empty() {
            arrow.lines.push(edge.label.clone());
        } else {
            arrow.lines.insert(0, format!("{} ({})", edge.label, positions.join(", ")));
            arrow.is_taken = true;
        }
    }
    for Arrow { lines, .. } in arrows.values_mut().filter(|arrow| arrow.lines.len() > LABEL_LINES) {
        let hidden = lines.split_off(LABEL_LINES - 1).len();
        lines.push(format!("{hidden} more"));
    }
    arrows
}

/// The diagram in words, for a screen reader.
fn description(diagram: &Diagram, shown: &[usize], arrows: &Arrows) -> String {
    let name = |state: usize| match &*diagram.states[state].name {
        "" => format!("state {state}"),
        name => name.into(),
    };
    let mut text = format!("An automaton that starts in {}", name(diagram.start));
    for (&(from, to), arrow) in arrows {
        let (from, to) = (name(shown[from]), name(shown[to]));
        text += &format!("; {} leads from {from} to {to}", arrow.lines.join(" or "));
    }
    for &state in shown.iter().filter(|&&state| diagram.states[state].accepts) {
        text += &format!("; {} accepts", name(state));
    }
    text
}

fn text_width(line: &str) -> f64 {
    line.chars().count() as f64 * CHARACTER_WIDTH
}

fn text_size(lines: &[String]) -> Size {
    let width = lines.iter().map(|line| text_width(line)).fold(0.0, f64::max);
    Size { width, height: lines.len() as f64 * LINE_HEIGHT }
}

fn text(lines: &[String], middle: &Point) -> Markup {
    let top = middle.y - text_size(lines).height / 2.0;
    html! {
        @for (number, line) in lines.iter().enumerate() {
            @let y = top + (number as f64 + 0.5) * LINE_HEIGHT;
            text x=(middle.x.round()) y=(y.round()) { (line) }
        }
    }
}

/// The state's name, broken after an `_` where it is long.
fn caption(state: &DiagramState) -> Vec<String> {
    let mut lines = vec![String::new()];
    for part in state.name.split_inclusive('_').chain(state.has_hidden_edges.then_some("…")) {
        match lines.last_mut() {
            Some(line) if line.is_empty() || line.len() + part.len() <= CAPTION_BYTES => {
                *line += part
            }
            _ => lines.push(part.into()),
        }
    }
    lines
}

fn state_size(state: &DiagramState) -> Size {
    let Size { width, height } = text_size(&caption(state));
    Size { width: DIAMETER.max(width * 1.15 + 18.0), height: DIAMETER.max(height * 1.5) }
}

fn draw_state(state: &DiagramState, centre: &Point) -> Markup {
    let Size { width, height } = state_size(state);
    html! {
        @for inset in [0.0].into_iter().chain(state.accepts.then_some(3.0)) {
            ellipse cx=(centre.x.round()) cy=(centre.y.round())
                rx=((width / 2.0 - inset).round()) ry=(height / 2.0 - inset) {}
        }
        (text(&caption(state), centre))
    }
}

fn coordinates(Point { x, y }: &Point) -> String {
    format!("{x:.0} {y:.0}")
}

fn draw_arrow(Arrow { lines, .. }: &Arrow, Route { points, label }: &Route) -> Markup {
    let [.., before, tip] = &points[..] else { return html! {} };
    let angle = (tip.y - before.y).atan2(tip.x - before.x).to_degrees();
    let near_bend = |bend: &Point, towards: &Point| {
        let (across, down) = (towards.x - bend.x, towards.y - bend.y);
        let share = (BEND / across.hypot(down)).min(0.5);
        coordinates(&Point::new(bend.x + across * share, bend.y + down * share))
    };
    let Size { width, height } = text_size(lines);
    let (left, top) = (label.x - width / 2.0, label.y - height / 2.0);
    html! {
        path d={
            "M" (coordinates(&points[0]))
            @for [from, bend, to] in points.array_windows() {
                "L" (near_bend(bend, from)) "Q" (coordinates(bend)) " " (near_bend(bend, to))
            }
            "L" (coordinates(tip))
        } {}
        path.head d="M0 0L-8 -3.5L-8 3.5Z"
            transform=(format!("translate({}) rotate({angle:.0})", coordinates(tip))) {}
        rect x=(left.round()) y=(top.round()) width=(width.round()) height=(height) {}
        (text(lines, label))
    }
}
