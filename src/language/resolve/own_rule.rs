//! The rules that a file derives.
//!
//! Within a rule, each parameter has a *placeholder* of which nothing is known. For a formula or an
//! expression that is a function of all variables; for a trace, a new event; and for a program, a
//! statement that lists all variables and may abort. `language::schema` puts values in their place.

use super::*;
use crate::language::notation::is_entailment;
use crate::language::proof::{RulePremise, named_variables};
use crate::trusted::logic::{Command, Kind, Statement};

impl Parameter {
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

impl Resolver<'_> {
    pub(super) fn own_rule(&mut self, written: &tree::Rule) -> Resolved<ClaimKind> {
        let Ident { name, span } = &written.heading.name;
        if let Some(method) = Method::named(name) {
            return self
                .report(*span, RuleIsBuiltIn { name: name.clone(), built_in: method.name() });
        }
        let state = self.rule_parameters(written)?;
        let premises = self.each(&written.premises, |r, tree::RulePremise { label, states }| {
            Ok(RulePremise { label: label.name.clone(), stated: r.proposition(states)? })
        });
        let goal = match self.proposition(&written.conclusion) {
            Ok(goal) if is_entailment(&goal.judgement) => {
                self.report(goal.span, RuleInfersEntailment)
            }
            goal => goal,
        };
        let labels: Vec<&Ident> = written.premises.iter().map(|premise| &premise.label).collect();
        let (proof, premises) = (self.proof(goal, &written.proof, &labels)?, premises?);

        let statement = premises.iter().map(|premise| &premise.stated).chain([&proof.goal]);
        let named = statement
            .flat_map(|stated| named_variables(&stated.judgement, &self.module.schematics))
            .collect();
        let steps = self.steps_in(&proof)?;
        let parameters = std::mem::take(&mut self.scope.parameters);
        Ok(ClaimKind::Rule(Box::new(OwnRule { parameters, state, named, premises, proof, steps })))
    }

    /// Counts the steps of the rules that the proof uses too, since each use checks them again.
    fn steps_in(&mut self, proof: &Proof) -> Resolved<usize> {
        let steps_of = |method| {
            if let Some(Method::Own(rule)) = method { self.module.own_rule(rule).steps } else { 1 }
        };
        let steps = proof.steps.iter().map(|step| steps_of(step.method)).sum();
        if steps > limits::RULE_STEPS { self.report(proof.span, TooManySteps) } else { Ok(steps) }
    }

    /// Brings the parameters into scope, and gives the rule's state.
    fn rule_parameters(&mut self, rule: &tree::Rule) -> Resolved<Vec<Var>> {
        let kinds = types_of(rule.parameters.iter()).into_iter().map(|typed| typed?.ty.as_ref());
        let listed = Vec::from_iter(rule.parameters.iter().map(|typed| &typed.name).zip(kinds));
        let mut state: Vec<Var> =
            self.module.variables().filter(|x| x.role() == Role::Program).collect();
        state.push(Var::fresh(&"…".into(), Type::Int, Role::Program));
        for (parameter, kind) in &listed {
            if kind.is_some_and(|kind| &*kind.name == "var") {
                state.push(Var::fresh(&parameter.name, Type::Int, Role::Program));
            }
        }
        self.each(listed, |r, (parameter, kind)| {
            if r.scope.parameters.iter().any(|earlier| earlier.name == parameter.name) {
                return r.report_name(parameter, ListedTwice);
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
            let schematic = Schematic { name: name.clone(), state: state.to_vec() };
            self.module.schematics.insert(function.clone(), schematic);
            Term::new(Op::Apply(function, ty), state.iter().map(Var::term).collect::<Vec<_>>())
        };
        Ok(match kind.map_or("int", |kind| &kind.name) {
            "pred" => Placeholder::Term(of_state(Type::Bool)),
            "int" => Placeholder::Term(of_state(Type::Int)),
            "var" => {
                let variable = state.iter().rfind(|x| x.name() == name).ok_or(Reported)?;
                Placeholder::Variable(variable.clone())
            }
            "program" => {
                let statement = Statement::unknown(name, state.to_vec(), of_state(Type::Bool));
                Placeholder::Program(Command::new(Kind::Statement(statement), *span))
            }
            "trace" if self.module.keyword(Space::Trace, name) == Some("events") => {
                return self.report_name(parameter, ParameterIsEvent);
            }
            "trace" => Placeholder::Term(Trace::event(name).term().clone()),
            _ => return self.report_name(kind.unwrap_or(parameter), NoSuchParameterKind),
        })
    }

    /// What the name means, if it is a parameter of the rule that is being resolved.
    pub(super) fn rule_parameter(&self, space: Space, name: &Name) -> Option<Meaning> {
        self.scope.parameters.iter().find(|parameter| parameter.name == *name)?.meaning_in(space)
    }

    /// A parameter of the current rule that stands in the term.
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
