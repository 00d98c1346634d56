//! How far each line is indented.

use super::{File, Line, Role};
use crate::language::syntax::{DECLARATION_KEYWORDS, Expected};

const STEP: usize = 2;
/// Deeper nesting is not indented further, or the text could grow with the square of its length.
const DEEPEST: usize = 120;
/// The opener of an `if` in an expression, which lasts until its `else`.
const CONDITIONAL: &str = "conditional";

/// A bracket or a block that is still open.
struct Open {
    opener: &'static str,
    /// That of its closing line.
    indentation: usize,
    /// In a block: whether its tests and annotations are being written, and not its commands.
    in_head: bool,
}

struct Indenter<'a> {
    file: &'a File<'a>,
    open: Vec<Open>,
    keyword: &'static str,
    /// Where a line starts that goes on with the declaration, its `impl` or a step.
    base: usize,
    /// The column of the `=` of a `trace`, under which its options line up.
    equals: Option<usize>,
}

pub fn indent(file: &File, lines: &mut [Line]) {
    let mut indenter = Indenter { file, open: Vec::new(), keyword: "", base: 0, equals: None };
    let mut first_comment = 0;
    for number in 0..lines.len() {
        let Some(first) = lines[number].words.iter().find_map(|word| word.token) else { continue };
        let own = indenter.indentation(first).min(DEEPEST);
        // A comment goes with the line below it, unless that closes what the comment is in.
        let of_comments =
            if indenter.closes(first) || file.fixed(first) == "qed" { own + STEP } else { own };
        lines[first_comment..number]
            .iter_mut()
            .for_each(|comment| comment.indentation = of_comments);
        first_comment = number + 1;
        let line = &mut lines[number];
        line.indentation = own;
        for (position, word) in line.words.iter().enumerate() {
            let Some(at) = word.token else { continue };
            indenter.advance(at, own);
            if indenter.keyword == "trace" && indenter.equals.is_none() && file.fixed(at) == "=" {
                indenter.equals = Some(line.width_before(position) + word.spaces_before);
            }
        }
    }
}

impl Open {
    fn is_bracket(&self) -> bool {
        !self.opener.starts_with(char::is_alphabetic)
    }
}

impl Indenter<'_> {
    /// Whether the token ends the innermost bracket or block, or a part of that block.
    fn closes(&self, at: usize) -> bool {
        let Some(open) = self.open.last() else { return false };
        match self.file.fixed(at) {
            ")" | "]" | "}" | "end" | "until" | "else" | "elif" => true,
            "[]" => !open.is_bracket(),
            "do" | "then" | "in" => open.in_head,
            _ => false,
        }
    }

    fn indentation(&self, at: usize) -> usize {
        let (file, spelling) = (self.file, self.file.fixed(at));
        match (file.role(at), self.open.last()) {
            (Some(Role::Declaration), _) => 0,
            _ if DECLARATION_KEYWORDS.contains(&spelling)
                || matches!(spelling, "proof" | "qed") =>
            {
                0
            }
            (Some(Role::Justification), _) if self.keyword != "proc" => 0,
            (Some(Role::Justification | Role::Label), _) => STEP,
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
            self.file.fixed(at),
            "{" | "[post" | "by" | "do" | "invariant" | "decreases" | "variant"
        );
        let is_midway = matches!(self.file.places[at], Expected::Operand | Expected::AfterOperand);
        if has_commands && is_midway && !starts_part { STEP } else { 0 }
    }

    fn advance(&mut self, at: usize, line: usize) {
        let (spelling, place) = (self.file.fixed(at), self.file.places[at]);
        match self.file.role(at) {
            Some(Role::Label) => self.base = 2 * STEP,
            Some(Role::Justification) => self.base = line,
            _ => {}
        }
        let in_attribute = self.keyword == "@" && !self.open.is_empty();
        // A block that opens on the first line of a declaration or a step is indented as if it had its own.
        let indentation = if self.open.is_empty() { line.max(self.base) } else { line };
        match spelling {
            "events" | "var" | "const" => {
                (self.keyword, self.base) = (spelling, spelling.len() + 1)
            }
            _ if DECLARATION_KEYWORDS.contains(&spelling) => {
                (self.keyword, self.base, self.equals) = (spelling, STEP, None)
            }
            "impl" | "from" | "infer" => self.base = 2 * STEP,
            "(" | "[" | "{" | "[post" | "[frame" => {
                self.open.push(Open { opener: spelling, indentation: line, in_head: false })
            }
            ")" | "]" | "}" | "end" | "until" => drop(self.open.pop()),
            _ if place == Expected::Proof || in_attribute => {}
            "if" | "while" | "for" | "local" | "repeat" if place == Expected::Command => {
                self.open.push(Open {
                    opener: spelling,
                    indentation,
                    in_head: spelling != "repeat",
                });
            }
            "do" if !self.open.last().is_some_and(|open| open.in_head) => {
                self.open.push(Open { opener: spelling, indentation, in_head: true });
            }
            "if" if place != Expected::Trace => {
                self.open.push(Open { opener: CONDITIONAL, indentation, in_head: true })
            }
            "else" if self.open.last().is_some_and(|open| open.opener == CONDITIONAL) => {
                drop(self.open.pop())
            }
            "then" | "do" | "in" | "->" | "elif" | "[]" => {
                if let Some(block) = self
                    .open
                    .last_mut()
                    .filter(|open| !open.is_bracket() && open.opener != CONDITIONAL)
                {
                    block.in_head = matches!(spelling, "elif" | "[]");
                }
            }
            _ => {}
        }
    }
}
