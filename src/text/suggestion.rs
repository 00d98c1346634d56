use super::{alternatives, nearest};

/// What to add to a message that `name` is none of those that are known.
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
