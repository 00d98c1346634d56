//! Places states, arrows and labels in layers from top to bottom, with the library dagre.

use dagre::graph::{Graph, GraphOptions};
use dagre::layout::types::LabelPos;
pub use dagre::layout::types::Point;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel};

/// How far an arrow from a state to itself stands out to the right.
const LOOP_WIDTH: f64 = 26.0;
const MARGIN: f64 = 10.0;

#[derive(Clone, Copy, Default)]
pub struct Size {
    pub width: f64,
    pub height: f64,
}

/// The course of an arrow.
pub struct Route {
    /// From border to border.
    pub points: Vec<Point>,
    /// The middle of the label.
    pub label: Point,
}

pub struct Layout {
    pub centres: Vec<Point>,
    pub routes: Vec<Route>,
    pub size: Size,
}

/// The nodes are ellipses. An arrow is its two ends, which no other arrow has, and the size of its
/// label. Arrows lead downwards from `top` where they can.
pub fn lay_out(nodes: &[Size], arrows: &[(usize, usize, Size)], top: Option<usize>) -> Layout {
    let mut graph =
        Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: true });
    for node in top.into_iter().chain(0..nodes.len()) {
        let Size { width, height } = nodes[node];
        graph.set_node(node.to_string(), Some(NodeLabel { width, height, ..NodeLabel::default() }));
    }
    for &(from, to, Size { width, height }) in arrows {
        let width = if from == to { width + LOOP_WIDTH } else { width };
        let label = EdgeLabel { width, height, labelpos: LabelPos::Center, ..EdgeLabel::default() };
        graph.set_edge(from.to_string(), to.to_string(), Some(label), None);
    }
    let options = LayoutOptions {
        nodesep: 24.0,
        edgesep: 14.0,
        ranksep: 36.0,
        marginx: MARGIN,
        marginy: MARGIN,
        ..Default::default()
    };
    dagre::layout(&mut graph, Some(options));

    let (mut centres, mut routes, mut size) = (Vec::new(), Vec::new(), Size::default());
    let mut include = |centre: &Point, part: Size| {
        size.width = size.width.max(centre.x + part.width / 2.0 + MARGIN);
        size.height = size.height.max(centre.y + part.height / 2.0 + MARGIN);
    };
    let point = |x: Option<f64>, y: Option<f64>| Point::new(x.unwrap_or(0.0), y.unwrap_or(0.0));
    for (number, &node) in nodes.iter().enumerate() {
        let placed = graph.node(&number.to_string()).cloned().unwrap_or_default();
        centres.push(point(placed.x, placed.y));
        include(&centres[number], node);
    }
    for &(from, to, label_size) in arrows {
        let edge =
            graph.edge(&from.to_string(), &to.to_string(), None).cloned().unwrap_or_default();
        let (mut points, label) = match &edge.points[..] {
            [_, bends @ .., _] if from != to && !bends.is_empty() => {
                (bends.to_vec(), point(edge.x, edge.y))
            }
            _ => {
                let (far, y) =
                    (centres[from].x + nodes[from].width / 2.0 + LOOP_WIDTH, centres[from].y);
                let bends = vec![Point::new(far, y - 20.0), Point::new(far, y + 20.0)];
                (bends, Point::new(far + label_size.width / 2.0 + 2.0, y))
            }
        };
        points.insert(0, border(&centres[from], nodes[from], &points[0]));
        points.push(border(&centres[to], nodes[to], &points[points.len() - 1]));
        points.iter().for_each(|bend| include(bend, Size::default()));
        include(&label, label_size);
        routes.push(Route { points, label });
    }
    Layout { centres, routes, size }
}

/// Where the line from the middle of an ellipse to `outside` leaves the ellipse.
fn border(centre: &Point, node: Size, outside: &Point) -> Point {
    let (across, down) = (outside.x - centre.x, outside.y - centre.y);
    let radii = (2.0 * across / node.width).hypot(2.0 * down / node.height).max(1.0);
    Point::new(centre.x + across / radii, centre.y + down / radii)
}
