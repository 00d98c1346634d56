//! The declarations that claim something, and the proofs of lemmas.

use super::proof::Citation;
use super::{
    Attributes, Claim, ClaimId, ClaimKind, LemmaProof, Meaning, Resolved, Resolver, Scope, Space,
};
use crate::language::syntax::tree::{self, By, ByKind, DeclarationKind, Heading};
use crate::text::{Code, Diagnostic, Span};
use crate::trusted::logic::{Name, Op, Term, Type};

impl Resolver<'_> {
    pub(super) fn claim(&mut self, declaration: &tree::Declaration) {
        self.scope = Scope { old: Some(Vec::new()), ..Scope::default() };
        let (name, heading, kind) = match &*declaration.kind {
            DeclarationKind::Axiom { name, formula } => (
                name,
                None,
                self.stateless(formula, Some(Type::Bool), "an axiom").map(ClaimKind::Axiom),
            ),
            DeclarationKind::Lemma { heading, formula, by } => {
                (&heading.name, Some(heading), self.lemma(formula, by.as_ref()))
            }
            DeclarationKind::Theorem { heading, states, proof } => {
                let goal = self.proposition(states);
                (&heading.name, Some(heading), self.proof(goal, proof, &[]).map(ClaimKind::Theorem))
            }
            DeclarationKind::Proc(proc) => {
                (&proc.heading.name, Some(&proc.heading), self.implementation(proc))
            }
            DeclarationKind::Rule(rule) => {
                (&rule.heading.name, Some(&rule.heading), self.own_rule(rule))
            }
            DeclarationKind::Counterexample(found) => {
                (&found.heading.name, Some(&found.heading), self.counterexample(found))
            }
            _ => return,
        };
        self.scope = Scope::default();
        let Ok((attributes, using)) =
            heading.map_or(Ok(Default::default()), |heading| self.heading(heading))
        else {
            return;
        };
        let Ok(kind) = kind else { return };
        let symbol = self
            .module
            .index
            .get(&(Space::Proof, name.name.clone()))
            .map(|&at| &mut self.module.symbols[at]);
        if let Some(symbol) = symbol.filter(|symbol| symbol.span == name.span) {
            symbol.meaning = Some(Meaning::Claim(self.module.claims.next_key()));
        }
        let (name, span) = (name.name.clone(), name.span);
        self.module.claims.push(Claim {
            name,
            span,
            declaration: declaration.span,
            attributes,
            using,
            kind,
        });
    }

    fn heading(&mut self, heading: &Heading) -> Resolved<(Attributes, Vec<ClaimId>)> {
        let keyword = self.owner.map_or("", |owner| self.module.symbols[owner].keyword);
        let attributes = self.attributes(&heading.attributes, keyword);
        let using = self.each(&heading.using, |r, name| r.cited(name, Citation::Using))?;
        Ok((attributes?, using))
    }

    fn lemma(&mut self, written: &tree::Expr, by: Option<&By>) -> Resolved<ClaimKind> {
        let formula = self.stateless(written, Some(Type::Bool), "a lemma")?;
        let proof = match by.map(|by| (by, &by.kind, &by.children[..])) {
            None => LemmaProof::Solver,
            Some((by, ByKind::Hole, _)) => LemmaProof::Hole(by.span),
            Some((
                _,
                ByKind::Rule { name, frame: None, measure },
                [By { kind: ByKind::Cite(variable), span, .. }],
            )) if name.name.eq_ignore_ascii_case("induction") && measure.is_empty() => {
                LemmaProof::Induction(self.induction_variable(&formula, variable, *span)?)
            }
            Some((by, ..)) => {
                let error = Diagnostic::new(Code::Name, by.span, "a lemma is not proved like this");
                return self.report(error.help(
                    "leave out `by` to ask the solver, or write `by Induction(n)` or `by ?`",
                ));
            }
        };
        Ok(ClaimKind::Lemma(formula, written.span, proof))
    }

    fn induction_variable(&mut self, formula: &Term, name: &Name, span: Span) -> Resolved<usize> {
        let leading =
            std::iter::successors(Some(formula), |term| term.args().first()).map(Term::op);
        let leading: Vec<&Op> = leading.take_while(|op| matches!(op, Op::Forall(..))).collect();
        let help = format!(
            "`Induction({name})` proves a lemma of the form `forall {name}. F`, for an integer `{name}`"
        );
        match leading.iter().rposition(|op| matches!(op, Op::Forall(bound, _) if bound == name)) {
            Some(at) if matches!(leading[at], Op::Forall(_, Type::Int)) => Ok(at),
            Some(_) => self.type_error(span, format!("`{name}` is not an integer"), help),
            None => self.report(
                Diagnostic::new(Code::Name, span, format!("no leading `forall` binds `{name}`"))
                    .help(help),
            ),
        }
    }
}
