//! Messages for a rule that does not apply at all, whatever the step's assertions are.

use super::draft::mismatches;
use super::{Explainer, Instance};
use crate::language::notation::{self, is_entailment};
use crate::language::resolve::Method;
use crate::prove::{Reason, partial_call};
use crate::text::{Code, Diagnostic, count};
use crate::trusted::kernel::{Occurrence, Rule, RuleMismatch};
use crate::trusted::logic::{Command, Form, Kind, Notation, Term, Var, defined};

/// Only the first so many premises are tried in each other's place.
const SWAPPED_PREMISES: usize = 12;

/// What kind of command this is, and the rule for that kind.
fn kind(command: &Command) -> (&'static str, Option<Method>) {
    let unit = notation::unit(command);
    let (kind, rule) = match (unit.notation(), unit.kind()) {
        (Notation::For, _) => {
            ("a `for` loop, which stands for an assignment and a `while` loop", Rule::Seq)
        }
        (Notation::Repeat, _) => {
            ("a `repeat` loop, which stands for its body and a `while` loop", Rule::Seq)
        }
        (Notation::GuardedIf, _) => return ("a guarded `if`", Some(Method::Alt)),
        (Notation::GuardedDo, _) => return ("a guarded `do`", Some(Method::Do)),
        (_, Kind::Seq(_) | Kind::Annotation(_)) => ("a sequence of commands", Rule::Seq),
        (_, Kind::If(_)) => ("an `if`", Rule::If),
        (_, Kind::While(_)) => ("a loop", Rule::While),
        (_, Kind::Local(_)) => ("a block", Rule::Local),
        (_, Kind::Statement(statement)) => match statement.form() {
            Form::Skip => ("`skip`", Rule::Skip),
            Form::Emit => ("an `emit`", Rule::Emit),
            Form::Assign(_) => ("an assignment", Rule::Assign),
            Form::Call(_) => ("a call", Rule::Spec),
            Form::Unknown(_) => return ("a program of which nothing is known", None),
            _ => ("a specification statement", Rule::Spec),
        },
    };
    (kind, Some(rule.into()))
}

pub fn natural_rule(command: &Command) -> Option<Method> {
    kind(command).1
}

fn must_descend(command: &Command) -> bool {
    let mut calls = command.subcommands().into_iter().filter_map(|part| part.statement()?.call());
    calls.any(|call| !call.descent.is_true())
}

/// The kind of command that the rule is for.
fn domain(method: Method) -> &'static str {
    match method {
        Method::Rule(Rule::Skip) => "`skip`",
        Method::Rule(Rule::Emit) => "an `emit`",
        Method::Rule(Rule::Assign) => "an assignment `x := e`",
        Method::Rule(Rule::If) => "an `if`",
        Method::Rule(Rule::While | Rule::WhileStar) => "a loop",
        Method::Rule(Rule::Local) => "a block `local t := e in c end`",
        Method::Alt => "a guarded `if B -> c [] ... fi`",
        Method::Do => "a guarded `do B -> c [] ... od`",
        Method::Logic => "an entailment `P ==> Q`",
        _ => "a single statement",
    }
}

impl Instance<'_> {
    fn error(&self, headline: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Code::Rule, self.step.site.span, headline)
    }
}

impl Explainer<'_, '_> {
    pub(super) fn rule_mismatch(&self, instance: Instance, reason: &RuleMismatch) -> Diagnostic {
        let (name, premises) = (self.module.method_name(instance.rule), instance.premises());
        let command = &instance.conclusion().command;
        let error = |headline: &str| instance.error(headline);
        let diagnostic = match reason {
            RuleMismatch::Command if let Method::Own(rule) = instance.rule => {
                error(&format!("{name} is about another command"))
                    .row(
                        "the rule",
                        self.printer.judgement(&self.module.own_rule(rule).proof.goal.judgement),
                    )
                    .row("found", self.printer.command(command))
            }
            RuleMismatch::Command => {
                let (kind, rule) = kind(command);
                let help = match rule {
                    Some(method) if !self.allows(instance, method) => None,
                    Some(Method::Rule(Rule::Seq)) => {
                        Some("prove each command in a step of its own, and join them by Seq".into())
                    }
                    _ => Some(format!("use {}", rule.map_or("a premise about it", Method::name))),
                };
                Diagnostic {
                    help,
                    ..error(&format!("{name} is for {}, but this is {kind}", domain(instance.rule)))
                }
            }
            RuleMismatch::IllFormed => error("the kernel finds this step ill-formed")
                .help("this is a fault in hoarex; a proof that is written out in full avoids it"),
            RuleMismatch::PremiseCount(wanted) => self.premise_count(instance, *wanted),
            RuleMismatch::TooFewPremises => {
                error(&format!("Seq takes at least 2 premises, but is given {}", premises.len()))
                    .help("give one for each command, in order")
            }
            RuleMismatch::PremiseCommand(at, expected) => {
                let headline = match instance.rule {
                    Method::Rule(Rule::Restate) => {
                        "the last step is about another command than the one to be proved".into()
                    }
                    _ => format!(
                        "{name}: {} is about another command",
                        self.premise_name(instance, *at)
                    ),
                };
                self.with_commands(error(&headline), expected, &premises[*at].command)
            }
            RuleMismatch::Sequence => {
                let joined =
                    Command::seq(premises.iter().map(|premise| premise.command.clone()).collect());
                self.with_commands(
                    error("Seq: the premises' commands do not make up this command"),
                    command,
                    &joined,
                )
                .help("Seq takes one premise for each part, in the order in which the parts run")
            }
            RuleMismatch::GuardedBody => {
                error("While*: the trace of one iteration must be plain, but it has a guard")
                    .row("found", self.printer.unfolded(premises[0].post.trace.term()))
                    .help(
                        "a guard would be read after the last iteration only; weaken the trace \
                        by Conseq, or use While",
                    )
            }
            RuleMismatch::NoEquation(x) => {
                let x = x.name();
                error(&format!("Forward: the precondition does not say what `{x}` is")).help(
                    format!(
                        "it needs a conjunct `{x} = e` in which `e` mentions nothing that the \
                         statement changes"
                    ),
                )
            }
            RuleMismatch::NotGhostly => {
                error("Ghost: the premise's command is not this one with ghost assignments added")
                    .help(
                        "a ghost is assigned only by assignments that cannot abort, and stands \
                        in no other command and not in the postcondition",
                    )
            }
            RuleMismatch::LocalEscapes(t) => {
                let t = t.name();
                error(&format!(
                    "Local: the postcondition mentions `{t}`, which gets its old value back after \
                     the block"
                ))
                .label(instance.step.site.post, "")
                .help(format!(
                    "leave `{t}` out; what was true of it before the block is kept by Constancy"
                ))
            }
            RuleMismatch::NotConstant(x) => error(&format!(
                "Constancy: the command can change `{}`, which the added formula mentions",
                x.name()
            ))
            .help(
                "Constancy adds only what speaks of other variables; prove the rest in the \
                premise",
            ),
            RuleMismatch::PartialPremise(at) => self.partial_premise(instance, *at),
            RuleMismatch::PartialCall(callee) => partial_call(callee, instance.step.site.span),
            RuleMismatch::NoTotalForm if instance.rule == Rule::WhileStar => {
                error("While* has no total form")
                    .help("use `While[e]` with a variant `e`, and put the trace in the invariant")
            }
            RuleMismatch::NoTotalForm => {
                error(&format!("{name} infers a partial judgement, but this one is total"))
                    .help("derive the rule with brackets")
            }
            RuleMismatch::NoVariant => {
                error(&format!("{name}: a total proof of a loop needs a variant")).help(format!(
                    "name an integer that falls in each iteration: `{name}[e]`, or `decreases e` \
                     at the loop"
                ))
            }
            RuleMismatch::NoConstant(part) => self.no_constant(instance, part),
            RuleMismatch::ConstantOccurs { constant, occurrence } => {
                self.constant_occurs(instance, constant, *occurrence)
            }
        };
        self.swapped_premises(instance).into_iter().fold(diagnostic, Diagnostic::help)
    }

    fn premise_count(&self, instance: Instance, wanted: usize) -> Diagnostic {
        let (name, given) = (self.module.method_name(instance.rule), instance.premises());
        if given.iter().any(|premise| is_entailment(premise)) {
            return instance.error(format!(
                "{name} takes one judgement, and at most one entailment for each of its ends"
            ));
        }
        let holes = vec!["?"; wanted].join(", ");
        let help = match (wanted, instance.rule) {
            (0, _) => format!("write just `by {name}`"),
            (1, _) => {
                format!(
                    "write `by {name}(?)` to see what it has to prove; side conditions are \
                    checked for you"
                )
            }
            (_, Method::Rule(Rule::If)) => {
                "write `by If(?, ?)` to see what they have to prove; a missing `else` is \
                 `skip`"
                    .into()
            }
            _ => format!("write `by {name}({holes})` to see what they have to prove"),
        };
        instance
            .error(format!(
                "{name} takes {}, but is given {}",
                count(wanted, "premise"),
                given.len()
            ))
            .help(help)
    }

    fn partial_premise(&self, instance: Instance, at: usize) -> Diagnostic {
        let headline = match instance.rule {
            Method::Rule(Rule::Restate) => {
                "the last step is partial, but a total judgement is to be proved".into()
            }
            method => {
                let name = self.module.method_name(method);
                let premise = self.premise_name(instance, at);
                format!("{name}: {premise} is partial, so it does not show that its command stops")
            }
        };
        instance.error(headline).help(
            "prove it in brackets, `[ P ] c [ Q ]`; braces will do only for a command \
                without loops and calls",
        )
    }

    fn no_constant(&self, instance: Instance, part: &Term) -> Diagnostic {
        let (name, part) = (instance.rule.name(), self.printer.term(part));
        let headline = format!(
            "{name}: {} does not name the value of `{part}` before the iteration",
            self.premise_name(instance, 0)
        );
        instance
            .error(headline)
            .label(instance.premise(0).site.pre, format!("this needs a conjunct `{part} = K`"))
            .help(
                "`K` is declared by `const K: int`, without a value; each part of a variant \
                needs one of its own",
            )
    }

    fn constant_occurs(
        &self,
        instance: Instance,
        constant: &Var,
        occurrence: Occurrence,
    ) -> Diagnostic {
        let reason = match occurrence {
            Occurrence::Variant => "the variant itself depends on it",
            Occurrence::Conclusion => "the loop or its invariant depends on it",
            Occurrence::Axiom => "an axiom that the premise rests on speaks of it",
        };
        let (name, constant) = (instance.rule.name(), constant.name());
        instance
            .error(format!("{name}: `{constant}` cannot name the variant's value, since {reason}"))
            .note(format!(
                "`{constant}` has another value in each iteration, so nothing else may \
                fix it: not even through"
            ))
            .note("a function, a contract or an array's length.")
            .help("declare a new constant for the variant's value")
    }

    /// Shows the two commands from where they first differ.
    fn with_commands(
        &self,
        diagnostic: Diagnostic,
        expected: &Command,
        found: &Command,
    ) -> Diagnostic {
        let (wanted, given) = (expected.sequence(), found.sequence());
        let shared =
            wanted.iter().zip(&given).take_while(|(a, b)| a.matches(b)).count().saturating_sub(2);
        let rest = |whole: &Command, parts: &[Command]| match shared {
            0 => self.printer.command(whole),
            _ => format!("…; {}", self.printer.command(&Command::seq(parts[shared..].to_vec()))),
        };
        let diagnostic =
            diagnostic.row("expected", rest(expected, &wanted)).row("found", rest(found, &given));
        let (wanted, given) = (expected.terms(), found.terms());
        let pairs = || wanted.iter().zip(&given);
        let terms_match = wanted.len() == given.len() && pairs().all(|(a, b)| a.matches(b));
        if terms_match && pairs().any(|(a, b)| !defined(a).matches(&defined(b))) {
            diagnostic.help(
                "the order in a test matters here, because it decides whether the test \
                    divides by zero",
            )
        } else if must_descend(expected) && !must_descend(found) {
            diagnostic.help(
                "here a recursive call must also make the measure smaller, so prove it in \
                    this proof",
            )
        } else {
            diagnostic
        }
    }

    pub(super) fn premise_name(&self, instance: Instance, at: usize) -> String {
        match (&instance.premise(at).label, &instance.premise(at).reason) {
            (Some(label), Reason::Assumed) => format!("the premise `{label}`"),
            (Some(label), _) => format!("step {label}"),
            (_, Reason::Cited(claim)) => format!("`{}`", self.module.claims[*claim].name),
            _ if instance.step.premises.len() == 1 => "the premise".into(),
            _ => format!("premise {}", at + 1),
        }
    }

    /// Advice, if the premises would fit with two of them exchanged.
    pub(super) fn swapped_premises(&self, instance: Instance) -> Option<String> {
        let premises = instance.premises();
        for second in 0..premises.len().min(SWAPPED_PREMISES) {
            for first in 0..second {
                let mut order = premises.clone();
                order.swap(first, second);
                let (argument, conclusion) = (instance.step.argument(), instance.conclusion());
                let found = mismatches(self.module, instance.rule, argument, &order, conclusion);
                if found.is_some_and(|found| found.is_empty()) {
                    let (first, second) =
                        (self.premise_name(instance, first), self.premise_name(instance, second));
                    return Some(format!(
                        "the premises are swapped: exchange {first} and {second}"
                    ));
                }
            }
        }
        None
    }
}
