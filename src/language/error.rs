//! All the ways in which a file can be ill-formed, as plain values. `wording` has their messages.

use super::syntax::{Unparsed, tree::Space};
use crate::text::Span;
use crate::trusted::logic::{Name, Term, Type, Var};
use crate::trusted::regular::GaveUp;
use std::rc::Rc;

/// A failure whose error has been recorded already.
#[derive(Clone, Copy)]
pub struct Reported;
pub type Resolved<T> = Result<T, Reported>;

/// Computes every result, even after one fails, so that all errors are recorded.
pub fn all<T>(results: impl Iterator<Item = Resolved<T>>) -> Resolved<Vec<T>> {
    let (mut values, mut status) = (Vec::with_capacity(results.size_hint().0), Ok(()));
    for result in results {
        status = status.and(result.map(|value| values.push(value)));
    }
    status.map(|()| values)
}

pub enum Error {
    Syntax(Rc<Unparsed>),

    TooDeep,
    TooLarge,
    TooManyTerms,
    TooManyDigits,
    TooManyImports,
    TooManySteps,
    EmptinessUnknown(GaveUp),

    NoSuchLibrary(Name),
    UnreadableImport {
        path: Name,
        reason: String,
    },
    CircularImport(Name),
    /// Two imports bring the name. The spans are its declarations.
    ImportsClash(Name, [Span; 2]),

    Undeclared {
        name: Name,
        space: Space,
        locals: Vec<Var>,
    },
    DeclaredTwice {
        name: Name,
        first: Span,
    },
    ListedTwice(Name),
    DefinedByItself {
        name: Name,
        keyword: &'static str,
    },
    NoSuchType(Name),
    NoType(Name),
    LengthOfNoArray,

    WrongType {
        expected: Type,
        found: Type,
    },
    /// `keyword` introduces the expression, which must mean the same in every state.
    DependsOnState {
        keyword: &'static str,
        term: Term,
    },
    ArgumentCount {
        name: Name,
        expected: usize,
        found: usize,
    },
    MisplacedChoice,
    MisplacedPrime,
    MisplacedOld,
    PrimedFunction,
    PrimedButUnlisted(Name),
    CallInExpression(Name),
    SeveralCells,
    /// `P[e/x]`, with the span of `e/x`.
    FormulaWithIndex(Span),
    SubstitutesForNoVariable,
    SubstitutesInRuleParameter(Name),
    SubstitutesInOwnDefinition(Name),
    ValueCount {
        targets: usize,
        values: usize,
    },
    TargetTwice(Name),
    MeasureUsesItself(Name),
    MutualRecursion(Name, Name),

    EventsUnknown,
    GuardedOperand {
        operator: &'static str,
    },
    ParameterAsOperand {
        operator: &'static str,
        parameter: Name,
    },
    NotAnAutomaton(Name),
    NoSuchState {
        name: Name,
        automaton: Term,
        state: Name,
    },

    NotAnEvent(Name),
    NotAssignable {
        name: Name,
        is_parameter: bool,
    },
    ListsCell,
    QuantifierInProgram,
    ChoiceInGuard,
    SplitsArray,
    CounterChanges(Name),
    BoundChanges(Name),

    ProcedureWithoutParentheses(Name),
    ProgramWithParentheses(Name),
    ContractIsCall,
    ResultUnlisted(Name),
    ResultUnprimed(Name),
    ReturnsNothing(Name),
    CallChangesTarget {
        procedure: Name,
        target: Name,
    },

    ReadsAbbreviation(Name),
    ExceedsAccess(Name, AccessViolation),
    ValueTwice(Name),
    TakesNoValue(Name),
    ArrayNeedsCells(Name),
    CellsOfNoArray(Name),
    VariableInValue,

    /// It is unknown, repeated or malformed.
    BadAttribute(Name),
    MisplacedAttribute {
        name: Name,
        belongs_before: &'static str,
    },

    RuleIsBuiltIn {
        name: Name,
        built_in: &'static str,
    },
    RuleInfersEntailment,
    NoSuchParameterKind(Name),
    ParameterIsEvent(Name),
    UndeterminedParameter {
        rule: Name,
        parameter: Name,
    },

    NoSuchRule(Name),
    MisplacedVariant,
    LabelTwice {
        label: Name,
        first: Span,
    },
    /// `keyword` declares the name, and does not fit the place where it is cited.
    CitesWrongKind {
        name: Name,
        keyword: &'static str,
    },
    CitesLaterClaim {
        name: Name,
        declaration: Span,
    },
    CitesLaterStep(Box<EarlyCitations>),
    NoLemmaProof,
    InductionUnbound(Name),
    InductionOnNoInteger(Name),
}

/// What a program does that its `reads` and `changes` do not allow.
pub enum AccessViolation {
    Changes(Name),
    Mentions(Name),
    Specification,
    Assume,
    Call,
}

/// All the places where a proof cites a step that is not proved yet.
pub struct EarlyCitations {
    pub spans: Vec<Span>,
    /// The labels of the first citing step and of the step that it cites.
    pub labels: [Name; 2],
    /// For each step that must move: where it goes, and where it is. None if no order works.
    pub moves: Option<Vec<(Span, Span)>>,
}
