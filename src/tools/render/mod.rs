//! Draws derivations as inference trees.

mod automaton;
mod html;
mod keywords;
mod latex;
mod math;

pub use html::{fragment, html, offending_words};
pub use latex::latex;

use crate::explain::{Checked, Remark};
use crate::language::print::Printer;
use crate::language::resolve::{Claim, ClaimId, ClaimKind, Counterexample, Module};
use crate::prove::{Derivation, Outcome, Reason, Step, StepId};
use crate::text::{Source, Table};
use crate::tools::expand::{Glossary, Names};
use crate::trusted::kernel::Rule;
use crate::trusted::logic::{Judgement, Map};

/// How much of one formula, trace or command is drawn.
const DRAWN_BYTES: usize = 900;

pub struct Drawing<'a> {
    title: &'a str,
    module: &'a Module,
    source: &'a Source,
    names: Names<'a>,
    figures: Vec<Figure<'a>>,
}

/// One theorem, lemma or implementation.
struct Figure<'a> {
    id: ClaimId,
    claim: &'a Claim,
    outcome: &'a Outcome,
    remarks: &'a [Remark],
    glossary: Glossary,
}

/// A derivation cut into trees. A step that is in `numbers` is drawn as a tree of its own, and by name elsewhere.
struct Parts {
    /// Each tree stands before those that name it.
    roots: Vec<StepId>,
    numbers: Map<StepId, usize>,
}

impl<'a> Drawing<'a> {
    /// Of the claims for which `wanted` holds.
    pub fn new(
        title: &'a str,
        checked: &'a Checked,
        source: &'a Source,
        wanted: impl Fn(&Claim) -> bool,
    ) -> Drawing<'a> {
        let mut names = Names::new(&checked.module);
        let claims = checked.results().filter(|&id| wanted(&checked.module.claims[id]));
        let figure = |id| {
            let (claim, outcome, remarks): (&Claim, &Outcome, &Vec<Remark>) =
                (&checked.module.claims[id], &checked.outcomes[id], &checked.remarks[id]);
            if let ClaimKind::Implementation(procedure, _) = &claim.kind {
                names.unshadow(&procedure.parameters);
            }
            let derivation = &outcome.derivation;
            let has_steps = !derivation.steps.is_empty();
            let glossary =
                has_steps.then(|| names.introduce(derivation, &derivation.in_order(), source));
            Figure { id, claim, outcome, remarks, glossary: glossary.unwrap_or_default() }
        };
        let figures = claims.map(figure).collect();
        Drawing { title, module: &checked.module, source, names, figures }
    }

    fn printer(&self) -> Printer<'_> {
        self.names.printer().up_to(DRAWN_BYTES)
    }

    /// A counterexample's judgement, and its state as it is written.
    fn refutation(&self, Counterexample { stated, by, .. }: &Counterexample) -> [String; 2] {
        let state: Vec<&str> = self.source.slice(*by).split_whitespace().skip(1).collect();
        [self.printer().judgement(&stated.judgement), state.join(" ")]
    }

    /// What stands beside a step's line.
    fn rule_name(&self, step: &Step) -> String {
        match &step.reason {
            Reason::Rule(Rule::Restate, _) => "to be proved".into(),
            Reason::Rule(rule, _) => rule.name().into(),
            Reason::Derived(method, _) => self.module.method_name(*method).into(),
            Reason::Assumed => step.label.as_deref().unwrap_or_default().into(),
            Reason::Cited(claim) => self.module.claims[*claim].name.to_string(),
            Reason::Hole => "?".into(),
            Reason::Failed(_) => "no rule".into(),
        }
    }

    /// The abbreviations and functions that are not the library's, each as its head and its body.
    fn abbreviations(&self) -> Vec<(String, String)> {
        let printer = Printer::new(self.module).up_to(DRAWN_BYTES);
        self.module
            .visible()
            .filter(|symbol| !symbol.origin.is_library())
            .filter_map(|symbol| printer.definition(symbol))
            .collect()
    }
}

impl Figure<'_> {
    /// What it states, if it has no derivation because it mentions a hole that is not filled.
    fn underived(&self) -> Option<&Judgement> {
        self.claim
            .proof()
            .filter(|_| self.outcome.derivation.steps.is_empty())
            .map(|proof| &proof.goal.judgement)
    }
}

impl Parts {
    /// Cuts out each step that is used twice or not at all, and each premise that `too_large` names for a step.
    /// That is told which steps are cut out so far, and asked about premises first.
    fn new(
        derivation: &Derivation,
        mut too_large: impl FnMut(StepId, &dyn Fn(StepId) -> bool) -> Vec<StepId>,
    ) -> Parts {
        let (order, mut uses) =
            (derivation.in_order(), Table::<StepId, usize>::from(vec![0; derivation.steps.len()]));
        derivation
            .steps
            .iter()
            .flat_map(|step| &step.premises)
            .for_each(|&premise| uses[premise] += 1);
        let mut is_cut: Table<StepId, bool> = uses.iter().map(|&uses| uses != 1).collect();
        for &step in &order {
            too_large(step, &|step| is_cut[step])
                .into_iter()
                .for_each(|premise| is_cut[premise] = true);
        }
        let roots: Vec<StepId> = order.into_iter().filter(|&step| is_cut[step]).collect();
        Parts {
            numbers: roots.iter().copied().filter(|&root| uses[root] > 0).zip(1..).collect(),
            roots,
        }
    }
}
