//! Writes a plan into a proof: as lines of their own where the proof has labels, and else as nested steps.

use super::draft::Draft;
use super::plan::{Plan, Reason};
use crate::language::resolve::{Premise, WrittenId, WrittenStep};
use crate::text::{Edit, Span};

/// New steps, as they are gathered.
struct Lines<'a> {
    draft: Draft<'a>,
    /// The step whose look they take.
    model: &'a WrittenStep,
    next_label: u64,
    lines: Vec<String>,
}

fn number(step: &WrittenStep) -> Option<u64> {
    step.label.as_ref()?.parse::<u32>().ok().map(u64::from)
}

fn label_span(draft: Draft, step: &WrittenStep) -> Option<Span> {
    let label = step.label.as_deref()?;
    let start = draft.source.text().get(..step.stated.span.start())?.rfind(label)?;
    Some(Span::new(start, start + label.len()))
}

fn unused_number(draft: Draft) -> u64 {
    draft.proof.steps.iter().filter_map(number).max().map_or(1, |largest| largest + 1)
}

fn justification(rule: &str, premises: Vec<String>) -> String {
    if premises.is_empty() { rule.into() } else { format!("{rule}({})", premises.join(", ")) }
}

fn nested(draft: Draft, plan: &Plan) -> String {
    let premise = |plan: &Plan| match &plan.reason {
        Reason::Cited(text) => text.clone(),
        Reason::New { .. } => {
            format!("{} by {}", draft.printer().judgement(&plan.judgement), nested(draft, plan))
        }
    };
    match &plan.reason {
        Reason::Cited(text) => text.clone(),
        Reason::New { rule, premises } => {
            justification(rule, premises.iter().map(premise).collect())
        }
    }
}

impl Lines<'_> {
    /// What follows `by`. The premises that are new become lines.
    fn justify(&mut self, plan: &Plan) -> String {
        match &plan.reason {
            Reason::Cited(text) => text.clone(),
            Reason::New { rule, premises } => {
                justification(rule, premises.iter().map(|plan| self.cite(plan)).collect())
            }
        }
    }

    fn cite(&mut self, plan: &Plan) -> String {
        let by = self.justify(plan);
        if matches!(plan.reason, Reason::Cited(_)) {
            return by;
        }
        let (source, label) = (self.draft.source, self.next_label.to_string());
        let model = label_span(self.draft, self.model).unwrap_or_default();
        let colon = source.slice(Span::new(model.end(), self.model.stated.span.start()));
        let step = format!("{label}{colon}{}", self.draft.printer().judgement(&plan.judgement));
        let before_by = source.slice(Span::new(model.start(), self.model.by.start()));
        let width = if before_by.contains('\n') {
            0
        } else {
            before_by.chars().count().saturating_sub("  by ".len())
        };
        self.lines.push(format!("{step:width$}  by {by}"));
        self.next_label += 1;
        label
    }
}

/// Gives the step the plan's rule and premises. If the labels are numbers in order, they stay so.
pub fn in_place_of(draft: Draft, id: WrittenId, plan: &Plan) -> Vec<Edit> {
    let model = &draft.proof.steps[id];
    let Some(label) = label_span(draft, model) else {
        return vec![Edit::replace(model.by, nested(draft, plan))];
    };
    let numbers: Vec<Option<u64>> =
        draft.proof.steps.iter().filter(|step| step.label.is_some()).map(number).collect();
    let own = number(model).filter(|_| numbers.is_sorted() && !numbers.contains(&None));
    let mut lines = Lines {
        draft,
        model,
        next_label: own.unwrap_or_else(|| unused_number(draft)),
        lines: Vec::new(),
    };
    let mut edits = vec![Edit::replace(model.by, lines.justify(plan))];
    let separator = draft.separator(label.start());
    edits.extend(
        lines.lines.iter().map(|line| Edit::insert(label.start(), format!("{line}{separator}"))),
    );
    if let (Some(own), false) = (own, lines.lines.is_empty()) {
        edits.extend(renumbered(draft, own, lines.lines.len() as u64));
    }
    edits
}

/// Raises each label from `first` on, where it stands and where it is cited.
fn renumbered(draft: Draft, first: u64, by: u64) -> Vec<Edit> {
    let raised = |step: &WrittenStep, span: Span| {
        number(step)
            .filter(|&number| number >= first)
            .map(|number| Edit::replace(span, (number + by).to_string()))
    };
    let mut edits = Vec::new();
    for step in &draft.proof.steps {
        edits.extend(label_span(draft, step).and_then(|span| raised(step, span)));
        for premise in &step.premises {
            if let Premise::Step(cited, span) = *premise {
                edits.extend(raised(&draft.proof.steps[cited], span));
            }
        }
    }
    edits
}

/// Adds the plan's steps after the last one.
pub fn appended(draft: Draft, plan: &Plan) -> Vec<Edit> {
    let Some(model) = draft.proof.steps.last() else { return Vec::new() };
    let Some(label) = label_span(draft, model) else { return Vec::new() };
    let mut lines = Lines { draft, model, next_label: unused_number(draft), lines: Vec::new() };
    lines.cite(plan);
    let separator = draft.separator(label.start());
    let line_end = draft.source.line(draft.source.line_of(model.by.end())).end();
    let end = if line_end < draft.proof.span.end() { line_end } else { model.by.end() };
    lines.lines.iter().map(|line| Edit::insert(end, format!("{separator}{line}"))).collect()
}
