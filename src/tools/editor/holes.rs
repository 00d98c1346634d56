//! Applies a rule to a hole. The rule is first tried with a `?` for each premise, which gives their goals.

use super::actions::Action;
use super::document::Document;
use super::sketch::{Sketch, corrected};
use crate::language::notation;
use crate::language::print::Printer;
use crate::language::resolve::{Meaning, Method};
use crate::prove::Step;
use crate::text::{Edit, Span};
use crate::trusted::kernel::{Place, Rule};
use crate::trusted::logic::{Judgement, Kind, Loop, Notation, Op, Role};
use std::collections::BTreeSet;

struct Candidate {
    method: Method,
    premises: usize,
}

/// What a rule makes of a goal, as text.
struct Application {
    /// If the rule does not conclude the goal itself: the rule that leads there, and what from.
    bridge: Option<(Method, String)>,
    premises: Vec<String>,
    /// The constants for a variant's values, if the file has none to spare.
    undeclared: BTreeSet<String>,
}

fn candidate(method: impl Into<Method>, premises: usize) -> Candidate {
    Candidate { method: method.into(), premises }
}

/// The built-in rules for the goal's kind of command.
fn rules_for_command(goal: &Judgement) -> Vec<Candidate> {
    let command = notation::unit(&goal.command);
    let branches = notation::branches(&command).map_or(0, |branches| branches.len());
    match (command.notation(), command.kind()) {
        (Notation::GuardedIf, _) => vec![candidate(Method::Alt, branches)],
        (Notation::GuardedDo, _) => vec![candidate(Method::Do, branches)],
        (_, Kind::Statement(_)) => {
            [Rule::Skip, Rule::Emit, Rule::Assign, Rule::Spec].map(|rule| candidate(rule, 0)).into()
        }
        (_, Kind::If(_)) => vec![candidate(Rule::If, 2)],
        (_, Kind::While(_)) if goal.post.trace.is_epsilon() => vec![candidate(Rule::While, 1)],
        (_, Kind::While(_)) => vec![candidate(Rule::While, 1), candidate(Rule::WhileStar, 1)],
        (_, Kind::Local(_)) => vec![candidate(Rule::Local, 1)],
        _ => vec![candidate(Rule::Seq, notation::units(&command).len())],
    }
}

/// The allowed rules that are worth trying, the most direct first.
fn candidates(sketch: &Sketch, goal: &Judgement) -> Vec<Candidate> {
    if notation::is_entailment(goal) {
        return vec![candidate(Method::Logic, 0)];
    }
    let (module, attributes) = (sketch.module, &sketch.claim.attributes);
    let mut rules = rules_for_command(goal);
    for symbol in module.visible() {
        if let Some(Meaning::Claim(id)) = symbol.meaning
            && let Some(rule) = module.claims[id].own_rule()
        {
            rules.push(candidate(Method::Own(id), rule.cited().count()));
        }
    }
    rules.push(candidate(Rule::Conseq, 1));
    if !attributes.allows(Rule::Conseq.into()) {
        rules.extend([candidate(Method::Strengthen, 1), candidate(Method::Weaken, 1)]);
    }
    rules.extend((!goal.post.trace.is_epsilon()).then(|| candidate(Rule::Frame, 1)));
    rules.push(candidate(Rule::Constancy, 1));
    rules.extend((*goal.post.formula.op() == Op::And).then(|| candidate(Rule::Conj, 2)));
    rules.extend((*goal.pre.formula.op() == Op::Or).then(|| candidate(Rule::Disj, 2)));
    rules.retain(|rule| attributes.allows(rule.method));
    rules
}

fn with_premises(rule: &str, premises: &[String]) -> String {
    if premises.is_empty() { rule.into() } else { format!("{rule}({})", premises.join(",")) }
}

impl Document {
    /// For the hole at the selection, or else the first on its line.
    pub fn rules_at(&self, sketch: &Sketch, selection: Span) -> Vec<Action> {
        let is_on_the_line = |hole: &&Step| self.line_at(hole.site.span).touches(selection);
        let at_selection = sketch.holes().find(|hole| hole.site.span.touches(selection));
        let Some(hole) = at_selection.or_else(|| sketch.holes().find(is_on_the_line)) else {
            return Vec::new();
        };
        candidates(sketch, hole.judgement())
            .iter()
            .filter_map(|candidate| self.apply(candidate, sketch, hole))
            .collect()
    }

    fn apply(&self, candidate: &Candidate, sketch: &Sketch, hole: &Step) -> Option<Action> {
        let (rule, span) = (self.module.method_name(candidate.method), hole.site.span);
        let head = format!(
            "{rule}{}",
            self.variant(candidate.method, sketch, hole.judgement()).unwrap_or_default()
        );
        let parent = sketch
            .proof
            .steps
            .iter()
            .find(|step| step.premises.iter().any(|premise| premise.span() == span));
        let is_under_conseq = parent.is_some_and(|step| {
            step.method == Some(Rule::Conseq.into()) && step.premises.len() == 1
        });
        if is_under_conseq && candidate.method == Rule::Conseq {
            return None;
        }
        let opening = if parent.is_some() {
            format!("{} by ", self.print(hole.judgement()))
        } else {
            String::new()
        };
        let application = self.try_rule(candidate, &head, span, &opening)?;
        let new_line = self.new_line(span);
        let step = |indent: &str| {
            let premises = application
                .premises
                .iter()
                .map(|premise| format!("{new_line}{indent}{premise} by ?"));
            with_premises(&head, &premises.collect::<Vec<_>>())
        };
        let (title, text) = match &application.bridge {
            None => (format!("Apply {rule}"), opening + &step("  ")),
            Some((_, fitting)) if is_under_conseq => {
                (format!("Apply {rule}"), format!("{fitting} by {}", step("  ")))
            }
            Some((bridge, fitting)) => (
                format!("Apply {rule}, with {}", bridge.name()),
                format!("{opening}{}({new_line}  {fitting} by {})", bridge.name(), step("    ")),
            ),
        };
        let mut edits = Vec::new();
        if !application.undeclared.is_empty() {
            let names = Vec::from_iter(application.undeclared).join(", ");
            edits.push(Edit::insert(
                self.before_comments(sketch.claim.declaration),
                format!("const {names}: int\n"),
            ));
        }
        edits.push(Edit::replace(span, text));
        let (before, after) = (sketch.objections(), self.objections_after(&edits, sketch)?);
        (after.misfits <= before.misfits && after.forbidden <= before.forbidden)
            .then_some(Action { title, edits })
    }

    /// The `[e]` for a total loop. A printed loop has no `decreases`, so it is taken from the claim's own command.
    fn variant(&self, method: Method, sketch: &Sketch, goal: &Judgement) -> Option<String> {
        if !goal.is_total() || !matches!(method, Method::Rule(Rule::While) | Method::Do) {
            return None;
        }
        let wanted = notation::unit(&goal.command);
        for command in
            [&wanted].into_iter().chain(sketch.proof.goal.judgement.command.subcommands())
        {
            if let Kind::While(Loop { variant: Some((parts, _)), .. }) = command.kind()
                && command.matches(&wanted)
            {
                let parts: Vec<String> =
                    parts.iter().map(|part| Printer::new(&self.module).term(part)).collect();
                return Some(format!("[{}]", parts.join(", ")));
            }
        }
        None
    }

    fn try_rule(
        &self,
        candidate: &Candidate,
        head: &str,
        hole: Span,
        opening: &str,
    ) -> Option<Application> {
        let by = with_premises(head, &vec!["?".to_owned(); candidate.premises]);
        let trial = self.after(&[Edit::replace(hole, format!("{opening}{by}"))])?;
        let start = hole.start() + opening.len();
        let sketch = trial.sketches(Span::new(start, start)).next()?;
        let written = sketch.proof.steps.position(|step| step.by.start() == start)?;
        let step = &sketch.derivation.steps[sketch.derivation.written[written]];
        let (goal, premises) = (step.judgement(), sketch.premises(step));
        let fitting = corrected(goal, [Place::Pre, Place::Post], &sketch.mismatches(step)?);
        // These fit any command, so they are offered only where they take something away.
        if matches!(
            candidate.method,
            Method::Rule(Rule::Frame | Rule::Constancy | Rule::Conj | Rule::Disj)
        ) {
            let is_the_goal = |premise: &&Judgement| {
                premise.pre.matches(&goal.pre) && premise.post.matches(&goal.post)
            };
            if fitting.is_some() || premises.iter().any(is_the_goal) {
                return None;
            }
        }
        let variables = premises.iter().flat_map(|premise| premise.pre.formula.variables());
        let undeclared = variables.filter(|x| x.role() == Role::Constant && !x.is_declared());
        Some(Application {
            bridge: fitting.map(|fitting| (sketch.bridge(&fitting, goal), trial.print(&fitting))),
            undeclared: undeclared.map(|constant| constant.name().to_string()).collect(),
            premises: premises.into_iter().map(|premise| trial.print(premise)).collect(),
        })
    }

    /// Where to put a declaration so that it does not part this one from the lines of comment above it.
    fn before_comments(&self, declaration: Span) -> usize {
        let mut start = declaration.start();
        while let Some(above) = self.source.text()[..start].strip_suffix('\n') {
            let line = self.line_at(Span::new(above.len(), above.len()));
            if !self.source.slice(line).starts_with("//") {
                break;
            }
            start = line.start();
        }
        start
    }
}
