//! `hoarex expand`: writes a file out again, with each Outline and Auto replaced by the numbered
//! derivation that it stands for.

mod comments;
mod names;
mod steps;

pub use names::Names;

use crate::explain::Checked;
use crate::language::library::NUMBERS;
use crate::language::resolve::{Claim, ClaimId, ClaimKind, Method, Module, Proof};
use crate::prove::{Derivation, Reason, Step};
use crate::text::{Edit, Source, Span, Table, edited};
use crate::trusted::kernel::Rule;
use crate::trusted::logic::{Name, Set, Term};
use std::collections::BTreeSet;

pub struct Expansion {
    pub text: String,
    /// The claims that keep their Outline or Auto, and why.
    pub kept: Vec<(String, &'static str)>,
}

fn is_expanded(method: &Method) -> bool {
    matches!(method, Method::Outline | Method::Auto)
}

pub fn expand(checked: &Checked, source: &Source) -> Expansion {
    let module = &checked.module;
    let (mut names, frozen) = (Names::new(module), frozen_claims(checked));
    let (mut edits, mut kept) = (Vec::new(), Vec::new());
    // What each claim uses once the file is expanded, with all that it cites.
    let mut methods: Table<ClaimId, BTreeSet<Method>> = Table::new();
    for (id, claim) in module.claims.iter_enumerated() {
        let derivation = &checked.outcomes[id].derivation;
        let written = claim.proof().into_iter().flat_map(|proof| &proof.steps);
        let mut used: BTreeSet<Method> = written.filter_map(|step| step.method).collect();
        let (is_own, is_frozen) = (module.is_own(id), frozen.contains(&id));
        if let Some(proof) = claim.proof()
            && is_own
            && used.iter().any(is_expanded)
        {
            let reason = is_frozen.then_some("a proof breaks its `@rules`");
            if let Some(reason) = reason.or_else(|| obstacle(claim, derivation, module)) {
                kept.push((claim.name.to_string(), reason));
            } else {
                edits.extend(rewrite(claim, proof, derivation, source, &mut names));
                used = derivation.steps.iter().filter_map(Step::method).collect();
                used.retain(|method| *method != Rule::Restate);
            }
        }
        used.extend(claim.cited().flat_map(|cited| &methods[cited]));
        if let Some((allowed, span)) = &claim.attributes.rules
            && is_own
            && !is_frozen
            && allowed.iter().any(is_expanded)
        {
            let others = allowed.iter().filter(|method| !is_expanded(method));
            let allowed = BTreeSet::from_iter(others.chain(&used));
            let listed = Vec::from_iter(allowed.iter().map(|method| module.method_name(**method)));
            let comments = comments::as_lines(source.slice(*span));
            edits.push(Edit::replace(*span, format!("{comments}@rules({})", listed.join(", "))));
        }
        methods.push(used);
    }
    Expansion { text: edited(source.text(), &edits).expect("declarations do not overlap"), kept }
}

/// Why the derivation cannot be written out.
fn obstacle(claim: &Claim, derivation: &Derivation, module: &Module) -> Option<&'static str> {
    let is_missing = |step: &Step| match step.reason {
        Reason::Failed(_) => true,
        Reason::Rule(Rule::Restate, _) => step.premises.is_empty(),
        _ => false,
    };
    let is_hidden =
        |name: &Name| module.written_name(name).is_none() && *name != NUMBERS.function("pow");
    let hides_any =
        module.definitions.iter().any(|definition| is_hidden(&definition.function.name));
    let needs_hidden = |step: &Step| {
        step.judgement().terms().iter().flat_map(Term::functions).any(|f| is_hidden(&f))
    };
    if claim.own_rule().is_some() {
        // Its ghosts would join the variables that the parameters depend on.
        Some("it is a rule")
    } else if derivation.steps.is_empty() || derivation.steps.iter().any(is_missing) {
        Some("an error that `hoarex check` shows leaves it without a derivation")
    } else if hides_any && derivation.steps.iter().any(needs_hidden) {
        Some("its derivation needs a function that the file cannot name")
    } else {
        None
    }
}

/// The claims that break their `@rules`, and all that they cite. Expanding any of these could
/// change a result.
fn frozen_claims(Checked { module, outcomes, .. }: &Checked) -> Set<ClaimId> {
    let mut frozen = Set::default();
    for (id, claim) in module.claims.iter_enumerated().rev() {
        let breaks_rules = outcomes[id].methods.iter().any(|&used| !claim.attributes.allows(used));
        if breaks_rules || frozen.contains(&id) {
            frozen.extend(claim.cited().chain([id]));
        }
    }
    frozen
}

/// Declares the derivation's new names above the claim, and replaces the proof. The statement is
/// printed anew if it was an outline, or if a parameter had to be renamed.
fn rewrite(
    claim: &Claim,
    proof: &Proof,
    derivation: &Derivation,
    source: &Source,
    names: &mut Names,
) -> [Edit; 2] {
    let is_renamed = names.unshadow(claim);
    let glossary = names.introduce(derivation, source);
    let (module, printer, goal) = (names.module, names.printer(), &proof.goal);
    let mut outlines = proof.steps.iter().filter(|step| step.method == Some(Method::Outline));
    let (start, statement) = match &claim.kind {
        ClaimKind::Implementation(procedure, _) if is_renamed => {
            let mut head = printer.text(|out| out.signature(procedure));
            let used = claim.using.iter().map(|&used| module.claims[used].name.to_string());
            head += &steps::listed(" using ", used, "");
            head += &steps::listed(" decreases ", steps::terms(&procedure.measure, printer), "");
            let contract = printer.text(|out| out.contract(procedure));
            let body = printer.command(&goal.judgement.command);
            (claim.span.end(), format!("{head} = {contract}\n  impl {body}\n"))
        }
        ClaimKind::Theorem(_) if outlines.any(|step| step.stated.span == goal.span) => {
            (goal.span.start(), printer.judgement(&goal.judgement) + "\n")
        }
        _ => {
            let before = source.text()[..proof.span.start()].trim_end_matches([' ', '\t']);
            (before.len(), if before.ends_with('\n') { "" } else { "\n" }.into())
        }
    };
    let rewritten = Span::new(start, proof.span.end());
    let steps = steps::numbered(derivation, names, source, rewritten);
    let above = comments::start_above(source, claim.declaration.start());
    [
        Edit::insert(above, glossary.declarations(printer)),
        Edit::replace(rewritten, format!("{statement}proof\n{steps}qed")),
    ]
}
