//! Rewrites an assertion. The writer follows the parse tree down to where the old term and the new
//! one differ, if need be into the definition of a `pred` or a `trace`, and leaves the rest alone.

use super::names::{Abbreviation, KeptNames, arguments, placeholder};
use super::syntax::{NodeKind, SyntaxNode};
use super::writer::Writer;
use crate::explain::comparison::is_loose;
use crate::language::resolve::{Meaning, Symbol, SymbolId};
use crate::language::syntax::{tokens, tree};
use crate::text::Span;
use crate::trusted::logic::{Assertion, Op, Set, Substitution, Term, Type};

/// The formula with some of its conjuncts replaced, and its grouping kept.
pub fn with_conjuncts(formula: &Term, new: &mut dyn FnMut(&Term) -> Term) -> Term {
    match formula.op() {
        Op::And => Term::all(formula.args().iter().map(|operand| with_conjuncts(operand, new))),
        _ => new(formula),
    }
}

/// The percentage of `old`'s variables, numbers, events and operators that `new` has too.
fn likeness(old: &Term, new: &Term) -> usize {
    let [old, new] = [old, new].map(|term| term.subterms(|_| true, |_| true));
    let shared: Set<&Op> = new.iter().map(Term::op).collect();
    100 * old.iter().filter(|part| shared.contains(part.op())).count() / old.len()
}

/// Whether `new` looks like a corrected copy of `old`.
fn is_variation(old: &Term, new: &Term) -> bool {
    shares_a_conjunct(old, new) || likeness(old, new) > 50
}

fn shares_a_conjunct(old: &Term, new: &Term) -> bool {
    old.conjuncts().iter().any(|conjunct| is_among(conjunct, &new.conjuncts()))
}

fn is_among(term: &Term, others: &[Term]) -> bool {
    others.iter().any(|other| other.matches(term))
}

fn has_subterm(term: &Term, part: &Term) -> bool {
    !term.subterms(|_| true, |other| other == part).is_empty()
}

impl<'t> Writer<'_, 't> {
    /// The span may cover several `invariant` clauses, which count as their conjunction.
    pub(super) fn rewrite(&mut self, span: Span, old: &Assertion, new: &Assertion) -> Option<()> {
        self.rewritten = span;
        let mut clauses: Vec<&tree::Assertion> = self.syntax.assertions.clone();
        // The sides of `P ==> Q` have no braces, and so no room for just any formula.
        clauses.retain(|clause| span.contains(clause.span) && clause.span != clause.formula.span);
        let last = *clauses.last()?;
        let traced = clauses.iter().copied().find(|clause| clause.trace.is_some()).unwrap_or(last);
        let written = if clauses.len() == 1 {
            std::slice::from_ref(&old.formula)
        } else {
            old.formula.args()
        };
        let mut wanted = vec![new.formula.clone()];
        if clauses.len() != written.len() {
            return None;
        } else if clauses.len() > 1 {
            let (kept, added) = self.shared_out(written, &new.formula);
            wanted = kept;
            let last = wanted.pop()?;
            wanted.push(Term::all([last].into_iter().chain(added)));
        }
        for ((clause, old), new) in clauses.iter().zip(written).zip(&wanted) {
            self.rewrite_node(SyntaxNode::Expr(&clause.formula), old, new)?;
        }
        let formula_end = traced.formula.span.end();
        match &traced.trace {
            _ if old.trace.matches(&new.trace) => {}
            Some(trace) if new.trace.is_epsilon() => {
                self.replace(Span::new(formula_end, trace.span.end()), "")
            }
            Some(trace) => {
                self.rewrite_node(SyntaxNode::Trace(trace), old.trace.term(), new.trace.term())?
            }
            None => self.insert(formula_end, &format!(" | {}", self.term(new.trace.term()))),
        }
        Some(())
    }

    fn rewrite_node(&mut self, node: SyntaxNode<'t>, old: &Term, new: &Term) -> Option<()> {
        self.learn_names(node, old);
        let merged = self.merged(node, old, new)?;
        self.replace(node.span(), &self.draft.printer().term(&merged));
        Some(())
    }

    /// Notes the names that the node uses, with their arguments as they are written.
    fn learn_names(&mut self, node: SyntaxNode<'t>, term: &Term) {
        match node.kind() {
            NodeKind::Group(inner) => self.learn_names(inner, term),
            NodeKind::Operator(operands) if operands.len() == term.args().len() => {
                for (operand, term) in operands.into_iter().zip(term.args()) {
                    self.learn_names(operand, term);
                }
            }
            NodeKind::Name(name) if self.definition_uses.contains_key(&name) => {
                let [name, text] = [name, node.span()].map(|span| self.draft.source.slice(span));
                let used =
                    Abbreviation { term: term.clone(), name: name.into(), text: text.into() };
                self.names.0.insert(0, used);
            }
            _ => {}
        }
    }

    /// What to print for `new` in the node's place. Whatever stays as it is becomes a placeholder.
    /// None if a name would have to give way to a corrected copy of its definition.
    fn merged(&mut self, node: SyntaxNode<'t>, old: &Term, new: &Term) -> Option<Term> {
        let (source, printer) = (self.draft.source, self.draft.printer());
        let verbatim = |text: &str| Some(placeholder(old.ty(), text));
        if old.matches(new) {
            return verbatim(source.slice(node.span()));
        } else if let Some(text) = self.names.text_of(new) {
            return verbatim(text);
        }
        match node.kind() {
            NodeKind::Group(inner) if old.op() == new.op() || compares(old) && compares(new) => {
                verbatim(&format!("({})", printer.term(&self.merged(inner, old, new)?)))
            }
            NodeKind::Group(inner) => self.merged(inner, old, new),
            NodeKind::Name(name) if let Some(&symbol) = self.definition_uses.get(&name) => {
                self.merged_name(node, symbol, old, new)
            }
            NodeKind::Operator(conjuncts)
                if *old.op() == Op::And
                    && (*new.op() == Op::And || shares_a_conjunct(old, new)) =>
            {
                self.merged_conjuncts(&conjuncts, old.args(), new)
            }
            _ if self.only_adds_to(old, new) => {
                self.merged_conjuncts(&[node], std::slice::from_ref(old), new)
            }
            NodeKind::Quantifier(variables, body) if old.op() == new.op() => {
                let (mut old, mut new) = (old.clone(), new.clone());
                for _ in 0..variables {
                    (old.op() == new.op()).then_some(())?;
                    let ((x, old_body), (y, new_body)) = (old.open()?, new.open()?);
                    let same_variable = Substitution::of(&[y], &[x.term()]);
                    (old, new) = (old_body, new_body.substitute(&same_variable));
                }
                self.rewrite_node(body, &old, &new)?;
                verbatim(source.slice(node.span()))
            }
            NodeKind::Operator(operands) if has_same_shape(operands.len(), old, new) => {
                let is_guarded_choice = new.args().iter().all(|option| *option.op() == Op::Guard);
                let mut merged = Vec::new();
                for ((operand, old), new) in operands.into_iter().zip(old.args()).zip(new.args()) {
                    let operand = self.merged(operand, old, new)?;
                    // The printer would put a guarded option in parentheses, beside placeholders.
                    merged.push(match is_guarded_choice && *old.op() == Op::Guard {
                        true => placeholder(Type::Trace, &printer.term(&operand)),
                        false => operand,
                    });
                }
                Some(new.with_args(merged))
            }
            _ => self.afresh(node, new),
        }
    }

    /// Whether `new` is `old`, perhaps corrected, and further conjuncts.
    fn only_adds_to(&self, old: &Term, new: &Term) -> bool {
        let is_regrouped = is_loose(old) && !shares_a_conjunct(old, new);
        old.ty() == Type::Bool
            && !is_regrouped
            && !self.shared_out(std::slice::from_ref(old), new).1.is_empty()
    }

    fn merged_conjuncts(
        &mut self,
        nodes: &[SyntaxNode<'t>],
        old: &[Term],
        new: &Term,
    ) -> Option<Term> {
        let (kept, added) = self.shared_out(old, new);
        let mut conjuncts = Vec::new();
        for ((&node, old), new) in nodes.iter().zip(old).zip(&kept) {
            if new.is_true() {
                continue;
            }
            let mut conjunct = self.merged(node, old, new)?;
            let is_bare = !matches!(node.kind(), NodeKind::Group(_) | NodeKind::Name(_));
            if is_bare && is_loose(new) && is_loose(old) && !added.is_empty() {
                let text = self.draft.printer().term(&conjunct);
                conjunct = placeholder(Type::Bool, &format!("({text})"));
            }
            conjuncts.push(conjunct);
        }
        conjuncts.extend(added.iter().map(|conjunct| self.names.abbreviated(conjunct)));
        Some(Term::all(conjuncts))
    }

    /// What each written conjunct becomes in `new` (`true` if it goes), and what `new` adds.
    fn shared_out(&self, written: &[Term], new: &Term) -> (Vec<Term>, Vec<Term>) {
        let old = Term::all(written.to_vec());
        let is_new_name =
            |term: &Term| self.names.text_of(term).is_some() && !has_subterm(&old, term);
        let is_split = |term: &Term| *term.op() == Op::And && !is_new_name(term);
        let wanted = new.subterms(is_split, |term| !is_split(term));
        let mut added = wanted.clone();
        added.retain(|conjunct| !is_among(conjunct, &old.conjuncts()));
        let mut successor = |conjunct: &Term| {
            if is_among(conjunct, &wanted) {
                return conjunct.clone();
            }
            let variations = (0..added.len())
                .filter(|&at| !is_new_name(&added[at]) && is_variation(conjunct, &added[at]));
            let closest = variations.rev().max_by_key(|&at| likeness(conjunct, &added[at]));
            closest.map_or(Term::bool(true), |at| added.remove(at))
        };
        let mut kept: Vec<Term> =
            written.iter().map(|part| with_conjuncts(part, &mut successor)).collect();
        for part in kept.iter_mut().filter(|part| part.is_true()).take(added.len()) {
            *part = added.remove(0);
        }
        (kept, added)
    }

    /// For a use of a `pred` or a `trace`.
    fn merged_name(
        &mut self,
        node: SyntaxNode<'t>,
        id: SymbolId,
        old: &Term,
        new: &Term,
    ) -> Option<Term> {
        let symbol = &self.draft.module.symbols[id];
        let Meaning::Term(parameters, body) = symbol.meaning.as_ref()? else { return None };
        if let Some(call) = self.names.call(self.draft, &symbol.name, new) {
            return Some(placeholder(old.ty(), &call));
        }
        let adds = self.only_adds_to(old, new);
        // A `pred` with parameters names one idea, so what is added stands beside it.
        let may_take_it = if adds { parameters.is_empty() } else { !has_subterm(new, old) };
        if may_take_it
            && is_variation(old, new)
            && let Some(definition) = self.editable_body(id)
        {
            self.has_entered_definition = true;
            let parameters = parameters.iter().zip(arguments(parameters, body, old)?);
            let as_parameter = parameters.map(|(parameter, term)| {
                let name = parameter.name().clone();
                Abbreviation { term, text: name.to_string(), name }
            });
            let outer = std::mem::replace(&mut self.names, KeptNames(as_parameter.collect()));
            self.rewrite_node(definition, old, new)?;
            self.names = outer;
            Some(placeholder(old.ty(), self.draft.source.slice(node.span())))
        } else if adds {
            self.merged_conjuncts(&[node], std::slice::from_ref(old), new)
        } else {
            self.afresh(node, new).filter(|_| has_subterm(new, old) || !is_variation(old, new))
        }
    }

    /// `new`, printed without regard to the node, unless that spells out a name that the node uses.
    fn afresh(&self, node: SyntaxNode, new: &Term) -> Option<Term> {
        let (module, text) = (self.draft.module, self.term(new));
        let is_spelt_out = |id: SymbolId| {
            let Symbol { name, meaning, .. } = &module.symbols[id];
            !tokens(&text).any(|(start, _, end)| text[start..end] == **name)
                && matches!(meaning, Some(Meaning::Term(_, body)) if is_variation(body, new))
        };
        let mut uses = self.definition_uses.iter().filter(|(name, _)| node.span().contains(**name));
        (!uses.any(|(_, &id)| is_spelt_out(id))).then(|| self.names.abbreviated(new))
    }

    /// A definition is not edited if it is imported, or if anything that the file claims rests on
    /// it. The exception is a `pred` that only the assertion being rewritten claims anything of.
    fn editable_body(&self, id: SymbolId) -> Option<SyntaxNode<'t>> {
        let (module, symbols) = (self.draft.module, &self.draft.module.symbols);
        let body = *self.syntax.bodies.get(&symbols[id].span).filter(|_| self.edits_definitions)?;
        let mut definitions = symbols.keys().collect::<Vec<_>>();
        definitions.retain(|&other| {
            self.syntax.bodies.contains_key(&symbols[other].span)
                && module.part([other]).contains(&id)
        });
        let mut harmless = self.syntax.proof_text.clone();
        harmless.extend(definitions.iter().map(|&definition| symbols[definition].declaration));
        harmless.extend((symbols[id].keyword == "pred").then_some(self.rewritten));
        let mut uses = self.definition_uses.iter().filter(|(_, used)| definitions.contains(used));
        uses.all(|(name, _)| harmless.iter().any(|span| span.contains(*name))).then_some(body)
    }
}

fn compares(term: &Term) -> bool {
    matches!(term.op(), Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge)
}

/// Whether the two terms differ only in their operands, or in which way they compare integers.
fn has_same_shape(operands: usize, old: &Term, new: &Term) -> bool {
    let types = |term: &Term| term.args().iter().map(Term::ty).collect::<Vec<_>>();
    (old.op() == new.op() || compares(old) && compares(new))
        && old.args().len() == operands
        && types(old) == types(new)
}
