//! Guesses where a block, a bracket or a proof that is still open was meant to end.

use super::context::ErrorContext;
use super::guess::{Cost, Guess, HABIT, TYPO};
use crate::language::syntax::Expected;
use crate::language::wording::quoted;
use crate::text::Edit;

/// What belongs to a block even if it is indented no deeper than the block's first line.
const PARTS_OF_A_BLOCK: &str =
    "end else elif then do [] invariant decreases variant cases split history";

impl ErrorContext<'_> {
    pub fn unclosed(&self) -> Vec<Guess> {
        let mut guesses = self.close_bracket();
        if self.expects("end") || self.is(self.at, "else") {
            let closed = [self.else_if(), self.close_by_indentation(), self.close_all()];
            guesses.extend(closed.into_iter().flatten());
        }
        if self.expects("qed") && self.is_past_end(self.at) {
            let edit = Edit::insert(self.gap(self.at).start(), "\nqed");
            let guess = Guess::new(HABIT, self.span(self.at), "add `qed`", [edit]);
            guesses.push(
                guess.headline("this proof is not closed").help("write `qed` after its last step"),
            );
        }
        guesses
    }

    fn opens_block(&self, at: usize) -> bool {
        self.is(at, "if while for local do") && self.places[at] == Expected::Command
    }

    /// Updates the stack of open blocks for one more token.
    fn track_blocks(&self, open: &mut Vec<usize>, at: usize) {
        if self.opens_block(at) {
            open.push(at);
        } else if self.is(at, "end") {
            open.pop();
        }
    }

    /// The white space that the token's line starts with.
    fn indentation(&self, at: usize) -> &str {
        let line = self.text[..self.span(at).start()].rsplit('\n').next().unwrap_or_default();
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    fn missing_end(&self, cost: Cost, opener: usize, edits: Vec<Edit>) -> Guess {
        Guess::new(cost, self.span(opener), "add `end`", edits)
            .headline(format!("an `end` is missing for this `{}`", self.written(opener)))
            .help(
                "every `if` and `while` is closed by `end`, however it is indented; `elif` needs \
                 none of its own",
            )
    }

    fn else_if(&self) -> Option<Guess> {
        let is_else_if = |&at: &usize| {
            self.follows(at, "else")
                && self.is(at, "if")
                && self.opens_block(at)
                && !self.starts_line(at)
        };
        let join = |at| Edit::replace(self.span(at - 1).to(self.span(at)), "elif");
        let edits = Vec::from_iter((1..self.at).filter(is_else_if).map(join));
        let guess = Guess::new(HABIT, edits.first()?.span, "write `elif`", edits)
            .headline("`else if` opens a second `if`, which needs an `end` of its own");
        Some(guess.help("`elif` goes on with the same `if`"))
    }

    /// Whether the token starts a line that is indented as if the block had ended.
    fn is_outside(&self, opener: usize, at: usize) -> bool {
        self.starts_line(at) && {
            let (outer, own) = (self.indentation(opener).len(), self.indentation(at).len());
            self.is_past_end(at) || own < outer || own == outer && !self.is(at, PARTS_OF_A_BLOCK)
        }
    }

    /// The blocks that are open at the token, the innermost last.
    fn open_blocks(&self, at: usize) -> Vec<usize> {
        let mut open = Vec::new();
        (0..at).for_each(|earlier| self.track_blocks(&mut open, earlier));
        open
    }

    /// Whether an `end` before the token would take commands out of a block that the writer has
    /// indented them into.
    pub fn would_end_early(&self, at: usize) -> bool {
        let Some(&opener) = self.open_blocks(at).last() else { return false };
        (at..self.tokens.len())
            .take_while(|&later| !self.is(later, "by proof"))
            .filter(|&later| self.starts_line(later))
            .take_while(|&line| self.indentation(line).len() > self.indentation(opener).len())
            .any(|line| self.nesting(line) == 0)
    }

    /// Closes each block where Python would.
    fn close_by_indentation(&self) -> Option<Guess> {
        let (mut open, mut first_closed, mut edits) = (Vec::new(), None, Vec::new());
        for at in 0..=self.at {
            while let Some(opener) = open.pop_if(|opener| self.is_outside(*opener, at)) {
                let gap = self.gap(at);
                edits.push(if (opener + 1..at).any(|inner| self.starts_line(inner)) {
                    let line_end = gap.start() + self.slice(gap).find('\n').unwrap_or(0);
                    Edit::insert(line_end, format!("\n{}end", self.indentation(opener)))
                } else {
                    Edit::insert(gap.start(), " end")
                });
                first_closed.get_or_insert(opener);
            }
            self.track_blocks(&mut open, at);
        }
        Some(self.missing_end(TYPO - 1, first_closed?, edits))
    }

    /// Closes all blocks before the postcondition, or else right at the error.
    fn close_all(&self) -> Option<Guess> {
        let open = self.open_blocks(self.at);
        let opener = *open.last().filter(|_| !self.would_end_early(self.at))?;
        let is_last_group =
            |&at: &usize| self.nesting(at) > 0 && self.after_group(at) == Some(self.at);
        let postcondition =
            (opener..self.at).rfind(is_last_group).filter(|_| self.follows(self.at, "}"));
        let edit =
            self.insert(postcondition.unwrap_or(self.at), &vec!["end"; open.len()].join(" "));
        Some(self.missing_end(TYPO, opener, vec![edit]))
    }

    /// Closes the innermost open bracket at the error, or before an operator on the way there.
    fn close_bracket(&self) -> Vec<Guess> {
        let (mut depth, mut ends) = (0, vec![self.at]);
        let opener = (0..self.at).rfind(|&at| {
            depth -= self.nesting(at);
            let may_follow_bracket = self.is(at, "&& || ==> = != < <= > >= :=")
                || self.starts_line(at)
                || self.ends_operand(at - 1) && self.is_name(at);
            if depth == 0 && may_follow_bracket {
                ends.push(at);
            }
            depth < 0
        });
        let Some(opener) = opener else { return Vec::new() };
        let written = self.written(opener);
        let closer = match written {
            "(" => ")",
            "{" => "}",
            _ => "]",
        };
        let close = |at| {
            let mut guess = self.add(TYPO, opener, at, closer);
            guess.fix.message += &match self.written(at) {
                "" => " at the end".into(),
                next => format!(" before `{}`", quoted(next)),
            };
            guess
                .headline(format!("this `{written}` is never closed"))
                .label(self.span(self.at), format!("`{closer}` must come before this"))
        };
        ends.into_iter().map(close).collect()
    }
}
