//! What the printer writes: hoarex's own text, divided into pieces that each have a category.
//!
//! Plain text is the pieces as they stand. LaTeX and HTML spell each piece by its category, so they
//! need not guess whether a `*` multiplies or repeats, or whether `to` is a keyword or a name.

use std::fmt;

#[derive(Clone, Copy, PartialEq)]
pub enum Category {
    /// `while`, `then`, `otherwise`
    Keyword,
    /// `true`, `false`, `old`
    Builtin,
    Name,
    Event,
    /// Digits, without a sign.
    Number,
    /// `'a'`
    Character,
    /// One operator, quantifier or mark of punctuation, or only a space.
    Symbol,
    /// The `*` of `x := *` and `while *`.
    FreeChoice,
    /// The `^` of a power. An empty `EndOfExponent` follows the exponent.
    Exponent,
    EndOfExponent,
    /// The space between two traces.
    Concatenation,
    /// `*`, `+`, `?` or `{2,5}` after a trace.
    Repetition,
    /// A bracket around an assertion, a specification or an automaton.
    Opening,
    Closing,
    /// Stands for text that was left out.
    Omission,
}

/// The text includes the spaces that belong around it, as in `" then "`.
pub type Piece<'a> = (Category, &'a str);

#[derive(Clone, Default, PartialEq)]
pub struct Pieces {
    pub(super) text: String,
    /// The category and length of each piece. Empty if only the text was asked for.
    pub(super) categories: Vec<(Category, usize)>,
}

impl Pieces {
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn iter(&self) -> impl Iterator<Item = Piece<'_>> {
        let mut end = 0;
        self.categories.iter().map(move |&(category, length)| {
            end += length;
            (category, &self.text[end - length..end])
        })
    }

    /// Removes and returns all but the first `bytes` of the text, which are `count` pieces.
    pub(super) fn split_off(&mut self, bytes: usize, count: usize) -> Pieces {
        Pieces { text: self.text.split_off(bytes), categories: self.categories.split_off(count) }
    }

    /// Drops whole pieces, since half of `&&` would be another operator.
    pub(super) fn truncate(&mut self, bytes: usize) {
        while let Some((_, length)) = self.categories.pop_if(|_| self.text.len() > bytes) {
            self.text.truncate(self.text.len() - length);
        }
        self.text.truncate(self.text.floor_char_boundary(bytes));
    }
}

impl fmt::Display for Pieces {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.text)
    }
}
