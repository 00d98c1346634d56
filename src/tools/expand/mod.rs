//! Writes a file out again, with each Outline and Auto replaced by the numbered derivation that it stands for.

mod comments;
mod names;

pub use names::{Glossary, Names};

use crate::explain::Checked;
use crate::language::library::NUMBERS;
use crate::language::notation::{self, is_entailment};
use crate::language::print::Printer;
use crate::language::resolve::{Claim, ClaimId, ClaimKind, Method, Module, Proof};
use crate::prove::{Derivation, Reason, Step, StepId};
use crate::text::{Source, Span, Table};
use crate::trusted::kernel::{Argument, Rule};
use crate::trusted::logic::{Command, Kind, Loop, Map, Name, Set, Term};
use std::collections::BTreeSet;

/// Justifications line up, unless a judgement is longer than this.
const ALIGNED_WIDTH: usize = 90;

pub struct Expansion {
    pub text: String,
    /// The claims that keep their Outline or Auto, and why.
    pub kept: Vec<(String, &'static str)>,
}

fn is_generating(method: &Method) -> bool {
    matches!(method, Method::Outline | Method::Auto)
}

pub fn expand(checked: &Checked, source: &Source) -> Expansion {
    let (mut names, frozen) = (Names::new(&checked.module), frozen_claims(checked));
    let (mut edits, mut kept) = (Vec::new(), Vec::new());
    let mut methods: Table<ClaimId, BTreeSet<Method>> = Table::new();
    for (index, outcome) in checked.outcomes.iter_enumerated() {
        let claim = &checked.module.claims[index];
        let steps = claim.proof().map_or(&[][..], |proof| &proof.steps.raw);
        let mut used: BTreeSet<Method> = steps.iter().filter_map(|step| step.method).collect();
        let is_own = checked.module.is_own(index);
        match claim.proof().filter(|_| is_own && used.iter().any(is_generating)) {
            Some(_) if frozen.contains(&index) => {
                kept.push((claim.name.to_string(), "a proof breaks its `@rules`"))
            }
            Some(_) if let Some(reason) = obstacle(claim, &outcome.derivation, &checked.module) => {
                kept.push((claim.name.to_string(), reason));
            }
            Some(proof) => {
                edits.extend(rewrite(
                    claim,
                    proof,
                    &outcome.derivation,
                    checked,
                    source,
                    &mut names,
                ));
                used = outcome
                    .derivation
                    .steps
                    .iter()
                    .filter_map(Step::method)
                    .filter(|method| *method != Rule::Restate)
                    .collect();
            }
            None => {}
        }
        used.extend(claim.cited().flat_map(|cited| &methods[cited]));
        if let Some((allowed, span)) = claim.attributes.rules.as_ref().filter(|(allowed, _)| {
            is_own && allowed.iter().any(is_generating) && !frozen.contains(&index)
        }) {
            let allowed: BTreeSet<&Method> =
                allowed.iter().filter(|method| !is_generating(method)).chain(&used).collect();
            let kept = comments::within(source, *span)
                .map(|comment| format!("{}\n", source.slice(comment)));
            edits.push((Span::new(span.start(), span.start()), kept.collect()));
            edits.push((
                *span,
                format!(
                    "@rules({})",
                    allowed
                        .iter()
                        .map(|method| checked.module.method_name(**method))
                        .collect::<Vec<_>>()
                        .join(", ")
                ),
            ));
        }
        methods.push(used);
    }
    edits.sort_by_key(|(span, _)| *span);
    let (mut text, mut copied) = (String::new(), 0);
    for (span, replacement) in edits {
        text.extend([source.slice(Span::new(copied, span.start())), &replacement]);
        copied = span.end();
    }
    Expansion { text: text + &source.text()[copied..], kept }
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
        Some("its derivation needs a function of the library whose name the file hides")
    } else {
        None
    }
}

/// The claims that break their `@rules`, and all that they cite. Expanding one could change its result.
fn frozen_claims(Checked { module, outcomes, .. }: &Checked) -> Set<ClaimId> {
    let mut frozen = Set::default();
    for (index, outcome) in outcomes.iter_enumerated().rev() {
        let claim = &module.claims[index];
        let breaks_rules = outcome.methods.iter().any(|&method| !claim.attributes.allows(method));
        if breaks_rules || frozen.contains(&index) {
            frozen.insert(index);
            frozen.extend(claim.cited());
        }
    }
    frozen
}

fn rewrite(
    claim: &Claim,
    proof: &Proof,
    derivation: &Derivation,
    checked: &Checked,
    source: &Source,
    names: &mut Names,
) -> Vec<(Span, String)> {
    let is_renamed = matches!(&claim.kind, ClaimKind::Implementation(procedure, _) if names.unshadow(&procedure.parameters));
    let order = derivation.in_order();
    let (glossary, goal) = (names.introduce(derivation, &order, source), &proof.goal);
    let printer = names.printer();
    let is_outline = proof
        .steps
        .iter()
        .any(|step| step.method == Some(Method::Outline) && step.stated.span == goal.span);
    let (start, statement) = match &claim.kind {
        ClaimKind::Implementation(procedure, _) if is_renamed => {
            let used: Vec<&str> =
                claim.using.iter().map(|&used| &*checked.module.claims[used].name).collect();
            let using =
                if used.is_empty() { String::new() } else { format!(" using {}", used.join(", ")) };
            let contract = printer
                .command(&Command::new(Kind::Statement(procedure.contract.clone()), claim.span));
            let signature = printer.signature(procedure);
            let measure: Vec<String> =
                procedure.measure.iter().map(|part| printer.term(part)).collect();
            let decreases = if measure.is_empty() {
                String::new()
            } else {
                format!(" decreases {}", measure.join(", "))
            };
            let body = printer.command(&goal.judgement.command);
            (claim.span.end(), format!("{signature}{using}{decreases} = {contract}\n  impl {body}"))
        }
        ClaimKind::Theorem(_) if is_outline => {
            (goal.span.start(), printer.judgement(&goal.judgement))
        }
        _ => {
            (source.text()[..proof.span.start()].trim_end_matches([' ', '\t']).len(), String::new())
        }
    };
    let line_break =
        if statement.is_empty() && source.text()[..start].ends_with('\n') { "" } else { "\n" };
    let above = above_comments(source, claim.declaration.start());
    let rewritten = Span::new(start, proof.span.end());
    let steps = numbered(derivation, &order, checked, printer, |places| {
        comments::placed(source, rewritten, places)
    });
    vec![
        (Span::new(above, above), declarations(&glossary, printer)),
        (rewritten, format!("{statement}{line_break}proof\n{steps}qed")),
    ]
}

/// Where the comment lines that stand right above a declaration begin.
fn above_comments(source: &Source, start: usize) -> usize {
    let mut line = source.line_of(start);
    if source.line(line).start() != start {
        return start;
    }
    let is_comment = |text: &str| text.starts_with("//") && !text.contains("*/");
    while line > 1 && is_comment(source.slice(source.line(line - 1))) {
        line -= 1;
    }
    source.line(line).start()
}

fn declarations(Glossary { ghosts, constants, entries }: &Glossary, printer: Printer) -> String {
    let mut lines: Vec<String> =
        ghosts.chunks(8).map(|ghosts| format!("var {}", printer.typed(ghosts))).collect();
    if !ghosts.is_empty() {
        lines.insert(0, "// Ghost variables: earlier values, and the branches taken.".into());
    }
    if !constants.is_empty() {
        lines.push("// The values of variants before an iteration.".into());
        lines.extend(
            constants.chunks(8).map(|constants| format!("const {}", printer.typed(constants))),
        );
    }
    for entry in entries {
        lines.extend(entry.remark.iter().map(|remark| format!("// The trace {remark}.")));
        lines.push(format!("{} {} = {}", entry.keyword, entry.head, entry.body));
    }
    if lines.is_empty() { String::new() } else { lines.join("\n") + "\n\n" }
}

/// What stands in brackets after the rule's name. Loops are printed without annotations, so it has their variants.
fn argument(step: &Step, printer: Printer) -> String {
    let listed =
        |parts: &[Term]| parts.iter().map(|part| printer.term(part)).collect::<Vec<_>>().join(", ");
    let is_total_loop = step.judgement().is_total()
        && matches!(step.method(), Some(Method::Rule(Rule::While) | Method::Do));
    match (step.argument(), notation::unit(&step.judgement().command).kind()) {
        (Some(Argument::Frame(frame)), _) => format!("[{}]", printer.trace(frame)),
        (Some(Argument::Variant(variant)), _) => format!("[{}]", listed(variant)),
        (None, Kind::While(Loop { variant: Some((variant, _)), .. })) if is_total_loop => {
            format!("[{}]", listed(variant))
        }
        (None, _) => String::new(),
    }
}

fn numbered(
    derivation: &Derivation,
    order: &[StepId],
    checked: &Checked,
    printer: Printer,
    comments: impl FnOnce(&[Span]) -> Vec<String>,
) -> String {
    let (mut labels, mut lines, mut places) = (Map::default(), Vec::new(), Vec::new());
    for &index in order {
        let step = &derivation.steps[index];
        let premises: Vec<&str> = step
            .premises
            .iter()
            .filter_map(|premise| labels.get(premise))
            .map(String::as_str)
            .collect();
        let by = match &step.reason {
            Reason::Cited(claim) => {
                labels.insert(index, checked.module.claims[*claim].name.to_string());
                continue;
            }
            Reason::Rule(Rule::Restate, _) => continue,
            // Lenient matching can have given it other ends.
            _ if step.method().is_some() && is_entailment(step.judgement()) => {
                Method::Logic.name().into()
            }
            _ if let Some(method) = step.method() => {
                let cited = if premises.is_empty() {
                    String::new()
                } else {
                    format!("({})", premises.join(", "))
                };
                format!("{}{}{cited}", checked.module.method_name(method), argument(step, printer))
            }
            _ => "?".into(),
        };
        lines.push((printer.judgement(step.judgement()), by));
        places.push(step.site.span);
        labels.insert(index, lines.len().to_string());
    }
    let label_width = lines.len().to_string().len() + 1;
    let width = lines
        .iter()
        .map(|(judgement, _)| judgement.chars().count())
        .filter(|width| *width <= ALIGNED_WIDTH)
        .max()
        .unwrap_or(0);
    let (comments, mut text) = (comments(&places), String::new());
    for (at, (judgement, by)) in lines.iter().enumerate() {
        let label = format!("{}:", at + 1);
        text += &format!("{}  {label:<label_width$} {judgement:<width$}  by {by}\n", comments[at]);
    }
    text + &comments[lines.len()]
}
