//! Procedures: their contracts, their implementations, and calls of them.

use super::{ClaimKind, Meaning, Module, Reported, Resolved, Resolver, Space, Stated};
use crate::language::syntax::tree::{self, Expr, ExprKind, Ident, Target};
use crate::trusted::kernel::{Implementation, Implementations};
use crate::trusted::logic::{Call, Has, Procedure, Role, Statement, Type, Var};
use std::rc::Rc;

impl Resolver<'_> {
    pub(super) fn procedure(&mut self, proc: &tree::Proc) -> Resolved<Rc<Procedure>> {
        let parameters = self.parameters(&proc.parameters, Role::Parameter)?;
        self.scope.locals.clone_from(&parameters);
        let contract = self.command(&proc.contract)?.statement().cloned().ok_or(Reported)?;
        if contract.call().is_some() {
            let help = "write a specification statement: `x : [ G ~> R ]`";
            return self.type_error(proc.contract.span, "a contract cannot be a call", help);
        }
        let result = proc.returns.as_ref().map(|name| self.result(name, &contract)).transpose()?;
        let measure = self.each(&proc.measure, |r, part| match r.typed(part, Type::Int)? {
            term if term.has(Has::Old) => r.misplaced_old(part.span),
            term => Ok(term),
        })?;
        let is_marked =
            proc.heading.attributes.iter().any(|attribute| &*attribute.name.name == "total");
        let is_total = self.is_total_on_sheet(&proc.heading.name.name).unwrap_or(is_marked);
        let is_implemented = proc.implementation.is_some();
        let (name, stops) = (proc.heading.name.name.clone(), is_total || !is_implemented);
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

    fn result(&mut self, ident: &Ident, contract: &Statement) -> Resolved<Var> {
        let (result, Ident { name, span }) = (self.target(ident)?, ident);
        if !contract.targets.contains(&result) {
            let message =
                format!("the contract does not list `{name}`, which the procedure returns");
            return self.type_error(
                *span,
                message,
                format!("write `{name} : [ ... ~> {name}' = ... ]`"),
            );
        }
        if contract.terms().iter().any(|term| term.mentions(std::slice::from_ref(&result))) {
            let message = format!("the contract mentions the result `{name}` without a prime");
            return self.type_error(
                *span,
                message,
                format!("it has no value before the call; write `{name}'`"),
            );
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
                let _ = self.misplaced_old::<()>(span);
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
            let message = format!("`{}` is a program, not a procedure", name.name);
            return self.type_error(name.span, message, "leave out the parentheses");
        };
        let arguments = self.arguments(name, &procedure.parameters, given)?;
        let arguments =
            self.each(arguments.into_iter().zip(given), |r, (term, e)| r.executable(term, e.span))?;
        let target = target.map(|target| self.call_target(target, name, &procedure)).transpose()?;
        Ok(Call::new(&procedure, arguments, target).statement())
    }

    fn call_target(
        &mut self,
        written: &Ident,
        callee: &Ident,
        procedure: &Procedure,
    ) -> Resolved<Var> {
        let (target, name) = (self.target(written)?, &procedure.name);
        let Some(result) = &procedure.result else {
            let help =
                format!("call it as a command, `{name}(...)`, or give it a result with `returns`");
            return self.type_error(
                callee.span,
                format!("the procedure `{name}` returns nothing"),
                help,
            );
        };
        self.expect(result.term(), target.ty(), callee.span)?;
        if target != *result && procedure.contract.targets.contains(&target) {
            let message = format!(
                "`{name}` changes `{}` itself, so its result cannot go there",
                written.name
            );
            return self.type_error(written.span, message, "put the result in another variable");
        }
        Ok(target)
    }

    /// The statement for `x := p(e)`, if that is what the assignment is. A `fun` of the same name wins.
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
        let symbol = |space| {
            self.module.symbol(space, &name.name).map(|symbol| &self.module.symbols[symbol])
        };
        let is_local = self.scope.locals.iter().any(|local| *local.name() == name.name);
        // A file's own name hides the library's.
        !is_local
            && symbol(Space::Command).is_some_and(|symbol| symbol.keyword == "proc")
            && symbol(Space::Expression).is_none_or(|symbol| symbol.origin.is_library())
    }
}

impl Module {
    /// In the proof of a total procedure, each call that leads back to it demands that the measure falls.
    pub(super) fn demand_descents(&mut self) {
        for claim in &mut self.claims {
            let ClaimKind::Implementation(procedure, proof) = &mut claim.kind else { continue };
            let cycle = self.implementations.cycle(procedure);
            let stated =
                proof.steps.iter_mut().map(|step| &mut step.stated).chain([&mut proof.goal]);
            for judgement in stated.map(|stated| &mut stated.judgement) {
                judgement.command =
                    Implementations::with_descents(procedure, &cycle, &judgement.command);
            }
        }
    }
}
