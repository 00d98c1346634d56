//! A guess at what the writer meant: a fix, how unlikely it is, and the message that goes with it.

use crate::text::{Edit, Fix, Span};

/// How unlikely a guess is. The costs of several guesses add up.
pub type Cost = u32;
/// The text is how another language writes it.
pub const HABIT: Cost = 2;
/// The text is a common slip of the pen.
pub const TYPO: Cost = 4;
/// Only the grammar speaks for the guess.
pub const UNLIKELY: Cost = 7;

#[derive(Clone)]
pub struct Guess {
    pub cost: Cost,
    pub span: Span,
    pub fix: Fix,
    /// What the mistake is, if the error's own headline does not say. Guesses with the same
    /// headline count as one mistake.
    pub headline: Option<String>,
    pub help: Option<String>,
    /// A second span to point at.
    pub label: Option<(Span, String)>,
    /// The offset of the syntax error that `search` made the guess for.
    pub error_at: usize,
}

impl Guess {
    pub fn new(
        cost: Cost,
        span: Span,
        fix: impl Into<String>,
        edits: impl Into<Vec<Edit>>,
    ) -> Self {
        let fix = Fix::new(fix, edits);
        Guess { cost, span, fix, headline: None, help: None, label: None, error_at: 0 }
    }

    /// That `new` was meant in place of the span.
    pub fn write(cost: Cost, span: Span, new: &str) -> Self {
        Guess::new(cost, span, format!("write `{new}`"), [Edit::replace(span, new)])
    }

    pub fn headline(self, headline: impl Into<String>) -> Self {
        Guess { headline: Some(headline.into()), ..self }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Guess { help: Some(help.into()), ..self }
    }

    pub fn label(self, span: Span, text: String) -> Self {
        Guess { label: Some((span, text)), ..self }
    }
}
