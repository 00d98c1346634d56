//! Assertions `{ P | U }`, and the judgements `{ P | U } c { Q | V }` that the kernel proves.

use super::{Command, Substitution, Term, Trace, Type, Var, normal};

/// `{ formula | trace }`
#[derive(Clone, PartialEq)]
pub struct Assertion {
    pub formula: Term,
    pub trace: Trace,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Correctness {
    /// `{ P } c { Q }`
    Partial,
    /// `[ P ] c [ Q ]`: besides, no run goes on for ever.
    Total,
}

#[derive(Clone)]
pub struct Judgement {
    pub pre: Assertion,
    pub command: Command,
    pub post: Assertion,
    pub correctness: Correctness,
}

impl Assertion {
    pub fn new(formula: &Term, trace: &Trace) -> Assertion {
        Assertion { formula: formula.clone(), trace: trace.clone() }
    }

    /// `{ formula }`, which allows no events.
    pub fn of(formula: &Term) -> Assertion {
        Assertion::new(formula, &Trace::epsilon())
    }

    pub fn and(&self, formula: &Term) -> Assertion {
        Assertion::new(&self.formula.and(formula), &self.trace)
    }

    pub fn with_formula(&self, formula: &Term) -> Assertion {
        Assertion::new(formula, &self.trace)
    }

    pub fn with_trace(&self, trace: &Trace) -> Assertion {
        Assertion::new(&self.formula, trace)
    }

    pub fn substitute(&self, substitution: &Substitution) -> Assertion {
        Assertion {
            formula: self.formula.substitute(substitution),
            trace: self.trace.substitute(substitution),
        }
    }

    pub fn normal(&self) -> Assertion {
        Assertion { formula: normal(&self.formula), trace: self.trace.normal() }
    }

    pub fn mentions(&self, variables: &[Var]) -> bool {
        self.formula.mentions(variables) || self.trace.mentions(variables)
    }

    pub fn terms(&self) -> [&Term; 2] {
        [&self.formula, self.trace.term()]
    }
}

impl Judgement {
    /// The partial judgement.
    pub fn new(pre: &Assertion, command: &Command, post: &Assertion) -> Judgement {
        Judgement {
            pre: pre.clone(),
            command: command.clone(),
            post: post.clone(),
            correctness: Correctness::Partial,
        }
    }

    pub fn with_correctness(self, correctness: Correctness) -> Judgement {
        Judgement { correctness, ..self }
    }

    pub fn is_total(&self) -> bool {
        self.correctness == Correctness::Total
    }

    /// Whether it serves as a total judgement: it is one, or its command stops in any case.
    pub fn shows_termination(&self) -> bool {
        self.is_total() || !self.command.may_diverge()
    }

    /// Whether its assertions are made of closed formulas and traces, without a prime.
    pub fn is_well_formed(&self) -> bool {
        [&self.pre, &self.post].iter().all(|Assertion { formula, trace }| {
            formula.is_about_one_state(Type::Bool) && trace.term().is_about_one_state(Type::Trace)
        })
    }

    /// Whether the other judgement is this one but for spelling, or its partial form.
    pub fn implies(&self, other: &Judgement) -> bool {
        self.pre.matches(&other.pre)
            && self.command.matches(&other.command)
            && self.post.matches(&other.post)
            && (self.shows_termination() || !other.is_total())
    }

    /// All its terms, except those of annotations.
    pub fn terms(&self) -> Vec<Term> {
        let assertions = self.pre.terms().into_iter().chain(self.post.terms());
        assertions.cloned().chain(self.command.terms()).collect()
    }
}
