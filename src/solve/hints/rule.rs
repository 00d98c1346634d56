//! A quantifier with its variables named, and the patterns that say where to instantiate it.

use super::survey::{Distance, Polarity, push_new};
use crate::trusted::logic::{Name, Op, Term, Var};

const MOST_PATTERNS: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    /// A quantifier in the condition or its facts, at this distance.
    Condition(Polarity, Distance),
    /// The library's lemma with this number.
    Library(usize),
}

/// Quantifiers of one kind in a row.
pub struct Rule {
    pub quantifier: Term,
    pub source: Source,
    pub variables: Vec<Var>,
    pub body: Term,
    /// Each is a list of patterns, all of which must match.
    pub triggers: Vec<Vec<Term>>,
}

impl Rule {
    pub fn new(quantifier: &Term, source: Source, is_inlined: impl Fn(&Name) -> bool) -> Rule {
        let (mut variables, mut body) = (Vec::new(), quantifier.clone());
        while std::mem::discriminant(body.op()) == std::mem::discriminant(quantifier.op())
            && let Some((variable, inner)) = body.open()
        {
            variables.push(variable);
            body = inner;
        }
        let is_surveyed = |term: &Term| {
            *term.op() == Op::Select || term.function().is_some_and(|f| !is_inlined(f))
        };
        let is_pattern =
            |term: &Term| is_surveyed(term) && term.loose() == 0 && term.mentions(&variables);
        let mut patterns = body.subterms(|_| true, is_pattern);
        patterns.truncate(MOST_PATTERNS);
        // One that holds another, as `f(a[k])` does, matches less often.
        patterns.sort_by_key(|pattern| pattern.subterms(|_| true, is_pattern).len() > 1);
        let triggers = match source {
            Source::Library(_) => vec![cover(&patterns, &variables)],
            Source::Condition(..) => triggers(&patterns, &variables),
        };
        Rule { quantifier: quantifier.clone(), source, variables, body, triggers }
    }

    pub fn is_lemma(&self) -> bool {
        matches!(self.source, Source::Library(_))
    }

    pub fn wants_witness(&self) -> bool {
        matches!(self.source, Source::Condition(Polarity::False, _))
    }

    /// Whether a lemma can help where its pattern has this polarity. One that assumes `perm(a, b, ...)` cannot show it.
    pub fn suits(&self, pattern: &Term, polarity: Polarity) -> bool {
        !self.is_lemma()
            || polarity == Polarity::Either
            || polarity_in(&self.body, pattern) != Some(polarity)
    }
}

/// What the formula says of a part that it has once, if that stands under nothing but `!`, `&&`, `||` and `==>`.
fn polarity_in(formula: &Term, part: &Term) -> Option<Polarity> {
    match (formula.op(), formula.args()) {
        _ if formula == part => Some(Polarity::True),
        (Op::Not, [a]) => polarity_in(a, part).map(Polarity::flipped),
        (Op::Implies, [a, b]) => {
            polarity_in(a, part).map(Polarity::flipped).or_else(|| polarity_in(b, part))
        }
        (Op::And | Op::Or, operands) => {
            operands.iter().find_map(|operand| polarity_in(operand, part))
        }
        _ => None,
    }
}

/// From left to right, each pattern that has a variable which those before it lack.
fn cover(patterns: &[Term], variables: &[Var]) -> Vec<Term> {
    let (mut open, mut trigger) = (variables.to_vec(), Vec::new());
    for pattern in patterns {
        if pattern.mentions(&open) && !is_ambiguous(pattern, &open) {
            open.retain(|variable| !pattern.mentions(std::slice::from_ref(variable)));
            trigger.push(pattern.clone());
        }
    }
    trigger
}

/// Whether an operand adds up several variables, as `a[i + j]` does, so that a match would not tell them apart.
fn is_ambiguous(pattern: &Term, open: &[Var]) -> bool {
    let mut open = open.to_vec();
    for operand in pattern.args() {
        let summands = operand.subterms(|term| matches!(term.op(), Op::Add | Op::Sub), |_| true);
        if open.iter().filter(|variable| summands.contains(variable)).count() > 1 {
            return true;
        }
        open.retain(|variable| !operand.mentions(std::slice::from_ref(variable)));
    }
    false
}

/// The cover from the left, and each pattern that is enough on its own; or if there is none, a cover from each.
fn triggers(patterns: &[Term], variables: &[Var]) -> Vec<Vec<Term>> {
    let mut covers = Vec::new();
    for start in 0..patterns.len() {
        let mut trigger = cover(&[&patterns[start..], &patterns[..start]].concat(), variables);
        trigger.sort_by_key(|chosen| patterns.iter().position(|pattern| pattern == chosen));
        if !trigger.is_empty() {
            push_new(&mut covers, trigger);
        }
    }
    if covers.iter().any(|trigger| trigger.len() == 1) {
        let first = covers[0].clone();
        covers.retain(|trigger| trigger.len() == 1 || *trigger == first);
    }
    covers
}
