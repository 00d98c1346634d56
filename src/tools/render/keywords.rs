//! Tells which words of a printed piece of hoarex are keywords, since `for` and its like can also be names.

use crate::language::scan::scan;
use crate::language::syntax::{Declared, Spanned, tokens};

/// Those that are set like `while`. The operators on traces are set like functions.
const CONTEXTUAL: [&str; 10] =
    ["for", "to", "downto", "repeat", "until", "local", "in", "returns", "start", "accept"];

/// What makes a declaration of a judgement, a command, and the definition of a trace, a program or a procedure.
const FRAMES: [(&str, &str); 5] = [
    ("theorem t: ", " by ?"),
    ("program p = ", ""),
    ("trace ", ""),
    ("program ", ""),
    ("proc ", ""),
];

/// Each token, between its offsets. In a text that is cut short, such words stay names.
pub fn with_keywords(text: &str) -> Vec<Spanned> {
    let mut found: Vec<_> = tokens(text).collect();
    if !found.iter().any(|(start, _, end)| CONTEXTUAL.contains(&&text[*start..*end])) {
        return found;
    }
    let mut readings = FRAMES.iter().map(|(before, after)| {
        (before, scan(&format!("{before}{text}{after}"), &Declared::default()))
    });
    if let Some((before, reading)) = readings.find(|(_, reading)| reading.fault.is_none()) {
        for (token, (_, settled, _)) in
            found.iter_mut().zip(&reading.tokens[tokens(before).count()..])
        {
            if CONTEXTUAL.contains(&settled.spelling()) {
                token.1 = settled.clone();
            }
        }
    }
    found
}
