//! Indents each line, by the brackets and blocks that are open at its start.

use super::{Line, ScannedFile, TokenRole};
use crate::language::syntax::{DECLARATION_KEYWORDS, Expected};

const STEP: usize = 2;
/// Deeper nesting is not indented further, or the text could grow with the square of its length.
const DEEPEST: usize = 120;
/// The opener of an `if` in an expression, which lasts until its `else`.
const CONDITIONAL: &str = "conditional";

/// A bracket or a block that is still open.
struct Unclosed {
    opener: &'static str,
    /// The indentation of the line that closes it.
    indentation: usize,
    /// In a block: whether its tests and annotations are being written, and not its commands.
    in_head: bool,
}

struct Indenter<'a> {
    file: &'a ScannedFile<'a>,
    open: Vec<Unclosed>,
    /// The keyword of the current declaration.
    keyword: &'static str,
    /// The indentation of a line that continues the declaration, its `impl` or a step.
    base: usize,
    /// The column of the `=` of a `trace`, under which its options line up.
    equals: Option<usize>,
}

pub fn indent(file: &ScannedFile, lines: &mut [Line]) {
    let mut indenter = Indenter { file, open: Vec::new(), keyword: "", base: 0, equals: None };
    let mut first_comment = 0;
    for number in 0..lines.len() {
        let Some(first) = lines[number].first_token() else { continue };
        let own = indenter.indentation(first).min(DEEPEST);
        let closes = indenter.closes(first) || file.spelling(first) == "qed";
        let starts_branch = matches!(file.spelling(first), "[]" | "elif" | "else");
        let written = lines[number].indentation;
        for comment in &mut lines[first_comment..number] {
            // A comment is indented like the line below, unless that line closes the comment's
            // block. Above a branch, the writer's indentation tells which of the two was meant.
            let is_about_branch = starts_branch && comment.indentation <= written;
            comment.indentation = if closes && !is_about_branch { own + STEP } else { own };
        }
        first_comment = number + 1;
        let line = &mut lines[number];
        line.indentation = own;
        for (position, word) in line.words.iter().enumerate() {
            let Some(at) = word.token else { continue };
            indenter.advance(at, own);
            if indenter.keyword == "trace" && indenter.equals.is_none() && file.spelling(at) == "="
            {
                indenter.equals = Some(line.width_before(position) + word.spaces_before);
            }
        }
    }
    lines[first_comment..].iter_mut().for_each(|comment| comment.indentation = 0);
}

impl Unclosed {
    fn is_bracket(&self) -> bool {
        !self.opener.starts_with(char::is_alphabetic)
    }
}

impl Indenter<'_> {
    /// Whether the token ends the innermost bracket or block, or a part of that block.
    fn closes(&self, at: usize) -> bool {
        let Some(open) = self.open.last() else { return false };
        match self.file.spelling(at) {
            ")" | "]" | "}" | "end" | "until" | "else" | "elif" => true,
            "[]" => !open.is_bracket(),
            "do" | "then" | "in" => open.in_head,
            _ => false,
        }
    }

    fn indentation(&self, at: usize) -> usize {
        let (file, spelling) = (self.file, self.file.spelling(at));
        match (file.role(at), self.open.last()) {
            (Some(TokenRole::Declaration), _) => 0,
            _ if DECLARATION_KEYWORDS.contains(&spelling)
                || matches!(spelling, "proof" | "qed") =>
            {
                0
            }
            (Some(TokenRole::Justification), _) if self.keyword != "proc" => 0,
            (Some(TokenRole::Justification | TokenRole::Label), _) => STEP,
            (_, Some(open)) if self.closes(at) => open.indentation,
            (_, Some(open)) if open.is_bracket() || open.in_head => open.indentation + STEP,
            (_, Some(open)) => open.indentation + STEP + self.continuation(at),
            _ if matches!(spelling, "impl" | "from" | "infer") => STEP,
            _ if spelling == "|" => self.equals.unwrap_or(self.base),
            _ => self.base + self.continuation(at),
        }
    }

    /// How much deeper a line stands for being in the middle of a command.
    fn continuation(&self, at: usize) -> usize {
        let has_commands =
            matches!(self.keyword, "program" | "proc" | "theorem" | "rule" | "counterexample");
        let starts_part = matches!(
            self.file.spelling(at),
            "{" | "[post" | "by" | "do" | "invariant" | "decreases" | "variant"
        );
        let is_midway = matches!(self.file.places[at], Expected::Operand | Expected::AfterOperand);
        if has_commands && is_midway && !starts_part { STEP } else { 0 }
    }

    /// Takes one token of a line that has the indentation `line`.
    fn advance(&mut self, at: usize, line: usize) {
        let (spelling, place) = (self.file.spelling(at), self.file.places[at]);
        match self.file.role(at) {
            Some(TokenRole::Label) => self.base = 2 * STEP,
            Some(TokenRole::Justification) => self.base = line,
            _ => {}
        }
        let in_attribute = self.keyword == "@" && !self.open.is_empty();
        // A block that opens on the first line of a declaration or a step is indented as if it
        // started a line.
        let indentation = if self.open.is_empty() { line.max(self.base) } else { line };
        let block = |opener| Unclosed { opener, indentation, in_head: opener != "repeat" };
        match spelling {
            "events" | "var" | "const" => {
                (self.keyword, self.base) = (spelling, spelling.len() + 1)
            }
            _ if DECLARATION_KEYWORDS.contains(&spelling) => {
                (self.keyword, self.base, self.equals) = (spelling, STEP, None)
            }
            "impl" | "from" | "infer" => self.base = 2 * STEP,
            "(" | "[" | "{" | "[post" | "[frame" => {
                self.open.push(Unclosed { opener: spelling, indentation: line, in_head: false })
            }
            ")" | "]" | "}" | "end" | "until" => drop(self.open.pop()),
            _ if place == Expected::Proof || in_attribute => {}
            "if" | "while" | "for" | "local" | "repeat" if place == Expected::Command => {
                self.open.push(block(spelling))
            }
            "do" if !self.open.last().is_some_and(|open| open.in_head) => {
                self.open.push(block(spelling))
            }
            "if" if place != Expected::Trace => self.open.push(block(CONDITIONAL)),
            "else" if self.open.last().is_some_and(|open| open.opener == CONDITIONAL) => {
                self.open.pop();
            }
            "then" | "do" | "in" | "->" | "elif" | "[]" => {
                if let Some(open) = self.open.last_mut()
                    && !open.is_bracket()
                    && open.opener != CONDITIONAL
                {
                    open.in_head = matches!(spelling, "elif" | "[]");
                }
            }
            _ => {}
        }
    }
}
