//! The grammar's longer actions: those that assemble a node from many parts, or may refuse it.

use super::error::{Built, Malformed::*, refuse};
use super::tree::*;
use crate::text::{Span, limits};
use crate::trusted::logic::Op;

pub fn equivalence(sides: Vec<Expr>, start: usize, end: usize) -> Built<Expr> {
    if sides.len() > 2 {
        return refuse(Span::new(start, end), ChainedEquivalence);
    }
    Tree::joined(ExprKind::Op(Op::Iff), sides, start, end)
}

pub fn comparisons(first: Vec<(Expr, Op)>, last: Expr, start: usize, end: usize) -> Built<Expr> {
    let (mut sides, ops): (Vec<Expr>, Vec<Op>) = first.into_iter().unzip();
    sides.push(last);
    Tree::new(ExprKind::Comparisons(ops.into()), sides, start, end)
}

pub fn choice(options: Vec<Trace>, start: usize, end: usize) -> Built<Trace> {
    let last = options.len() - 1;
    for (at, option) in options.iter().enumerate() {
        if matches!(option.kind, TraceKind::Otherwise) && (at != last || at == 0) {
            return refuse(option.span, MisplacedOtherwise);
        }
    }
    let has_guard =
        |option: &&Trace| matches!(option.kind, TraceKind::If(_) | TraceKind::Otherwise);
    if let Some(without) = options.iter().find(|option| !has_guard(option))
        && let Some(with) = options.iter().find(has_guard)
    {
        let guard = if let TraceKind::If(guard) = &with.kind { Some(guard.span) } else { None };
        let kind = MixedGuards { unguarded: without.span, guarded: with.children[0].span, guard };
        return refuse(Span::new(start, end), kind);
    }
    Tree::joined(TraceKind::Op(Op::Choice), options, start, end)
}

pub fn count(least: &str, most: Option<&str>, span: Span) -> Built<TraceKind> {
    let number = |digits: &str| match digits.parse() {
        Ok(number) if number <= limits::EXPANSION => Ok(number),
        _ => refuse(span, CountTooLarge),
    };
    let (least, most) = (number(least)?, most.map(number).transpose()?);
    match most {
        Some(most) if most < least => refuse(span, CountsReversed { least, most }),
        _ => Ok(TraceKind::Count { least, most }),
    }
}

pub enum AutomatonLine {
    Start(Ident),
    Accept(Vec<Ident>),
    Edge(Edge, Trace),
}

pub fn automaton(lines: Vec<AutomatonLine>, from: usize, to: usize) -> Built<Trace> {
    let (mut start, mut accepting, mut edges, mut traces) = (None, None, Vec::new(), Vec::new());
    for line in lines {
        match line {
            AutomatonLine::Start(state) if start.is_some() => return refuse(state.span, TwoStarts),
            AutomatonLine::Start(state) => start = Some(state),
            AutomatonLine::Accept(states) => accepting.get_or_insert_with(Vec::new).extend(states),
            AutomatonLine::Edge(edge, trace) => {
                edges.push(edge);
                traces.push(trace);
            }
        }
    }
    let span = Span::new(from, to);
    let Some(start) = start else { return refuse(span, AutomatonLacks("start")) };
    let Some(accepting) = accepting else { return refuse(span, AutomatonLacks("accept")) };
    let automaton = Automaton { start, accepting, edges };
    Tree::new(TraceKind::Automaton(Box::new(automaton)), traces, from, to)
}

pub fn sequence(items: Vec<Command>, start: usize, end: usize) -> Built<Command> {
    if items.iter().all(|item| matches!(item.kind, CommandKind::Annotation(_))) {
        return refuse(Span::new(start, end), NoCommand);
    }
    Tree::joined(CommandKind::Seq, items, start, end)
}

/// What follows the first branch of an `if`.
pub enum Otherwise {
    Else(Command),
    Elif(Command),
}

pub fn conditional(
    test: Expr,
    then: Command,
    otherwise: Option<Otherwise>,
    start: usize,
    end: usize,
) -> Built<Command> {
    let has_else = matches!(otherwise, Some(Otherwise::Else(_)));
    let branches = match otherwise {
        None => vec![then],
        Some(Otherwise::Else(other) | Otherwise::Elif(other)) => vec![then, other],
    };
    Tree::new(CommandKind::If { test: Box::new(test), has_else }, branches, start, end)
}

pub fn locals(locals: Vec<Local>) -> Built<CommandKind> {
    // `local t, u := x, y` would declare `t` and `y`, and give `u` the value `x`.
    let middle = locals.len() / 2;
    let only_middle_has_value =
        locals.iter().enumerate().all(|(at, local)| local.value.is_some() == (at == middle));
    if locals.len() > 1 && locals.len() % 2 == 1 && only_middle_has_value {
        let span = locals[0].name.span.to(locals[locals.len() - 1].name.span);
        return refuse(span, LocalsShareValues);
    }
    Ok(CommandKind::Local(locals))
}

pub enum Clause {
    Invariant(Assertion),
    History(Assertion),
    Measure(Vec<Expr>),
    Cases(Vec<Expr>),
    Split(Vec<Expr>),
}

pub fn annotations(clauses: Vec<(Clause, Span)>) -> Built<Annotations> {
    let mut all = Annotations::default();
    // The keyword of the clause that gives the loop its trace.
    let mut traced_by = None;
    for (clause, span) in clauses {
        let tracing = match &clause {
            Clause::Invariant(invariant) => invariant.trace.as_ref().map(|_| "invariant"),
            Clause::History(_) => Some("history"),
            Clause::Cases(_) => Some("cases"),
            Clause::Split(_) => Some("split"),
            Clause::Measure(_) => None,
        };
        if let (Some(first), Some(second)) = (traced_by, tracing) {
            return refuse(span, TwoTraces(first, second));
        }
        traced_by = traced_by.or(tracing);
        match clause {
            Clause::Measure(_) if !all.measure.is_empty() => return refuse(span, TwoVariants),
            Clause::Measure(parts) => all.measure = parts,
            Clause::Invariant(invariant) => all.invariants.push(invariant),
            Clause::History(history) => all.history = Some(history),
            Clause::Cases(cases) => all.cases = cases,
            Clause::Split(split) => all.split = split,
        }
    }
    Ok(all)
}

/// A partial judgement or an entailment. The last of the `items` is the postcondition.
pub fn partial(pre: Assertion, has_arrow: bool, mut items: Vec<Command>) -> Built<Proposition> {
    let Some(CommandKind::Annotation(post)) = items.pop().map(|last| last.kind) else {
        unreachable!("the grammar ends the items with an annotation")
    };
    if has_arrow && items.is_empty() {
        return Ok(Proposition::Entailment(Box::new(Entailment { pre, post: *post })));
    }
    judgement(pre, items, *post, false)
}

pub fn judgement(
    pre: Assertion,
    items: Vec<Command>,
    post: Assertion,
    total: bool,
) -> Built<Proposition> {
    let (Some(first), Some(last)) = (items.first(), items.last()) else {
        return refuse(pre.span.to(post.span), EmptyJudgement);
    };
    let span = first.span.to(last.span);
    let command = sequence(items, span.start(), span.end())?;
    Ok(Proposition::Judgement(Box::new(Judgement { pre, command, post, total })))
}

/// `P ==> Q`, which is short for `{ P } ==> { Q }`.
pub fn implication(mut formula: Expr) -> Built<Proposition> {
    while matches!(formula.kind, ExprKind::Group) {
        formula = formula.children.remove(0);
    }
    match (formula.kind, <[Expr; 2]>::try_from(formula.children)) {
        (ExprKind::Op(Op::Implies), Ok(sides)) => {
            let [pre, post] =
                sides.map(|side| Assertion { span: side.span, formula: side, trace: None });
            Ok(Proposition::Entailment(Box::new(Entailment { pre, post })))
        }
        _ => refuse(formula.span, NotAProposition),
    }
}

/// A premise that is written out with its own proof. The two count as one level of nesting.
pub fn nested(states: Proposition, by: By, start: usize, end: usize) -> Built<By> {
    Ok(Tree::wrapping(ByKind::Nested(states), by, start, end))
}

pub fn refutable(states: Proposition) -> Built<Box<Judgement>> {
    match states {
        Proposition::Judgement(judgement) => Ok(judgement),
        Proposition::Entailment(_) => refuse(states.span(), RefutedEntailment),
    }
}

pub fn state(word: Ident, bindings: Vec<Binding>) -> Built<Filling<Vec<Binding>>> {
    if !word.name.eq_ignore_ascii_case("state") {
        return refuse(word.span, NotAState);
    }
    Ok(Filling::Written(bindings))
}
