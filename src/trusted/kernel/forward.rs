//! The two rules with which Auto goes forwards through a program.

use super::rule::Demand::{Holds, Match};
use super::rule::Place::{Post, Pre};
use super::rule::{Demands, Purpose, RuleMismatch};
use crate::trusted::logic::{
    Assertion, Form, Judgement, Op, Set, Specification, Statement, Substitution, Term, Var, normal,
    same_commands,
};
use crate::trusted::solver::Condition;

/// ```text
///                                P && x = k ==> G
/// ──────────────────────────────────────────────────────────────────────────────
/// { P && x = k | U }  x : [ G ~> R | W ]  { (P && G && R && some(W))s | (U W)s }
/// ```
///
/// Here `s` is the substitution `[x, x' := k, x]`, and `some(W)` says that `W` has a word.
pub fn forward(
    statement: &Statement,
    []: [&Judgement; 0],
    Judgement { pre, .. }: &Judgement,
) -> Demands {
    // An equation may be spelt in another way, as in `p <==> q` or `!(x != k)`.
    let respelt =
        || pre.normal().with_formula(&Term::all(pre.formula.conjuncts().iter().map(normal)));
    let (post, _) =
        strongest_post(pre, statement).or_else(|_| strongest_post(&respelt(), statement))?;
    Ok(vec![
        Match(Post, post),
        Holds(Purpose::Guard, Condition::implies(&pre.formula, &statement.guard)),
    ])
}

/// Finds the last conjunct `x = k` or `k = x` in which `k` mentions none of `changed`. Gives the
/// conjunct and `k`.
pub fn equation(conjuncts: &[Term], x: &Var, changed: &[Var]) -> Option<(Term, Term)> {
    for conjunct in conjuncts.iter().rev() {
        let value = match (conjunct.op(), conjunct.args()) {
            (Op::Eq, [a, b]) if *a == **x => b,
            (Op::Eq, [a, b]) if *b == **x => a,
            _ => continue,
        };
        if !value.mentions(changed) {
            return Some((conjunct.clone(), value.clone()));
        }
    }
    None
}

/// All that is known after a statement. The precondition needs an equation `x = k` for each target
/// `x` that it or the statement mentions. Also gives the substitution of each `k` for its `x`.
pub fn strongest_post(
    pre: &Assertion,
    statement: &Statement,
) -> Result<(Assertion, Substitution), RuleMismatch> {
    let Specification { targets, guard, relation, trace } = statement.specification();
    let conjuncts = if targets.is_empty() { Vec::new() } else { pre.formula.conjuncts() };
    let (mut equations, mut earlier) = (Vec::new(), Substitution::default());
    for x in targets {
        let this = std::slice::from_ref(x);
        if let Some((equation, value)) = equation(&conjuncts, x, targets) {
            equations.push(equation);
            earlier.0.push((x.clone(), value));
        } else if pre.mentions(this) || statement.terms().iter().any(|term| term.mentions(this)) {
            return Err(RuleMismatch::NoEquation(x.clone()));
        }
    }
    let learnt = Term::all([guard.clone(), relation.clone(), trace.inhabited()]);
    let both_states =
        Assertion::new(&pre.formula.without(&equations).and(&learnt), &pre.trace.then(trace));
    Ok((both_states.substitute(&earlier.and_unprime(targets)), earlier))
}

/// ```text
/// { P | U } c with assignments to ghosts { Q | V }    no ghost is in c, Q or V
/// ────────────────────────────────────────────────────────────────────────────
///                            { P | U } c { Q | V }
/// ```
pub fn ghost([premise]: [&Judgement; 1], Judgement { command, post, .. }: &Judgement) -> Demands {
    let real: Set<Var> = command.changes().into_iter().chain(command.locals()).collect();
    let ghosts: Set<Var> =
        premise.command.changes().into_iter().filter(|x| !real.contains(x)).collect();
    let is_erased = |statement: &Statement| match statement.form() {
        Form::Assign(_) => {
            normal(&statement.guard).is_true()
                && statement.targets.iter().all(|x| ghosts.contains(x))
        }
        Form::Skip => true,
        _ => false,
    };
    let visible: Vec<Term> =
        post.normal().terms().into_iter().cloned().chain(command.terms()).collect();
    let is_ghost = |term: &Term| Var::of(term).is_some_and(|x| ghosts.contains(&x));
    let is_observed = !Term::subterms_of(&visible, |_| true, is_ghost).is_empty();
    if is_observed || !same_commands(&premise.command, command, &is_erased) {
        return Err(RuleMismatch::NotGhostly);
    }
    Ok(vec![Match(Pre, premise.pre.clone()), Match(Post, premise.post.clone())])
}
