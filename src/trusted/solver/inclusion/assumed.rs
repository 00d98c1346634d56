//! Reads the truth of guards off the assumptions, without a solver: `state = 7` makes the guard
//! `state = 3` false. `inclusion` tries this first.

use crate::trusted::logic::{Has, Map, Op, Set, Term, Trace, normal};

/// How deep into a guard's `&&` and `||` it is worth looking.
const DEPTH: u32 = 4;

pub struct Assumed {
    /// In normal form, like all terms here.
    conjuncts: Set<Term>,
    /// The number, `true` or `false` that an expression equals.
    values: Map<Term, Term>,
}

impl Assumed {
    pub fn by(assumptions: &[Term]) -> Assumed {
        let conjuncts: Vec<Term> = assumptions
            .iter()
            .flat_map(|assumption| normal(assumption).flatten(&Op::And))
            .collect();
        let (mut pending, mut equal_to) = (Vec::new(), Map::<&Term, Vec<&Term>>::default());
        for conjunct in &conjuncts {
            match (conjunct.op(), conjunct.args()) {
                (Op::Eq, [value, other] | [other, value]) if value.is_literal() => {
                    pending.push((other, value.clone()))
                }
                (Op::Eq, [a, b]) => {
                    equal_to.entry(a).or_default().push(b);
                    equal_to.entry(b).or_default().push(a);
                }
                (Op::Not, [atom]) => pending.push((atom, Term::bool(false))),
                (Op::Var(_), _) => pending.push((conjunct, Term::bool(true))),
                _ => {}
            }
        }
        let mut values = Map::default();
        while let Some((expression, value)) = pending.pop() {
            for other in equal_to.remove(expression).unwrap_or_default() {
                pending.push((other, value.clone()));
            }
            values.insert(expression.clone(), value);
        }
        Assumed { conjuncts: conjuncts.iter().cloned().collect(), values }
    }

    /// The guard's value in every state that satisfies the assumptions, if that is easy to see.
    pub fn truth(&self, guard: &Term) -> Option<bool> {
        self.truth_within(&normal(guard), DEPTH)
    }

    fn value<'t>(&'t self, term: &'t Term) -> Option<&'t Term> {
        if term.is_literal() { Some(term) } else { self.values.get(term) }
    }

    fn truth_within(&self, formula: &Term, depth: u32) -> Option<bool> {
        let computed = match (formula.op(), formula.args()) {
            (op @ (Op::And | Op::Or), operands) if depth > 0 => {
                self.junction(*op == Op::Or, operands, depth - 1)
            }
            (Op::Not, [atom]) => self.value(atom).map(Term::is_false),
            (op @ (Op::Eq | Op::Ne | Op::Lt | Op::Le), [a, b]) => self.comparison(op, a, b),
            _ => self.value(formula).map(Term::is_true),
        };
        match computed {
            None if self.conjuncts.contains(formula) => Some(true),
            None if self.conjuncts.contains(&normal(&formula.not())) => Some(false),
            _ => computed,
        }
    }

    /// The truth of an `&&`, whose `decisive` value is false, or of an `||`, whose is true. One
    /// operand with that value decides the whole.
    fn junction(&self, decisive: bool, operands: &[Term], depth: u32) -> Option<bool> {
        let mut whole = Some(!decisive);
        for operand in operands {
            match self.truth_within(operand, depth) {
                Some(truth) if truth == decisive => return Some(decisive),
                Some(_) => {}
                None => whole = None,
            }
        }
        whole
    }

    fn comparison(&self, op: &Op, a: &Term, b: &Term) -> Option<bool> {
        let (a, b) = (self.value(a)?, self.value(b)?);
        match (op, a.op(), b.op()) {
            (Op::Eq, ..) => Some(a == b),
            (Op::Ne, ..) => Some(a != b),
            (Op::Lt, Op::Int(a, _), Op::Int(b, _)) => Some(a < b),
            (Op::Le, Op::Int(a, _), Op::Int(b, _)) => Some(a <= b),
            _ => None,
        }
    }

    /// The trace with `never` for each option whose guard is known to be false.
    pub fn narrowed(&self, trace: &Trace) -> Trace {
        let narrowed = trace.term().rewrite(&mut |term, _| match (term.op(), term.args()) {
            _ if !term.has(Has::Guard) => Some(term.clone()),
            (Op::Guard, [_, guard]) if self.truth(guard) == Some(false) => {
                Some(Trace::never().term().clone())
            }
            _ => None,
        });
        Trace::of(&narrowed).expect("only traces were replaced, and by traces")
    }
}
