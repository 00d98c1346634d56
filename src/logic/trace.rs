//! The operations on terms that are traces.

use super::{Has, Map, Name, Op, Set, Term};

pub type Trace = Term;

impl Term {
    pub fn epsilon() -> Trace {
        Term::new(Op::Cat, [])
    }

    pub fn never() -> Trace {
        Term::new(Op::Choice, [])
    }

    pub fn event(name: &Name) -> Trace {
        Term::new(Op::Event(name.clone()), [])
    }

    pub fn then(&self, next: &Trace) -> Trace {
        Term::join(Op::Cat, [self.clone(), next.clone()])
    }

    pub fn cat(factors: &[Trace]) -> Trace {
        Term::join(Op::Cat, factors.iter().cloned())
    }

    /// How many factors two lists start with alike, and how many of the others they end with alike.
    pub fn common_ends(a: &[Trace], b: &[Trace]) -> (usize, usize) {
        let before = a.iter().zip(b).take_while(|(x, y)| x == y).count();
        (before, a[before..].iter().rev().zip(b[before..].iter().rev()).take_while(|(x, y)| x == y).count())
    }

    pub fn star(&self) -> Trace {
        Term::new(Op::Star, [self.clone()])
    }

    pub fn when(&self, guard: &Term) -> Trace {
        Term::binary(Op::Guard, self, guard)
    }

    /// The guard that `otherwise` stands for after these guarded options.
    pub fn otherwise(options: &[Trace]) -> Term {
        Term::any(options.iter().filter_map(|option| option.args().get(1).cloned())).not()
    }

    pub fn is_epsilon(&self) -> bool {
        self.is_empty(&Op::Cat)
    }

    pub fn is_never(&self) -> bool {
        self.is_empty(&Op::Choice)
    }

    pub fn is_plain(&self) -> bool {
        !self.has(Has::Guard)
    }

    pub fn factors(&self) -> Vec<Trace> {
        self.flatten(&Op::Cat)
    }

    /// The guards that stand in the traces, each once.
    pub fn guards(traces: &[&Trace]) -> Vec<Term> {
        let whole = Term::new(Op::Cat, traces.iter().copied().cloned().collect::<Vec<_>>());
        let (options, mut seen) = (whole.subterms(|t| !t.is_plain(), |t| *t.op() == Op::Guard), Set::default());
        options.iter().map(|option| option.args()[1].clone()).filter(|guard| seen.insert(guard.id())).collect()
    }

    /// The formula that holds in the states where this trace has a word.
    pub fn inhabited(&self) -> Term {
        match (self.op(), self.args()) {
            (Op::Cat | Op::Plus, parts) => Term::all(parts.iter().map(Term::inhabited)),
            (Op::Choice, options) => Term::any(options.iter().map(Term::inhabited)),
            (Op::Guard, [trace, guard]) => guard.and(&trace.inhabited()),
            _ => Term::bool(true),
        }
    }

    /// The plain trace that this one denotes where the guards have the given values. `never` is no part of it,
    /// unless it is all of it.
    pub fn resolve_guards(&self, holds: &mut dyn FnMut(&Term) -> bool) -> Trace {
        self.resolved(holds, &mut Map::default())
    }

    fn resolved(&self, holds: &mut dyn FnMut(&Term) -> bool, done: &mut Map<Term, Term>) -> Trace {
        if let Some(known) = done.get(self) {
            return known.clone();
        }
        let result = match (self.op(), self.args()) {
            (Op::Guard, [trace, guard]) if holds(guard) => trace.resolved(holds, done),
            (Op::Guard, _) => Term::never(),
            (op @ (Op::Cat | Op::Choice), parts) => {
                Term::join(op.clone(), parts.iter().map(|p| p.resolved(holds, done)))
            }
            (op, [inner]) => match inner.resolved(holds, done) {
                never if never.is_never() && *op == Op::Plus => never,
                never if never.is_never() => Term::epsilon(),
                inner => self.with_args(vec![inner]),
            },
            _ => self.clone(),
        };
        done.insert(self.clone(), result.clone());
        result
    }
}
