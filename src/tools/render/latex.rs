//! Derivations as `ebproof` trees. A tree that would not fit on the page is cut into named parts.

use super::math::{self, Tex};
use super::{Abbreviations, Drawing, Forest, Section};
use crate::language::print::{Category, Piece};
use crate::language::resolve::OwnRule;
use crate::prove::{Derivation, Step, StepId};
use crate::trusted::kernel::Status;
use crate::trusted::logic::{Judgement, Map};

const PREAMBLE: &str = r"\documentclass[a4paper]{article}
\usepackage[margin=18mm]{geometry}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{amsmath,amssymb,ebproof}
\setlength{\parindent}{0pt}
\begin{document}
\raggedright
";
const END_OF_TREE: &str = "\\end{prooftree}\n\\]\\smallskip";

// Widths are in points. A fragment fits the text of a standard article.
const DOCUMENT_WIDTH: f64 = 490.0;
const FRAGMENT_WIDTH: f64 = 340.0;
/// For the `D12 =` before a tree.
const NAME_WIDTH: f64 = 42.0;
const PREMISE_GAP: f64 = 15.0;
/// For a `D12` among premises, with its gap.
const NAMED_PREMISE_WIDTH: f64 = 43.0;
const LABEL_CHARACTERS: usize = 16;
const TREE_LINES: usize = 22;
/// A step with more premises lists them all by name.
const PREMISES_IN_A_ROW: usize = 4;
const LISTED_PREMISES: usize = 60;

/// A step's own text, and the size of the tree that ends in it.
struct MeasuredStep {
    conclusion: Tex,
    label: String,
    width: f64,
    lines: usize,
}

struct LatexPage<'a> {
    drawing: &'a Drawing<'a>,
    out: String,
    width: f64,
    /// Those of the derivation that is being written.
    measured: Map<StepId, MeasuredStep>,
}

pub fn latex(drawing: &Drawing, is_fragment: bool) -> String {
    let width = if is_fragment { FRAGMENT_WIDTH } else { DOCUMENT_WIDTH };
    let mut page = LatexPage { drawing, out: String::new(), width, measured: Map::default() };
    if is_fragment {
        page.line(r"% Needs \usepackage{amsmath,amssymb,ebproof}");
    } else {
        page.line(format!(r"{PREAMBLE}\section*{{{}}}", breakable(drawing.title)));
        page.abbreviations(&drawing.abbreviations());
    }
    for section @ Section { claim, outcome, .. } in &drawing.sections {
        let (keyword, status) = (claim.keyword(), outcome.verdict.status().name());
        page.line(if is_fragment {
            format!("\n% {keyword} {}: {status}", math::text(&claim.name).code)
        } else {
            format!(
                "\n\\subsection*{{{keyword} {} \\textmd{{({status})}}}}",
                breakable(&claim.name)
            )
        });
        page.section(section);
    }
    page.out + if is_fragment { "" } else { "\\end{document}\n" }
}

fn breakable(name: &str) -> String {
    let chunks: Vec<String> = math::chunks(name, 16).into_iter().map(|tex| tex.code).collect();
    chunks.join(r"\allowbreak{}")
}

fn tree_name(forest: &Forest, root: &StepId) -> Option<String> {
    Some(format!(r"\mathcal{{D}}_{{{}}}", forest.numbers.get(root)?))
}

impl LatexPage<'_> {
    fn line(&mut self, text: impl AsRef<str>) {
        self.out.extend([text.as_ref(), "\n"]);
    }

    fn formula<'p>(&mut self, pieces: impl Iterator<Item = Piece<'p>>) {
        let mut indent = "";
        for line in math::lines(pieces, self.width - 20.0) {
            self.line(format!(r"\noindent${indent}{}$\par", line.code));
            indent = r"\qquad ";
        }
    }

    fn abbreviations(&mut self, abbreviations: &Abbreviations) {
        for (head, body) in abbreviations {
            self.formula(head.iter().chain([(Category::Symbol, " ≡ ")]).chain(body.iter()));
        }
    }

    fn section(&mut self, section: &Section) {
        let Section { claim, outcome, .. } = section;
        // A fragment names the axioms too, since the tree alone would claim too much.
        let axioms: Vec<String> =
            outcome.verdict.axioms().iter().map(|name| breakable(name)).collect();
        if !axioms.is_empty() {
            let noun = if axioms.len() == 1 { "axiom" } else { "axioms" };
            let names = axioms.join(", ");
            self.line(format!(r"\noindent Assuming the {noun} \textit{{{names}}}.\par"));
        }
        let statement = self.drawing.statement(section);
        if !statement.is_empty() {
            return statement.iter().for_each(|line| self.formula(line.iter()));
        }
        if let Some(rule) = claim.own_rule() {
            self.rule(&claim.name, rule);
        }
        self.abbreviations(&section.abbreviations);
        let derivation = &outcome.derivation;
        let forest =
            Forest::new(derivation, |id, drawn| self.fit(id, &derivation.steps[id], drawn));
        for root in &forest.roots {
            let name = tree_name(&forest, root).map_or(String::new(), |name| name + " =");
            self.line(format!("\\[{name}\n\\begin{{prooftree}}"));
            self.tree(derivation, &forest, *root);
            self.line(END_OF_TREE);
        }
    }

    /// The rule as one step, with its premises one above the other.
    fn rule(&mut self, name: &str, rule: &OwnRule) {
        let spell = |judgement| self.judgement(judgement, self.width - 2.0 * NAME_WIDTH);
        let premises: Vec<Tex> =
            rule.premises.iter().map(|premise| spell(&premise.stated.judgement)).collect();
        let above = if premises.is_empty() { String::new() } else { math::stacked(premises).code };
        let (below, name) = (spell(&rule.proof.goal.judgement).code, math::text(name).code);
        self.line("\\[\n\\begin{prooftree}");
        self.hypothesis(&above);
        self.line(format!(r"  \infer1[{{\textsc{{{name}}}}}]{{{{{below}}}}}"));
        self.line(END_OF_TREE);
    }

    fn hypothesis(&mut self, code: &str) {
        self.line(format!(r"  \hypo{{{code}}}"));
    }

    /// On one line if it fits. Otherwise each of its three parts starts a line.
    fn judgement(&self, judgement: &Judgement, most: f64) -> Tex {
        let printer = self.drawing.printer();
        let mut lines = math::lines(printer.pieces(|out| out.judgement(judgement)).iter(), most);
        if lines.len() > 1 {
            lines = printer.parts(judgement).map(|part| math::lines(part.iter(), most)).concat();
        }
        math::stacked(lines)
    }

    /// Measures the step, and returns those of the `drawn` premises for which there is no room.
    fn fit(&mut self, id: StepId, step: &Step, mut drawn: Vec<StepId>) -> Vec<StepId> {
        let mut name = self.drawing.rule_name(step).to_string();
        if let Some((at, _)) = name.char_indices().nth(LABEL_CHARACTERS) {
            name.replace_range(at.., "...");
        }
        let name = math::text(&name);
        let (mark, mark_width) = match step.own_status() {
            Status::Proved | Status::Open => ("", 0.0),
            Status::Unknown => (r" \textbf{unknown}", 50.0),
            Status::Rejected => (r" \textbf{fails}", 26.0),
        };
        let label = format!(r"\textsc{{{}}}{mark}", name.code);
        let label_width = 6.0 + 1.1 * name.width + mark_width;
        let room = self.width - NAME_WIDTH;
        let conclusion = self.judgement(step.judgement(), (room - label_width).max(120.0));
        drawn.sort_by(|a, b| self.measured[a].width.total_cmp(&self.measured[b].width));
        let mut cut = Vec::new();
        loop {
            let trees = drawn.iter().map(|premise| &self.measured[premise]);
            let of_trees: f64 = trees.clone().map(|tree| tree.width + PREMISE_GAP).sum();
            let of_names = (step.premises.len() - drawn.len()) as f64 * NAMED_PREMISE_WIDTH;
            let width = conclusion.width.max(of_trees + of_names - PREMISE_GAP) + label_width;
            let lines = conclusion.lines + trees.map(|tree| tree.lines).max().unwrap_or(1);
            let fits =
                width <= room && lines <= TREE_LINES && step.premises.len() <= PREMISES_IN_A_ROW;
            if fits || drawn.is_empty() {
                self.measured.insert(id, MeasuredStep { conclusion, label, width, lines });
                return cut;
            }
            cut.extend(drawn.pop());
        }
    }

    fn tree(&mut self, derivation: &Derivation, forest: &Forest, step: StepId) {
        let premises = &derivation.steps[step].premises;
        let is_listed = premises.len() > PREMISES_IN_A_ROW;
        if is_listed {
            let mut names = Vec::from_iter(premises.iter().filter_map(|p| tree_name(forest, p)));
            if names.len() > LISTED_PREMISES {
                names.splice(LISTED_PREMISES - 2..names.len() - 1, [r"\ldots".into()]);
            }
            let rows = names.chunks(6).map(|row| Tex::new(row.join(r"\quad "), 0.0));
            self.hypothesis(&math::stacked(rows.collect()).code);
        } else {
            for premise in premises {
                match tree_name(forest, premise) {
                    Some(name) => self.hypothesis(&name),
                    None => self.tree(derivation, forest, *premise),
                }
            }
        }
        let MeasuredStep { conclusion, label, .. } = &self.measured[&step];
        let count = if is_listed { 1 } else { premises.len() };
        self.line(format!(r"  \infer{count}[{{{label}}}]{{{{{}}}}}", conclusion.code));
    }
}
