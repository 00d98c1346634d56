//! What a formula or trace may have been meant to be: the same, but for one grouping or bound.

use crate::trusted::logic::{Op, Role, Term, Trace, Type, Var};

/// A larger term has too many variations.
const SIZE: u32 = 120;

/// The term with one of its parts replaced by something that `near` gives for that part.
fn varied(term: &Term, near: &dyn Fn(&Term) -> Vec<Term>) -> Vec<Term> {
    if term.size() > SIZE {
        return Vec::new();
    }
    let mut variations = near(term);
    for (at, operand) in term.args().iter().enumerate() {
        for variation in varied(operand, near) {
            let mut operands = term.args().to_vec();
            operands[at] = variation;
            variations.push(term.with_args(operands));
        }
    }
    variations
}

fn cat(factors: &[Term]) -> Term {
    Term::join(Op::Cat, factors.iter().cloned())
}

/// Reads each `+` between two traces as a choice, as many books write it.
pub fn plus_as_choice(trace: &Trace) -> Option<Trace> {
    fn read(term: &Term) -> Term {
        let term = term.with_args(term.args().iter().map(read).collect());
        if *term.op() != Op::Cat {
            return term;
        }
        let (mut options, mut factors) = (Vec::new(), Vec::new());
        for (at, factor) in term.args().iter().enumerate() {
            if *factor.op() == Op::Plus && at + 1 < term.args().len() {
                factors.push(factor.args()[0].clone());
                options.push(cat(&std::mem::take(&mut factors)));
            } else {
                factors.push(factor.clone());
            }
        }
        if options.is_empty() {
            term
        } else {
            Term::join(Op::Choice, options.into_iter().chain([cat(&factors)]))
        }
    }
    Trace::of(&read(Some(trace.term()).filter(|term| term.size() <= SIZE)?))
        .filter(|other| other != trace)
}

fn trace_groupings(term: &Term) -> Vec<Term> {
    let is_suffix = |term: &Term| matches!(term.op(), Op::Star | Op::Plus | Op::Optional);
    let mut others = Vec::new();
    match (term.op(), term.args()) {
        // `a b*` for `(a b)*`
        (Op::Cat, factors) => {
            for (last, suffixed) in
                factors.iter().enumerate().filter(|(_, factor)| is_suffix(factor))
            {
                for first in 0..last {
                    let inner = cat(&[&factors[first..last], suffixed.args()].concat());
                    let group = suffixed.with_args(vec![inner]);
                    others.push(cat(&[&factors[..first], &[group], &factors[last + 1..]].concat()));
                }
            }
        }
        // `a b | c d` for `a (b | c) d`, and `a | b*` for `(a | b)*`
        (Op::Choice, [first, middle @ .., last]) if *first.op() != Op::Guard => {
            let (before, after) = (first.flatten(&Op::Cat), last.flatten(&Op::Cat));
            let choice = |a: Term, b: Term| Term::join(Op::Choice, [&[a], middle, &[b]].concat());
            for start in (0..before.len()).rev() {
                for end in 1..=after.len() {
                    let around =
                        |group: Term| cat(&[&before[..start], &[group], &after[end..]].concat());
                    others.push(around(choice(cat(&before[start..]), cat(&after[..end]))));
                    if let [suffixed] = &after[..end]
                        && is_suffix(suffixed)
                    {
                        let inner = choice(cat(&before[start..]), suffixed.args()[0].clone());
                        others.push(around(suffixed.with_args(vec![inner])));
                    }
                }
            }
        }

        _ => {}
    }
    others
}

/// With two guards exchanged, or with `*` for a `+`.
fn trace_slips(term: &Term) -> Vec<Term> {
    let guarded = |a: &Term, b: &Term| Term::binary(Op::Guard, &a.args()[0], &b.args()[1]);
    match (term.op(), term.args()) {
        (Op::Choice, [a, b]) if *a.op() == Op::Guard && *b.op() == Op::Guard => {
            vec![term.with_args(vec![guarded(a, b), guarded(b, a)])]
        }
        (Op::Plus, [inner]) => vec![Term::new(Op::Star, [inner.clone()])],
        _ => Vec::new(),
    }
}

fn varied_traces(trace: &Trace, near: &dyn Fn(&Term) -> Vec<Term>) -> Vec<Trace> {
    let variations = varied(trace.term(), near);
    variations.iter().filter_map(Trace::of).filter(|other| !other.matches(trace)).collect()
}

/// With other parentheses.
pub fn regrouped_traces(trace: &Trace) -> Vec<Trace> {
    varied_traces(trace, &trace_groupings)
}

/// What an invariant's trace may have been meant to be.
pub fn other_traces(trace: &Trace) -> Vec<Trace> {
    let near = varied_traces(trace, &|term| [trace_groupings(term), trace_slips(term)].concat());
    plus_as_choice(trace).into_iter().chain(near).chain(with_otherwise(trace)).collect()
}

/// The trace as if each of its guards held.
pub fn unguarded(trace: &Trace) -> Trace {
    trace.resolve_guards(&mut |_| true)
}

fn formula_groupings(term: &Term) -> Vec<Term> {
    let split_last = |conjunction: &Term| match (conjunction.op(), conjunction.args()) {
        (Op::And, [front @ .., last]) if !front.is_empty() => {
            Some((Term::all(front.to_vec()), last.clone()))
        }
        _ => None,
    };
    let other = match (term.op(), term.args()) {
        // `a && b ==> c` for `a && (b ==> c)`, and likewise with `||`
        (Op::Implies | Op::Or, [first, rest @ ..]) if !rest.is_empty() => split_last(first)
            .map(|(front, last)| front.and(&term.with_args([&[last], rest].concat()))),
        // A range joined by the wrong connective.
        (Op::Forall(..), [body]) => split_last(body)
            .map(|(range, claim)| term.with_args(vec![Term::binary(Op::Implies, &range, &claim)])),
        (Op::Exists(..), [body]) if *body.op() == Op::Implies => {
            Some(term.with_args(vec![Term::all(body.args().to_vec())]))
        }
        // `a * b + c` for `a * (b + c)`
        (Op::Add | Op::Sub, [product, c]) if *product.op() == Op::Mul => {
            let (a, b) = (&product.args()[0], &product.args()[1]);
            Some(Term::binary(Op::Mul, a, &term.with_args(vec![b.clone(), c.clone()])))
        }
        _ => None,
    };
    other.into_iter().collect()
}

pub fn regrouped_formulas(formula: &Term) -> Vec<Term> {
    varied(formula, &formula_groupings)
}

fn bounds(term: &Term) -> Vec<Term> {
    let other_ops: &[Op] = match term.op() {
        Op::Lt => &[Op::Le],
        Op::Le => &[Op::Lt],
        Op::Gt => &[Op::Ge],
        Op::Ge => &[Op::Gt],
        Op::Eq if term.args()[0].ty() == Type::Int => &[Op::Le, Op::Ge],
        _ => &[],
    };
    other_ops.iter().map(|op| Term::new(op.clone(), term.args())).collect()
}

/// With a bound loosened or tightened.
pub fn rebounded(formula: &Term) -> Vec<Term> {
    varied(formula, &bounds)
}

/// With one use of a variable off by one.
pub fn shifted(formula: &Term) -> Vec<Term> {
    let one = Term::int(1);
    let near = |term: &Term| match (term.op(), term.args()) {
        (Op::Add | Op::Sub, [inner, step]) if *step == one => vec![inner.clone()],
        _ if term.ty() == Type::Int && Var::of(term).is_some_and(|x| x.role() != Role::Old) => {
            vec![Term::binary(Op::Add, term, &one), Term::binary(Op::Sub, term, &one)]
        }
        _ => Vec::new(),
    };
    let mut variations = varied(formula, &near);
    variations.sort_by_key(Term::size);
    variations
}

/// With one use of `old`, or all, replaced by `new`.
pub fn exchanged(formula: &Term, old: &Term, new: &Term) -> Vec<Term> {
    let everywhere = formula.rewrite(&mut |term, _| (term == old).then(|| new.clone()));
    let once = varied(formula, &|term| if term == old { vec![new.clone()] } else { Vec::new() });
    // `i = n ==> F` becomes `F`.
    let tidied = |other: Term| match (other.op(), other.args()) {
        (Op::Implies, [given, rest]) if *given == new.equals(new) => rest.clone(),
        _ => other,
    };
    [everywhere].into_iter().chain(once).filter(|other| other != formula).map(tidied).collect()
}

/// Guarded options, and the empty word where no guard holds.
fn with_otherwise(trace: &Trace) -> Option<Trace> {
    let options = trace.options();
    let rest = options
        .iter()
        .all(|option| option.guard().is_some())
        .then(|| Trace::otherwise(&options))?;
    Some(Trace::choice(options.into_iter().chain([Trace::epsilon().when(&rest)])))
}
