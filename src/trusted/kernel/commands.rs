//! The rules for statements, sequences, conditionals and blocks.

use super::rule::Demand::{Holds, Match};
use super::rule::Place::{Post, Pre, PremisePost, PremisePre};
use super::rule::{Demands, Purpose, RuleMismatch, about, entailment};
use crate::trusted::logic::{
    Assertion, Block, Command, Conditional, Judgement, Specification, Statement, Trace, defined,
    may,
};
use crate::trusted::solver::Condition;

/// ```text
/// P ==> G    P && R ==> Q' and U W ⊑ V'
/// ──────────────────────────────────────
/// { P | U } x : [ G ~> R | W ] { Q | V }
/// ```
pub fn spec(
    statement: &Statement,
    []: [&Judgement; 0],
    Judgement { pre, post, .. }: &Judgement,
) -> Demands {
    let Specification { targets, guard, relation, trace } = statement.specification();
    let after = Assertion::new(&pre.formula.and(relation), &pre.trace.then(trace));
    let wanted = Assertion::new(&post.formula.prime(targets), &post.trace.prime(targets));
    let [implication, inclusion] = entailment(&after, &wanted);
    Ok(vec![
        Holds(Purpose::Guard, Condition::implies(&pre.formula, guard)),
        Holds(Purpose::Effect, implication),
        Holds(Purpose::Effect, inclusion),
    ])
}

/// `{ P | U } skip { P | U }`
pub fn skip([]: [&Judgement; 0], Judgement { pre, .. }: &Judgement) -> Demands {
    Ok(vec![Match(Post, pre.clone())])
}

/// `{ P | U } emit a { P | U a }`
pub fn emit(event: &Trace, []: [&Judgement; 0], Judgement { pre, .. }: &Judgement) -> Demands {
    Ok(vec![Match(Post, pre.with_trace(&pre.trace.then(event)))])
}

/// `{ def(e) && Q[x := e] | V[x := e] } x := e { Q | V }`
pub fn assign(
    statement: &Statement,
    []: [&Judgement; 0],
    Judgement { post, .. }: &Judgement,
) -> Demands {
    let assignment = statement.assignment().ok_or(RuleMismatch::Command)?;
    let before = post.substitute(&assignment);
    Ok(vec![Match(Pre, Assertion::new(&statement.guard.and(&before.formula), &before.trace))])
}

/// ```text
/// { P | U } c1 { Q | V }    { Q | V } c2 { R | W }
/// ────────────────────────────────────────────────
///            { P | U } c1; c2 { R | W }
/// ```
pub fn seq(premises: &[&Judgement], conclusion: &Judgement) -> Demands {
    let [first, .., last] = premises else { return Err(RuleMismatch::TooFewPremises) };
    let joined = Command::seq(premises.iter().map(|premise| premise.command.clone()).collect());
    if !joined.matches(&conclusion.command) {
        return Err(RuleMismatch::Sequence);
    }
    let mut demands = vec![Match(Pre, first.pre.clone())];
    for at in 1..premises.len() {
        demands.push(Match(PremisePre(at), premises[at - 1].post.clone()));
    }
    demands.push(Match(Post, last.post.clone()));
    Ok(demands)
}

/// ```text
/// { P && may(t) | U } c1 { Q | V }    { P && may(!t) | U } c2 { Q | V }    P ==> def(t)
/// ─────────────────────────────────────────────────────────────────────────────────────
///                     { P | U } if t then c1 else c2 end { Q | V }
/// ```
pub fn conditional(
    command: &Conditional,
    [first, second]: [&Judgement; 2],
    conclusion: &Judgement,
) -> Demands {
    let Conditional { test, then, otherwise, .. } = command;
    let Judgement { pre, post, .. } = conclusion;
    about(0, first, then)?;
    about(1, second, otherwise)?;
    Ok(vec![
        Match(PremisePre(0), pre.and(&may(test, true))),
        Match(PremisePost(0), post.clone()),
        Match(PremisePre(1), pre.and(&may(test, false))),
        Match(PremisePost(1), post.clone()),
        Holds(Purpose::TestDefined, Condition::implies(&pre.formula, &defined(test))),
    ])
}

/// ```text
/// { P | U } t := e; c { Q | V }    t is not in Q or V
/// ───────────────────────────────────────────────────
///      { P | U } local t := e in c end { Q | V }
/// ```
pub fn local(
    Block { variable, start, body }: &Block,
    [premise]: [&Judgement; 1],
    conclusion: &Judgement,
) -> Demands {
    about(0, premise, &Command::seq(vec![start.clone(), body.clone()]))?;
    if conclusion.post.normal().mentions(std::slice::from_ref(variable)) {
        return Err(RuleMismatch::LocalEscapes(variable.clone()));
    }
    Ok(vec![
        Match(PremisePre(0), conclusion.pre.clone()),
        Match(PremisePost(0), conclusion.post.clone()),
    ])
}
