//! The parts of the tree that take more than the grammar to put together, or to refuse.

use super::tree::*;
use crate::text::{Code, Diagnostic, Span, limits};
use crate::trusted::logic::Op;

fn refuse<T>(span: Span, message: &str, help: &str) -> Built<T> {
    Err(Box::new(Diagnostic::new(Code::Syntax, span, message).help(help)))
}

pub fn equivalence(sides: Vec<Expr>, start: usize, end: usize) -> Built<Expr> {
    if sides.len() > 2 {
        let help = "add parentheses, `(a <==> b) <==> c`, or write `(a <==> b) && (b <==> c)`";
        return refuse(Span::new(start, end), "`<==>` does not chain", help);
    }
    Tree::joined(ExprKind::Op(Op::Iff), sides, start, end)
}

pub fn comparisons(first: Vec<(Expr, Op)>, last: Expr, start: usize, end: usize) -> Built<Expr> {
    let (mut sides, ops): (Vec<Expr>, Vec<Op>) = first.into_iter().unzip();
    sides.push(last);
    Tree::new(ExprKind::Comparisons(ops), sides, start, end)
}

pub fn choice(options: Vec<Trace>, text: &str, start: usize, end: usize) -> Built<Trace> {
    let guarded = |option: &Trace| matches!(option.kind, TraceKind::If(_) | TraceKind::Otherwise);
    let last = options.len() - 1;
    for (at, option) in options.iter().enumerate() {
        if matches!(option.kind, TraceKind::Otherwise) && (at != last || at == 0) {
            let message = "`otherwise` stands once, on the last option, after options with `if`";
            return refuse(option.span, message, "write `a if F | b otherwise`");
        }
    }
    if let (Some(bare), Some(with)) =
        (options.iter().find(|o| !guarded(o)), options.iter().find(|o| guarded(o)))
    {
        let quote = |span: Span| &text[span.start()..span.end()];
        let (a, b) = (quote(bare.span), quote(with.children[0].span));
        let guard = if let TraceKind::If(guard) = &with.kind { quote(guard.span) } else { "F" };
        let help = format!(
            "to guard both, write `({a} | {b}) if {guard}`; to guard one, `{a} if true | {b} if {guard}`"
        );
        return refuse(
            Span::new(start, end),
            "this choice mixes guarded and unguarded options",
            &help,
        );
    }
    Tree::joined(TraceKind::Op(Op::Choice), options, start, end)
}

pub fn count(least: &str, most: Option<&str>, span: Span) -> Built<TraceKind> {
    let number = |digits: &str| match digits.parse() {
        Ok(number) if number <= limits::EXPANSION => Ok(number),
        _ => Err(Box::new(Diagnostic::new(
            Code::Limit,
            span,
            format!("this count is above {}", limits::EXPANSION),
        ))),
    };
    let (least, most) = (number(least)?, most.map(number).transpose()?);
    match most {
        Some(most) if most < least => {
            refuse(span, "the smaller count comes first", &format!("write `{{{most},{least}}}`"))
        }
        _ => Ok(TraceKind::Count { least, most }),
    }
}

pub enum AutomatonLine {
    Start(Ident),
    Accept(Vec<Ident>),
    Edge(Edge, Trace),
}

pub fn automaton(lines: Vec<AutomatonLine>, from: usize, to: usize) -> Built<Trace> {
    const EXAMPLE: &str = "write `automaton { start s; accept s, t; s -> t: a; t -> s: b }`";
    let (mut start, mut accepting, mut edges, mut traces) = (None, None, Vec::new(), Vec::new());
    for line in lines {
        match line {
            AutomatonLine::Start(state) if start.is_some() => {
                return refuse(state.span, "an automaton has only one `start`", EXAMPLE);
            }
            AutomatonLine::Start(state) => start = Some(state),
            AutomatonLine::Accept(states) => accepting.get_or_insert_with(Vec::new).extend(states),
            AutomatonLine::Edge(edge, trace) => {
                edges.push(edge);
                traces.push(trace);
            }
        }
    }
    let Some(start) = start else {
        return refuse(Span::new(from, to), "this automaton has no `start`", EXAMPLE);
    };
    let Some(accepting) = accepting else {
        return refuse(Span::new(from, to), "this automaton has no `accept`", EXAMPLE);
    };
    Tree::new(
        TraceKind::Automaton(Box::new(Automaton { start, accepting, edges })),
        traces,
        from,
        to,
    )
}

fn is_annotation(item: &Command) -> bool {
    matches!(item.kind, CommandKind::Annotation(_))
}

pub fn sequence(items: Vec<Command>, start: usize, end: usize) -> Built<Command> {
    if items.iter().all(is_annotation) {
        let help = "braces hold assertions, never commands; to do nothing, write `skip`";
        return refuse(Span::new(start, end), "a command is missing here", help);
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
    let kind = CommandKind::If {
        test: Box::new(test),
        has_else: matches!(otherwise, Some(Otherwise::Else(_))),
    };
    match otherwise {
        None => Tree::new(kind, vec![then], start, end),
        Some(Otherwise::Else(other) | Otherwise::Elif(other)) => {
            Tree::new(kind, vec![then, other], start, end)
        }
    }
}

pub fn locals(locals: Vec<Local>) -> Built<CommandKind> {
    // `local t, u := x, y` would declare `t` and `y`, and give `u` the value `x`.
    let middle = locals.len() / 2;
    let only_middle_has_value =
        locals.iter().enumerate().all(|(at, local)| local.value.is_some() == (at == middle));
    if locals.len() > 1 && locals.len() % 2 == 1 && only_middle_has_value {
        let span = locals[0].name.span.to(locals[locals.len() - 1].name.span);
        return refuse(
            span,
            "each local has its own value",
            "write `local t := x, u := y in ... end`",
        );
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
    // The clause that gives the loop its trace.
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
            return two_traces(first, second, span);
        }
        traced_by = traced_by.or(tracing);
        match clause {
            Clause::Measure(_) if !all.measure.is_empty() => {
                return refuse(
                    span,
                    "a loop has only one variant",
                    "for several parts, write `decreases e1, e2`",
                );
            }
            Clause::Measure(parts) => all.measure = parts,
            Clause::Invariant(invariant) => all.invariants.push(invariant),
            Clause::History(history) => all.history = Some(history),
            Clause::Cases(cases) => all.cases = cases,
            Clause::Split(split) => all.split = split,
        }
    }
    Ok(all)
}

fn two_traces<T>(first: &str, second: &str, span: Span) -> Built<T> {
    let (message, help): (String, String) = match (first, second) {
        ("invariant", "invariant") => (
            "only one invariant of a loop may have a trace".into(),
            "remove one of the traces".into(),
        ),
        _ if first == second => (format!("a loop has only one `{first}`"), "join the two".into()),
        ("cases" | "split", "cases" | "split") => {
            ("`split` takes the place of `cases`".into(), "remove one of the two".into())
        }
        (inferring @ ("cases" | "split"), written) | (written, inferring @ ("cases" | "split")) => {
            (
                format!(
                    "with `{inferring}` the trace is inferred, so the {written} cannot give one"
                ),
                format!("write an `invariant` without a trace, or remove `{inferring}`"),
            )
        }
        _ => (
            "`history` gives the trace, so the invariant cannot have one".into(),
            "remove that trace".into(),
        ),
    };
    refuse(span, &message, &help)
}

/// What stands in braces from the precondition on. The last of the `items` is an assertion.
pub fn partial(pre: Assertion, has_arrow: bool, mut items: Vec<Command>) -> Built<Proposition> {
    let Some(CommandKind::Annotation(post)) = items.pop().map(|last| last.kind) else {
        return refuse(
            pre.span,
            "this judgement has no postcondition",
            "write `{ P } command { Q }`",
        );
    };
    if has_arrow && items.is_empty() {
        return Ok(Proposition::Entailment(Box::new(Entailment { pre, post: *post })));
    }
    Ok(Proposition::Judgement(Box::new(Judgement {
        command: between(&pre, items, &post)?,
        pre,
        post: *post,
        total: false,
    })))
}

pub fn total(pre: Assertion, items: Vec<Command>, post: Assertion) -> Built<Proposition> {
    Ok(Proposition::Judgement(Box::new(Judgement {
        command: between(&pre, items, &post)?,
        pre,
        post,
        total: true,
    })))
}

fn between(pre: &Assertion, items: Vec<Command>, post: &Assertion) -> Built<Command> {
    let (Some(first), Some(last)) = (items.first(), items.last()) else {
        let help = "write `{ P } skip { Q }`, or the entailment `{ P } ==> { Q } by Logic`";
        return refuse(
            pre.span.to(post.span),
            "a judgement needs a command between its assertions",
            help,
        );
    };
    let (start, end) = (first.span.start(), last.span.end());
    sequence(items, start, end)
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
        _ => {
            let help = "write `{ P } command { Q }` or `P ==> Q`; any other formula is a `lemma`";
            refuse(formula.span, "a judgement or an implication must come here", help)
        }
    }
}

pub fn refutable(states: Proposition) -> Built<Box<Judgement>> {
    match states {
        Proposition::Judgement(judgement) => Ok(judgement),
        _ => refuse(
            states.span(),
            "a counterexample refutes a judgement",
            "for `P ==> Q`, write `{ P } skip { Q }`",
        ),
    }
}

pub fn state(word: Ident, bindings: Vec<Binding>) -> Built<Filling<Vec<Binding>>> {
    if !word.name.eq_ignore_ascii_case("state") {
        let help = "write `by State(x = 0, a = [3, 1, 2])`, or `by ?` to leave a hole";
        return refuse(word.span, "a counterexample is given by a state, not by a rule", help);
    }
    Ok(Filling::Written(bindings))
}
