//! Advice for a name on the command line that is not found.

use super::{alternatives, nearest};

/// What to add to a message which says that `name` is not among the `known` names.
pub fn suggestion(name: &str, known: Vec<&str>) -> String {
    match nearest(name, known.iter().copied()) {
        Some(near) => format!("; did you mean `{near}`?"),
        None if known.is_empty() => String::new(),
        None => format!(
            "; try {}",
            alternatives(known.iter().take(10).map(|name| format!("`{name}`")).collect())
        ),
    }
}
