//! The comments in text that is rewritten. Each goes above the new step that stands for what it was next to.

use crate::language::scan::comments;
use crate::text::{Source, Span};

/// The comment lines to put above each of the steps, which come from these places, and then those for below the last.
pub fn placed(source: &Source, rewritten: Span, steps: &[Span]) -> Vec<String> {
    let mut by_start: Vec<(usize, usize)> =
        steps.iter().enumerate().map(|(at, span)| (span.start(), at)).collect();
    by_start.sort_unstable();
    let mut lines = vec![String::new(); steps.len() + 1];
    for comment in within(source, rewritten) {
        // A comment at the end of a line is about that line.
        let line_start = source.line(source.line_of(comment.start())).start();
        let next = by_start.get(by_start.partition_point(|&(start, _)| start < line_start));
        lines[next.map_or(steps.len(), |&(_, at)| at)] += &format!("  {}\n", source.slice(comment));
    }
    lines
}

pub fn within(source: &Source, span: Span) -> impl Iterator<Item = Span> {
    let found = comments(source.slice(span)).into_iter();
    found
        .map(move |comment| Span::new(span.start() + comment.start(), span.start() + comment.end()))
}
