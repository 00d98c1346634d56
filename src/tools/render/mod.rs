//! `hoarex render`: draws derivations as inference trees, in LaTeX or as an HTML page.
//!
//! This file has what the two formats share: which claims are drawn, and how a large tree is cut.

mod automaton;
mod html;
mod latex;
mod math;

pub use html::{fragment, html, offending_words};
pub use latex::latex;

use crate::explain::{Checked, Remark};
use crate::language::print::{Pieces, Printer};
use crate::language::resolve::{Claim, ClaimId, ClaimKind, Module};
use crate::prove::{Derivation, Outcome, Reason, Step, StepId};
use crate::text::{Source, Table};
use crate::tools::expand::Names;
use crate::trusted::kernel::Rule;
use crate::trusted::logic::Map;

/// How much of one formula, trace or command is drawn.
const DRAWN_BYTES: usize = 900;

/// An abbreviation, and what it stands for.
type Abbreviations = Vec<(Pieces, Pieces)>;

pub struct Drawing<'a> {
    title: &'a str,
    module: &'a Module,
    source: &'a Source,
    names: Names<'a>,
    sections: Vec<Section<'a>>,
}

/// One claim in a drawing.
struct Section<'a> {
    id: ClaimId,
    claim: &'a Claim,
    outcome: &'a Outcome,
    remarks: &'a [Remark],
    /// Those that were made up for its derivation.
    abbreviations: Abbreviations,
}

/// A derivation that is cut into trees.
struct Forest {
    /// Each tree stands before the trees that refer to it.
    roots: Vec<StepId>,
    /// The number by which other trees refer to a root.
    numbers: Map<StepId, usize>,
}

impl<'a> Drawing<'a> {
    /// Draws the claims for which `wanted` holds.
    pub fn new(
        title: &'a str,
        checked: &'a Checked,
        source: &'a Source,
        wanted: impl Fn(&Claim) -> bool,
    ) -> Self {
        let module = &checked.module;
        let (mut names, mut sections) = (Names::new(module), Vec::new());
        for id in checked.results().filter(|&id| wanted(&module.claims[id])) {
            let (claim, outcome) = (&module.claims[id], &checked.outcomes[id]);
            names.unshadow(claim);
            let entries = names.introduce(&outcome.derivation, source).entries;
            let abbreviations = entries.into_iter().map(|entry| (entry.head, entry.body)).collect();
            let remarks = &checked.remarks[id];
            sections.push(Section { id, claim, outcome, remarks, abbreviations });
        }
        Drawing { title, module, source, names, sections }
    }

    fn printer(&self) -> Printer<'_> {
        self.names.printer().up_to(DRAWN_BYTES)
    }

    /// The lines that state a claim without a derivation: a lemma, a counterexample, or a theorem
    /// that mentions an unfilled hole.
    fn statement(&self, Section { claim, outcome, .. }: &Section) -> Vec<Pieces> {
        let printer = self.printer();
        match (&claim.kind, claim.proof()) {
            (ClaimKind::Lemma(formula, ..), _) => {
                vec![printer.pieces(|out| out.whole_term(formula))]
            }
            (ClaimKind::Counterexample(found), _) => vec![
                printer.pieces(|out| out.judgement(&found.stated.judgement)),
                printer.pieces(|out| out.state(found.state.as_deref())),
            ],
            (_, Some(proof)) if outcome.derivation.steps.is_empty() => {
                vec![printer.pieces(|out| out.judgement(&proof.goal.judgement))]
            }
            _ => Vec::new(),
        }
    }

    /// What stands beside a step's line.
    fn rule_name<'s>(&'s self, step: &'s Step) -> &'s str {
        match &step.reason {
            Reason::Rule(Rule::Restate, _) => "to be proved",
            Reason::Rule(rule, _) => rule.name(),
            Reason::Derived(method, _) => self.module.method_name(*method),
            Reason::Assumed => step.label.as_deref().unwrap_or_default(),
            Reason::Cited(claim) => &self.module.claims[*claim].name,
            Reason::Hole => "?",
            Reason::Failed(_) => "no rule",
        }
    }

    /// The file's abbreviations and functions, without the library's.
    fn abbreviations(&self) -> Abbreviations {
        let printer = Printer::new(self.module).up_to(DRAWN_BYTES);
        let own = self.module.visible().filter(|symbol| !symbol.origin.is_library());
        own.filter_map(|symbol| printer.definition(symbol)).collect()
    }
}

impl Forest {
    /// A step is a root unless it is used exactly once. `too_large` gets each step, premises first,
    /// with those of its premises that are no roots. It returns the ones that must become roots.
    fn new(
        derivation: &Derivation,
        mut too_large: impl FnMut(StepId, Vec<StepId>) -> Vec<StepId>,
    ) -> Forest {
        let mut uses: Table<StepId, usize> = vec![0; derivation.steps.len()].into();
        for &premise in derivation.steps.iter().flat_map(|step| &step.premises) {
            uses[premise] += 1;
        }
        let mut is_root: Table<StepId, bool> = uses.iter().map(|&uses| uses != 1).collect();
        let mut roots = derivation.in_order();
        for &step in &roots {
            let mut drawn = derivation.steps[step].premises.clone();
            drawn.retain(|&premise| !is_root[premise]);
            for premise in too_large(step, drawn) {
                is_root[premise] = true;
            }
        }
        roots.retain(|&step| is_root[step]);
        let numbers = roots.iter().copied().filter(|&root| uses[root] > 0).zip(1..).collect();
        Forest { roots, numbers }
    }
}
