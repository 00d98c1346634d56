//! A text as far as the grammar takes it, for those who try repairs.

use super::contextual::{Place, settle};
use super::lookahead::Declared;
use super::parse::declarations;
use super::stop::{self, Stop};
use super::token::{Spanned, tokens};
use std::ops::Range;

pub struct Reading {
    pub tokens: Vec<Spanned>,
    /// Beside each token, what was due there.
    pub places: Vec<Place>,
    /// The first, if there is any.
    pub fault: Option<Fault>,
}

pub struct Fault {
    pub tokens: Range<usize>,
    /// What could have stood in place of the first of them.
    pub expected: Vec<String>,
}

pub fn read(text: &str, declared: &Declared) -> Reading {
    let mut tokens: Vec<Spanned> = tokens(text).collect();
    let places = settle(text, &mut tokens, declared);
    let index = |offset: usize| tokens.partition_point(|token| token.0 < offset);
    let fault =
        declarations(text, &tokens).into_iter().find_map(|piece| {
            match stop::declaration(text, piece).err()? {
                Stop::Unexpected { at, expected } => {
                    let at = index(piece[0].0) + at;
                    Some(Fault { tokens: at..at + 1, expected })
                }
                Stop::Refused(error) => Some(Fault {
                    tokens: index(error.span.start())..index(error.span.end()),
                    expected: Vec::new(),
                }),
            }
        });
    Reading { tokens, places, fault }
}

impl Reading {
    /// The offset of the fault in the text that was read.
    pub fn fault(&self, text: &str) -> Option<usize> {
        let at = self.fault.as_ref()?.tokens.start;
        Some(self.tokens.get(at).map_or(text.len(), |token| token.0))
    }

    /// The offsets of the declarations that are the first on their line, but for the first of all.
    pub fn line_starts(&self, text: &str) -> Vec<usize> {
        let pieces = declarations(text, &self.tokens);
        let gaps = pieces.windows(2).map(|pair| pair[0][pair[0].len() - 1].2..pair[1][0].0);
        gaps.filter(|gap| text[gap.clone()].contains('\n')).map(|gap| gap.end).collect()
    }
}
