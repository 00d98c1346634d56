//! Keeps the comments of a proof that is rewritten.

use crate::language::scan::comments;
use crate::text::{Source, Span};

/// The comment lines to put above each new step, and then those to put below the last. `steps` has
/// the text that each step comes from, and a comment goes to the first step on or after its line.
pub fn above_steps(source: &Source, rewritten: Span, steps: &[Span]) -> Vec<String> {
    let mut by_start: Vec<(usize, usize)> =
        steps.iter().map(|span| span.start()).zip(0..).collect();
    by_start.sort_unstable();
    let mut lines = vec![String::new(); steps.len() + 1];
    let text = source.slice(rewritten);
    for comment in comments(text) {
        let line = source.line(source.line_of(rewritten.start() + comment.start()));
        let next = by_start.get(by_start.partition_point(|&(start, _)| start < line.start()));
        let step = next.map_or(steps.len(), |&(_, step)| step);
        lines[step] += &format!("  {}\n", &text[comment.start()..comment.end()]);
    }
    lines
}

/// The comments in the text, each on a line of its own.
pub fn as_lines(text: &str) -> String {
    comments(text).iter().flat_map(|span| [&text[span.start()..span.end()], "\n"]).collect()
}

/// Where the comment lines begin that stand right above the declaration at `start`.
pub fn start_above(source: &Source, start: usize) -> usize {
    let mut line = source.line_of(start);
    if source.line(line).start() != start {
        return start;
    }
    let is_comment = |text: &str| text.starts_with("//") && !text.contains("*/");
    while line > 1 && is_comment(source.slice(source.line(line - 1))) {
        line -= 1;
    }
    source.line(line).start()
}
