//! Derivations as one HTML page that needs no other file. For each step it has a hidden panel,
//! which `page.js` shows when the step is selected.

use super::automaton::draw;
use super::{Abbreviations, Drawing, Forest, Section};
use crate::explain::{figure_for, side_condition};
use crate::language::print::{Category, Pieces, Printer};
use crate::language::resolve::Method;
use crate::prove::{Derivation, Reason, Step, StepId, demands};
use crate::solve::{Answer, Failure};
use crate::text::Diagnostic;
use crate::trusted::kernel::{Demand, Fault, Status};
use crate::trusted::logic::{Map, Op, Shape, Term, Trace};
use crate::trusted::solver::Goal;
use maud::{DOCTYPE, Markup, PreEscaped, Render, html};

/// Browsers flatten elements that are nested much deeper than this many steps.
const TREE_DEPTH: usize = 40;
/// In a larger derivation, the proved subtrees start folded.
const UNFOLDED_STEPS: usize = 12;
/// How many states the automata of a page's traces may have together.
const DRAWN_STATES: usize = 2_000;
const STYLE: &str = concat!(include_str!("page.css"), include_str!("tree.css"));

/// A symbol of hoarex, with any spaces around it, in mathematical notation.
fn symbol(written: &str) -> String {
    let plain = written.trim();
    let symbol = match plain {
        "forall" => return "∀".into(),
        "exists" => return "∃".into(),
        "<==>" => "⟺",
        "==>" => "⟹",
        "&&" => "∧",
        "||" => "∨",
        "!" => "¬",
        "!=" => "≠",
        "<=" => "≤",
        ">=" => "≥",
        "~>" => "⇝",
        "()" => "ε",
        _ => plain,
    };
    written.replacen(plain, symbol, 1)
}

impl Render for Pieces {
    fn render(&self) -> Markup {
        html! {
            @for (category, text) in self.iter() {
                @if category == Category::Symbol { (symbol(text)) } @else { (text) }
            }
        }
    }
}

fn sign_and_word(status: Status) -> (&'static str, &'static str) {
    match status {
        Status::Proved => ("✓", "proved"),
        Status::Open => ("?", "open"),
        Status::Unknown => ("~", "unknown"),
        Status::Rejected => ("✗", "failed"),
    }
}

fn badge(status: Status) -> Markup {
    let (sign, word) = sign_and_word(status);
    html! { span.badge.(word) { (sign) " " (word) } }
}

struct HtmlPage<'a> {
    drawing: &'a Drawing<'a>,
    printer: Printer<'a>,
    /// Each trace's automaton is on the page once, at this index of `automata`.
    numbers: Map<Trace, Option<usize>>,
    automata: Vec<Markup>,
    drawn_states: usize,
}

/// The trees of one section.
struct Trees<'a> {
    section: usize,
    derivation: &'a Derivation,
    forest: Forest,
}

impl Trees<'_> {
    fn element_id(&self, step: StepId) -> String {
        format!("t{}-{}", self.section, usize::from(step))
    }
}

/// The derivations, and the templates that the script fills its panel from.
pub fn fragment(drawing: &Drawing) -> String {
    let (numbers, automata, drawn_states) = Default::default();
    let mut page =
        HtmlPage { drawing, printer: drawing.printer(), numbers, automata, drawn_states };
    let fragment = html! {
        @for (number, section) in drawing.sections.iter().enumerate() {
            (page.section(number, section))
        }
        @for (number, svg) in page.automata.iter().enumerate() {
            template id={ "automaton" (number) } { (svg) }
        }
    };
    fragment.into_string()
}

pub fn html(drawing: &Drawing) -> String {
    let document = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (drawing.title) }
                style { (PreEscaped(STYLE)) }
            }
            body {
                main {
                    h1 { (drawing.title) }
                    (abbreviations("Abbreviations in the file", &drawing.abbreviations()))
                    (PreEscaped(fragment(drawing)))
                }
                aside #panel aria-live="polite" aria-label="The selected step" tabindex="0" {
                    p { "Select a step to see its rule, its side conditions and its traces." }
                    p {
                        "Keys: Tab and Enter; ↑ to a premise, ↓ to the conclusion, \
                         ← and → along the premises, F to fold."
                    }
                }
                script { (PreEscaped(include_str!("page.js"))) }
            }
        }
    };
    document.into_string() + "\n"
}

fn abbreviations(title: &str, entries: &Abbreviations) -> Markup {
    html! {
        @if !entries.is_empty() {
            details.definitions open[entries.len() <= 6] {
                summary { (title) }
                dl { @for (head, body) in entries { dt { (head) } dd { "= " (body) } } }
            }
        }
    }
}

fn messages(diagnostics: Option<&Vec<&Diagnostic>>) -> Markup {
    html! {
        @for Diagnostic { headline, labels, notes, help, .. } in diagnostics.into_iter().flatten() {
            div.message {
                p { strong { (headline) } }
                // Other labels make sense only beside the source.
                @for (_, label) in labels { @if label.starts_with('`') { p { (label) } } }
                @if !notes.is_empty() { pre { (notes.join("\n")) } }
                @if let Some(help) = help { p { "Help: " (help) } }
            }
        }
    }
}

/// For each inclusion of the step that some word refutes: both sides as automata, with the word.
pub fn offending_words(step: &Step, printer: Printer) -> String {
    let is_cycle = |part: &Term| matches!(part.op(), Op::Star | Op::Plus | Op::Automaton(_));
    let figure = |trace, word, caption: &str| {
        html! {
            @if let Some(picture) = draw(trace, Some(word), printer) {
                figure { div.scroll { (picture.svg) } figcaption { (caption) } }
            }
        }
    };
    let allowed = "What is allowed in this state, and the word's way through it.";
    let happened = "The events that can have happened, and how they give the word.";
    let figures = html! {
        @for fault in &step.faults {
            @if let Fault::Unmet(_, _, Answer::Refuted(found)) = fault
                && let Failure::Word { left, right, word } = &found.failure
            {
                (figure(right, word, allowed))
                // Without a cycle, the left side says little more than the word.
                @if !left.term().subterms(|_| true, is_cycle).is_empty() {
                    (figure(left, word, happened))
                }
            }
        }
    };
    figures.into_string()
}

impl HtmlPage<'_> {
    fn section(&mut self, number: usize, section: &Section) -> Markup {
        let Section { id, claim, outcome, remarks, .. } = section;
        let (derivation, mut depths) = (&outcome.derivation, Map::default());
        let forest = Forest::new(derivation, |step, drawn| {
            let (deep, shallow): (Vec<_>, Vec<_>) =
                drawn.into_iter().partition(|premise| depths[premise] >= TREE_DEPTH);
            let deepest = shallow.iter().map(|premise| depths[premise]).max();
            depths.insert(step, 1 + deepest.unwrap_or(0));
            deep
        });
        let trees = Trees { section: number, derivation, forest };
        let mut by_step: Map<_, Vec<_>> = Map::default();
        for remark in *remarks {
            by_step.entry(remark.step).or_default().push(&remark.diagnostic);
        }
        let axioms = Vec::from_iter(outcome.verdict.axioms().iter().cloned());
        html! {
            section {
                h2 { (claim.keyword()) " " (claim.name) " " (badge(outcome.verdict.status())) }
                @for line in self.drawing.statement(section) { p.formula { (line) } }
                @if let Some(rule) = claim.own_rule() {
                    @let conclusion = &rule.proof.goal.judgement;
                    pre.figure { (figure_for(self.drawing.module, Method::Own(*id), conclusion)) }
                }
                @if !axioms.is_empty() { p { "Axioms: " (axioms.join(", ")) } }
                (messages(by_step.get(&None)))
                (abbreviations("Names in this derivation", &section.abbreviations))
                @for &root in trees.forest.roots.iter().rev() {
                    @if let Some(number) = trees.forest.numbers.get(&root) {
                        h3 { "𝒟" sub { (number) } }
                    } @else if root != derivation.root {
                        h3 { "Also checked" }
                    }
                    div.scroll.tree { (self.step(&trees, root, true)) }
                }
                @for (id, step) in derivation.steps.iter_enumerated() {
                    template id={ (trees.element_id(id)) "-panel" } {
                        (self.panel(derivation, step, messages(by_step.get(&Some(id)))))
                    }
                }
            }
        }
    }

    fn step(&self, trees: &Trees, id: StepId, is_root: bool) -> Markup {
        let step = &trees.derivation.steps[id];
        let [pre, command, post] = self.printer.parts(step.judgement());
        let (sign, status) = sign_and_word(step.own_status());
        let is_folded = !is_root
            && trees.derivation.steps.len() > UNFOLDED_STEPS
            && step.theorem.basis().status() == Status::Proved;
        let is_hole = matches!(step.reason, Reason::Hole);
        html! {
            div.step.(status) {
                div.premises hidden[is_folded] {
                    @for &premise in &step.premises {
                        @if let Some(number) = trees.forest.numbers.get(&premise) {
                            a href={ "#" (trees.element_id(premise)) } { "𝒟" sub { (number) } }
                        } @else {
                            (self.step(trees, premise, false))
                        }
                    }
                }
                button.judgement id=(trees.element_id(id)) aria-pressed="false"
                    data-from=(step.site.span.start()) data-to=(step.site.span.end()) {
                    span { (pre) } " " span.command { (command) } " " span { (post) }
                }
                span.rule {
                    span.mark role="img" aria-label=(status) title=(status) { (sign) }
                    @if is_hole { "open" } @else { (self.drawing.rule_name(step)) }
                    @if !step.premises.is_empty() {
                        button.fold aria-label="Premises" aria-expanded=(!is_folded) {}
                    }
                }
            }
        }
    }

    fn panel(&mut self, derivation: &Derivation, step: &Step, messages: Markup) -> Markup {
        let judgement = step.judgement();
        html! {
            h2 { (self.drawing.rule_name(step)) " " (badge(step.own_status())) }
            p {
                @if let Some(label) = &step.label { "Step " (label) ", line " } @else { "Line " }
                (self.drawing.source.line_of(step.site.span.start()))
            }
            p.formula { (self.printer.pieces(|out| out.judgement(judgement))) }
            (messages)
            (PreEscaped(offending_words(step, self.printer)))
            @match (&step.reason, step.method()) {
                (_, Some(method)) => {
                    h3 { "The rule" }
                    pre.figure { (figure_for(self.drawing.module, method, judgement)) }
                    h3 { "Side conditions" }
                    (self.conditions(derivation, step, method))
                },
                (Reason::Assumed, _) => p { "A premise of the rule." },
                (Reason::Cited(_), _) => p { "An earlier theorem." },
                _ => {},
            }
            (self.trace("The trace before", &judgement.pre.trace))
            (self.trace("The trace after", &judgement.post.trace))
        }
    }

    /// The step's side conditions, without those that are trivial.
    fn conditions(&self, derivation: &Derivation, step: &Step, method: Method) -> Markup {
        let (module, premises) = (self.drawing.module, derivation.premises_of(step));
        let demands = demands(module, method, step.argument(), &premises, step.judgement());
        let mut shown = Vec::new();
        for demand in demands.unwrap_or_default() {
            let Demand::Holds(purpose, condition) = demand else { continue };
            match &condition.goal {
                Goal::Formula(goal) if goal.is_true() || *goal == condition.assumption => continue,
                Goal::Inclusion(left, right) if left == right => continue,
                _ => {}
            }
            let mut faults = step.faults.iter();
            let fault = faults
                .find(|fault| matches!(fault, Fault::Unmet(_, unmet, _) if *unmet == condition));
            let as_in_figure = side_condition(method, purpose, &condition.goal);
            shown.push(html! {
                p {
                    (badge(fault.map_or(Status::Proved, Fault::status))) " "
                    @for word in as_in_figure.split_inclusive(' ') { (symbol(word)) }
                }
                p.formula { (self.printer.pieces(|out| out.condition(&condition))) }
            });
        }
        html! {
            @if shown.is_empty() { p { "None that needs a check." } }
            @for condition in shown { (condition) }
        }
    }

    /// The trace as an automaton, or each of its guarded options as one.
    fn trace(&mut self, title: &str, trace: &Trace) -> Markup {
        let mut options = trace.options();
        if options.iter().all(|option| option.guard().is_none()) {
            options = vec![trace.clone()];
        }
        html! {
            @if !trace.is_epsilon() {
                details.trace {
                    summary { (title) ", as an automaton" }
                    @for option in options.iter().take(20) {
                        @let body = match option.shape() {
                            Shape::Guard { trace, .. } => trace,
                            _ => option.clone(),
                        };
                        p.formula { (self.printer.pieces(|out| out.whole_term(option.term()))) }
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
            let picture = draw(plain, None, self.printer)?;
            self.drawn_states += picture.states;
            self.automata.push(picture.svg);
            Some(self.automata.len() - 1)
        })
    }
}
