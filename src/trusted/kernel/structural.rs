//! The structural rules, which apply to any command.

use super::rule::Demand::{Holds, Match};
use super::rule::Place::{Post, Pre, PremisePost, PremisePre};
use super::rule::{Demands, Purpose, RuleMismatch, about, entailment};
use crate::trusted::logic::{Assertion, Judgement, Set, Term, Trace, Var, normal};
use crate::trusted::solver::Condition;

/// How many of a trace's prefixes are tried, to find the user's spelling of a frame.
const SPELLINGS: usize = 64;

/// ```text
/// P1 ==> P2 and U1 ⊑ U2    { P2 | U2 } c { Q2 | V2 }    Q2 ==> Q1 and V2 ⊑ V1
/// ───────────────────────────────────────────────────────────────────────────
///                          { P1 | U1 } c { Q1 | V1 }
/// ```
pub fn conseq([premise]: [&Judgement; 1], conclusion: &Judgement) -> Demands {
    about(0, premise, &conclusion.command)?;
    let before = entailment(&conclusion.pre, &premise.pre)
        .map(|condition| Holds(Purpose::Strengthen, condition));
    let after = entailment(&premise.post, &conclusion.post)
        .map(|condition| Holds(Purpose::Weaken, condition));
    Ok(before.into_iter().chain(after).collect())
}

/// ```text
/// { P | U } c { Q | V }    P && Q' ==> W ≡ W'
/// ───────────────────────────────────────────
///          { P | W U } c { Q | W V }
/// ```
pub fn frame(given: Option<&Trace>, [premise]: [&Judgement; 1], conclusion: &Judgement) -> Demands {
    about(0, premise, &conclusion.command)?;
    let Judgement { pre, command, post, .. } = premise;
    let frame = given.cloned().unwrap_or_else(|| frame_of(&conclusion.pre.trace, &pre.trace));
    let changed = command.changes();
    let both_states = pre.formula.and(&post.formula.prime(&changed));
    let afterwards = frame.prime(&changed);
    Ok(vec![
        Match(Pre, pre.with_trace(&frame.then(&pre.trace))),
        Match(Post, post.with_trace(&frame.then(&post.trace))),
        Holds(Purpose::Unchanged, Condition::includes(&both_states, &frame, &afterwards)),
        Holds(Purpose::Unchanged, Condition::includes(&both_states, &afterwards, &frame)),
    ])
}

/// The trace without as many trailing factors as `suffix` has.
pub fn frame_of(trace: &Trace, suffix: &Trace) -> Trace {
    let factors = trace.normal().factors();
    let length = factors.len().saturating_sub(suffix.normal().factors().len());
    let kept = Trace::cat(&factors[..length]);
    // The spelling that the user chose reads better in a message.
    let written = trace.factors();
    let mut beginnings =
        (0..=written.len()).rev().take(SPELLINGS).map(|length| Trace::cat(&written[..length]));
    beginnings.find(|beginning| beginning.matches(&kept)).unwrap_or(kept)
}

/// ```text
/// { P | U } c { Q | V }    c can change nothing in R
/// ──────────────────────────────────────────────────
///          { P && R | U } c { Q && R | V }
/// ```
pub fn constancy([premise]: [&Judgement; 1], conclusion: &Judgement) -> Demands {
    about(0, premise, &conclusion.command)?;
    let kept = added(&conclusion.pre, &premise.pre).and(&added(&conclusion.post, &premise.post));
    let mentioned: Set<Var> = kept.variables().into_iter().collect();
    for variable in premise.command.changes() {
        if mentioned.contains(&variable) {
            return Err(RuleMismatch::NotConstant(variable));
        }
    }
    Ok(vec![Match(Pre, premise.pre.and(&kept)), Match(Post, premise.post.and(&kept))])
}

/// The conjuncts that `more` has and `fewer` lacks.
fn added(more: &Assertion, fewer: &Assertion) -> Term {
    let known: Set<Term> = normal(&fewer.formula).conjuncts().into_iter().collect();
    let all =
        more.formula.conjuncts().into_iter().flat_map(|conjunct| normal(&conjunct).conjuncts());
    Term::all(all.filter(|conjunct| !known.contains(conjunct)))
}

/// Conj and Disj, where `join` is `&&` and `||`.
///
/// ```text
/// { P1 | U } c { Q1 | V }    { P2 | U } c { Q2 | V }
/// ──────────────────────────────────────────────────
///      { P1 join P2 | U } c { Q1 join Q2 | V }
/// ```
pub fn both(
    join: fn(&Term, &Term) -> Term,
    [first, second]: [&Judgement; 2],
    conclusion: &Judgement,
) -> Demands {
    about(0, first, &conclusion.command)?;
    about(1, second, &conclusion.command)?;
    Ok(vec![
        Match(Pre, first.pre.with_formula(&join(&first.pre.formula, &second.pre.formula))),
        Match(Post, first.post.with_formula(&join(&first.post.formula, &second.post.formula))),
        Match(PremisePre(1), second.pre.with_trace(&first.pre.trace)),
        Match(PremisePost(1), second.post.with_trace(&first.post.trace)),
    ])
}

/// The premise, but for spelling.
pub fn restate([premise]: [&Judgement; 1], conclusion: &Judgement) -> Demands {
    about(0, premise, &conclusion.command)?;
    Ok(vec![
        Match(PremisePre(0), conclusion.pre.clone()),
        Match(PremisePost(0), conclusion.post.clone()),
    ])
}
