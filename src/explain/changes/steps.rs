//! Writes a plan into a proof: as lines of their own beside a labelled step, else as nested steps.

use super::plan::{Plan, PlannedBy};
use super::writer::Writer;
use crate::language::resolve::{Premise, WrittenId, WrittenStep};
use crate::text::Span;
use crate::trusted::kernel::Argument;
use crate::trusted::logic::{Judgement, Role};
use std::collections::BTreeSet;

/// New labelled steps, which are laid out like the `model`.
struct NewLines<'a> {
    model: &'a WrittenStep,
    model_label: Span,
    next_label: u64,
    lines: Vec<String>,
}

fn number(step: &WrittenStep) -> Option<u64> {
    step.label.as_ref()?.parse::<u32>().ok().map(u64::from)
}

impl Writer<'_, '_> {
    /// Gives the step the plan's rule and premises. Labels that are numbers in order stay in order.
    pub(super) fn prove(&mut self, id: WrittenId, plan: &Plan) {
        self.declare_constants(plan);
        let step = &self.draft.proof.steps[id];
        let Some(mut new) = self.lines_like(step) else {
            return self.replace(step.by, &self.nested(plan, &self.new_line(step.by.start())));
        };
        let labelled = self.draft.proof.steps.iter().filter(|step| step.label.is_some());
        let numbers: Option<Vec<u64>> = labelled.map(number).collect();
        let first_moved = number(step).filter(|_| numbers.is_some_and(|all| all.is_sorted()));
        new.next_label = first_moved.unwrap_or(new.next_label);
        let by = self.justification(plan, &mut |premise| self.cited(premise, &mut new));
        self.replace(step.by, &by);
        let (start, separator) = (new.model_label.start(), self.separator(new.model_label.start()));
        if !new.lines.is_empty() {
            self.insert(start, &(new.lines.join(&separator) + &separator));
            first_moved.into_iter().for_each(|first| self.renumber(first, new.lines.len() as u64));
        }
    }

    pub(super) fn append(&mut self, plan: &Plan) -> Option<()> {
        self.declare_constants(plan);
        let (source, last) = (self.draft.source, self.draft.proof.steps.last()?);
        let mut new = self.lines_like(last)?;
        self.cited(plan, &mut new);
        let separator = self.separator(new.model_label.start());
        // A `//` comment after the last step stays with that step.
        let rest = Span::new(last.by.end(), source.line(source.line_of(last.by.end())).end());
        let has_comment = source.slice(rest).trim_start().starts_with("//") && separator != " ";
        let end = if has_comment { rest.end() } else { rest.start() };
        self.insert(end, &format!("{separator}{}", new.lines.join(&separator)));
        Some(())
    }

    /// None if the step has no label.
    fn lines_like<'s>(&self, model: &'s WrittenStep) -> Option<NewLines<'s>> {
        let model_label = *self.syntax.labels.get(&model.stated.span)?;
        let largest = self.draft.proof.steps.iter().filter_map(number).max().unwrap_or(0);
        Some(NewLines { model, model_label, next_label: largest + 1, lines: Vec::new() })
    }

    fn judgement(&self, judgement: &Judgement) -> String {
        let [pre, post] = [&judgement.pre, &judgement.post].map(|side| self.names.assertion(side));
        self.draft.printer().judgement(&Judgement { pre, post, ..judgement.clone() })
    }

    /// What follows `by`. `new_premise` gives the text for a premise that is not in the proof yet.
    fn justification(&self, plan: &Plan, new_premise: &mut dyn FnMut(&Plan) -> String) -> String {
        let (method, argument, premises) = match &plan.by {
            PlannedBy::Cited(text) => return text.clone(),
            PlannedBy::Hole => return "?".into(),
            PlannedBy::Rule { method, argument, premises } => (method, argument, premises),
        };
        let mut text = self.draft.module.method_name(*method).to_owned();
        match argument {
            Some(Argument::Frame(frame)) => text += &format!("[{}]", self.term(frame.term())),
            Some(Argument::Variant(parts)) => {
                text += &format!("[{}]", self.names.listed(self.draft, parts))
            }
            None => {}
        }
        for (at, premise) in premises.iter().enumerate() {
            let written = match &premise.by {
                PlannedBy::Cited(text) => text.clone(),
                _ => new_premise(premise),
            };
            let after_comma = if written.starts_with('\n') { "," } else { ", " };
            text.extend([if at == 0 { "(" } else { after_comma }, &written]);
        }
        text + if premises.is_empty() { "" } else { ")" }
    }

    /// A premise that is still to be proved gets a line of its own, to be worked on.
    fn nested(&self, plan: &Plan, new_line: &str) -> String {
        let indented = format!("{new_line}  ");
        self.justification(plan, &mut |premise| {
            let is_open = premise.new_steps().iter().any(|step| matches!(step.by, PlannedBy::Hole));
            let (lead, by) =
                (if is_open { &*indented } else { "" }, self.nested(premise, &indented));
            format!("{lead}{} by {by}", self.judgement(&premise.judgement))
        })
    }

    /// Adds a line for each new step of the plan, and returns the last line's label.
    fn cited(&self, plan: &Plan, new: &mut NewLines) -> String {
        let by = self.justification(plan, &mut |premise| self.cited(premise, new));
        let (source, model, label) = (self.draft.source, new.model, new.next_label.to_string());
        let colon = source.slice(Span::new(new.model_label.end(), model.stated.span.start()));
        let step = format!("{label}{colon}{}", self.judgement(&plan.judgement));
        let before_rule = source.slice(Span::new(new.model_label.start(), model.by.start()));
        let width = match before_rule.contains('\n') {
            true => 0,
            false => before_rule.chars().count().saturating_sub("  by ".len()),
        };
        new.lines.push(format!("{step:width$}  by {by}"));
        new.next_label += 1;
        label
    }

    /// Raises each label from `first` on, where it stands and where it is cited.
    fn renumber(&mut self, first: u64, by: u64) {
        let (steps, labels) = (&self.draft.proof.steps, &self.syntax.labels);
        for step in steps {
            let own = labels.get(&step.stated.span).map(|label| (step, *label));
            let cited = step.premises.iter().filter_map(|premise| match *premise {
                Premise::Step(cited, span) => Some((&steps[cited], span)),
                _ => None,
            });
            for (labelled, span) in cited.chain(own) {
                if let Some(number) = number(labelled).filter(|&number| number >= first) {
                    self.replace(span, &(number + by).to_string());
                }
            }
        }
    }

    /// Declares the constants that the plan has made up for a variant's values.
    fn declare_constants(&mut self, plan: &Plan) {
        let steps = plan.new_steps();
        let variables = steps.iter().flat_map(|step| step.judgement.pre.formula.variables());
        let made_up = variables.filter(|x| x.role() == Role::Constant && !x.is_declared());
        let names: BTreeSet<String> = made_up.map(|x| x.name().to_string()).collect();
        if names.is_empty() {
            return;
        }
        // The lines of comment above the claim stay with it.
        let (source, mut start) = (self.draft.source, self.draft.claim.declaration.start());
        while source.text()[..start].ends_with('\n')
            && let above = source.line(source.line_of(start - 1))
            && source.slice(above).starts_with("//")
        {
            start = above.start();
        }
        self.insert(start, &format!("const {}: int\n", Vec::from_iter(names).join(", ")));
    }
}
