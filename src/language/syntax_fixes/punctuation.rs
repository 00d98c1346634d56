//! Guesses that one small token is missing, is too much, or stands for another.

use super::context::ErrorContext;
use super::guess::{Guess, TYPO, UNLIKELY};
use crate::language::syntax::Expected;
use crate::text::Edit;

/// Groups of tokens that are easily taken for each other.
const CONFUSED: [&str; 5] = ["; , : .", ": = :=", ") ] }", "( [ {", "==> ~>"];
/// Tokens that say nothing by themselves, so that adding or removing one keeps the meaning.
const SMALL: &str = "; : , . = then do end by proof qed in ) ] } ( [ {";

impl ErrorContext<'_> {
    pub fn punctuation(&self) -> Vec<Guess> {
        let mut guesses =
            Vec::from_iter(self.nearby(2).filter_map(|at| self.missing_semicolon(at)));
        guesses.extend(self.nearby(1).filter_map(|at| self.missing_operator(at)));
        guesses.extend(self.missing_parts());
        for at in self.nearby(2).chain(self.is_past_end(self.at).then_some(self.at)) {
            let cost = if at == self.at { TYPO + 1 } else { UNLIKELY };
            // After `by`, the word `do` would be read as the rule Do.
            let fits =
                |new| new != ";" && !self.follows(at, "by") && (at < self.at || self.expects(new));
            for new in SMALL.split(' ').filter(|new| fits(new)) {
                if new == "end" && self.would_end_early(at) {
                    continue;
                }
                let guess = self.add(cost, at.saturating_sub(1), at, new);
                guesses.push(
                    if matches!(new, "(" | "[" | "{" | "proof" | "by") && !self.is_past_end(at) {
                        Guess::new(cost, self.span(at), guess.fix.message, [self.prepend(at, new)])
                            .headline(format!("`{new}` is missing before this"))
                    } else {
                        guess.headline(format!("`{new}` is missing after this"))
                    },
                );
            }
            let (old, written, span) = (self.spelling(at), self.written(at), self.span(at));
            let is_doubled = at > 0 && !old.is_empty() && written == self.written(at - 1);
            if self.is(at, SMALL) || is_doubled {
                let (cost, fix) =
                    (cost + u32::from(old != ";"), format!("remove this `{written}`"));
                guesses.push(
                    Guess::new(cost, span, fix, [self.replace(span, "")])
                        .headline(self.surplus(at)),
                );
            }
            let groups = CONFUSED.iter().filter(|group| self.is(at, group));
            for new in groups.flat_map(|group| group.split(' ')).filter(|new| *new != old) {
                let guess =
                    Guess::new(cost, span, format!("write `{new}`"), [self.replace(span, new)]);
                guesses.push(guess.headline(format!("`{new}` must stand here, not `{written}`")));
            }
        }
        guesses
    }

    /// The headline for a token that is too much.
    fn surplus(&self, at: usize) -> String {
        let written = self.written(at);
        match self.spelling(at) {
            ";" | "," | "." if self.expects("qed") => {
                format!("steps are not separated by `{written}`")
            }
            ";" | "." if self.is_past_end(at + 1) => {
                format!("a declaration does not end with `{written}`")
            }
            ")" | "]" | "}" | "end" => format!("this `{written}` closes nothing"),
            _ => format!("no `{written}` belongs here"),
        }
    }

    fn missing_semicolon(&self, at: usize) -> Option<Guess> {
        let cost = if self.starts_line(at) { TYPO - 1 } else { TYPO + 1 };
        let guess = self.add(cost, at.checked_sub(1)?, at, ";");
        let help =
            "commands are joined by `;`, as in `x := 1; y := 2`, also when each has its own line";
        Some(if self.places.get(at) == Some(&Expected::AfterOperand) {
            guess.headline("a `;` is missing after this command").help(help)
        } else {
            guess.headline("a `;` is missing after this")
        })
    }

    /// Two operands in a row: mathematics leaves out `*`, and a list of conditions `&&`.
    pub fn missing_operator(&self, at: usize) -> Option<Guess> {
        let starts_operand = self.is_atom(at) || self.is(at, "( forall exists !");
        Some(if !starts_operand || !self.ends_operand(at.checked_sub(1)?) {
            return None;
        } else if self.starts_line(at) || self.is_number(at - 1) && self.is_number(at) {
            self.add(TYPO + 1, at, at, "&&")
                .headline("an operator is missing before this")
                .help("conditions are joined by `&&`")
        } else {
            let span = self.span(at - 1).to(self.span(at));
            Guess::new(TYPO - 1, span, "add `*`", [Edit::replace(self.gap(at), " * ")])
                .headline("a product needs its `*`")
                .help("write `2 * x` for 2x, and `n * (n + 1)` for n(n + 1)")
        })
    }

    /// A name, a label, a command or a justification that was left out.
    fn missing_parts(&self) -> Vec<Guess> {
        let (at, mut guesses) = (self.at, Vec::new());
        let guess = |marked, fix: &str, edit| Guess::new(TYPO, self.span(marked), fix, [edit]);
        let mut names = (1..).map(|number| format!("claim{number}"));
        let name = names.find(|name| !self.names.contains(&**name)).unwrap_or_default();
        let count = |keyword| (0..at).filter(|&earlier| self.is(earlier, keyword)).count();
        if self.is(at, "{ [") && (self.expects("qed") || self.follows(at, "proof")) {
            let edit = self.prepend(at, &format!("{}:", count("by") + 1));
            guesses.push(guess(at, "number it", edit).headline("this step has no label"));
        } else if self.is(at, "{ [") && (at == 0 || self.starts_line(at) && !self.expects("assume"))
        {
            let edit = self.prepend(at, &format!("theorem {name}:"));
            guesses
                .push(guess(at, "make it one", edit).headline("a judgement stands in a theorem"));
        }
        if self.follows(at, "theorem lemma axiom") {
            let edit = self.insert(at, &(name + if self.is(at, ":") { "" } else { ":" }));
            let headline = format!("this {} has no name", self.spelling(at - 1));
            guesses.push(guess(at, "name it", edit).headline(headline));
        }
        if self.expects("skip") && self.is(at, "end else elif") {
            let guess = guess(at, "add `skip`, which does nothing", self.insert(at, "skip"));
            guesses.push(guess.headline("a branch or a loop's body is never empty"));
        }
        if self.follows(at, "by") {
            let guess = guess(at - 1, "add `?`, which leaves a hole", self.insert(at, "?"));
            guesses.push(guess.headline("the name of a rule is missing after this"));
        }
        if self.expects("by") && self.follows(at, "} ]") && self.starts_line(at) {
            let (new, effect) = match count("proof") {
                0 => ("by Auto", "looks for a proof"),
                _ => ("by ?", "leaves a hole"),
            };
            let guess =
                guess(at - 1, &format!("add `{new}`, which {effect}"), self.insert(at, new))
                    .headline("this judgement has no justification");
            guesses.push(guess.help("add `by` and a rule, or `by ?` to leave a hole"));
        }
        guesses
    }
}
