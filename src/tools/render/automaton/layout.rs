//! Where the states, arrows and labels go: in layers from top to bottom, by dagre.

use dagre::graph::{Graph, GraphOptions};
use dagre::layout::types::LabelPos;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel};

pub use dagre::layout::types::Point;

/// How far an arrow from a state to itself stands out to the right.
pub const LOOP_WIDTH: f64 = 26.0;
const MARGIN: f64 = 10.0;

#[derive(Clone, Copy)]
pub struct Size {
    pub width: f64,
    pub height: f64,
}

pub struct Link {
    pub from: usize,
    pub to: usize,
    pub label: Size,
}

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

/// The nodes are ellipses. No two links have the same ends. The arrows lead downwards from `top` where they can.
pub fn lay_out(nodes: &[Size], links: &[Link], top: Option<usize>) -> Layout {
    let mut graph =
        Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: true });
    for node in top.into_iter().chain(0..nodes.len()) {
        let Size { width, height } = nodes[node];
        graph.set_node(node.to_string(), Some(NodeLabel { width, height, ..NodeLabel::default() }));
    }
    for Link { from, to, label } in links {
        let label = EdgeLabel {
            width: label.width + if from == to { LOOP_WIDTH } else { 0.0 },
            height: label.height,
            labelpos: LabelPos::Center,
            ..EdgeLabel::default()
        };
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

    let point =
        |x: Option<f64>, y: Option<f64>| Point::new(x.unwrap_or_default(), y.unwrap_or_default());
    let placed =
        (0..nodes.len()).map(|node| graph.node(&node.to_string()).cloned().unwrap_or_default());
    let centres: Vec<Point> = placed.map(|node| point(node.x, node.y)).collect();
    let mut routes = Vec::new();
    for &Link { from, to, label } in links {
        let edge =
            graph.edge(&from.to_string(), &to.to_string(), None).cloned().unwrap_or_default();
        let mut route = match &edge.points[..] {
            [_, bends @ .., _] if from != to && !bends.is_empty() => {
                Route { points: bends.to_vec(), label: point(edge.x, edge.y) }
            }
            _ => round_trip(&centres[from], nodes[from], label),
        };
        route.points.insert(0, border(&centres[from], nodes[from], &route.points[0]));
        route.points.push(border(&centres[to], nodes[to], &route.points[route.points.len() - 1]));
        routes.push(route);
    }
    let mut size = Size { width: 0.0, height: 0.0 };
    let labels = routes.iter().zip(links).map(|(route, link)| (&route.label, link.label));
    let bends = routes
        .iter()
        .flat_map(|route| &route.points)
        .map(|bend| (bend, Size { width: 0.0, height: 0.0 }));
    for (centre, part) in centres.iter().zip(nodes.iter().copied()).chain(labels).chain(bends) {
        size.width = size.width.max(centre.x + part.width / 2.0 + MARGIN);
        size.height = size.height.max(centre.y + part.height / 2.0 + MARGIN);
    }
    Layout { centres, routes, size }
}

fn round_trip(centre: &Point, node: Size, label: Size) -> Route {
    let far = centre.x + node.width / 2.0 + LOOP_WIDTH;
    Route {
        points: vec![Point::new(far, centre.y - 20.0), Point::new(far, centre.y + 20.0)],
        label: Point::new(far + label.width / 2.0 + 2.0, centre.y),
    }
}

/// Where the line from the middle of an ellipse to `outside` leaves it.
fn border(centre: &Point, node: Size, outside: &Point) -> Point {
    let (across, down) = (outside.x - centre.x, outside.y - centre.y);
    let radii = (2.0 * across / node.width).hypot(2.0 * down / node.height).max(1.0);
    Point::new(centre.x + across / radii, centre.y + down / radii)
}
