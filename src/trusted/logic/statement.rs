//! Specification statements, and the procedures that name them.

use super::{Name, Role, Substitution, Term, Trace, Var, defined};
use std::rc::Rc;

/// `targets : [ guard ~> relation | trace ]`, which every atomic command stands for.
#[derive(Clone)]
pub struct Statement {
    pub targets: Vec<Var>,
    pub guard: Term,
    pub relation: Term,
    pub trace: Trace,
    pub form: Form,
}

/// How a statement was written.
#[derive(Clone)]
pub enum Form {
    Spec,
    Skip,
    Emit,
    Assign(Vec<Term>),
    Havoc,
    Assume,
    Assert,
    Call(Call),
    /// The `assert` with which a guarded `if` starts: these guards are all defined, and one of them holds.
    SomeGuard(Vec<Term>),
    /// A program of which nothing is known: a rule's parameter, or a hole.
    Unknown(Name),
}

#[derive(Clone)]
pub struct Call {
    pub procedure: Rc<Procedure>,
    pub arguments: Vec<Term>,
    /// The `x` of `x := p(e)`.
    pub target: Option<Var>,
    /// The part of the guard which says that a recursive call's measure falls; `true` for any other call.
    pub descent: Term,
}

pub struct Procedure {
    pub name: Name,
    pub parameters: Vec<Var>,
    pub contract: Statement,
    /// The variable after `returns`.
    pub result: Option<Var>,
    /// The expressions after `decreases`.
    pub measure: Vec<Term>,
    /// Whether a total judgement may call it: it is `@total`, or has no implementation.
    pub stops: bool,
}

impl Call {
    pub fn new(procedure: &Rc<Procedure>, arguments: Vec<Term>, target: Option<Var>) -> Call {
        Call { procedure: procedure.clone(), arguments, target, descent: Term::bool(true) }
    }

    /// The statement that the call stands for.
    pub fn statement(self) -> Statement {
        let Procedure { parameters, contract, result, .. } = &*self.procedure;
        let mut substitution = Substitution::of(parameters, &self.arguments);
        let mut targets = contract.targets.clone();
        if let (Some(result), Some(target)) = (result, &self.target) {
            substitution.0.push((result.with_role(Role::Primed), target.primed()));
            targets.retain(|listed| listed != result);
            targets.insert(0, target.clone());
        }
        let Statement { guard, relation, trace, .. } = contract.substitute(&substitution);
        let guard = Term::all(self.arguments.iter().map(defined)).and(&guard).and(&self.descent);
        Statement { targets, guard, relation, trace, form: Form::Call(self) }
    }
}

impl Statement {
    pub fn skip() -> Statement {
        let (guard, relation) = (Term::bool(true), Term::bool(true));
        Statement {
            targets: Vec::new(),
            guard,
            relation,
            trace: Trace::epsilon(),
            form: Form::Skip,
        }
    }

    pub fn assign(targets: Vec<Var>, values: Vec<Term>) -> Statement {
        let guard = Term::all(values.iter().map(defined));
        let relation =
            Term::all(targets.iter().zip(&values).map(|(x, value)| x.primed().equals(value)));
        Statement { targets, guard, relation, trace: Trace::epsilon(), form: Form::Assign(values) }
    }

    pub fn havoc(targets: Vec<Var>) -> Statement {
        Statement { targets, form: Form::Havoc, ..Statement::skip() }
    }

    pub fn assignment(&self) -> Option<Substitution> {
        if let Form::Assign(values) = &self.form {
            Some(Substitution::of(&self.targets, values))
        } else {
            None
        }
    }

    pub fn call(&self) -> Option<&Call> {
        if let Form::Call(call) = &self.form { Some(call) } else { None }
    }

    /// The expressions that are written in it as an assignment or a call.
    pub fn arguments(&self) -> &[Term] {
        match &self.form {
            Form::Assign(values) | Form::Call(Call { arguments: values, .. }) => values,
            _ => &[],
        }
    }

    pub fn terms(&self) -> [&Term; 3] {
        [&self.guard, &self.relation, self.trace.term()]
    }

    /// The statement with other values for parameters, which it never lists.
    pub fn substitute(&self, substitution: &Substitution) -> Statement {
        Statement {
            guard: self.guard.substitute(substitution),
            relation: self.relation.substitute(substitution),
            trace: self.trace.substitute(substitution),
            ..self.clone()
        }
    }
}
