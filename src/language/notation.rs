//! The commands that abbreviate others: `for`, `repeat`, and the guarded `if` and `do`. Each is
//! built here from the kernel's commands, and taken apart again for printing and for proofs.

use super::syntax::tree::Direction;
use crate::text::Span;
use crate::trusted::logic::{
    Assertion, Command, Conditional, Form, Judgement, Kind, Loop, Name, Notation, Op,
    Specification, Statement, Term, Trace, Var, defined,
};

/// `for counter := from to limit do body end`
pub struct For {
    pub counter: Var,
    pub from: Term,
    pub limit: Term,
    pub direction: Direction,
    pub body: Command,
}

/// `guard -> body`, in a guarded `if` or `do`.
pub struct Branch {
    pub guard: Term,
    pub body: Command,
    /// Where the guard is written.
    pub span: Span,
}

/// `i := a; while i <= b do c; i := i + 1 end`, with the annotations of `annotated`.
pub fn for_loop(
    For { counter, from, limit, direction, body }: For,
    annotated: Loop,
    head: Span,
) -> Command {
    let (within, step) =
        if direction == Direction::Up { (Op::Le, Op::Add) } else { (Op::Ge, Op::Sub) };
    let is_within = |a: &Term, b: &Term| Term::binary(within.clone(), a, b);
    let next = |term: &Term| Term::binary(step.clone(), term, &Term::int(1));
    let assign = |value: Term| {
        Command::new(Kind::Statement(Statement::assign(vec![counter.clone()], vec![value])), head)
    };
    let distance = match direction {
        Direction::Up => Term::binary(Op::Sub, &limit, &counter),
        Direction::Down => Term::binary(Op::Sub, &counter, &limit),
    };
    let repeat = Loop {
        test: is_within(&counter, &limit),
        body: Command::new(Kind::Seq(vec![body, assign(next(&counter))]), head),
        implied: is_within(&from, &counter)
            .and(&is_within(&counter, &next(&limit)).or(&counter.equals(&from))),
        variant: annotated.variant.clone().or(Some((vec![distance], head))),
        ..annotated
    };
    Command::written_as(
        Notation::For,
        Kind::Seq(vec![assign(from), Command::new(Kind::While(repeat), head)]),
        head,
    )
}

pub fn as_for(command: &Command) -> Option<For> {
    let [start, repeat] = parts_of(Notation::For, command)?;
    let (start, Kind::While(repeat)) = (start.statement()?, repeat.kind()) else { return None };
    Some(For {
        counter: start.targets[0].clone(),
        from: start.arguments()[0].clone(),
        limit: repeat.test.args()[1].clone(),
        direction: if *repeat.test.op() == Op::Le { Direction::Up } else { Direction::Down },
        body: repeat.body.kind().parts()[0].clone(),
    })
}

/// `c; while !t do c end`, where `until` has the body `c` and the test `t`.
pub fn repeat_loop(until: Loop, head: Span) -> Command {
    let first_round = until.body.clone();
    let others = Command::new(Kind::While(Loop { test: until.test.not(), ..until }), head);
    Command::written_as(Notation::Repeat, Kind::Seq(vec![first_round, others]), head)
}

/// The two commands in a row that a `for`, a `repeat` or a guarded `if` stands for.
pub fn parts_of(notation: Notation, command: &Command) -> Option<[&Command; 2]> {
    command.kind().parts().try_into().ok().filter(|_| command.notation() == notation)
}

/// An `assert` that all guards are defined and that one holds, and then `if`s that can take any
/// branch whose guard holds: `if B1 && (* || !B2) then c1 else c2 end`.
pub fn guarded_if(mut branches: Vec<Branch>, head: Span) -> Command {
    let guards: Vec<Term> = branches.iter().map(|branch| branch.guard.clone()).collect();
    let check = Statement::new(Form::SomeGuard(guards), Specification::nothing());
    let last = branches.pop().expect("the grammar asks for a branch");
    let (mut choice, mut later) = (last.body, last.guard);
    for Branch { guard, body, span } in branches.into_iter().rev() {
        let is_picked = Term::binary(Op::Or, &Term::new(Op::Either, []), &later.not());
        let test = Term::binary(Op::And, &guard, &is_picked);
        choice = Command::new(
            Kind::If(Conditional { test, then: body, otherwise: choice, has_else: true }),
            span,
        );
        later = guard.or(&later);
    }
    Command::written_as(
        Notation::GuardedIf,
        Kind::Seq(vec![Command::new(Kind::Statement(check), head), choice]),
        head,
    )
}

/// `while B1 || B2 do if B1 -> c1 [] B2 -> c2 fi end`, with the annotations of `annotated`.
pub fn guarded_do(branches: Vec<Branch>, annotated: Loop, head: Span) -> Command {
    let test = Term::any(branches.iter().map(|branch| branch.guard.clone()));
    // A guard that is `true` hides the others from the test, but the `if` still evaluates them.
    let repeat = Loop { test, body: guarded_if(branches, head), ..annotated };
    Command::written_as(Notation::GuardedDo, Kind::While(repeat), head)
}

pub fn all_defined(guards: &[Term]) -> Term {
    Term::all(guards.iter().map(defined))
}

/// The branches of a guarded `if` or `do`.
pub fn branches(command: &Command) -> Option<Vec<Branch>> {
    if let (Notation::GuardedDo, Kind::While(repeat)) = (command.notation(), command.kind()) {
        return branches(&repeat.body);
    }
    let [check, mut choice] = parts_of(Notation::GuardedIf, command)?;
    let Form::SomeGuard(guards) = check.statement()?.form() else { return None };
    let (last, others) = guards.split_last()?;
    let mut found = Vec::new();
    for guard in others {
        let Kind::If(Conditional { then, otherwise, .. }) = choice.kind() else { return None };
        found.push(Branch { guard: guard.clone(), body: then.clone(), span: choice.span() });
        choice = otherwise;
    }
    found.push(Branch { guard: last.clone(), body: choice.clone(), span: command.span() });
    Some(found)
}

/// `{ P | U } ==> { Q | V }` says what `{ P | U } skip { Q | V }` does.
pub fn entailment(first: &Assertion, second: &Assertion, span: Span) -> Judgement {
    Judgement::new(
        first,
        &Command::written_as(Notation::Entailment, Kind::Statement(Statement::skip()), span),
        second,
    )
}

pub fn is_entailment(judgement: &Judgement) -> bool {
    judgement.command.notation() == Notation::Entailment
}

/// The name of the rule's parameter, or of the hole, that the command stands for.
pub fn unknown_program(command: &Command) -> Option<&Name> {
    command.statement()?.unknown_name()
}

/// The commands and annotations that `;` joins, as they are written.
pub fn written_items(command: &Command) -> Vec<Command> {
    items_up_to(command, &|notation| notation != Notation::Plain)
}

/// The commands that Seq has a premise for. A guarded `if` is one such unit, and a `for` or a
/// `repeat` is several.
pub fn units(command: &Command) -> Vec<Command> {
    let mut items = items_up_to(command, &|notation| notation == Notation::GuardedIf);
    items.retain(|item| !matches!(item.kind(), Kind::Annotation(_)));
    items
}

/// The one unit that the command is, or else the command itself.
pub fn unit(command: &Command) -> Command {
    match &units(command)[..] {
        [only] => only.clone(),
        _ => command.clone(),
    }
}

fn items_up_to(command: &Command, is_whole: &dyn Fn(Notation) -> bool) -> Vec<Command> {
    let (mut found, mut pending) = (Vec::new(), vec![command]);
    while let Some(command) = pending.pop() {
        match command.kind() {
            Kind::Seq(parts) if !is_whole(command.notation()) => pending.extend(parts.iter().rev()),
            _ => found.push(command.clone()),
        }
    }
    found
}

/// The command with `change` applied to all its terms and variables, also those of annotations.
pub fn map_terms(command: &Command, change: &mut dyn FnMut(&Term) -> Term) -> Command {
    command.rewrite(&mut |command| Some(map_own_terms(command, change)))
}

/// As `map_terms`, but leaves the commands inside this one alone.
pub fn map_own_terms(command: &Command, change: &mut dyn FnMut(&Term) -> Term) -> Command {
    let mut kind = command.kind().clone();
    let mut parts = command
        .statement()
        .map(|statement| (statement.form().clone(), statement.specification().clone()));
    let mut terms: Vec<&mut Term> = Vec::new();
    let mut traces = Vec::new();
    let mut variables: Vec<&mut Var> = Vec::new();
    match &mut kind {
        Kind::Seq(_) => {}
        Kind::If(conditional) => terms.push(&mut conditional.test),
        Kind::Local(block) => variables.push(&mut block.variable),
        Kind::Annotation(Assertion { formula, trace }) => {
            terms.push(formula);
            traces.push(trace);
        }
        Kind::While(Loop { test, implied, invariant, cases, split, variant, .. }) => {
            terms.extend([test, implied]);
            terms.extend(
                [cases, split, variant].into_iter().flatten().flat_map(|(listed, _)| listed),
            );
            if let Some((Assertion { formula, trace }, _)) = invariant {
                terms.push(formula);
                traces.push(trace);
            }
        }
        Kind::Statement(_) => {
            let (form, Specification { targets, guard, relation, trace }) =
                parts.as_mut().expect("it is a statement");
            terms.extend([guard, relation]);
            traces.push(trace);
            variables.extend(targets);
            match form {
                Form::Assign(written) | Form::SomeGuard(written) => terms.extend(written),
                Form::Call(call) => {
                    terms.extend(call.arguments.iter_mut().chain([&mut call.descent]));
                    variables.extend(&mut call.target);
                }
                _ => {}
            }
        }
    }
    for term in terms {
        *term = change(term);
    }
    for trace in traces {
        *trace = Trace::of(&change(trace.term())).expect("a trace stays a trace");
    }
    for variable in variables {
        *variable = Var::of(&change(variable)).expect("a variable stays a variable");
    }
    // A change is not made if the result is ill-formed, as with a prime in a test.
    let statement = parts.and_then(|(form, given)| Statement::checked(form, given));
    let kind = statement.map_or(kind, Kind::Statement);
    if kind.is_well_formed() { command.with_kind(kind) } else { command.clone() }
}
