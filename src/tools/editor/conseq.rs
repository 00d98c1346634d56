//! Inserts a Conseq where two assertions do not match.

use super::actions::Action;
use super::document::Document;
use super::sketch::{Mismatch, Sketch, corrected};
use crate::language::print::Printer;
use crate::language::resolve::{Method, WrittenStep};
use crate::prove::{Origin, Step};
use crate::text::{Edit, Span};
use crate::trusted::kernel::Place;

impl Document {
    pub fn conseq_at(&self, sketch: &Sketch, selection: Span) -> Option<Action> {
        let Sketch { proof, derivation, .. } = sketch;
        if sketch.claim.attributes.no_fixes {
            return None;
        }
        let written = proof.steps.iter().zip(&derivation.written);
        let selected =
            written.filter(|(written, _)| written.stated.span.to(written.by).touches(selection));
        let mut repairs = selected
            .filter_map(|(written, &step)| {
                self.conseq_around(sketch, written, &derivation.steps[step])
            })
            .chain(
                derivation
                    .steps
                    .iter()
                    .filter_map(|step| self.assertion_in_outline(sketch, step, selection)),
            )
            .chain(self.closing_conseq(sketch, selection));
        let edits = repairs.next()?;
        let (before, after) = (sketch.objections(), self.objections_after(&edits, sketch)?);
        let is_better = after.misfits < before.misfits && after.forbidden <= before.forbidden;
        is_better.then(|| Action { title: "Insert the missing Conseq".into(), edits })
    }

    fn conseq_around(
        &self,
        sketch: &Sketch,
        written: &WrittenStep,
        step: &Step,
    ) -> Option<Vec<Edit>> {
        if matches!(written.method?, Method::Outline | Method::Auto) {
            return None;
        }
        let mismatches = sketch.mismatches(step)?;
        let mut edits = Vec::new();
        if let Some(fitting) = corrected(step.judgement(), [Place::Pre, Place::Post], &mismatches) {
            let bridge = sketch.bridge(&fitting, step.judgement()).name();
            edits.push(Edit::insert(
                written.by.start(),
                format!("{bridge}({} by ", self.print(&fitting)),
            ));
            edits.push(Edit::insert(written.by.end(), ")"));
        }
        for (at, (premise, judgement)) in
            written.premises.iter().zip(sketch.premises(step)).enumerate()
        {
            if let Some(fitting) =
                corrected(judgement, [Place::PremisePre(at), Place::PremisePost(at)], &mismatches)
            {
                let (bridge, cited) =
                    (sketch.bridge(judgement, &fitting).name(), self.source.slice(premise.span()));
                edits.push(Edit::replace(
                    premise.span(),
                    format!("{} by {bridge}({cited})", self.print(&fitting)),
                ));
            }
        }
        edits.sort_by_key(|edit| edit.span);
        (!edits.is_empty()).then_some(edits)
    }

    /// In an outline, Conseq is a second assertion.
    fn assertion_in_outline(
        &self,
        sketch: &Sketch,
        step: &Step,
        selection: Span,
    ) -> Option<Vec<Edit>> {
        let site = &step.site;
        if !matches!(site.origin, Origin::Outline(_)) {
            return None;
        }
        for Mismatch { place, expected } in sketch.mismatches(step)? {
            let found = match place {
                Place::Pre | Place::PremisePre(_) => site.pre,
                Place::Post => site.post,
                Place::PremisePost(at) => sketch.derivation.steps[step.premises[at]].site.post,
            };
            if found.touches(selection) || site.span.touches(selection) {
                let (expected, new_line) =
                    (Printer::new(&self.module).assertion(&expected), self.new_line(found));
                return Some(vec![match place {
                    Place::Post => Edit::insert(found.start(), expected + &new_line),
                    _ => Edit::insert(found.end(), new_line + &expected),
                }]);
            }
        }
        None
    }

    /// A last step that turns what is proved into what is to be proved.
    fn closing_conseq(&self, sketch: &Sketch, selection: Span) -> Option<Vec<Edit>> {
        let proof = sketch.proof;
        let last =
            proof.steps.last().filter(|last| last.stated.span.to(last.by).touches(selection))?;
        if sketch.ends_in_its_goal() {
            return None;
        }
        let is_free =
            |label: &String| proof.steps.iter().all(|step| step.label.as_deref() != Some(label));
        let label = (proof.steps.len() + 1..).map(|number| number.to_string()).find(is_free)?;
        let bridge = sketch.bridge(&last.stated.judgement, &proof.goal.judgement).name();
        let step = format!(
            "{label}: {} by {bridge}({})",
            self.print(&proof.goal.judgement),
            last.label.as_ref()?
        );
        Some(vec![Edit::insert(last.by.end(), self.new_line(last.stated.span) + &step)])
    }
}
