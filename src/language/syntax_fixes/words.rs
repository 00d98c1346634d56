//! Guesses about single words and characters: their case, their spelling, and what they look like.

use super::context::ErrorContext;
use super::guess::{Guess, HABIT, TYPO};
use crate::language::library::Library;
use crate::language::syntax::{CONTEXTUAL_KEYWORDS, KEYWORDS, Token, tokens};
use crate::language::wording::quoted;
use crate::text::{Edit, Span, nearest};
use unicode_normalization::UnicodeNormalization;

/// How many tokens before the error its cause may stand. The grammar takes `whle (x > 0)` for a
/// call, and stops only after it.
const REACH: usize = 30;

fn keywords() -> impl Iterator<Item = &'static str> {
    KEYWORDS.into_iter().chain(CONTEXTUAL_KEYWORDS)
}

fn division(start: usize) -> Guess {
    Guess::write(HABIT, Span::new(start, start + 2), "/")
        .headline("`//` starts a comment; it does not divide")
        .help("`/` divides integers, and leaves no fraction")
}

impl ErrorContext<'_> {
    pub fn words(&self) -> Vec<Guess> {
        let misspelt = self.nearby(REACH).map(|at| self.misspelt_keyword(at));
        let others = [self.look_alike(), self.floor_division(), self.keyword_as_name()];
        [self.capitals()].into_iter().chain(misspelt).chain(others).flatten().collect()
    }

    /// Fixes all the keywords that are written with capitals at once.
    fn capitals(&self) -> Option<Guess> {
        let (mut edits, mut first, mut in_attribute) = (Vec::new(), None, false);
        for at in 0..self.tokens.len() {
            in_attribute =
                self.is(at, "@") || in_attribute && !self.is(at, ")") && !self.starts_line(at);
            let names_rule =
                in_attribute || at > 0 && self.written(at - 1).eq_ignore_ascii_case("by");
            let lower = self.written(at).to_lowercase();
            let is_keyword = lower != self.written(at) && keywords().any(|word| word == lower);
            if is_keyword && self.is_unknown_name(at) && !names_rule {
                if at + REACH >= self.at && at < self.end {
                    first.get_or_insert(edits.len());
                }
                edits.push(Edit::replace(self.span(at), lower));
            }
        }
        let Edit { span, text } = edits[first?].clone();
        let others = if edits.len() > 1 { ", and the other keywords likewise" } else { "" };
        let guess = Guess::new(HABIT - 1, span, format!("write `{text}`{others}"), edits);
        Some(guess.headline("keywords are written in lower case"))
    }

    fn misspelt_keyword(&self, at: usize) -> Option<Guess> {
        let written = self.is_unknown_name(at).then(|| self.written(at))?;
        let keyword = nearest(written, keywords()).filter(|keyword| *keyword != written)?;
        let headline = format!("`{written}` is not a keyword; did you mean `{keyword}`?");
        Some(Guess::write(HABIT + 1, self.span(at), keyword).headline(headline))
    }

    /// A character of another keyboard, such as the full-width `；`.
    fn look_alike(&self) -> Option<Guess> {
        // `＆＆` is two tokens.
        let continues = |&at: &usize| *self.token(at) == Token::Stray && !self.has_gap(at);
        let more = (self.at + 1..self.tokens.len()).take_while(continues).count();
        let span = self.span(self.at).to(self.span(self.at + more));
        let written = self.slice(span);
        let normalised = String::from_iter(written.nfkc());
        let plain = match written {
            "。" => ".",
            "、" => ",",
            "【" => "[",
            "】" => "]",
            "—" | "―" => "-",
            "∶" => ":",
            _ => &normalised,
        };
        if !plain.is_ascii() || matches!(self.token(self.at), Token::Exponent(_) | Token::Fixed(_))
        {
            return None;
        }
        let code = written.chars().find(|c| !c.is_ascii())? as u32;
        let help = format!(
            "it has the character U+{code:04X}, which comes from another keyboard layout or from \
             pasted text"
        );
        let headline = format!("`{}` only looks like `{plain}`", quoted(written));
        Some(Guess::write(HABIT, span, plain).headline(headline).help(help))
    }

    /// Python's `//` near the error, which may be that it hides the rest of its line.
    fn floor_division(&self) -> Option<Guess> {
        let nearby = self.at.saturating_sub(REACH).max(1)..=self.at;
        nearby.rev().find_map(|at| self.comment_after_operand(at)).map(division)
    }

    /// Each `//` that can only be a division, as in `i = i // 2`. It need not cause an error, and a
    /// fix that left it a comment would change the program.
    pub fn certain_divisions(&self) -> Vec<Guess> {
        let mut guesses = Vec::new();
        for start in (1..=self.tokens.len()).filter_map(|at| self.comment_after_operand(at)) {
            let (before, after) = self.text.split_at(start);
            let comment = after.split(['\n', '#']).next().unwrap_or_default();
            // Beside `:=`, a comment may well be only the name of a variable.
            let has_assignment = before.rsplit('\n').next().is_some_and(|line| line.contains(":="));
            let is_remark = has_assignment && self.names.contains(comment[2..].trim());
            if !is_remark && !before.ends_with("  ") && self.is_arithmetic_text(&comment[2..]) {
                guesses.extend(comment.match_indices("//").map(|(at, _)| division(start + at)));
            }
        }
        guesses
    }

    /// Whether the text has operands that are numbers or known names, with operators between them.
    fn is_arithmetic_text(&self, text: &str) -> bool {
        let is_known = |name: &str| self.names.contains(name) || Library::declaring(name).is_some();
        let mut is_operand = Vec::new();
        for (_, token, _) in tokens(&text.trim_start_matches('=').replace("//", "/")) {
            is_operand.push(match token {
                Token::Number(_) => true,
                Token::Name(name) if is_known(&name) => true,
                Token::Fixed(sign) if "+-*/%()[],;".contains(sign) => false,
                _ => return false,
            });
        }
        is_operand.contains(&true) && !is_operand.windows(2).any(|pair| pair == [true, true])
    }

    /// The offset of a `//` before the token, if it follows an operand on the same line.
    fn comment_after_operand(&self, at: usize) -> Option<usize> {
        let gap = self.slice(self.gap(at)).trim_start_matches(' ');
        (gap.starts_with("//") && self.ends_operand(at - 1)).then(|| self.gap(at).end() - gap.len())
    }

    /// Renames one use. Each other use is an error with the same fix.
    fn keyword_as_name(&self) -> Option<Guess> {
        let (word, span) = (self.written(self.at), self.span(self.at));
        let is_used_as_name = !self.expects("(")
            || self.is(self.at + 1, ":= + / = < <= > >= && ,")
            || self.expects("character") && !self.starts_line(self.at);
        (KEYWORDS.contains(&word) && self.expects("name") && is_used_as_name).then(|| {
            let edit = Edit::replace(span, format!("{word}_"));
            Guess::new(TYPO + 1, span, format!("call it `{word}_`"), [edit])
                .headline(format!("`{word}` is a keyword, so it cannot be a name"))
        })
    }
}
