//! The rules that a file derives.
//!
//! In the rule, something of which nothing is known stands for each parameter: for a formula or an expression, a
//! function of all variables; for a trace, a new event; for a program, a statement that lists all variables and may
//! abort.

use super::{
    ClaimId, ClaimKind, Meaning, Method, Module, Proof, Reported, Resolved, Resolver, Space,
    Stated, types_of,
};
use crate::language::notation::is_entailment;
use crate::language::schema::{Breach, Values};
use crate::language::syntax::tree::{self, Ident};
use crate::text::{Code, Diagnostic, limits};
use crate::trusted::logic::{
    Command, Judgement, Kind, Name, Op, Role, Set, Statement, Term, Trace, Type, Var,
};

pub struct OwnRule {
    pub parameters: Vec<Parameter>,
    /// The variables that a parameter can depend on: the file's, one for all others, and the `var` parameters.
    pub state: Vec<Var>,
    /// The file's variables that the premises and the conclusion mention by name.
    pub named: Vec<Var>,
    pub premises: Vec<RulePremise>,
    pub proof: Proof,
    /// How many steps one use comes to.
    steps: usize,
}

#[derive(Clone)]
pub struct Parameter {
    pub name: Name,
    pub placeholder: Placeholder,
}

#[derive(Clone)]
pub enum Placeholder {
    Program(Command),
    /// A formula, an integer or a trace.
    Term(Term),
    Variable(Var),
}

pub struct RulePremise {
    pub label: Name,
    pub stated: Stated,
}

/// The function that stands for a `pred` or `int` parameter, as it is printed.
pub struct Schematic {
    pub name: Name,
    pub state: Vec<Var>,
}

impl OwnRule {
    /// The premises that a use cites. The others are entailments, which the solver checks.
    pub fn cited(&self) -> impl Iterator<Item = &Judgement> {
        self.premises
            .iter()
            .map(|premise| &premise.stated.judgement)
            .filter(|judgement| !is_entailment(judgement))
    }
}

impl Parameter {
    /// The word that declares it.
    pub fn kind(&self) -> &'static str {
        match &self.placeholder {
            Placeholder::Program(_) => "program",
            Placeholder::Variable(_) => "var",
            Placeholder::Term(term) if term.ty() == Type::Trace => "trace",
            Placeholder::Term(term) if term.ty() == Type::Bool => "pred",
            Placeholder::Term(_) => "int",
        }
    }

    fn meaning_in(&self, space: Space) -> Option<Meaning> {
        match (&self.placeholder, space) {
            (Placeholder::Program(command), Space::Command) => {
                Some(Meaning::Program(command.clone()))
            }
            (placeholder, Space::Expression | Space::Trace) => {
                let term = placeholder
                    .term()
                    .filter(|term| (term.ty() == Type::Trace) == (space == Space::Trace))?;
                Some(Meaning::Term(Vec::new(), term.clone()))
            }
            _ => None,
        }
    }
}

impl Placeholder {
    pub fn term(&self) -> Option<&Term> {
        match self {
            Placeholder::Program(_) => None,
            Placeholder::Term(term) => Some(term),
            Placeholder::Variable(variable) => Some(variable),
        }
    }
}

impl Module {
    pub fn own_rule(&self, id: ClaimId) -> &OwnRule {
        self.claims[id].own_rule().expect("a method names only a rule")
    }

    /// The declared variables in the judgement, but for those that a parameter merely may depend on.
    fn named_in(&self, judgement: &Judgement) -> Vec<Var> {
        let mut pending: Vec<Term> =
            judgement.pre.terms().into_iter().chain(judgement.post.terms()).cloned().collect();
        for command in judgement.command.subcommands() {
            match command.kind() {
                Kind::Statement(statement) if statement.unknown_name().is_some() => {}
                Kind::Statement(statement) => pending.extend(
                    statement
                        .targets
                        .iter()
                        .map(Var::term)
                        .chain(statement.terms().map(Term::clone)),
                ),
                Kind::If(conditional) => pending.push(conditional.test.clone()),
                Kind::While(repeat) => pending.push(repeat.test.clone()),
                _ => {}
            }
        }
        let (mut named, mut seen) = (Vec::new(), Set::default());
        while let Some(term) = pending.pop() {
            if !seen.insert(term.clone()) {
                continue;
            }
            named.extend(Var::of(&term).filter(Var::is_declared));
            let Some(schematic) = term.function().and_then(|name| self.schematics.get(name)) else {
                pending.extend(term.args().iter().cloned());
                continue;
            };
            for (formal, argument) in
                schematic.state.iter().zip(term.args()).filter(|(x, argument)| ***x != **argument)
            {
                pending.extend([formal.term(), argument.clone()]);
            }
        }
        named
    }
}

impl Resolver<'_> {
    pub(super) fn own_rule(&mut self, written: &tree::Rule) -> Resolved<ClaimKind> {
        let Ident { name, span } = &written.heading.name;
        if let Some(method) = Method::named(name) {
            let error = Diagnostic::new(
                Code::Name,
                *span,
                format!("`{name}` names the built-in rule {}", method.name()),
            );
            return self.report(error.help("give yours another name"));
        }
        let state = self.rule_parameters(written)?;
        let premises = self.each(&written.premises, |r, premise| {
            Ok(RulePremise {
                label: premise.label.name.clone(),
                stated: r.proposition(&premise.states)?,
            })
        });
        let goal = match self.proposition(&written.conclusion) {
            Ok(goal) if is_entailment(&goal.judgement) => self.type_error(
                goal.span,
                "a rule infers a judgement",
                "state an entailment as a theorem or a lemma",
            ),
            goal => goal,
        };
        let labels: Vec<&Ident> = written.premises.iter().map(|premise| &premise.label).collect();
        let (proof, premises) = (self.proof(goal, &written.proof, &labels)?, premises?);

        let statement = premises.iter().map(|premise| &premise.stated).chain([&proof.goal]);
        let named = statement.flat_map(|stated| self.module.named_in(&stated.judgement)).collect();
        let steps = self.steps_in(&proof)?;
        let rule = OwnRule {
            parameters: std::mem::take(&mut self.scope.parameters),
            state,
            named,
            premises,
            proof,
            steps,
        };
        let itself: Vec<Option<&Judgement>> = rule.cited().map(Some).collect();
        if let Some(Breach::Unread(parameter)) =
            Values::read(&rule, &itself, &rule.proof.goal.judgement).breach()
        {
            let help = "let it stand alone in the conclusion or in a premise that is a judgement: \
                as a whole formula, trace, command, test, target or right side";
            return self.type_error(
                *span,
                format!("no use of `{name}` could tell what `{parameter}` is"),
                help,
            );
        }
        Ok(ClaimKind::Rule(Box::new(rule)))
    }

    /// With those of the rules that it uses, whose proofs are checked again at each use.
    fn steps_in(&mut self, proof: &Proof) -> Resolved<usize> {
        let steps_of = |method| {
            if let Some(Method::Own(rule)) = method { self.module.own_rule(rule).steps } else { 1 }
        };
        let steps = proof.steps.iter().map(|step| steps_of(step.method)).sum();
        if steps > limits::RULE_STEPS {
            let message = format!(
                "with the rules that it uses, this proof has more than {} steps",
                limits::RULE_STEPS
            );
            return self.report(Diagnostic::new(Code::Limit, proof.span, message));
        }
        Ok(steps)
    }

    /// Brings the parameters into scope, and gives the rule's state.
    fn rule_parameters(&mut self, rule: &tree::Rule) -> Resolved<Vec<Var>> {
        let kinds = types_of(rule.parameters.iter());
        let listed: Vec<(&Ident, Option<&Ident>)> = rule
            .parameters
            .iter()
            .zip(kinds)
            .map(|(typed, kind)| (&typed.name, kind.and_then(|k| k.ty.as_ref())))
            .collect();
        let mut state: Vec<Var> =
            self.module.variables().filter(|x| x.role() == Role::Program).collect();
        state.push(Var::fresh(&"…".into(), Type::Int, Role::Program));
        for (parameter, _) in
            listed.iter().filter(|(_, kind)| kind.is_some_and(|kind| &*kind.name == "var"))
        {
            state.push(Var::fresh(&parameter.name, Type::Int, Role::Program));
        }
        self.each(listed, |r, (parameter, kind)| {
            if r.scope.parameters.iter().any(|earlier| earlier.name == parameter.name) {
                let message = format!("`{}` stands twice in this list", parameter.name);
                return r.type_error(parameter.span, message, "give each its own name");
            }
            let placeholder = r.placeholder(&rule.heading.name.name, parameter, kind, &state)?;
            r.scope.parameters.push(Parameter { name: parameter.name.clone(), placeholder });
            Ok(())
        })?;
        Ok(state)
    }

    fn placeholder(
        &mut self,
        rule: &Name,
        parameter: &Ident,
        kind: Option<&Ident>,
        state: &[Var],
    ) -> Resolved<Placeholder> {
        let Ident { name, span } = parameter;
        let mut of_state = |ty: Type| {
            let function = Name::from(format!("{rule}?{name}"));
            self.module
                .schematics
                .insert(function.clone(), Schematic { name: name.clone(), state: state.to_vec() });
            Term::new(Op::Apply(function, ty), state.iter().map(Var::term).collect::<Vec<_>>())
        };
        Ok(match kind.map_or("int", |kind| &kind.name) {
            "pred" => Placeholder::Term(of_state(Type::Bool)),
            "int" => Placeholder::Term(of_state(Type::Int)),
            "var" => Placeholder::Variable(
                state.iter().rfind(|x| x.name() == name).ok_or(Reported)?.clone(),
            ),
            "program" => {
                let statement = Statement::unknown(name, state.to_vec(), of_state(Type::Bool));
                Placeholder::Program(Command::new(Kind::Statement(statement), *span))
            }
            "trace" if self.module.events().contains(name) => {
                let error =
                    Diagnostic::new(Code::Name, *span, format!("`{name}` is an event already"));
                return self.report(error.help("give the parameter another name"));
            }
            "trace" => Placeholder::Term(Trace::event(name).term().clone()),
            other => {
                let span = kind.map_or(*span, |kind| kind.span);
                let error = Diagnostic::new(
                    Code::Name,
                    span,
                    format!("a rule has no parameters of the kind `{other}`"),
                );
                return self.report(
                    error.help("the kinds are `program`, `pred`, `trace`, `var` and `int`"),
                );
            }
        })
    }

    /// What the name means, if it is a parameter of the rule that is being resolved.
    pub(super) fn rule_parameter(&self, space: Space, name: &Name) -> Option<Meaning> {
        self.scope.parameters.iter().find(|parameter| parameter.name == *name)?.meaning_in(space)
    }

    /// A parameter of the rule that is being resolved which stands in the term.
    pub(super) fn parameter_in(&self, term: &Term) -> Option<Name> {
        let stands_in = |parameter: &&Parameter| match &parameter.placeholder {
            Placeholder::Term(own) => {
                !term.subterms(|_| true, |part| part.op() == own.op()).is_empty()
            }
            _ => false,
        };
        self.scope.parameters.iter().find(stands_in).map(|parameter| parameter.name.clone())
    }
}
