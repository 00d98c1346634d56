//! The rules for loops.

use super::rule::Demand::{Arbitrary, Holds, Match};
use super::rule::Place::{Post, Pre, PremisePost, PremisePre};
use super::rule::{Demands, Purpose, RuleMismatch, about};
use crate::trusted::logic::{
    Assertion, Judgement, Loop, Op, Role, Term, Trace, Var, defined, descends, may, normal,
};
use crate::trusted::solver::Condition;

/// ```text
/// { I && may(t) | U } c { I | U }    I ==> def(t)
/// ───────────────────────────────────────────────
/// { I | U } while t do c end { I && may(!t) | U }
/// ```
///
/// With a variant `e`, which a total conclusion needs:
///
/// ```text
/// [ I && may(t) && e = K | U ] c [ I && e < K | U ]    I && may(t) ==> e >= 0    I ==> def(t)
/// ───────────────────────────────────────────────────────────────────────────────────────────
///                       [ I | U ] while t do c end [ I && may(!t) | U ]
/// ```
pub fn while_loop(
    repeat: &Loop,
    given: Option<&[Term]>,
    [premise]: [&Judgement; 1],
    conclusion: &Judgement,
) -> Demands {
    let (Loop { test, body, .. }, invariant) = (repeat, &conclusion.pre);
    about(0, premise, body)?;
    let variant = match (given, &repeat.variant) {
        (Some(variant @ [_, ..]), _) => variant,
        _ if !conclusion.is_total() => &[],
        (_, Some((variant, _))) if !variant.is_empty() => variant,
        _ => return Err(RuleMismatch::NoVariant),
    };
    let entered = invariant.and(&may(test, true));
    let constants = variant_constants(variant, &premise.pre, &entered)?;
    let mut demands = vec![
        Match(PremisePre(0), entered.and(&variant_named(variant, &constants))),
        Match(PremisePost(0), invariant.and(&variant_falls(variant, &constants))),
        Match(Post, invariant.and(&may(test, false))),
        Holds(Purpose::TestDefined, Condition::implies(&invariant.formula, &defined(test))),
    ];
    if let [only] = variant {
        let is_natural = Term::binary(Op::Ge, only, &Term::int(0));
        demands.push(Holds(Purpose::Bound, Condition::implies(&entered.formula, &is_natural)));
    }
    for constant in constants {
        demands.push(Arbitrary { constant, variant: variant.to_vec() });
    }
    Ok(demands)
}

/// `e1 = K1 && e2 = K2 && ...`
pub fn variant_named(variant: &[Term], constants: &[Var]) -> Term {
    Term::all(variant.iter().zip(constants).map(|(part, constant)| part.equals(constant)))
}

/// `e < K`. Several parts fall in the lexicographic order, which has their bounds built in.
pub fn variant_falls(variant: &[Term], constants: &[Var]) -> Term {
    match (variant, constants) {
        ([], _) => Term::bool(true),
        ([only], [constant]) => Term::binary(Op::Lt, only, constant),
        _ => descends(variant, &constants.iter().map(Var::term).collect::<Vec<_>>()),
    }
}

/// Finds, for each part `e` of the variant, a different constant `K` with an equation `e = K` in
/// `start`. A constant that `known` does not mention is preferred.
pub fn variant_constants(
    variant: &[Term],
    start: &Assertion,
    known: &Assertion,
) -> Result<Vec<Var>, RuleMismatch> {
    let mut constants: Vec<Var> = Vec::new();
    for part in variant {
        let mut candidates = Vec::new();
        for conjunct in
            start.formula.conjuncts().iter().flat_map(|conjunct| normal(conjunct).conjuncts())
        {
            let (Op::Eq, [a, b]) = (conjunct.op(), conjunct.args()) else { continue };
            for (side, other) in [(a, b), (b, a)] {
                if let Some(constant) = Var::of(other)
                    && constant.role() == Role::Constant
                    && !constants.contains(&constant)
                    && side.matches(part)
                {
                    candidates.push(constant);
                }
            }
        }
        let best = candidates
            .into_iter()
            .min_by_key(|constant| known.mentions(std::slice::from_ref(constant)));
        constants.push(best.ok_or_else(|| RuleMismatch::NoConstant(part.clone()))?);
    }
    Ok(constants)
}

/// ```text
/// { I && may(t) } c { I | v }    v is plain    I ==> def(t)
/// ─────────────────────────────────────────────────────────
///        { I } while t do c end { I && may(!t) | v* }
/// ```
pub fn while_star(
    Loop { test, body, .. }: &Loop,
    [premise]: [&Judgement; 1],
    conclusion: &Judgement,
) -> Demands {
    about(0, premise, body)?;
    let invariant = conclusion.pre.with_trace(&Trace::epsilon());
    let v = &premise.post.trace;
    if conclusion.is_total() {
        return Err(RuleMismatch::NoTotalForm);
    }
    if !v.normal().is_plain() {
        return Err(RuleMismatch::GuardedBody);
    }
    Ok(vec![
        Match(Pre, invariant.clone()),
        Match(PremisePre(0), invariant.and(&may(test, true))),
        Match(PremisePost(0), invariant.with_trace(v)),
        Match(Post, invariant.and(&may(test, false)).with_trace(&v.star())),
        Holds(Purpose::TestDefined, Condition::implies(&invariant.formula, &defined(test))),
    ])
}
