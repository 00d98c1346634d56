//! Proposals for an outline: an assertion changed, added or taken out.

use super::draft::{Draft, Failure};
use super::plan::before_statement;
use super::trial::Proposal;
use crate::explain::condition::failing_conjunct;
use crate::language::notation::written_items;
use crate::language::resolve::Method;
use crate::language::syntax::{Token, tokens};
use crate::prove::OutlineCheck;
use crate::text::{Edit, Span};
use crate::trusted::kernel::{Fault, Place, Purpose, Rule};
use crate::trusted::logic::{Assertion, Command, Form, Kind, Notation, Op, Term, may};
use crate::trusted::solver::{Condition, Goal};

/// No gap is filled among more commands than these.
const ROW: usize = 60;

pub fn proposals(draft: Draft, failure: &Failure) -> Vec<Proposal> {
    let proposals = match (failure.fault, failure.link()) {
        (None, _) if failure.missing_side().is_some() => {
            vec![("add the missing assertion".into(), filled_gap(draft, failure))]
        }
        (Some(Fault::Mismatch(place, expected)), Some(_)) => {
            mismatch(draft, failure, *place, expected)
        }
        (Some(Fault::Unmet(purpose, condition, _)), Some(link))
            if !matches!(link, OutlineCheck::Command | OutlineCheck::Implicit) =>
        {
            consequence(draft, failure, *purpose, condition)
        }
        _ => Vec::new(),
    };
    proposals
        .into_iter()
        .filter_map(|(message, edit)| Some(Proposal::new(message, [edit?])))
        .collect()
}

/// A message, and the edit if it can be made.
type Idea = (String, Option<Edit>);

/// Writes an assertion right after another, which has to imply it.
fn following(draft: Draft, other: Span, new: &Assertion) -> Option<Edit> {
    let text = format!(" ==>{}{}", draft.separator(other.start()), draft.printer().assertion(new));
    draft.is_assertion(other).then(|| Edit::insert(other.end(), text))
}

/// Writes an assertion right before another, which it has to imply.
fn preceding(draft: Draft, other: Span, new: &Assertion) -> Option<Edit> {
    let text = format!("{} ==>{}", draft.printer().assertion(new), draft.separator(other.start()));
    draft.is_assertion(other).then(|| Edit::insert(other.start(), text))
}

fn before_command(draft: Draft, command: &Command, new: &Assertion) -> Option<Edit> {
    let start = command.span().start();
    let text = format!("{}{}", draft.printer().assertion(new), draft.separator(start));
    draft.source.is_own(command.span()).then(|| Edit::insert(start, text))
}

fn after_command(draft: Draft, command: &Command, new: &Assertion) -> Option<Edit> {
    let text =
        format!("{}{}", draft.separator(command.span().start()), draft.printer().assertion(new));
    Some(Edit::insert(end_of(draft, command)?, text))
}

/// Where the command's text ends. The span of an `if` or a loop covers only its head.
fn end_of(draft: Draft, command: &Command) -> Option<usize> {
    let last_part = match command.kind() {
        _ if command.notation() != Notation::Plain => return None,
        Kind::Local(block) => &block.body,
        Kind::Seq(parts) => return end_of(draft, parts.last()?),
        Kind::If(conditional) if conditional.has_else => &conditional.otherwise,
        // An `elif` shares the `end`.
        Kind::If(conditional) if matches!(conditional.otherwise.kind(), Kind::If(_)) => {
            return end_of(draft, &conditional.otherwise);
        }
        Kind::If(conditional) => &conditional.then,
        Kind::While(repeat) => &repeat.body,
        _ => return draft.source.is_own(command.span()).then_some(command.span().end()),
    };
    let inner = end_of(draft, last_part)?;
    tokens(&draft.source.text()[inner..])
        .find(|token| token.1 == Token::Fixed("end"))
        .map(|token| inner + token.2)
}

fn mismatch(draft: Draft, failure: &Failure, place: Place, expected: &Assertion) -> Vec<Idea> {
    let (site, command) = (&failure.step.site, &failure.step.judgement().command);
    let found = draft.slot(failure.step, place);
    let what = match failure.rule() {
        Some(Method::Rule(Rule::Assign)) => "the assertion that the substitution gives",
        _ => "the assertion that the rule needs",
    };
    let beside = match place {
        Place::Pre => following(draft, found.span, expected)
            .or_else(|| before_command(draft, command, expected)),
        Place::Post => preceding(draft, found.span, expected)
            .or_else(|| after_command(draft, command, expected)),
        Place::PremisePre(_) => preceding(draft, found.span, expected),
        Place::PremisePost(_) => following(draft, found.span, expected),
    };
    let mut ideas = vec![
        (format!("write {what}"), draft.rewritten(found.span, expected)),
        (format!("add {what}; Conseq joins two assertions in a row"), beside),
    ];
    match (failure.rule(), place) {
        (Some(Method::Rule(Rule::While) | Method::Do), Place::PremisePost(_)) => {
            let before_loop = following(draft, site.pre, found.assertion);
            let edit = before_loop.or_else(|| before_command(draft, command, found.assertion));
            ideas.push(("write the invariant right before the loop".into(), edit));
        }
        (Some(Method::Rule(Rule::If) | Method::Alt), Place::PremisePost(_)) => {
            let message = "write after the `if` what its branches end in";
            ideas.push((message.into(), preceding(draft, site.post, found.assertion)));
        }
        _ => {}
    }
    ideas
}

/// For an assertion that does not follow from what is known before it.
fn consequence(
    draft: Draft,
    failure: &Failure,
    purpose: Purpose,
    condition: &Condition,
) -> Vec<Idea> {
    let site = &failure.step.site;
    let (known, claimed) = match purpose {
        Purpose::Strengthen => (Place::Pre, Place::PremisePre(0)),
        _ => (Place::PremisePost(0), Place::Post),
    };
    let [known, claimed] = [known, claimed].map(|place| draft.slot(failure.step, place).assertion);
    let (mut ideas, mut kept) = (Vec::new(), None);
    if failure.link() == Some(OutlineCheck::Opening) {
        ideas
            .push(("write what is known after the test".into(), draft.rewritten(site.span, known)));
    }
    if let (Goal::Formula(_), Some(conjunct)) =
        (&condition.goal, failure.answer().and_then(failing_conjunct))
    {
        let shown = draft.printer().brief().term(conjunct);
        let weaker = claimed.with_formula(&claimed.formula.without(std::slice::from_ref(conjunct)));
        if !weaker.formula.is_true() {
            ideas.push((format!("leave out `{shown}`"), draft.rewritten(site.span, &weaker)));
        }
        let message = format!("keep `{shown}` in the assertion before");
        kept = (failure.link() == Some(OutlineCheck::InARow))
            .then(|| (message, draft.rewritten(site.pre, &known.and(conjunct))));
    }
    if failure.link() == Some(OutlineCheck::InARow)
        && draft.is_assertion(site.pre)
        && draft.is_assertion(site.span)
    {
        let (first, second) = (site.pre, site.span);
        ideas.push((
            "leave out this assertion".into(),
            Some(Edit::replace(Span::new(first.end(), second.end()), "")),
        ));
        let before = Span::new(first.start(), second.start());
        ideas.push(("leave out the assertion before it".into(), Some(Edit::replace(before, ""))));
    }
    ideas.extend(kept);
    ideas
}

fn opening(body: &Command) -> Option<Assertion> {
    if let Kind::Annotation(assertion) = body.items().first()?.kind() {
        Some(assertion.clone())
    } else {
        None
    }
}

fn closing(body: &Command) -> Option<Assertion> {
    if let Kind::Annotation(assertion) = body.items().last()?.kind() {
        Some(assertion.clone())
    } else {
        None
    }
}

/// The assertion that should stand before the command, where its rule or its own outline says so.
fn backwards(command: &Command, post: &Assertion) -> Option<Assertion> {
    match command.kind() {
        Kind::Statement(statement) => before_statement(statement, post),
        Kind::While(repeat) => closing(&repeat.body),
        Kind::If(conditional) => {
            let start =
                |branch: &Command| opening(branch).or_else(|| backwards(&branch.single()?, post));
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
        Kind::While(repeat) => Some(closing(&repeat.body)?.and(&may(&repeat.test, false))),
        Kind::If(conditional) => closing(&conditional.then),
        _ => None,
    }
}

/// The failed step is about the commands that stand in a row, and points at the one that lacks an assertion.
fn filled_gap(draft: Draft, failure: &Failure) -> Option<Edit> {
    let judgement = failure.step.judgement();
    let row = written_items(&judgement.command);
    let at = row
        .iter()
        .filter(|_| row.len() <= ROW)
        .position(|command| command.span() == failure.step.site.span)?;
    if failure.missing_side() == Some("after") {
        return after_command(draft, &row[at], &judgement.post);
    }
    let from_before =
        row[..at].iter().try_fold(judgement.pre.clone(), |pre, command| forwards(command, &pre));
    let from_after = row[at..]
        .iter()
        .try_rfold(judgement.post.clone(), |post, command| backwards(command, &post));
    let is_assignment =
        row[at].statement().is_some_and(|statement| statement.assignment().is_some());
    let new = if is_assignment || at > 0 && from_before.is_none() {
        from_after.or(from_before)
    } else {
        from_before.or(from_after)
    };
    before_command(draft, &row[at], &new?)
}
