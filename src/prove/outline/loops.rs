//! Proves the loops of an outline: `while`, `do`, `for` and `repeat`. In a total proof the body
//! starts by naming the variant's value, as in `n - i = K`, and ends with the variant below `K`.

use super::{Annotation, Outline, around, bodies, first_annotation};
use crate::language::notation::map_terms;
use crate::language::print::Printer;
use crate::language::resolve::Method;
use crate::prove::StepId;
use crate::text::{Code, Diagnostic};
use crate::trusted::kernel::{
    Argument, Rule, Status, variant_constants, variant_falls, variant_named,
};
use crate::trusted::logic::{
    Command, Correctness, Kind, Loop, Notation, Role, Statement, Substitution, Term, Type, Var, may,
};

const WHILE: Method = Method::Rule(Rule::While);

/// The error says what the loop's annotations lack.
type Annotated<T> = Result<T, Box<Diagnostic>>;

/// The parts of a loop's variant, and the constants that name their values at the start of an
/// iteration. Both are empty in a partial proof.
#[derive(Default)]
struct NamedVariant {
    parts: Vec<Term>,
    constants: Vec<Var>,
}

impl NamedVariant {
    fn argument(&self) -> Option<Argument> {
        (!self.parts.is_empty()).then(|| Argument::Variant(self.parts.clone()))
    }

    /// What is known at the start of an iteration.
    fn start(&self, invariant: &Annotation) -> Annotation {
        invariant.and(&variant_named(&self.parts, &self.constants))
    }

    /// What has to hold at the end of an iteration.
    fn end(&self, invariant: &Annotation) -> Annotation {
        invariant.and(&variant_falls(&self.parts, &self.constants))
    }
}

impl Outline<'_, '_, '_> {
    pub fn any_loop(
        &mut self,
        command: &Command,
        before: &Annotation,
        after: &Annotation,
    ) -> StepId {
        let step = match (command.notation(), command.kind()) {
            (_, Kind::While(repeat)) => self.while_loop(command, repeat, before, after),
            (Notation::For, _) => self.for_loop(command, before, after),
            _ => self.repeat_loop(command, before, after),
        };
        step.unwrap_or_else(|error| {
            self.builder.fail(self.judgement(before, command, after), Status::Rejected, *error)
        })
    }

    /// Reads the constants off the assertion that the body opens with.
    fn named_variant(
        &self,
        head: &Command,
        repeat: &Loop,
        body: &Command,
        invariant: &Annotation,
    ) -> Annotated<NamedVariant> {
        let (Correctness::Total, Some((parts, _))) = (self.correctness, &repeat.variant) else {
            return Ok(NamedVariant::default());
        };
        let opening = first_annotation(body);
        if let Some(opening) = &opening
            && let Ok(constants) =
                variant_constants(parts, &opening.assertion, &invariant.assertion)
        {
            return Ok(NamedVariant { parts: parts.clone(), constants });
        }
        let printer = Printer::new(self.builder.module).brief();
        let named = |(at, part): (usize, &Term)| match parts.len() {
            1 => format!("{} = K", printer.term(part)),
            _ => format!("{} = K{}", printer.term(part), at + 1),
        };
        let wanted = parts.iter().enumerate().map(named).collect::<Vec<_>>().join(" && ");
        let span = opening.map_or(head.span(), |opening| opening.span);
        let message = "the loop's body does not open by naming the variant's value";
        let help = format!(
            "add `{wanted}` to its first assertion, with a `const` that stands nowhere else"
        );
        Err(Box::new(Diagnostic::new(Code::Rule, span, message).help(help)))
    }

    /// A `while` loop or a guarded `do`. The invariant is the assertion before it.
    fn while_loop(
        &mut self,
        command: &Command,
        repeat: &Loop,
        before: &Annotation,
        after: &Annotation,
    ) -> Annotated<StepId> {
        let variant = self.named_variant(command, repeat, &bodies(command)[0], before)?;
        let (start, end) = (variant.start(before), variant.end(before));
        let (method, premises) = if command.notation() == Notation::GuardedDo {
            (Method::Do, self.guarded(command, &start, &end))
        } else {
            let entered = before.after_test(&may(&repeat.test, true), command.span());
            (WHILE, vec![self.branch(&repeat.body, &variant.start(&entered), &end)])
        };
        Ok(self.apply(method, variant.argument(), premises, before, command, after))
    }

    /// A `for` loop is `start; while test do body; increment end`. Its written invariant has to
    /// hold after `start` and after `increment`.
    fn for_loop(
        &mut self,
        command: &Command,
        before: &Annotation,
        after: &Annotation,
    ) -> Annotated<StepId> {
        let (start, while_loop) = two_parts(command);
        let Kind::While(repeat @ Loop { invariant: Some((invariant, span)), .. }) =
            while_loop.kind()
        else {
            let message = "in an outline, a `for` loop needs an `invariant`";
            let help = "write `invariant { I }` before `do`; \
                `I` holds each time that the counter has got a value";
            return Err(Box::new(Diagnostic::new(Code::Rule, command.span(), message).help(help)));
        };
        let invariant = Annotation::new(invariant, *span);
        let (written, increment) = two_parts(&repeat.body);
        let variant = self.named_variant(command, repeat, written, &invariant)?;
        let entered = variant.start(&invariant.after_test(&repeat.test, command.span()));
        let first = self.implicit_assignment(start, before, &invariant);
        let end = variant.end(&invariant);
        let body = self.check_body(written, &entered, &end);
        if body.last.is_missing {
            return Ok(self.already_rejected(command, before, after));
        }
        let steps = vec![
            self.starting_from(&body, &entered),
            self.implicit_assignment(increment, &body.last, &end),
        ];
        let iteration =
            self.builder.seq(steps, Some(&repeat.body), around(command, &entered, &end));
        let rest =
            self.apply(WHILE, variant.argument(), vec![iteration], &invariant, while_loop, after);
        Ok(self.builder.seq(vec![first, rest], Some(command), around(command, before, after)))
    }

    /// A `repeat` loop is `body; while !test do body end`, and the one outline serves for both
    /// copies of the body. The invariant is the assertion before `until`, without what it says of
    /// the variant's constants.
    fn repeat_loop(
        &mut self,
        command: &Command,
        before: &Annotation,
        after: &Annotation,
    ) -> Annotated<StepId> {
        let (written, while_loop) = two_parts(command);
        let Kind::While(repeat) = while_loop.kind() else {
            unreachable!("a `repeat` ends in a loop")
        };
        let variant = self.named_variant(command, repeat, written, before)?;
        let start = self.builder.derivation.steps.len();
        let body = self.check_body(written, before, after);
        if body.last.is_missing {
            return Ok(self.already_rejected(command, before, after));
        }
        let mut conjuncts = body.last.assertion.formula.conjuncts();
        conjuncts.retain(|conjunct| !conjunct.mentions(&variant.constants));
        let invariant = match variant.constants[..] {
            [] => body.last.clone(),
            _ => body.last.with_formula(&Term::all(conjuncts)),
        };
        let entered = invariant.after_test(&may(&repeat.test, true), command.span());
        let iteration = self.starting_from(&body, &variant.start(&entered));
        let rest =
            self.apply(WHILE, variant.argument(), vec![iteration], &invariant, while_loop, after);
        let steps = &self.builder.derivation.steps.raw[start..];
        let has_failed = steps.iter().any(|step| step.own_status() != Status::Proved);
        let first = match variant.constants[..] {
            [] => self.starting_from(&body, before),
            _ if has_failed => return Ok(self.already_rejected(command, before, after)),
            _ => self.first_round(written, &variant, before, &invariant),
        };
        Ok(self.builder.seq(vec![first, rest], Some(command), around(command, before, after)))
    }

    /// In the first round of a `repeat`, no While step gives the constants their values. So the
    /// body's outline is checked once more, with ghosts in their place.
    fn first_round(
        &mut self,
        body: &Command,
        NamedVariant { parts, constants }: &NamedVariant,
        before: &Annotation,
        invariant: &Annotation,
    ) -> StepId {
        let ghost_for = |constant: &Var| Var::fresh(constant.name(), Type::Int, Role::Program);
        let ghosts: Vec<Var> = constants.iter().map(ghost_for).collect();
        let to_ghosts =
            Substitution::of(constants, &ghosts.iter().map(Var::term).collect::<Vec<_>>());
        let assignment = Statement::assign(ghosts.clone(), parts.clone());
        let save = Command::new(Kind::Statement(assignment), body.span());
        let saved = before.and(&variant_named(parts, &ghosts));
        let with_ghosts = map_terms(body, &mut |term| term.substitute(&to_ghosts));
        let block = self.check_body(&with_ghosts, &saved, invariant);
        let steps = vec![
            self.implicit_assignment(&save, before, &saved),
            self.starting_from(&block, &saved),
        ];
        let site = around(body, before, invariant);
        let joined = self.builder.seq(steps, None, site.clone());
        let weakened = self.builder.conseq(joined, None, Some(&invariant.assertion), &site);
        let conclusion = self.judgement(before, body, invariant);
        self.builder.exactly(Rule::Ghost, None, vec![weakened], conclusion, site)
    }
}

/// The two commands of the sequence that a `for` or a `repeat` stands for.
fn two_parts(command: &Command) -> (&Command, &Command) {
    let parts = command.kind().parts();
    (parts[0], parts[1])
}
