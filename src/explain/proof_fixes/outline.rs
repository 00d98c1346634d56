//! Proposals for an outline: an assertion changed, added or taken out.

use super::steps::assignment_of;
use super::trial::FixProposal;
use crate::explain::changes::{Change, before_statement};
use crate::explain::draft::{Draft, StepFailure, WrittenAssertion, missing_assertion};
use crate::language::notation::written_items;
use crate::language::resolve::Method;
use crate::prove::{OutlineCheck, Side, Step};
use crate::text::Span;
use crate::trusted::kernel::{Fault, Place, Purpose, Rule};
use crate::trusted::logic::{Assertion, Command, Form, Judgement, Kind, Op, Term, may};

/// No assertion is added among more commands in a row than these.
const ROW: usize = 60;

pub fn proposals(draft: Draft, failure: &StepFailure) -> Vec<FixProposal> {
    match (failure.fault, failure.outline_check()) {
        (None, _) => Vec::from_iter(filled_gap(failure.step)),
        (Some(Fault::Mismatch(place, expected)), Some(_)) => {
            mismatch(draft, failure.step, *place, expected)
        }
        (_, None | Some(OutlineCheck::Command | OutlineCheck::Implicit)) => Vec::new(),
        (Some(Fault::Unmet(..)), Some(check)) => consequence(draft, failure, check),
        _ => Vec::new(),
    }
}

fn mismatch(draft: Draft, step: &Step, place: Place, expected: &Assertion) -> Vec<FixProposal> {
    let found = draft.assertion_at(step, place);
    let what = match assignment_of(step) {
        Some(_) => "the assertion that the substitution gives",
        None => "the assertion that the rule needs",
    };
    let addition = format!("add {what}; Conseq joins two assertions in a row");
    let mut proposals = vec![
        FixProposal::new(format!("write {what}"), found.rewritten(expected)),
        FixProposal::new(addition, draft.conseq_in_outline(step, place, expected)),
    ];
    let (message, outside) = match (step.method(), place) {
        (Some(Method::Rule(Rule::While) | Method::Do), Place::PremisePost(_)) => {
            ("write the invariant right before the loop", Place::Pre)
        }
        (Some(Method::Rule(Rule::If) | Method::Alt), Place::PremisePost(_)) => {
            ("write after the `if` what its branches end in", Place::Post)
        }
        _ => return proposals,
    };
    proposals
        .push(FixProposal::new(message, draft.conseq_in_outline(step, outside, found.assertion)));
    proposals
}

/// For an assertion that does not follow from what is known before it.
fn consequence(draft: Draft, failure: &StepFailure, check: OutlineCheck) -> Vec<FixProposal> {
    let places = match failure.purpose() {
        Some(Purpose::Strengthen) => [Place::Pre, Place::PremisePre(0)],
        _ => [Place::PremisePost(0), Place::Post],
    };
    let [known, claimed] = places.map(|place| draft.assertion_at(failure.step, place).assertion);
    let first = WrittenAssertion { span: failure.step.site.pre, assertion: known };
    let second = WrittenAssertion { span: failure.step.site.span, assertion: claimed };
    let shown = |conjunct: &Term| draft.printer().brief().term(conjunct);
    let mut proposals = Vec::new();
    let mut propose = |message: &str, change| proposals.push(FixProposal::new(message, change));
    if check == OutlineCheck::Opening {
        propose("write what is known after the test", second.rewritten(known));
    }
    if let Some(conjunct) = failure.conjunct()
        && let weaker = claimed.formula.without(std::slice::from_ref(conjunct))
        && !weaker.is_true()
    {
        let change = second.rewritten(&claimed.with_formula(&weaker));
        propose(&format!("leave out `{}`", shown(conjunct)), change);
    }
    if check == OutlineCheck::InARow && draft.is_written(first.span) {
        let (a, b) = (first.span, second.span);
        if draft.is_written(b) {
            propose("leave out this assertion", Change::Remove(Span::new(a.end(), b.end())));
            propose(
                "leave out the assertion before it",
                Change::Remove(Span::new(a.start(), b.start())),
            );
        }
        if let Some(conjunct) = failure.conjunct() {
            let message = format!("keep `{}` in the assertion before", shown(conjunct));
            propose(&message, first.rewritten(&known.and(conjunct)));
        }
    }
    proposals
}

fn as_assertion(item: Option<&Command>) -> Option<Assertion> {
    if let Kind::Annotation(assertion) = item?.kind() { Some(assertion.clone()) } else { None }
}

fn last_assertion(body: &Command) -> Option<Assertion> {
    as_assertion(body.items().last())
}

/// The assertion that should stand before the command, where its rule or its own outline says so.
fn backwards(command: &Command, post: &Assertion) -> Option<Assertion> {
    match command.kind() {
        Kind::Statement(statement) => before_statement(statement, post),
        Kind::While(repeat) => last_assertion(&repeat.body),
        Kind::If(conditional) => {
            let start = |branch: &Command| {
                as_assertion(branch.items().first()).or_else(|| backwards(&branch.single()?, post))
            };
            let (then, otherwise) = (start(&conditional.then)?, start(&conditional.otherwise)?);
            let case = |outcome: bool, start: &Assertion| {
                let test = may(&conditional.test, outcome);
                Term::binary(Op::Implies, &test, &start.formula.without(&test.conjuncts()))
            };
            Some(then.with_formula(&case(true, &then).and(&case(false, &otherwise))))
        }
        _ => None,
    }
}

/// The assertion that the command's rule gives after it.
fn forwards(command: &Command, pre: &Assertion) -> Option<Assertion> {
    match command.kind() {
        Kind::Statement(statement) if matches!(statement.form(), Form::Skip | Form::Emit) => {
            Some(pre.with_trace(&pre.trace.then(&statement.trace)))
        }
        Kind::While(repeat) => Some(last_assertion(&repeat.body)?.and(&may(&repeat.test, false))),
        Kind::If(conditional) => last_assertion(&conditional.then),
        _ => None,
    }
}

/// The step is about several commands in a row, and points at the command that lacks an assertion.
fn filled_gap(step: &Step) -> Option<FixProposal> {
    let (side, Judgement { pre, command, post, .. }) = (missing_assertion(step)?, step.judgement());
    let row = Some(written_items(command)).filter(|row| row.len() <= ROW)?;
    let at = row.iter().position(|command| command.span() == step.site.span)?;
    let from_before = row[..at].iter().try_fold(pre.clone(), |pre, next| forwards(next, &pre));
    let from_after = row[at..].iter().try_rfold(post.clone(), |post, next| backwards(next, &post));
    let is_assignment = row[at].statement().and_then(|statement| statement.assignment()).is_some();
    let new = match side {
        Side::After => post.clone(),
        Side::Before if is_assignment => from_after.or(from_before)?,
        Side::Before => from_before.or(from_after)?,
    };
    let change = Change::NextToCommand(side, row[at].clone(), new);
    Some(FixProposal::new("add the missing assertion", change))
}
