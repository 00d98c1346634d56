//! Derivations as `ebproof` trees. A tree that would not fit on the page is cut into named parts.

use super::math::{self, Math};
use super::{Drawing, Figure, Parts};
use crate::language::resolve::{ClaimKind, OwnRule};
use crate::prove::{Derivation, Step, StepId};
use crate::trusted::kernel::Status;
use crate::trusted::logic::{Judgement, Map};
use std::fmt::Write;

const PREAMBLE: &str = "\\documentclass[a4paper]{article}
\\usepackage[margin=18mm]{geometry}
\\usepackage[T1]{fontenc}
\\IfFileExists{lmodern.sty}{\\usepackage{lmodern}}{}
\\usepackage{amsmath,amssymb,ebproof}
\\setlength{\\parindent}{0pt}
\\begin{document}
\\raggedright
";

// In points. A fragment fits the text of a standard article.
const DOCUMENT_WIDTH: f64 = 490.0;
const FRAGMENT_WIDTH: f64 = 340.0;
/// For the `D12 =` before a tree, and for a `D12` in one.
const NAME_WIDTH: f64 = 42.0;
const PREMISE_GAP: f64 = 15.0;
const LABEL_CHARACTERS: usize = 16;
const TREE_LINES: usize = 22;
/// More premises than this are all named, and listed.
const PREMISES_IN_A_ROW: usize = 4;
const LISTED_PREMISES: usize = 60;

/// A step's own text, and the size of the tree above it.
struct Node {
    conclusion: Math,
    label: String,
    width: f64,
    lines: usize,
}

pub fn latex(drawing: &Drawing, is_fragment: bool) -> String {
    let mut page = Page {
        drawing,
        out: String::new(),
        width: if is_fragment { FRAGMENT_WIDTH } else { DOCUMENT_WIDTH },
    };
    if is_fragment {
        page.out.push_str("% Needs \\usepackage{amsmath,amssymb,ebproof}\n");
    } else {
        let _ = writeln!(page.out, "{PREAMBLE}\\section*{{{}}}", breakable(drawing.title));
        drawing.abbreviations().iter().for_each(|(head, body)| page.definition(head, body));
    }
    for figure in &drawing.figures {
        let (keyword, status) =
            (figure.claim.keyword(), crate::Status::from(figure.outcome.basis.status()).name());
        let _ = match is_fragment {
            true => {
                writeln!(page.out, "\n% {keyword} {}: {status}", math::text(&figure.claim.name).0)
            }
            false => writeln!(
                page.out,
                "\n\\subsection*{{{keyword} {} \\textmd{{({status})}}}}",
                breakable(&figure.claim.name)
            ),
        };
        page.axioms(figure);
        page.figure(figure);
    }
    page.out + if is_fragment { "" } else { "\\end{document}\n" }
}

fn breakable(name: &str) -> String {
    let characters: Vec<char> = name.chars().collect();
    characters
        .chunks(16)
        .map(|piece| math::text(&String::from_iter(piece)).0)
        .collect::<Vec<_>>()
        .join("\\allowbreak{}")
}

struct Page<'a> {
    drawing: &'a Drawing<'a>,
    out: String,
    width: f64,
}

impl Page<'_> {
    fn formula(&mut self, text: &str) {
        for (at, line) in math::lines(text, self.width - 20.0).iter().enumerate() {
            let _ = writeln!(
                self.out,
                "\\noindent${}{}$\\par",
                if at > 0 { "\\qquad " } else { "" },
                line.code
            );
        }
    }

    /// Also in a fragment, since the tree alone would claim too much.
    fn axioms(&mut self, figure: &Figure) {
        let names: Vec<String> =
            figure.outcome.basis.axioms().iter().map(|name| breakable(name)).collect();
        if !names.is_empty() {
            let noun = if names.len() == 1 { "axiom" } else { "axioms" };
            let _ = writeln!(
                self.out,
                "\\noindent Assuming the {noun} \\textit{{{}}}.\\par",
                names.join(", ")
            );
        }
    }

    fn definition(&mut self, head: &str, body: &str) {
        let start = self.out.len();
        self.formula(&format!("{head} = {body}"));
        let sign = if head.ends_with(')') { ")=" } else { "}=" };
        if let Some(at) = self.out[start..].find(sign).map(|at| start + at + 1) {
            self.out.replace_range(at..=at, "\\equiv ");
        }
    }

    fn figure(&mut self, figure: &Figure) {
        let Figure { claim, outcome, glossary, .. } = figure;
        if let Some(stated) = figure.underived() {
            return self.formula(&self.drawing.printer().judgement(stated));
        }
        if let ClaimKind::Lemma(formula, ..) = &claim.kind {
            return self.formula(&self.drawing.printer().term(formula));
        }
        if let ClaimKind::Counterexample(found) = &claim.kind {
            return self.drawing.refutation(found).iter().for_each(|line| self.formula(line));
        }
        if let Some(rule) = claim.own_rule() {
            self.rule_figure(&claim.name, rule);
        }
        glossary.entries.iter().for_each(|entry| self.definition(&entry.head, &entry.body));
        let (derivation, mut nodes) = (&outcome.derivation, Map::default());
        let parts = Parts::new(derivation, |step, is_cut| {
            let (node, cut) = self.node(&derivation.steps[step], &nodes, is_cut);
            nodes.insert(step, node);
            cut
        });
        for root in &parts.roots {
            let name = parts
                .numbers
                .get(root)
                .map(|number| format!("\\mathcal{{D}}_{{{number}}} ="))
                .unwrap_or_default();
            let _ = writeln!(self.out, "\\[{name}\n\\begin{{prooftree}}");
            self.tree(derivation, *root, &nodes, &parts);
            self.out.push_str("\\end{prooftree}\n\\]\\smallskip\n");
        }
    }

    /// The rule as one step, with its premises one above the other.
    fn rule_figure(&mut self, name: &str, rule: &OwnRule) {
        let most = self.width - 2.0 * NAME_WIDTH;
        let premises: Vec<Math> = rule
            .premises
            .iter()
            .map(|premise| self.judgement(&premise.stated.judgement, most))
            .collect();
        let above = if premises.is_empty() { String::new() } else { math::stacked(premises).code };
        let (below, (name, _)) =
            (self.judgement(&rule.proof.goal.judgement, most).code, math::text(name));
        let _ = writeln!(self.out, "\\[\n\\begin{{prooftree}}\n  \\hypo{{{above}}}");
        let _ = writeln!(
            self.out,
            "  \\infer1[{{\\textsc{{{name}}}}}]{{{{{below}}}}}\n\\end{{prooftree}}\n\\]\\smallskip"
        );
    }

    /// On one line if it fits; otherwise precondition, command and postcondition each start one.
    fn judgement(&self, judgement: &Judgement, most: f64) -> Math {
        let printer = self.drawing.printer();
        let whole = math::lines(&printer.judgement(judgement), most);
        let parts = printer.parts(judgement);
        math::stacked(if whole.len() == 1 {
            whole
        } else {
            parts.iter().flat_map(|part| math::lines(part, most)).collect()
        })
    }

    /// Also gives the premises that have to be cut out for the tree to fit.
    fn node(
        &self,
        step: &Step,
        nodes: &Map<StepId, Node>,
        is_cut: &dyn Fn(StepId) -> bool,
    ) -> (Node, Vec<StepId>) {
        let mut name = self.drawing.rule_name(step);
        if let Some((at, _)) = name.char_indices().nth(LABEL_CHARACTERS) {
            name.replace_range(at.., "...");
        }
        let (name, name_width) = math::text(&name);
        let (mark, mark_width) = match step.own_status() {
            Status::Proved | Status::Open => ("", 0.0),
            Status::Unknown => (" \\textbf{unknown}", 50.0),
            Status::Rejected => (" \\textbf{fails}", 26.0),
        };
        let label_width = 6.0 + 1.1 * name_width + mark_width;
        let most = (self.width - NAME_WIDTH - label_width).max(120.0);
        let conclusion = self.judgement(step.judgement(), most);
        let (mut drawn, mut cut): (Vec<StepId>, Vec<StepId>) =
            (step.premises.iter().copied().filter(|&p| !is_cut(p)).collect(), Vec::new());
        drawn.sort_by(|a, b| nodes[a].width.total_cmp(&nodes[b].width));
        loop {
            let named = (step.premises.len() - drawn.len()) as f64;
            let above = drawn.iter().map(|p| nodes[p].width + PREMISE_GAP).sum::<f64>()
                + named * (NAME_WIDTH - 14.0 + PREMISE_GAP)
                - PREMISE_GAP;
            let lines = conclusion.lines + drawn.iter().map(|p| nodes[p].lines).max().unwrap_or(1);
            let width = above.max(conclusion.width) + label_width;
            let fits = width <= self.width - NAME_WIDTH
                && lines <= TREE_LINES
                && step.premises.len() <= PREMISES_IN_A_ROW;
            match drawn.pop().filter(|_| !fits) {
                Some(widest) => cut.push(widest),
                None => {
                    return (
                        Node {
                            conclusion,
                            label: format!("\\textsc{{{name}}}{mark}"),
                            width,
                            lines,
                        },
                        cut,
                    );
                }
            }
        }
    }

    fn tree(
        &mut self,
        derivation: &Derivation,
        step: StepId,
        nodes: &Map<StepId, Node>,
        parts: &Parts,
    ) {
        let name = |premise: &StepId| {
            parts.numbers.get(premise).map(|number| format!("\\mathcal{{D}}_{{{number}}}"))
        };
        let mut premises = &derivation.steps[step].premises[..];
        if premises.len() > PREMISES_IN_A_ROW {
            let mut names: Vec<String> = premises.iter().filter_map(name).collect();
            if names.len() > LISTED_PREMISES {
                names.splice(LISTED_PREMISES - 2..names.len() - 1, ["\\ldots".to_string()]);
            }
            let rows =
                names.chunks(6).map(|row| Math { code: row.join("\\quad "), width: 0.0, lines: 1 });
            let _ = writeln!(self.out, "  \\hypo{{{}}}", math::stacked(rows.collect()).code);
            premises = &premises[..1];
        } else {
            for premise in premises {
                match name(premise) {
                    Some(name) => drop(writeln!(self.out, "  \\hypo{{{name}}}")),
                    None => self.tree(derivation, *premise, nodes, parts),
                }
            }
        }
        let Node { conclusion, label, .. } = &nodes[&step];
        let _ = writeln!(
            self.out,
            "  \\infer{}[{{{label}}}]{{{{{}}}}}",
            premises.len(),
            conclusion.code
        );
    }
}
