//! Atomic commands. Each stands for a specification statement, which is all that Spec needs.
//!
//! The rules Skip, Emit, Assign and Ghost look at a statement's `Form`. So a statement is built
//! only here, where its specification is computed from its form, and the two cannot disagree.

use super::{Name, Role, Set, Substitution, Term, Trace, Type, Var, are_distinct, defined};
use std::ops::Deref;
use std::rc::Rc;

/// `targets : [ guard ~> relation | trace ]`
#[derive(Clone)]
pub struct Specification {
    pub targets: Vec<Var>,
    pub guard: Term,
    pub relation: Term,
    pub trace: Trace,
}

#[derive(Clone)]
pub struct Statement {
    specification: Specification,
    form: Form,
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
    /// The `assert` that starts a guarded `if`: these guards are all defined, and one holds.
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
    /// For a recursive call that must stop, the condition that the measure falls; else `true`.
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
    /// If not, the procedure is taken to do what its contract says.
    pub is_implemented: bool,
    /// Whether a total judgement may call it: it is `@total`, or has no implementation.
    pub stops: bool,
}

impl Specification {
    /// What `skip` does.
    pub fn nothing() -> Specification {
        let (guard, relation) = (Term::bool(true), Term::bool(true));
        Specification { targets: Vec::new(), guard, relation, trace: Trace::epsilon() }
    }

    pub fn terms(&self) -> [&Term; 3] {
        [&self.guard, &self.relation, self.trace.term()]
    }

    /// Substitutes in the three terms, and leaves the targets.
    pub fn substitute(&self, substitution: &Substitution) -> Specification {
        Specification {
            targets: self.targets.clone(),
            guard: self.guard.substitute(substitution),
            relation: self.relation.substitute(substitution),
            trace: self.trace.substitute(substitution),
        }
    }

    fn is_well_formed(&self) -> bool {
        are_distinct(&self.targets, Role::Program)
            && self.guard.is_about_one_state(Type::Bool)
            && self.relation.is_closed(Type::Bool)
            && self.trace.term().is_closed(Type::Trace)
    }
}

/// Whether there is one value for each variable, and of its type.
fn values_fit(variables: &[Var], values: &[Term]) -> bool {
    let fits = |(x, value): (&Var, &Term)| value.is_about_one_state(x.ty());
    variables.len() == values.len() && variables.iter().zip(values).all(fits)
}

impl Call {
    pub fn new(procedure: &Rc<Procedure>, arguments: Vec<Term>, target: Option<Var>) -> Call {
        Call { procedure: procedure.clone(), arguments, target, descent: Term::bool(true) }
    }

    pub fn statement(self) -> Statement {
        Statement::new(Form::Call(self), Specification::nothing())
    }

    /// The contract, for these arguments and this target.
    fn specification(&self) -> Option<Specification> {
        let Procedure { parameters, contract, result, .. } = &*self.procedure;
        if !are_distinct(parameters, Role::Parameter) || !values_fit(parameters, &self.arguments) {
            return None;
        }
        let mut substitution = Substitution::of(parameters, &self.arguments);
        let mut targets = contract.targets.clone();
        if let Some(target) = &self.target {
            let is_result = |result: &&Var| result.ty() == target.ty() && targets.contains(result);
            let result = result.as_ref().filter(is_result)?;
            substitution.0.push((result.with_role(Role::Primed), target.primed()));
            targets.retain(|listed| listed != result);
            targets.insert(0, target.clone());
        }
        let instance = contract.substitute(&substitution);
        let arguments_defined = Term::all(self.arguments.iter().map(defined));
        let guard = arguments_defined.and(&instance.guard).and(&self.descent);
        Some(Specification { targets, guard, ..instance })
    }
}

impl Statement {
    /// The one way to a statement. Of `given`, it takes only the parts that the form leaves open,
    /// such as the targets of an assignment. None if the result would be ill-formed.
    pub fn checked(form: Form, given: Specification) -> Option<Statement> {
        let nothing = Specification::nothing();
        let Specification { targets, guard, relation, trace } = given;
        let specification = match &form {
            Form::Spec => Specification { targets, guard, relation, trace },
            Form::Skip => nothing,
            Form::Emit if trace.term().event_name().is_none() => return None,
            Form::Emit => Specification { trace, ..nothing },
            Form::Assign(values) if !values_fit(&targets, values) => return None,
            Form::Assign(values) => {
                let guard = Term::all(values.iter().map(defined));
                let equations = targets.iter().zip(values).map(|(x, e)| x.primed().equals(e));
                let relation = Term::all(equations);
                Specification { targets, guard, relation, ..nothing }
            }
            Form::Havoc => Specification { targets, ..nothing },
            Form::Assume => Specification { relation, ..nothing },
            Form::Assert => Specification { guard, ..nothing },
            Form::Call(call) => call.specification()?,
            Form::SomeGuard(guards) => {
                let all_defined = Term::all(guards.iter().map(defined));
                Specification { guard: all_defined.and(&Term::any(guards.clone())), ..nothing }
            }
            Form::Unknown(_) => Specification { targets, guard, ..nothing },
        };
        specification.is_well_formed().then_some(Statement { specification, form })
    }

    /// As `checked`, for a caller that knows the parts to be well formed.
    #[track_caller]
    pub fn new(form: Form, given: Specification) -> Statement {
        Statement::checked(form, given).expect("the statement is well formed")
    }

    pub fn skip() -> Statement {
        Statement::new(Form::Skip, Specification::nothing())
    }

    pub fn assign(targets: Vec<Var>, values: Vec<Term>) -> Statement {
        Statement::new(Form::Assign(values), Specification { targets, ..Specification::nothing() })
    }

    pub fn havoc(targets: Vec<Var>) -> Statement {
        Statement::new(Form::Havoc, Specification { targets, ..Specification::nothing() })
    }

    pub fn unknown(name: &Name, mut targets: Vec<Var>, guard: Term) -> Statement {
        let mut listed = Set::default();
        targets.retain(|x| listed.insert(x.clone()));
        let given = Specification { targets, guard, ..Specification::nothing() };
        Statement::new(Form::Unknown(name.clone()), given)
    }

    pub fn form(&self) -> &Form {
        &self.form
    }

    pub fn specification(&self) -> &Specification {
        &self.specification
    }

    pub fn assignment(&self) -> Option<Substitution> {
        let Form::Assign(values) = &self.form else { return None };
        Some(Substitution::of(&self.targets, values))
    }

    pub fn call(&self) -> Option<&Call> {
        if let Form::Call(call) = &self.form { Some(call) } else { None }
    }

    pub fn unknown_name(&self) -> Option<&Name> {
        if let Form::Unknown(name) = &self.form { Some(name) } else { None }
    }

    /// The right sides of an assignment, or the arguments of a call.
    pub fn arguments(&self) -> &[Term] {
        match &self.form {
            Form::Assign(values) | Form::Call(Call { arguments: values, .. }) => values,
            _ => &[],
        }
    }
}

/// Anyone may read a statement's specification. Nobody may change it.
impl Deref for Statement {
    type Target = Specification;

    fn deref(&self) -> &Specification {
        &self.specification
    }
}
