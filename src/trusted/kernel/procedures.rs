//! What it takes for a command to implement a procedure.

use crate::trusted::logic::{
    Assertion, Call, Command, Correctness, Has, Judgement, Kind, Map, Name, Procedure, Role, Set,
    Substitution, Term, Var, descends,
};
use std::rc::Rc;

#[derive(Clone)]
pub struct Implementation {
    pub procedure: Rc<Procedure>,
    pub body: Command,
}

/// All implementations of a file and its imports.
#[derive(Clone, Default)]
pub struct Implementations(pub Map<Name, Implementation>);

/// Why no proof can show that a body implements its procedure.
pub enum Violation {
    /// It changes a variable that the contract does not list.
    Unlisted(Var),
    /// It must stop, and this call leads back to it, but a measure is missing or the two measures
    /// differ in length.
    Unmeasured(Command),
}

impl Implementation {
    /// The variables whose first values the proof can name by `old`.
    pub fn remembered(procedure: &Procedure) -> Vec<Var> {
        let mut variables = procedure.contract.targets.clone();
        for variable in procedure.measure.iter().flat_map(Term::variables) {
            if variable.role() == Role::Program && !variables.contains(&variable) {
                variables.push(variable);
            }
        }
        variables
    }

    /// `old` belongs to the proof alone: a body that could read it would know more than a run does.
    pub(super) fn is_well_formed(&self) -> bool {
        let Procedure { contract, measure, .. } = &*self.procedure;
        let in_body = self.body.terms();
        in_body.iter().chain(contract.terms()).chain(measure).all(|term| !term.has(Has::Old))
    }

    /// `{ G && x = old(x) } body { R[x, x' := old(x), x] | W[x, x' := old(x), x] }`, which is total
    /// if the procedure must stop.
    pub fn contract(&self) -> Judgement {
        let contract = &self.procedure.contract;
        let remembered =
            Substitution::to_role(&Implementation::remembered(&self.procedure), Role::Old);
        let unchanged = Term::all(remembered.0.iter().map(|(x, old)| x.equals(old)));
        let to_old = Substitution::to_role(&contract.targets, Role::Old);
        let post = Assertion::new(&contract.relation, &contract.trace)
            .substitute(&to_old.and_unprime(&contract.targets));
        let correctness =
            if self.procedure.stops { Correctness::Total } else { Correctness::Partial };
        Judgement::new(&Assertion::of(&contract.guard.and(&unchanged)), &self.body, &post)
            .with_correctness(correctness)
    }
}

impl Implementations {
    /// What the implementation has to prove.
    pub fn goal(&self, implementation: &Implementation) -> Judgement {
        let caller = &implementation.procedure;
        let command =
            Implementations::with_descents(caller, &self.cycle(caller), &implementation.body);
        Judgement { command, ..implementation.contract() }
    }

    /// What rules the implementation out, even if its goal is proved.
    pub fn violations(
        &self,
        Implementation { procedure, body }: &Implementation,
    ) -> Vec<Violation> {
        let unlisted =
            body.changes().into_iter().filter(|x| !procedure.contract.targets.contains(x));
        let mut found: Vec<Violation> = unlisted.map(Violation::Unlisted).collect();
        let cycle = self.cycle(procedure);
        for command in body.subcommands() {
            if let Some(call) = command.statement().and_then(|statement| statement.call())
                && cycle.contains(&call.procedure.name)
                && !are_comparable(procedure, &call.procedure)
            {
                found.push(Violation::Unmeasured(command.clone()));
            }
        }
        found
    }

    /// The procedures that this one leads to, and that lead back to it. Empty if it need not stop.
    pub fn cycle(&self, procedure: &Procedure) -> Set<Name> {
        if !procedure.stops {
            return Set::default();
        }
        let onwards = self.reached_from(&procedure.name);
        if !onwards.contains(&procedure.name) {
            return Set::default();
        }
        onwards
            .into_iter()
            .filter(|other| self.reached_from(other).contains(&procedure.name))
            .collect()
    }

    /// The procedures that one or more calls lead to.
    fn reached_from(&self, start: &Name) -> Set<Name> {
        let (mut reached, mut pending) = (Set::default(), vec![start]);
        while let Some(name) = pending.pop() {
            for callee in
                self.0.get(name).iter().flat_map(|implementation| implementation.body.calls())
            {
                if reached.insert(callee.clone()) {
                    pending.push(callee);
                }
            }
        }
        reached
    }

    /// Makes each call into the cycle demand that the callee's measure is below the measure that
    /// the caller had when it was entered.
    pub fn with_descents(caller: &Procedure, cycle: &Set<Name>, command: &Command) -> Command {
        if cycle.is_empty() {
            return command.clone();
        }
        let to_old = Substitution::to_role(&Implementation::remembered(caller), Role::Old);
        let at_entry: Vec<Term> =
            caller.measure.iter().map(|part| part.substitute(&to_old)).collect();
        command.rewrite(&mut |command| {
            let call = command.statement()?.call()?;
            let callee = &call.procedure;
            if !cycle.contains(&callee.name) || !are_comparable(caller, callee) {
                return None;
            }
            let arguments = Substitution::of(&callee.parameters, &call.arguments);
            let at_call: Vec<Term> =
                callee.measure.iter().map(|part| part.substitute(&arguments)).collect();
            let measured = Call { descent: descends(&at_call, &at_entry), ..call.clone() };
            Some(command.with_kind(Kind::Statement(measured.statement())))
        })
    }
}

fn are_comparable(caller: &Procedure, callee: &Procedure) -> bool {
    !caller.measure.is_empty() && caller.measure.len() == callee.measure.len()
}
