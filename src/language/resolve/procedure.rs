//! Procedures: their contracts, their implementations, and calls of them.

use super::*;
use crate::language::syntax::tree::{Expr, ExprKind, Target};
use crate::trusted::kernel::Implementation;
use crate::trusted::logic::{Call, Procedure, Statement};
use std::rc::Rc;

impl Resolver<'_> {
    pub(super) fn procedure(&mut self, proc: &tree::Proc) -> Resolved<Rc<Procedure>> {
        let parameters = self.parameters(&proc.parameters, Role::Parameter)?;
        self.scope.locals.clone_from(&parameters);
        let contract = self.command(&proc.contract)?.statement().cloned().ok_or(Reported)?;
        if contract.call().is_some() {
            return self.report(proc.contract.span, ContractIsCall);
        }
        let result = proc.returns.as_ref().map(|name| self.result(name, &contract)).transpose()?;
        let measure = self.each(&proc.measure, |r, part| {
            let term = r.typed(part, Type::Int)?;
            r.without_old(term, part.span)
        })?;
        let (name, is_implemented) =
            (proc.heading.name.name.clone(), proc.implementation.is_some());
        let stops =
            self.is_total_on_sheet(&name).unwrap_or(proc.heading.has("total")) || !is_implemented;
        Ok(Rc::new(Procedure {
            name,
            parameters,
            contract,
            result,
            measure,
            is_implemented,
            stops,
        }))
    }

    /// The variable after `returns`. It has no value before the call.
    fn result(&mut self, name: &Ident, contract: &Statement) -> Resolved<Var> {
        let result = self.target(name)?;
        if !contract.targets.contains(&result) {
            return self.report_name(name, ResultUnlisted);
        }
        if contract.terms().iter().any(|term| term.mentions(std::slice::from_ref(&result))) {
            return self.report_name(name, ResultUnprimed);
        }
        Ok(result)
    }

    pub(super) fn implementation(&mut self, proc: &tree::Proc) -> Resolved<ClaimKind> {
        let tree::Implementation { body, proof } = proc.implementation.as_ref().ok_or(Reported)?;
        let Meaning::Procedure(procedure) = self.look_up(Space::Command, &proc.heading.name)?
        else {
            return Err(Reported);
        };
        self.scope.locals.clone_from(&procedure.parameters);
        self.scope.old = Some(Implementation::remembered(&procedure));
        let goal = self.command(body).map(|command| {
            let implementation = Implementation { procedure: procedure.clone(), body: command };
            let (judgement, contract) = (implementation.contract(), proc.contract.span);
            self.module.implementations.0.insert(procedure.name.clone(), implementation);
            Stated { judgement, span: body.span, pre: contract, post: contract }
        });
        Ok(ClaimKind::Implementation(procedure, self.proof(goal, proof, &[])?))
    }

    pub(super) fn check_abbreviated_olds(&mut self) {
        for (span, variable) in std::mem::take(&mut self.abbreviated_olds) {
            let mut procedures =
                self.module.implementations.0.values().map(|found| &found.procedure);
            if !procedures
                .any(|procedure| Implementation::remembered(procedure).contains(&variable))
            {
                self.module.report([], span, MisplacedOld);
            }
        }
    }

    pub(super) fn call(
        &mut self,
        name: &Ident,
        given: &[Expr],
        target: Option<&Ident>,
    ) -> Resolved<Statement> {
        let Meaning::Procedure(procedure) = self.look_up(Space::Command, name)? else {
            return self.report_name(name, ProgramWithParentheses);
        };
        let arguments = self.arguments(name, &procedure.parameters, given)?;
        let arguments =
            self.each(zip(arguments, given), |r, (term, e)| r.executable(term, e.span))?;
        let target = target.map(|target| self.call_target(target, name, &procedure)).transpose()?;
        Ok(Call::new(&procedure, arguments, target).statement())
    }

    fn call_target(
        &mut self,
        written: &Ident,
        callee: &Ident,
        procedure: &Procedure,
    ) -> Resolved<Var> {
        let target = self.target(written)?;
        let Some(result) = &procedure.result else {
            return self.report_name(callee, ReturnsNothing);
        };
        self.expect(result.term(), target.ty(), callee.span)?;
        if target != *result && procedure.contract.targets.contains(&target) {
            let (procedure, target) = (callee.name.clone(), written.name.clone());
            return self.report(written.span, CallChangesTarget { procedure, target });
        }
        Ok(target)
    }

    /// The call `x := p(e)`, if the assignment is one. A `fun` named `p` comes first.
    pub(super) fn call_with_result(
        &mut self,
        targets: &[Target],
        values: &[Expr],
    ) -> Option<Resolved<Statement>> {
        let ([Target { name: target, index: None }], [value]) = (targets, values) else {
            return None;
        };
        let ExprKind::Name { name, primed: false } = &value.kind else { return None };
        let has_parentheses = value.span != name.span;
        (has_parentheses && self.names_only_a_procedure(name))
            .then(|| self.call(name, &value.children, Some(target)))
    }

    pub(super) fn names_only_a_procedure(&self, name: &Ident) -> bool {
        let is_local = self.scope.locals.iter().any(|local| *local.name() == name.name);
        !is_local
            && self.module.keyword(Space::Command, &name.name) == Some("proc")
            && self.users_symbol(Space::Expression, &name.name).is_none()
    }
}
