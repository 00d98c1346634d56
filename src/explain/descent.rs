//! A loop's variant, or a recursive call's measure, that does not fall under Auto.

use super::Explainer;
use super::condition::failing_conjunct;
use crate::prove::Checkpoint;

use crate::solve::{Answer, Sample};
use crate::text::{Diagnostic, Span};
use crate::trusted::kernel::Purpose;
use crate::trusted::logic::{Command, Op, Substitution, Term};

/// A demand that some values fall, which has failed.
pub struct Descent {
    pub kind: Falling,
    pub span: Span,
    /// The formula that says that they fall, and the values of its variables.
    falls: Term,
    pending: Substitution,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Falling {
    Variant,
    /// The variant is negative before an iteration.
    Bound,
    Measure,
}

/// One component of a variant or a measure.
struct Component {
    new: Term,
    old: Term,
}

impl Descent {
    /// None if it is something else that fails at this command.
    pub fn failing(
        command: &Command,
        checkpoint: &Checkpoint,
        purpose: Purpose,
        answer: &Answer,
    ) -> Option<Descent> {
        let (kind, span, falls, pending) = match purpose {
            Purpose::TestDefined => return None,
            Purpose::Guard => {
                let falls = &command.statement()?.call()?.descent;
                (Falling::Measure, command.span(), falls, Substitution::default())
            }
            _ => {
                let variant = checkpoint.variant.as_ref()?;
                let kind =
                    if purpose == Purpose::Bound { Falling::Bound } else { Falling::Variant };
                (kind, variant.span, &variant.falls, checkpoint.pending.clone())
            }
        };
        let demanded = falls.substitute(&pending).conjuncts();
        let fails = failing_conjunct(answer).is_some_and(|conjunct| demanded.contains(conjunct));
        (fails || kind == Falling::Bound).then(|| Descent {
            kind,
            span,
            falls: falls.clone(),
            pending,
        })
    }

    pub fn headline(&self) -> &'static str {
        match self.kind {
            Falling::Variant => "the variant can fail to fall in an iteration",
            Falling::Bound => "the variant can be negative although the loop goes on",
            Falling::Measure => "the measure can fail to fall at this recursive call",
        }
    }

    fn advice(&self) -> &'static str {
        match self.kind {
            Falling::Bound => {
                "the invariant and the test must imply that the variant is at least 0: bound it in \
                 the invariant, or add to the variant"
            }
            Falling::Variant if self.parts().len() == 1 => {
                "each iteration must make the variant smaller"
            }
            Falling::Variant => {
                "the first part of the variant that changes must get smaller, and must have been \
                 at least 0"
            }
            Falling::Measure => {
                "the callee's `decreases` must be below the caller's at its entry, and that must \
                 be at least 0; of several parts, the first that differs counts"
            }
        }
    }

    /// Each way to fall ends in `new < old` for one part.
    fn parts(&self) -> Vec<Component> {
        let part = |way: Term| match way.flatten(&Op::And).last()?.args() {
            [new, old] => Some(Component { new: new.clone(), old: old.clone() }),
            _ => None,
        };
        self.falls.flatten(&Op::Or).into_iter().filter_map(part).collect()
    }
}

impl Explainer<'_, '_> {
    /// Adds the values before and after, and advice.
    pub(super) fn with_descent(
        &self,
        diagnostic: Diagnostic,
        descent: &Descent,
        sample: &Sample,
    ) -> Diagnostic {
        let entry = |name: &Term, value: &Term| {
            let (name, value) = (self.printer.term(name), self.value_text(value, &sample.state));
            if name == value { value } else { format!("{name} = {value}") }
        };
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for Component { new, old } in descent.parts() {
            before.push(entry(if descent.kind == Falling::Measure { &old } else { &new }, &old));
            after.push(entry(&new, &new.substitute(&descent.pending)));
        }
        let (before, after) = (before.join(", "), after.join(", "));
        let diagnostic = diagnostic.help(descent.advice());
        match descent.kind {
            Falling::Variant => diagnostic.row("before", before).row("after", after),
            Falling::Bound => diagnostic.row("variant", after),
            Falling::Measure => diagnostic.row("caller", before).row("callee", after),
        }
    }
}
