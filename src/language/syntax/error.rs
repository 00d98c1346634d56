//! Why a declaration does not parse.

use super::token::Token;
use crate::text::Span;
use lalrpop_util::ParseError;

pub struct SyntaxError {
    pub span: Span,
    pub kind: Malformed,
}

/// The result of one of the grammar's actions.
pub type Built<T> = Result<T, ParseError<usize, Token, Box<SyntaxError>>>;

pub enum Malformed {
    /// `at` counts the declaration's tokens, and is past the last if the declaration ends early.
    Unexpected {
        at: usize,
        expected: Vec<String>,
    },
    TooDeep,
    ChainedEquivalence,
    MisplacedOtherwise,
    MixedGuards {
        unguarded: Span,
        guarded: Span,
        guard: Option<Span>,
    },
    CountTooLarge,
    CountsReversed {
        least: u32,
        most: u32,
    },
    TwoStarts,
    AutomatonLacks(&'static str),
    NoCommand,
    LocalsShareValues,
    TwoVariants,
    /// The keywords of two clauses that both give a loop its trace.
    TwoTraces(&'static str, &'static str),
    EmptyJudgement,
    NotAProposition,
    RefutedEntailment,
    NotAState,
}

pub(super) fn refuse<T>(span: Span, kind: Malformed) -> Built<T> {
    Err(Box::new(SyntaxError { span, kind }).into())
}
