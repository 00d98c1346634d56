//! Traces: regular expressions over events, whose options may have guards.

use super::{Has, Map, Name, Op, Role, Set, Substitution, Term, Type, Var, normal};

/// It is stored as a term, so that substitution and matching are written once.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Trace(Term);

/// The outermost operator of a trace.
pub enum Shape {
    Event(Name),
    /// Of no factors, `()`.
    Cat(Vec<Trace>),
    /// Of no options, `never`.
    Choice(Vec<Trace>),
    Star(Trace),
    Plus(Trace),
    Optional(Trace),
    Guard {
        trace: Trace,
        guard: Term,
    },
    /// `&`, `-`, `prefix`, `shuffle`, `automaton` or `reach`. The operands are plain.
    Operator {
        op: Op,
        operands: Vec<Trace>,
    },
}

fn terms(traces: impl IntoIterator<Item = Trace>) -> Vec<Term> {
    traces.into_iter().map(|trace| trace.0).collect()
}

fn traces(terms: impl IntoIterator<Item = Term>) -> Vec<Trace> {
    terms.into_iter().map(Trace).collect()
}

impl Trace {
    pub fn of(term: &Term) -> Option<Trace> {
        (term.ty() == Type::Trace).then(|| Trace(term.clone()))
    }

    pub fn term(&self) -> &Term {
        &self.0
    }

    /// The trace of exactly this shape, with nothing simplified.
    pub fn new(shape: Shape) -> Trace {
        Trace(match shape {
            Shape::Event(name) => Term::new(Op::Event(name), []),
            Shape::Cat(factors) => Term::new(Op::Cat, terms(factors)),
            Shape::Choice(options) => Term::new(Op::Choice, terms(options)),
            Shape::Star(inner) => Term::new(Op::Star, [inner.0]),
            Shape::Plus(inner) => Term::new(Op::Plus, [inner.0]),
            Shape::Optional(inner) => Term::new(Op::Optional, [inner.0]),
            Shape::Guard { trace, guard } => Term::new(Op::Guard, [trace.0, guard]),
            Shape::Operator { op, operands } => Term::new(op, terms(operands)),
        })
    }

    pub fn shape(&self) -> Shape {
        let args = self.0.args();
        let first = || Trace(args[0].clone());
        match self.0.op() {
            Op::Event(name) => Shape::Event(name.clone()),
            Op::Cat => Shape::Cat(traces(args.to_vec())),
            Op::Choice => Shape::Choice(traces(args.to_vec())),
            Op::Star => Shape::Star(first()),
            Op::Plus => Shape::Plus(first()),
            Op::Optional => Shape::Optional(first()),
            Op::Guard => Shape::Guard { trace: first(), guard: args[1].clone() },
            op => Shape::Operator { op: op.clone(), operands: traces(args.to_vec()) },
        }
    }

    pub fn epsilon() -> Trace {
        Trace::new(Shape::Cat(Vec::new()))
    }

    pub fn never() -> Trace {
        Trace::new(Shape::Choice(Vec::new()))
    }

    pub fn event(name: &Name) -> Trace {
        Trace::new(Shape::Event(name.clone()))
    }

    pub fn cat(factors: &[Trace]) -> Trace {
        Trace(Term::join(Op::Cat, terms(factors.to_vec())))
    }

    pub fn choice(options: impl IntoIterator<Item = Trace>) -> Trace {
        Trace(Term::join(Op::Choice, terms(options)))
    }

    pub fn then(&self, next: &Trace) -> Trace {
        Trace::cat(&[self.clone(), next.clone()])
    }

    pub fn star(&self) -> Trace {
        Trace::new(Shape::Star(self.clone()))
    }

    pub fn when(&self, guard: &Term) -> Trace {
        Trace::new(Shape::Guard { trace: self.clone(), guard: guard.clone() })
    }

    /// Its guard, if it is an option with one.
    pub fn guard(&self) -> Option<&Term> {
        (*self.0.op() == Op::Guard).then(|| &self.0.args()[1])
    }

    /// The guard that `otherwise` stands for after these guarded options.
    pub fn otherwise(options: &[Trace]) -> Term {
        Term::any(options.iter().filter_map(Trace::guard).cloned()).not()
    }

    /// How many factors two lists start with alike, and how many of the others they end with alike.
    pub fn common_ends(a: &[Trace], b: &[Trace]) -> (usize, usize) {
        let before = a.iter().zip(b).take_while(|(x, y)| x == y).count();
        let from_the_end = a[before..].iter().rev().zip(b[before..].iter().rev());
        (before, from_the_end.take_while(|(x, y)| x == y).count())
    }

    pub fn is_epsilon(&self) -> bool {
        self.0.is_empty(&Op::Cat)
    }

    pub fn is_never(&self) -> bool {
        self.0.is_empty(&Op::Choice)
    }

    pub fn is_plain(&self) -> bool {
        !self.0.has(Has::Guard)
    }

    pub fn size(&self) -> u32 {
        self.0.size()
    }

    pub fn height(&self) -> u32 {
        self.0.height()
    }

    pub fn factors(&self) -> Vec<Trace> {
        traces(self.0.flatten(&Op::Cat))
    }

    /// Each option once.
    pub fn options(&self) -> Vec<Trace> {
        traces(self.0.subterms(|term| *term.op() == Op::Choice, |term| *term.op() != Op::Choice))
    }

    pub fn mentions(&self, variables: &[Var]) -> bool {
        self.0.mentions(variables)
    }

    pub fn substitute(&self, substitution: &Substitution) -> Trace {
        Trace(self.0.substitute(substitution))
    }

    pub fn prime(&self, variables: &[Var]) -> Trace {
        self.substitute(&Substitution::to_role(variables, Role::Primed))
    }

    pub fn normal(&self) -> Trace {
        Trace(normal(&self.0))
    }

    pub fn matches(&self, other: &Trace) -> bool {
        self.0.matches(&other.0)
    }

    /// The events that stand in it, each once.
    pub fn events(&self) -> Vec<Trace> {
        traces(self.0.subterms(|term| term.ty() == Type::Trace, |term| term.event_name().is_some()))
    }

    /// The guards that stand in the traces, each once.
    pub fn guards(traces: &[&Trace]) -> Vec<Term> {
        let roots = terms(traces.iter().copied().cloned());
        let options = Term::subterms_of(&roots, |t| t.has(Has::Guard), |t| *t.op() == Op::Guard);
        let mut seen = Set::default();
        options
            .iter()
            .map(|option| option.args()[1].clone())
            .filter(|guard| seen.insert(guard.id()))
            .collect()
    }

    /// The plain trace that this one denotes where the guards have the given values. Outside a
    /// `Shape::Operator`, `never` is no part of it, unless it is all of it.
    pub fn resolve_guards(&self, holds: &mut dyn FnMut(&Term) -> bool) -> Trace {
        self.resolved(holds, &mut Map::default())
    }

    fn resolved(
        &self,
        holds: &mut dyn FnMut(&Term) -> bool,
        done: &mut Map<Trace, Trace>,
    ) -> Trace {
        if self.is_plain() && !self.0.has(Has::Never) {
            return self.clone();
        } else if let Some(known) = done.get(self) {
            return known.clone();
        }
        let result = match self.shape() {
            Shape::Event(_) | Shape::Operator { .. } => self.clone(),
            Shape::Guard { trace, guard } if holds(&guard) => trace.resolved(holds, done),
            Shape::Guard { .. } => Trace::never(),
            Shape::Cat(factors) => {
                Trace(Term::join(Op::Cat, factors.iter().map(|u| u.resolved(holds, done).0)))
            }
            Shape::Choice(options) => {
                Trace::choice(options.iter().map(|u| u.resolved(holds, done)))
            }
            Shape::Star(inner) | Shape::Plus(inner) | Shape::Optional(inner) => {
                match inner.resolved(holds, done) {
                    never if never.is_never() && *self.0.op() == Op::Plus => never,
                    never if never.is_never() => Trace::epsilon(),
                    inner => Trace(self.0.with_args(vec![inner.0])),
                }
            }
        };
        done.insert(self.clone(), result.clone());
        result
    }
}
