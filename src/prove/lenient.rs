//! Lenient matching: where a step has an assertion that is only equivalent to the one that its rule
//! wants, a step of Conseq is put in.

use super::builder::Matching;
use super::{Builder, Site, StepId, demands};
use crate::language::resolve::Method;
use crate::solve::Answer;
use crate::text::{Code, Diagnostic, Span};
use crate::trusted::kernel::{Argument, Demand, Place, Rule, Status, entailment, frame_of};
use crate::trusted::logic::{Assertion, Judgement};

impl Builder<'_, '_> {
    /// A step whose assertions the user wrote.
    pub(super) fn apply(
        &mut self,
        method: Method,
        mut argument: Option<Argument>,
        mut premises: Vec<StepId>,
        conclusion: Judgement,
        site: Site,
    ) -> StepId {
        if self.matching == Matching::Strict {
            return self.infer(method, argument, premises, conclusion, site);
        }
        let stated: Vec<Judgement> =
            premises.iter().map(|&premise| self.judgement(premise).clone()).collect();
        let stated: Vec<&Judgement> = stated.iter().collect();
        if let (Method::Rule(Rule::Frame), [premise], None) = (method, &stated[..], &argument) {
            argument = Some(Argument::Frame(frame_of(&conclusion.pre.trace, &premise.pre.trace)));
        }
        let mut fitting = conclusion.clone();
        for demand in demands(self.module, method, argument.as_ref(), &stated, &conclusion)
            .unwrap_or_default()
        {
            let Demand::Match(place, expected) = demand else { continue };
            let found = place.of(&stated, &conclusion);
            if found.matches(&expected) || self.differ(found, &expected, &conclusion, site.span) {
                continue;
            }
            self.derivation.was_lenient = true;
            match place {
                Place::Pre => fitting.pre = expected,
                Place::Post => fitting.post = expected,
                Place::PremisePre(at) => {
                    premises[at] = self.conseq(premises[at], Some(&expected), None, &site)
                }
                Place::PremisePost(at) => {
                    premises[at] = self.conseq(premises[at], None, Some(&expected), &site)
                }
            }
        }
        let step = self.infer(method, argument, premises, fitting, site.clone());
        self.conseq(step, Some(&conclusion.pre), Some(&conclusion.post), &site)
    }

    /// Whether a state tells the assertions apart. If that is not decided, neither is the step.
    fn differ(&mut self, a: &Assertion, b: &Assertion, step: &Judgement, span: Span) -> bool {
        let Some(solver) = self.solver.as_deref_mut() else { return true };
        let mut is_decided = true;
        for condition in entailment(a, b).into_iter().chain(entailment(b, a)) {
            match solver.decide(self.theory.facts(), &condition) {
                Answer::Holds => {}
                Answer::Refuted(_) => return true,
                Answer::Undecided(_) => is_decided = false,
            }
        }
        if !is_decided {
            let headline = "it was not decided whether two assertions of this step are equivalent";
            let help = "spell them alike, add a Conseq step, or allow more time with `--timeout`";
            self.fail(
                step.clone(),
                Status::Unknown,
                Diagnostic::new(Code::Unknown, span, headline).help(help),
            );
        }
        false
    }
}
