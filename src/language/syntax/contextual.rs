//! Runs between the lexer and the grammar. It decides whether a word such as `for` is a keyword or
//! a name, and what a `[` or an arrow is for.
//!
//! A word becomes a keyword only where no name could stand, or where it would name nothing that is
//! declared. So this pass follows just enough of the structure to know whether a command, a formula
//! or a trace is being written.

use super::lookahead::{Declared, Lookahead};
use super::token::{DECLARATION_KEYWORDS, Spanned, Token};

/// The `[` of a total judgement's postcondition.
const POSTCONDITION: &str = "[post";
/// The `[` of `Frame[W]`.
const FRAME: &str = "[frame";

/// Keywords that follow an operand, where a name never does.
const AFTER_AN_OPERAND: [&str; 12] = [
    "to", "downto", "in", "until", "variant", "split", "history", "returns", "reads", "changes",
    "from", "infer",
];

/// The kind of phrase that the next token belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expected {
    Command,
    /// An operand of a formula, or a name in a heading.
    Operand,
    AfterOperand,
    Trace,
    /// The start of a line of an automaton.
    Line,
    /// A rule's name, its premises, or a label.
    Proof,
    /// The start of a judgement or an entailment.
    Proposition,
}

/// A construct that has begun and not yet ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Enclosing {
    Bracket {
        then: Expected,
    },
    Premises,
    Automaton,
    /// An `if` in an expression, before its `else`.
    Conditional,
    /// A `while` or `for`, before its `do`.
    LoopHead,
    /// A guard, before its arrow.
    Guard,
    Repeat,
}

#[derive(Clone, Copy)]
struct OpenJudgement {
    total: bool,
    /// Whether anything has followed the precondition.
    has_body: bool,
}

struct Classifier<'a> {
    ahead: Lookahead<'a>,
    declared: &'a Declared,
    /// The parameters of the rule that is being read.
    parameters: Declared,
    /// The keyword of the declaration that is being read.
    declaration: &'static str,
    /// Whether the declaration's body is yet to come. A rule's starts at `infer`.
    in_heading: bool,
    judgement: Option<OpenJudgement>,
    open: Vec<Enclosing>,
    expected: Expected,
    /// The spelling of the previous token, once classified. Empty for a name or a literal.
    previous: &'static str,
}

/// Turns names into keywords where they are keywords. Returns what was expected at each token.
pub fn classify(text: &str, tokens: &mut [Spanned], declared: &Declared) -> Vec<Expected> {
    let mut classifier = Classifier {
        ahead: Lookahead::new(text, tokens),
        declared,
        parameters: Declared::default(),
        declaration: "import",
        in_heading: false,
        judgement: None,
        open: Vec::new(),
        expected: Expected::AfterOperand,
        previous: "",
    };
    let (mut expectations, mut changes) = (Vec::with_capacity(tokens.len()), Vec::new());
    for (at, (_, token, _)) in tokens.iter().enumerate() {
        expectations.push(classifier.expected);
        let changed = classifier.reclassified(at);
        let spelling = changed.as_ref().unwrap_or(token).spelling();
        classifier.advance(at, spelling);
        classifier.previous = spelling;
        changes.extend(changed.map(|token| (at, token)));
    }
    for (at, token) in changes {
        tokens[at].1 = token;
    }
    expectations
}

impl Classifier<'_> {
    /// What the token becomes, if it changes.
    fn reclassified(&mut self, at: usize) -> Option<Token> {
        let in_rule_heading = self.declaration == "rule" && self.in_heading;
        match self.ahead.fixed(at) {
            sort @ ("program" | "pred" | "trace" | "var")
                if in_rule_heading && self.previous == ":" =>
            {
                self.parameters.add(sort, self.ahead.names_before(at - 1));
                Some(Token::Name(sort.into()))
            }
            "==>" if self.open.last() == Some(&Enclosing::Guard) => Some(Token::Fixed("->")),
            "[" if self.expected == Expected::Proof
                && self.ahead.word(at - 1).eq_ignore_ascii_case("frame") =>
            {
                Some(Token::Fixed(FRAME))
            }
            "[" if self.is_postcondition(at) => Some(Token::Fixed(POSTCONDITION)),
            _ => {
                let word = super::token::contextual(self.ahead.word(at))?;
                self.is_keyword(word, at).then_some(Token::Fixed(word))
            }
        }
    }

    fn is_postcondition(&self, at: usize) -> bool {
        let (Some(judgement), Some(after)) = (self.judgement, self.ahead.after_group(at)) else {
            return false;
        };
        let ends_premise = self.ahead.fixed(after) == "," && self.ahead.is_label(after + 1)
            || self.ahead.is_infer(after);
        let is_last =
            matches!(self.ahead.fixed(after), "by" | "proof") || self.in_heading && ends_premise;
        // `{ P } x := y [ Q ]` is an error, but its message should be about the brackets.
        is_last && (judgement.total || self.ahead.is_spaced(at))
    }

    fn is_keyword(&self, word: &str, at: usize) -> bool {
        let next = self.ahead.fixed(at + 1);
        match (word, self.expected) {
            ("import", _) => self.is_import(at),
            ("rule", _) => {
                self.ahead.is_rule(at, self.expected != Expected::Trace && self.open.is_empty())
            }
            ("counterexample", _) => self.previous != "by" && self.ahead.is_counterexample(at),
            ("start" | "accept", Expected::Line) => next != "==>",
            ("prefix", Expected::Trace) => next == "(" && !self.names_trace(word),
            ("shuffle" | "reach", Expected::Trace) => {
                next == "(" && (!self.names_trace(word) || self.ahead.has_comma(at + 1))
            }
            ("automaton", Expected::Trace) => next == "{" && !self.ahead.is_count(at + 1),
            (_, Expected::AfterOperand) => AFTER_AN_OPERAND.contains(&word),
            (_, Expected::Command) => self.is_keyword_among_commands(word, at),
            _ => false,
        }
    }

    fn is_import(&self, at: usize) -> bool {
        let among_imports = self.declaration == "import" && self.previous != "import";
        let names_library = self.expected != Expected::Trace && self.ahead.is_line_of_two_names(at);
        among_imports || names_library || self.ahead.is_text(at + 1)
    }

    fn is_keyword_among_commands(&self, word: &str, at: usize) -> bool {
        let next = self.ahead.fixed(at + 1);
        let is_declared =
            self.declared.commands.contains(word) || self.parameters.commands.contains(word);
        let may_be_used = next == "("
            || matches!(self.ahead.word(at + 1), "until" | "rule" | "counterexample" | "infer");
        let has_operand = self.ahead.starts_expression(at + 1) && !(is_declared && may_be_used);
        match word {
            "repeat" => !is_declared && !matches!(next, ":=" | "," | "[" | ":"),
            "for" | "local" => {
                let binds = matches!(self.ahead.fixed(at + 2), ":=" | ",")
                    || self.ahead.word(at + 2) == "in";
                self.ahead.is_name(at + 1) && (binds || !is_declared)
            }
            "until" => self.open.last() == Some(&Enclosing::Repeat) && has_operand,
            "variant" | "split" => has_operand,
            "history" => next == "{" && !is_declared,
            "infer" => {
                let ends_premise = self
                    .ahead
                    .after_group(at + 1)
                    .is_some_and(|after| self.ahead.fixed(after) == ",");
                self.in_heading && self.may_end_judgement() && !ends_premise
            }
            _ => false,
        }
    }

    fn names_trace(&self, word: &str) -> bool {
        self.declared.traces.contains(word) || self.parameters.traces.contains(word)
    }

    fn may_end_judgement(&self) -> bool {
        self.expected == Expected::Command
            && self.open.is_empty()
            && self.judgement.is_some_and(|open| open.has_body)
    }

    fn advance(&mut self, at: usize, spelling: &'static str) {
        if DECLARATION_KEYWORDS.contains(&spelling) {
            self.open.clear();
            self.parameters = Declared::default();
            (self.declaration, self.in_heading, self.judgement) = (spelling, true, None);
            self.expected = Expected::Operand;
        } else {
            self.expected =
                self.between_parts(at, spelling).unwrap_or_else(|| self.within_part(at, spelling));
        }
    }

    /// What is expected after the token, if it separates the parts of a declaration or a proof.
    fn between_parts(&mut self, at: usize, spelling: &str) -> Option<Expected> {
        let outermost = self.open.is_empty();
        let in_rule_heading = self.declaration == "rule" && self.in_heading;
        let ends_premise = outermost && (self.judgement.is_none() || self.may_end_judgement());
        let expected = match spelling {
            "by" | "proof" | "from" => Expected::Proof,
            "," if in_rule_heading && ends_premise && self.ahead.is_label(at + 1) => {
                Expected::Proof
            }
            "," if self.open.last() == Some(&Enclosing::Premises) && self.judgement.is_none() => {
                Expected::Proposition
            }
            ":" | "." if self.expected == Expected::Proof => Expected::Proposition,
            "(" if self.expected == Expected::Proof => {
                self.push(Enclosing::Premises, Expected::Proposition)
            }
            "impl" => Expected::Command,
            "infer" => self.body(Expected::Proposition),
            ":" | "=" if self.in_heading && outermost => match (self.declaration, spelling) {
                ("theorem" | "counterexample", _) => self.body(Expected::Proposition),
                ("program" | "proc", "=") => self.body(Expected::Command),
                ("trace", _) => self.body(Expected::Trace),
                _ => return None,
            },
            _ => return None,
        };
        self.judgement = None;
        Some(expected)
    }

    fn within_part(&mut self, at: usize, spelling: &str) -> Expected {
        if let (Some(judgement), Expected::Command) = (&mut self.judgement, self.expected) {
            judgement.has_body = true;
        }
        let innermost = self.open.last().copied();
        match (spelling, self.expected) {
            ("(" | "[" | "{" | POSTCONDITION | FRAME, _) => self.opened(spelling),
            (")" | "]" | "}", _) => self.closed(),
            (_, Expected::Proof) => Expected::Proof,
            (";", _) if innermost == Some(Enclosing::Automaton) => Expected::Line,
            ("|", _) => Expected::Trace,
            ("if", Expected::Trace) => Expected::Operand,
            (_, Expected::Trace | Expected::Line) => Expected::Trace,
            ("if", Expected::Command) if self.ahead.has_then(at) => Expected::Operand,
            ("if", Expected::Command) => self.push(Enclosing::Guard, Expected::Operand),
            ("if", _) => self.push(Enclosing::Conditional, Expected::Operand),
            ("then", _) if innermost == Some(Enclosing::Conditional) => Expected::Operand,
            ("else", _) if innermost == Some(Enclosing::Conditional) => self.pop(Expected::Operand),
            ("while" | "for", _) => self.push(Enclosing::LoopHead, Expected::Operand),
            ("do", _) if innermost == Some(Enclosing::LoopHead) => self.pop(Expected::Command),
            ("do" | "[]", _) => self.push(Enclosing::Guard, Expected::Operand),
            ("->", _) => self.pop(Expected::Command),
            ("repeat", _) => self.push(Enclosing::Repeat, Expected::Command),
            ("until", _) if innermost == Some(Enclosing::Repeat) => self.pop(Expected::Operand),
            ("==>" | "->>", Expected::Command) | (";" | "then" | "else" | "end" | "in", _) => {
                Expected::Command
            }
            ("*", Expected::AfterOperand) => Expected::Operand,
            ("" | "*" | "?" | "true" | "false" | "skip", _) => Expected::AfterOperand,
            _ => Expected::Operand,
        }
    }

    fn opened(&mut self, bracket: &str) -> Expected {
        let (inside, then) = match (bracket, self.expected) {
            ("{" | "[", Expected::Proposition) => {
                self.judgement = Some(OpenJudgement { total: bracket == "[", has_body: false });
                (Expected::Operand, Expected::Command)
            }
            ("{", _) if self.previous == "automaton" => {
                return self.push(Enclosing::Automaton, Expected::Line);
            }
            ("{", _) if matches!(self.previous, "invariant" | "history") => {
                (Expected::Operand, Expected::AfterOperand)
            }
            (FRAME, _) => (Expected::Trace, Expected::Proof),
            ("(", Expected::Trace) => (Expected::Trace, Expected::Trace),
            (_, Expected::Trace | Expected::Proof) => (Expected::Operand, self.expected),
            ("{" | POSTCONDITION, _) => (Expected::Operand, Expected::Command),
            ("(", Expected::Command) => (Expected::Command, Expected::AfterOperand),
            _ => (Expected::Operand, Expected::AfterOperand),
        };
        self.push(Enclosing::Bracket { then }, inside)
    }

    fn closed(&mut self) -> Expected {
        while let Some(open) = self.open.pop() {
            match open {
                Enclosing::Bracket { then } => return then,
                Enclosing::Premises => return Expected::Proof,
                Enclosing::Automaton => return Expected::Trace,
                _ => {}
            }
        }
        self.expected
    }

    fn body(&mut self, expected: Expected) -> Expected {
        self.in_heading = false;
        expected
    }

    fn push(&mut self, open: Enclosing, expected: Expected) -> Expected {
        self.open.push(open);
        expected
    }

    fn pop(&mut self, expected: Expected) -> Expected {
        self.open.pop();
        expected
    }
}
