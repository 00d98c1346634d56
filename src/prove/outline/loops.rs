//! The loops of an outline.

use super::{Block, Mark, Outline, around, bodies, first_mark};
use crate::language::notation::map_terms;
use crate::language::resolve::Method;
use crate::prove::StepId;
use crate::text::{Code, Diagnostic};
use crate::trusted::kernel::{
    Argument, Rule, Status, variant_constants, variant_falls, variant_named,
};
use crate::trusted::logic::{
    Command, Correctness, Kind, Loop, Notation, Role, Statement, Substitution, Term, Type, Var, may,
};

/// A loop's variant, and the constants that its body names the values by. Both are empty in a partial proof.
#[derive(Default)]
struct Descent {
    variant: Vec<Term>,
    constants: Vec<Var>,
}

impl Descent {
    fn argument(&self) -> Option<Argument> {
        (!self.variant.is_empty()).then(|| Argument::Variant(self.variant.clone()))
    }

    fn start(&self, invariant: &Mark) -> Mark {
        Mark::new(
            &invariant.assertion.and(&variant_named(&self.variant, &self.constants)),
            invariant.span,
        )
    }

    fn end(&self, invariant: &Mark) -> Mark {
        Mark::new(
            &invariant.assertion.and(&variant_falls(&self.variant, &self.constants)),
            invariant.span,
        )
    }
}

impl Outline<'_, '_, '_> {
    /// The constants are read off the assertion that the body opens with.
    fn descent(
        &self,
        head: &Command,
        repeat: &Loop,
        body: &Command,
        invariant: &Mark,
    ) -> Result<Descent, Box<Diagnostic>> {
        let (Correctness::Total, Some((variant, _))) = (self.correctness, &repeat.variant) else {
            return Ok(Descent::default());
        };
        let opening = first_mark(body);
        let constants = opening
            .as_ref()
            .map(|opening| variant_constants(variant, &opening.assertion, &invariant.assertion));
        if let Some(Ok(constants)) = constants {
            return Ok(Descent { variant: variant.clone(), constants });
        }
        let printer = crate::language::print::Printer::new(self.builder.module).brief();
        let named = |(at, part): (usize, &Term)| match variant.len() {
            1 => format!("{} = K", printer.term(part)),
            _ => format!("{} = K{}", printer.term(part), at + 1),
        };
        let wanted = variant.iter().enumerate().map(named).collect::<Vec<_>>().join(" && ");
        let span = opening.map_or(head.span(), |opening| opening.span);
        let error = Diagnostic::new(
            Code::Rule,
            span,
            "the loop's body does not open by naming the variant's value",
        );
        Err(Box::new(error.help(format!(
            "add `{wanted}` to its first assertion, with a `const` that stands nowhere else"
        ))))
    }

    /// A `while` loop or a guarded `do`.
    pub(super) fn while_loop(
        &mut self,
        command: &Command,
        repeat: &Loop,
        before: &Mark,
        after: &Mark,
    ) -> StepId {
        let descent = match self.descent(command, repeat, &bodies(command)[0], before) {
            Ok(descent) => descent,
            Err(error) => {
                return self.builder.fail(
                    self.judgement(before, command, after),
                    Status::Rejected,
                    *error,
                );
            }
        };
        let (start, end) = (descent.start(before), descent.end(before));
        let (method, premises) = if command.notation() == Notation::GuardedDo {
            (Method::Do, self.guarded(command, &start, &end))
        } else {
            let entered =
                Mark::new(&before.assertion.and(&may(&repeat.test, true)), command.span());
            (
                Method::Rule(Rule::While),
                vec![self.branch(&repeat.body, &descent.start(&entered), &end)],
            )
        };
        let conclusion = self.judgement(before, command, after);
        self.builder.apply(
            method,
            descent.argument(),
            premises,
            conclusion,
            around(command, before, after),
        )
    }

    /// The written invariant follows both assignments to the counter.
    pub(super) fn for_loop(
        &mut self,
        command: &Command,
        parts: &[Command],
        before: &Mark,
        after: &Mark,
    ) -> StepId {
        let ([start, others], conclusion) =
            ([&parts[0], &parts[1]], self.judgement(before, command, after));
        let Kind::While(repeat @ Loop { invariant: Some((invariant, span)), .. }) = others.kind()
        else {
            let error = Diagnostic::new(
                Code::Rule,
                command.span(),
                "in an outline, a `for` loop needs an `invariant`",
            );
            let help = "write `invariant { I }` before `do`; `I` holds each time that the counter has got a value";
            return self.builder.fail(conclusion, Status::Rejected, error.help(help));
        };
        let (invariant, round) = (Mark::new(invariant, *span), repeat.body.kind().parts());
        let descent = match self.descent(command, repeat, round[0], &invariant) {
            Ok(descent) => descent,
            Err(error) => return self.builder.fail(conclusion, Status::Rejected, *error),
        };
        let entered =
            descent.start(&Mark::new(&invariant.assertion.and(&repeat.test), command.span()));
        let (first, end) = (self.implicit(start, before, &invariant), descent.end(&invariant));
        let body = self.inner(round[0], &entered, &end);
        if body.last.is_missing {
            return self.given_up(command, before, after);
        }
        let steps = vec![self.opened(&body, &entered), self.implicit(round[1], &body.last, &end)];
        let iteration =
            self.builder.seq(steps, Some(&repeat.body), around(command, &entered, &end));
        let rest = self.rounds(others, &descent, iteration, &invariant, after);
        self.builder.seq(vec![first, rest], Some(command), around(command, before, after))
    }

    fn rounds(
        &mut self,
        command: &Command,
        descent: &Descent,
        iteration: StepId,
        invariant: &Mark,
        after: &Mark,
    ) -> StepId {
        let (conclusion, site) =
            (self.judgement(invariant, command, after), around(command, invariant, after));
        self.builder.apply(
            Method::Rule(Rule::While),
            descent.argument(),
            vec![iteration],
            conclusion,
            site,
        )
    }

    /// The invariant is the assertion before `until`, without what it says of the variant. The body's outline serves
    /// for the first round too.
    pub(super) fn repeat_loop(
        &mut self,
        command: &Command,
        parts: &[Command],
        before: &Mark,
        after: &Mark,
    ) -> StepId {
        let (written, others, conclusion) =
            (&parts[0], &parts[1], self.judgement(before, command, after));
        let Kind::While(repeat) = others.kind() else { unreachable!("a `repeat` ends in a loop") };
        let descent = match self.descent(command, repeat, written, before) {
            Ok(descent) => descent,
            Err(error) => return self.builder.fail(conclusion, Status::Rejected, *error),
        };
        let start = self.builder.derivation.steps.len();
        let body = self.inner(written, before, after);
        if body.last.is_missing {
            return self.given_up(command, before, after);
        }
        let timeless = body
            .last
            .assertion
            .formula
            .conjuncts()
            .into_iter()
            .filter(|c| !c.mentions(&descent.constants));
        let invariant = match descent.constants[..] {
            [] => body.last.clone(),
            _ => Mark::new(&body.last.assertion.with_formula(&Term::all(timeless)), body.last.span),
        };
        let again = descent
            .start(&Mark::new(&invariant.assertion.and(&may(&repeat.test, true)), command.span()));
        let iteration = self.opened(&body, &again);
        let rest = self.rounds(others, &descent, iteration, &invariant, after);
        let has_failed = self.builder.derivation.steps.raw[start..]
            .iter()
            .any(|step| step.own_status() != Status::Proved);
        let first = match descent.constants[..] {
            [] => self.opened(&body, before),
            _ if has_failed => return self.given_up(command, before, after),
            _ => self.first_round(written, &descent, before, &invariant),
        };
        self.builder.seq(vec![first, rest], Some(command), around(command, before, after))
    }

    /// The constants have no values in the first round. So the body's outline is checked once more, with ghosts in
    /// their place.
    fn first_round(
        &mut self,
        body: &Command,
        descent: &Descent,
        before: &Mark,
        invariant: &Mark,
    ) -> StepId {
        let ghosts: Vec<Var> = descent
            .constants
            .iter()
            .map(|k| Var::fresh(k.name(), Type::Int, Role::Program))
            .collect();
        let to_ghosts =
            Substitution::of(&descent.constants, &ghosts.iter().map(Var::term).collect::<Vec<_>>());
        let save = Command::new(
            Kind::Statement(Statement::assign(ghosts.clone(), descent.variant.clone())),
            body.span(),
        );
        let saved = Mark::new(
            &before.assertion.and(&variant_named(&descent.variant, &ghosts)),
            before.span,
        );
        let haunted = map_terms(body, &mut |term| term.substitute(&to_ghosts));
        let block: Block = self.inner(&haunted, &saved, invariant);
        let steps = vec![self.implicit(&save, before, &saved), self.opened(&block, &saved)];
        let site = around(body, before, invariant);
        let joined = self.builder.seq(steps, None, site.clone());
        let weakened = self.builder.conseq(joined, None, Some(&invariant.assertion), &site);
        self.builder.exactly(
            Rule::Ghost,
            None,
            vec![weakened],
            self.judgement(before, body, invariant),
            site,
        )
    }
}
