//! One page that needs nothing else: the trees, and for each step a panel that the script shows on request.

use super::automaton::draw;
use super::{Drawing, Figure, Parts};
use crate::explain::{figure_for, side_condition};
use crate::language::print::Printer;
use crate::language::resolve::{ClaimKind, Method};
use crate::prove::{Derivation, Reason, Step, StepId, demands};
use crate::solve::{Answer, Failure};
use crate::text::Diagnostic;
use crate::trusted::kernel::{Demand, Fault, Status};
use crate::trusted::logic::{Map, Op, Shape, Term, Trace};
use crate::trusted::solver::{Condition, Goal};
use maud::{DOCTYPE, Markup, PreEscaped, html};

/// Browsers flatten elements that are nested much deeper than this many steps.
const TREE_DEPTH: usize = 40;
/// In a larger derivation, the proved subtrees start folded.
const UNFOLDED_STEPS: usize = 12;
/// How many states the automata of a page's traces may have together.
const DRAWN_STATES: usize = 2_000;
const NOTATION: [(&str, &str); 13] = [
    (" <==> ", " ⟺ "),
    (" ==> ", " ⟹ "),
    (" && ", " ∧ "),
    (" || ", " ∨ "),
    (" != ", " ≠ "),
    (" <= ", " ≤ "),
    (" >= ", " ≥ "),
    (" ~> ", " ⇝ "),
    (" () ", " ε "),
    ("!(", "¬("),
    (" !", " ¬"),
    ("(!", "(¬"),
    (" forall ", " ∀"),
];

fn notation(text: &str) -> String {
    NOTATION
        .iter()
        .fold(format!(" {text} "), |text, (plain, symbol)| text.replace(plain, symbol))
        .replace(" exists ", " ∃")
        .trim()
        .into()
}

fn words(status: Status) -> (&'static str, &'static str) {
    match status {
        Status::Proved => ("✓", "proved"),
        Status::Open => ("?", "open"),
        Status::Unknown => ("~", "unknown"),
        Status::Rejected => ("✗", "failed"),
    }
}

fn badge(status: Status) -> Markup {
    html! { span.badge.(words(status).1) { (words(status).0) " " (words(status).1) } }
}

struct Page<'a> {
    drawing: &'a Drawing<'a>,
    /// Each trace's automaton is on the page once, under this number.
    numbers: Map<Trace, Option<usize>>,
    automata: Vec<Markup>,
    drawn_states: usize,
}

/// One derivation, and what the names of its elements start with.
struct Tree<'a> {
    prefix: String,
    derivation: &'a Derivation,
    parts: Parts,
}

/// The derivations, and the templates that the script fills its panel from.
pub fn fragment(drawing: &Drawing) -> String {
    let mut page = Page { drawing, numbers: Map::default(), automata: Vec::new(), drawn_states: 0 };
    let figures: Vec<Markup> = drawing
        .figures
        .iter()
        .enumerate()
        .map(|(number, figure)| page.figure(number, figure))
        .collect();
    let fragment = html! {
        @for figure in figures { (figure) }
        @for (number, svg) in page.automata.iter().enumerate() { template id={ "automaton" (number) } { (svg) } }
    };
    fragment.into_string()
}

pub fn html(drawing: &Drawing) -> String {
    let abbreviations = drawing.abbreviations();
    let document = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (drawing.title) }
                style { (PreEscaped(include_str!("page.css"))) (PreEscaped(include_str!("tree.css"))) }
            }
            body {
                main {
                    h1 { (drawing.title) }
                    @if !abbreviations.is_empty() { (definitions("Abbreviations in the file", &abbreviations)) }
                    (PreEscaped(fragment(drawing)))
                }
                aside #panel aria-live="polite" aria-label="The selected step" tabindex="0" {
                    p { "Select a step to see its rule, its side conditions and its traces." }
                    p { "Keys: Tab and Enter; ↑ to a premise, ↓ to the conclusion, ← and → along the premises, F to fold." }
                }
                script { (PreEscaped(include_str!("page.js"))) }
            }
        }
    };
    document.into_string() + "\n"
}

fn definitions(title: &str, entries: &[(String, String)]) -> Markup {
    html! {
        details.definitions open[entries.len() <= 6] {
            summary { (title) }
            dl { @for (head, body) in entries { dt { (head) } dd { "= " (notation(body)) } } }
        }
    }
}

fn message(diagnostic: &Diagnostic) -> Markup {
    html! {
        div.message {
            p { strong { (diagnostic.headline) } }
            @for (_, label) in diagnostic.labels.iter().filter(|(_, label)| label.starts_with('`')) { p { (label) } }
            @if !diagnostic.notes.is_empty() { pre { (diagnostic.notes.join("\n")) } }
            @if let Some(help) = &diagnostic.help { p { "Help: " (help) } }
        }
    }
}

pub fn offending_words(step: &Step, printer: Printer) -> String {
    html! { @for fault in &step.faults { (offending_word(fault, printer)) } }.into_string()
}

/// Both sides of an inclusion as automata, if the fault is a word that only the left one has.
fn offending_word(fault: &Fault<Answer>, printer: Printer) -> Markup {
    let Fault::Unmet(_, _, Answer::Refuted(found)) = fault else { return html! {} };
    let Failure::Word { left, right, word } = &found.failure else { return html! {} };
    // Without a cycle, the left side says little more than the word.
    let is_cycle = |part: &Term| matches!(part.op(), Op::Star | Op::Plus | Op::Automaton(_));
    let has_cycles = !left.term().subterms(|_| true, is_cycle).is_empty();
    html! {
        @if let Some(picture) = draw(right, Some(word), printer) {
            figure {
                div.scroll { (picture.svg) }
                figcaption { "What is allowed in this state, and the word's way through it." }
            }
        }
        @if has_cycles && let Some(picture) = draw(left, Some(word), printer) {
            figure {
                div.scroll { (picture.svg) }
                figcaption { "The events that can have happened, and how they give the word." }
            }
        }
    }
}

impl Page<'_> {
    fn figure(&mut self, number: usize, figure: &Figure) -> Markup {
        let Figure { id, claim, outcome, remarks, glossary } = figure;
        let (derivation, mut depths) = (&outcome.derivation, Map::default());
        let parts = Parts::new(derivation, |step, is_cut| {
            let drawn =
                derivation.steps[step].premises.iter().copied().filter(|&premise| !is_cut(premise));
            let (deep, shallow): (Vec<StepId>, Vec<StepId>) =
                drawn.partition(|premise| depths[premise] >= TREE_DEPTH);
            depths
                .insert(step, 1 + shallow.iter().map(|premise| depths[premise]).max().unwrap_or(0));
            deep
        });
        let tree = Tree { prefix: format!("t{number}-"), derivation, parts };
        let entries: Vec<(String, String)> =
            glossary.entries.iter().map(|entry| (entry.head.clone(), entry.body.clone())).collect();
        let mut messages: Map<Option<StepId>, Vec<&Diagnostic>> = Map::default();
        remarks
            .iter()
            .for_each(|remark| messages.entry(remark.step).or_default().push(&remark.diagnostic));
        let about = |step| messages.get(&step).map_or(&[][..], Vec::as_slice);
        html! {
            section {
                h2 { (claim.keyword()) " " (claim.name) " " (badge(outcome.basis.status())) }
                @if let ClaimKind::Lemma(formula, ..) = &claim.kind { p.formula { (notation(&self.drawing.printer().term(formula))) } }
                @if let ClaimKind::Counterexample(found) = &claim.kind { @for line in self.drawing.refutation(found) { p.formula { (notation(&line)) } } }
                @if let Some(stated) = figure.underived() { p.formula { (notation(&self.drawing.printer().judgement(stated))) } }
                @if let Some(rule) = claim.own_rule() { pre.figure { (figure_for(self.drawing.module, Method::Own(*id), &rule.proof.goal.judgement)) } }
                @if !outcome.basis.axioms().is_empty() { p { "Axioms: " (Vec::from_iter(outcome.basis.axioms().iter().cloned()).join(", ")) } }
                @for diagnostic in about(None) { (message(diagnostic)) }
                @if !entries.is_empty() { (definitions("Names in this derivation", &entries)) }
                @for &root in tree.parts.roots.iter().rev() {
                    @if let Some(part) = tree.parts.numbers.get(&root) { h3 { "𝒟" sub { (part) } } }
                    @else if root != derivation.root { h3 { "Also checked" } }
                    div.scroll.tree { (self.step(&tree, root, true)) }
                }
                @for (index, step) in derivation.steps.iter_enumerated() {
                    template id={ (tree.prefix) (usize::from(index)) "-panel" } { (self.panel(derivation, step, about(Some(index)))) }
                }
            }
        }
    }

    fn step(&self, tree: &Tree, index: StepId, is_root: bool) -> Markup {
        let (step, printer) = (&tree.derivation.steps[index], self.drawing.printer());
        let ([pre, command, post], status) = (printer.parts(step.judgement()), step.own_status());
        let is_folded = !is_root
            && tree.derivation.steps.len() > UNFOLDED_STEPS
            && step.theorem.basis().status() == Status::Proved;
        html! {
            div.step.(words(status).1) {
                div.premises hidden[is_folded] {
                    @for &premise in &step.premises {
                        @match tree.parts.numbers.get(&premise) {
                            Some(part) => a href={ "#" (tree.prefix) (usize::from(premise)) } { "𝒟" sub { (part) } },
                            None => (self.step(tree, premise, false)),
                        }
                    }
                }
                button.judgement id={ (tree.prefix) (usize::from(index)) } aria-pressed="false"
                    data-from=(step.site.span.start()) data-to=(step.site.span.end()) {
                    span { (notation(&pre)) } " "
                    span.command { (notation(&command)) } " "
                    span { (notation(&post)) }
                }
                span.rule {
                    span.mark role="img" aria-label=(words(status).1) title=(words(status).1) { (words(status).0) }
                    @if matches!(step.reason, Reason::Hole) { "open" } @else { (self.drawing.rule_name(step)) }
                    @if !step.premises.is_empty() { button.fold aria-label="Premises" aria-expanded=(!is_folded) {} }
                }
            }
        }
    }

    fn panel(
        &mut self,
        derivation: &Derivation,
        step: &Step,
        diagnostics: &[&Diagnostic],
    ) -> Markup {
        let (judgement, line) =
            (step.judgement(), self.drawing.source.line_of(step.site.span.start()));
        html! {
            h2 { (self.drawing.rule_name(step)) " " (badge(step.own_status())) }
            p { @if let Some(label) = &step.label { "Step " (label) ", line " } @else { "Line " } (line) }
            p.formula { (notation(&self.drawing.printer().judgement(judgement))) }
            @for diagnostic in diagnostics { (message(diagnostic)) }
            (PreEscaped(offending_words(step, self.drawing.printer())))
            @match (&step.reason, step.method()) {
                (_, Some(method)) => { h3 { "The rule" } pre.figure { (figure_for(self.drawing.module, method, judgement)) } (self.conditions(derivation, step)) },
                (Reason::Assumed, _) => p { "A premise of the rule." },
                (Reason::Cited(_), _) => p { "An earlier theorem." },
                _ => {},
            }
            (self.trace("The trace before", &judgement.pre.trace))
            (self.trace("The trace after", &judgement.post.trace))
        }
    }

    fn conditions(&self, derivation: &Derivation, step: &Step) -> Markup {
        let Some(method) = step.method() else { return html! {} };
        let premises = derivation.premises_of(step);
        let is_trivial = |condition: &Condition| match &condition.goal {
            Goal::Formula(formula) => formula.is_true() || *formula == condition.assumption,
            Goal::Inclusion(left, right) => left == right,
        };
        let status = |condition: &Condition| {
            let fault = step
                .faults
                .iter()
                .find(|fault| matches!(fault, Fault::Unmet(_, unmet, _) if unmet == condition));
            fault.map_or(Status::Proved, Fault::status)
        };
        let demands =
            demands(self.drawing.module, method, step.argument(), &premises, step.judgement())
                .unwrap_or_default();
        let conditions = demands.iter().filter_map(|demand| {
            if let Demand::Holds(purpose, condition) = demand {
                Some((purpose, condition))
            } else {
                None
            }
        });
        let conditions: Vec<_> =
            conditions.filter(|(_, condition)| !is_trivial(condition)).collect();
        html! {
            h3 { "Side conditions" }
            @if conditions.is_empty() { p { "None that needs a check." } }
            @for (purpose, condition) in conditions {
                p { (badge(status(condition))) " " (notation(side_condition(method, *purpose, &condition.goal))) }
                p.formula { (notation(&self.drawing.printer().condition(condition))) }
            }
        }
    }

    fn trace(&mut self, title: &str, trace: &Trace) -> Markup {
        let is_guarded = |option: &Trace| option.guard().is_some();
        let options = Some(trace.options())
            .filter(|all| all.iter().any(is_guarded))
            .unwrap_or_else(|| vec![trace.clone()]);
        let printer = self.drawing.printer();
        html! {
            @if !trace.is_epsilon() {
                details.trace {
                    summary { (title) ", as an automaton" }
                    @for option in options.iter().take(20) {
                        @let body = if let Shape::Guard { trace, .. } = option.shape() { trace } else { option.clone() };
                        p.formula { (notation(&printer.trace(option))) }
                        @match self.automaton(body.resolve_guards(&mut |_| true)) {
                            Some(number) => div.scroll data-automaton={ "automaton" (number) } {},
                            None => p { "Too large to draw." },
                        }
                        @if !body.is_plain() { p { "This shows every guarded part as in force." } }
                    }
                }
            }
        }
    }

    fn automaton(&mut self, plain: Trace) -> Option<usize> {
        *self.numbers.entry(plain).or_insert_with_key(|plain| {
            if self.drawn_states > DRAWN_STATES {
                return None;
            }
            let picture = draw(plain, None, self.drawing.printer())?;
            self.drawn_states += picture.states;
            self.automata.push(picture.svg);
            Some(self.automata.len() - 1)
        })
    }
}
