//! Names a quantifier's variables, and chooses its triggers. As in an SMT solver, a trigger is a
//! list of calls and cells from the body, and the ground terms that match it instantiate the
//! quantifier.

use super::ground::{Distance, Polarity, push_new};
use crate::trusted::logic::{Name, Op, Term, Var};

const MOST_PATTERNS: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Provenance {
    /// A quantifier in the condition or its facts, at this distance.
    Condition(Polarity, Distance),
    /// The library's lemma with this number.
    Library(usize),
}

/// A formula that starts with one or more quantifiers of one kind.
pub struct Quantified {
    pub quantifier: Term,
    pub provenance: Provenance,
    pub variables: Vec<Var>,
    pub body: Term,
    /// Each is a list of patterns, all of which must match.
    pub triggers: Vec<Vec<Term>>,
}

impl Quantified {
    pub fn new(
        quantifier: &Term,
        provenance: Provenance,
        is_inlined: impl Fn(&Name) -> bool,
    ) -> Quantified {
        let (mut variables, mut body) = (Vec::new(), quantifier.clone());
        while std::mem::discriminant(body.op()) == std::mem::discriminant(quantifier.op())
            && let Some((variable, inner)) = body.open()
        {
            variables.push(variable);
            body = inner;
        }
        let is_indexed = |term: &Term| {
            *term.op() == Op::Select || term.function().is_some_and(|f| !is_inlined(f))
        };
        let is_pattern =
            |term: &Term| is_indexed(term) && term.loose() == 0 && term.mentions(&variables);
        let mut patterns = body.subterms(|_| true, is_pattern);
        patterns.truncate(MOST_PATTERNS);
        // A pattern that contains another, as `f(a[k])` does, matches less often, so it goes last.
        patterns.sort_by_key(|pattern| pattern.subterms(|_| true, is_pattern).len() > 1);
        let triggers = match provenance {
            Provenance::Library(_) => vec![cover(&patterns, &variables)],
            Provenance::Condition(..) => triggers(&patterns, &variables),
        };
        Quantified { quantifier: quantifier.clone(), provenance, variables, body, triggers }
    }

    pub fn is_lemma(&self) -> bool {
        matches!(self.provenance, Provenance::Library(_))
    }

    /// Whether it is an `exists` to be proved, so that an instance is a guess at a witness.
    pub fn needs_witness(&self) -> bool {
        matches!(self.provenance, Provenance::Condition(Polarity::False, _))
    }

    /// Whether it is worth matching the pattern with a term of this polarity. A lemma that assumes
    /// `perm(a, b, ...)` does not help to prove `perm(a, b, ...)`.
    pub fn suits(&self, pattern: &Term, polarity: Polarity) -> bool {
        !self.is_lemma()
            || polarity == Polarity::Either
            || polarity_in(&self.body, pattern) != Some(polarity)
    }
}

/// The polarity of `part` in the formula, if it stands under nothing but `!`, `&&`, `||` and `==>`.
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

/// A trigger for all the variables: from left to right, each pattern that brings a new one.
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

/// Whether an operand adds several variables, as in `a[i + j]`, which a match cannot tell apart.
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

/// The cover that starts at each pattern. If some are single patterns, only those and the first
/// cover are kept.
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
