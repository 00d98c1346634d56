//! Writes a derivation as numbered steps.

use super::comments;
use super::names::Names;
use crate::language::notation::{self, is_entailment};
use crate::language::print::Printer;
use crate::language::resolve::Method;
use crate::prove::{Derivation, Reason, Step};
use crate::text::{Source, Span};
use crate::trusted::kernel::{Argument, Rule};
use crate::trusted::logic::{Kind, Loop, Map, Term};

/// Justifications line up, unless a judgement is longer than this.
const ALIGNED_WIDTH: usize = 90;

/// The items with commas, between `before` and `after`; nothing if there are no items.
pub fn listed(before: &str, items: impl IntoIterator<Item = String>, after: &str) -> String {
    let list = Vec::from_iter(items).join(", ");
    if list.is_empty() { list } else { [before, &list, after].concat() }
}

pub fn terms(terms: &[Term], printer: Printer) -> Vec<String> {
    terms.iter().map(|term| printer.term(term)).collect()
}

/// What stands in brackets after the rule's name. That includes a loop's variant, since loops are
/// printed without their annotations.
fn arguments(step: &Step, printer: Printer) -> Vec<String> {
    let is_total_loop = step.judgement().is_total()
        && matches!(step.method(), Some(Method::Rule(Rule::While) | Method::Do));
    match (step.argument(), notation::unit(&step.judgement().command).kind()) {
        (Some(Argument::Frame(frame)), _) => vec![printer.trace(frame)],
        (Some(Argument::Variant(variant)), _) => terms(variant, printer),
        (None, Kind::While(Loop { variant: Some((variant, _)), .. })) if is_total_loop => {
            terms(variant, printer)
        }
        (None, _) => Vec::new(),
    }
}

/// The steps, with the comments of the `rewritten` text among them.
pub fn numbered(
    derivation: &Derivation,
    names: &Names,
    source: &Source,
    rewritten: Span,
) -> String {
    let (module, printer) = (names.module, names.printer());
    let (mut labels, mut lines, mut spans) = (Map::default(), Vec::new(), Vec::new());
    for id in derivation.in_order() {
        let step = &derivation.steps[id];
        let by = match (&step.reason, step.method()) {
            (Reason::Cited(claim), _) => {
                labels.insert(id, module.claims[*claim].name.to_string());
                continue;
            }
            (Reason::Rule(Rule::Restate, _), _) => continue,
            (_, None) => "?".into(),
            // Lenient matching can have changed its two sides.
            _ if is_entailment(step.judgement()) => Method::Logic.name().into(),
            (_, Some(method)) => {
                let premises = step.premises.iter().filter_map(|premise| labels.get(premise));
                let arguments = listed("[", arguments(step, printer), "]");
                [module.method_name(method), &arguments, &listed("(", premises.cloned(), ")")]
                    .concat()
            }
        };
        lines.push((printer.judgement(step.judgement()), by));
        spans.push(step.site.span);
        labels.insert(id, lines.len().to_string());
    }
    let label_width = lines.len().to_string().len() + 1;
    let widths = lines.iter().map(|(judgement, _)| judgement.chars().count());
    let width = widths.filter(|width| *width <= ALIGNED_WIDTH).max().unwrap_or(0);
    let (comments, mut text) = (comments::above_steps(source, rewritten, &spans), String::new());
    for (at, (judgement, by)) in lines.iter().enumerate() {
        let label = format!("{}:", at + 1);
        text += &format!("{}  {label:<label_width$} {judgement:<width$}  by {by}\n", comments[at]);
    }
    text + &comments[lines.len()]
}
