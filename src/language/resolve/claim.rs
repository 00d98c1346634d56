//! The declarations that claim something. Their statements are read here, and their proofs by
//! `language::proof`.

use super::*;
use crate::language::notation::entailment;
use crate::language::proof;
use crate::language::syntax::tree::{Expr, Heading, Proposition};
use crate::trusted::logic::{Correctness, Judgement};

impl Resolver<'_> {
    pub(super) fn claim(&mut self, declaration: &tree::Declaration) -> Resolved<()> {
        self.scope.old = Some(Vec::new());
        let (heading, kind) = match &*declaration.kind {
            DeclarationKind::Axiom { name, formula } => {
                let formula = self.stateless(formula, Some(Type::Bool), "axiom");
                let (attributes, using) = Default::default();
                (&Heading { attributes, name: name.clone(), using }, formula.map(ClaimKind::Axiom))
            }
            DeclarationKind::Lemma { heading, formula, by } => {
                (heading, self.lemma(formula, by.as_ref()))
            }
            DeclarationKind::Theorem { heading, states, proof } => {
                let goal = self.proposition(states);
                (heading, self.proof(goal, proof, &[]).map(ClaimKind::Theorem))
            }
            DeclarationKind::Proc(proc) => (&proc.heading, self.implementation(proc)),
            DeclarationKind::Rule(rule) => (&rule.heading, self.own_rule(rule)),
            DeclarationKind::Counterexample(found) => (&found.heading, self.counterexample(found)),
            _ => return Ok(()),
        };
        let attributes = self.attributes(heading);
        let using = self.each(&heading.using, proof::used_fact);
        let id = self.module.claims.push_and_get_key(Claim {
            name: heading.name.name.clone(),
            span: heading.name.span,
            declaration: declaration.span,
            attributes: attributes?,
            using: using?,
            kind: kind?,
        });
        self.module.claim_symbols.push(self.owner);
        let symbol = &mut self.module.symbols[self.owner.ok_or(Reported)?];
        if symbol.space() == Space::Proof {
            symbol.meaning = Some(Meaning::Claim(id));
        }
        Ok(())
    }

    fn attributes(&mut self, heading: &Heading) -> Resolved<Attributes> {
        if self.binding_sheet().is_some() {
            return Ok(Attributes::default());
        }
        let keyword = self.owner.map_or("", |owner| self.module.symbols[owner].keyword);
        let others = proof::attributes(self, &heading.attributes, keyword)?;
        Ok(Attributes {
            weakest: heading.has("weakest"),
            strongest: heading.has("strongest"),
            ..others
        })
    }

    fn lemma(&mut self, written: &Expr, by: Option<&tree::By>) -> Resolved<ClaimKind> {
        let formula = self.stateless(written, Some(Type::Bool), "lemma")?;
        let proof = proof::lemma_proof(self, &formula, by)?;
        Ok(ClaimKind::Lemma(formula, written.span, proof))
    }

    pub(super) fn judgement(&mut self, written: &tree::Judgement) -> Resolved<Stated> {
        let pre = self.assertion(&written.pre);
        let command = self.command(&written.command);
        let post = self.assertion(&written.post);
        let correctness = if written.total { Correctness::Total } else { Correctness::Partial };
        let judgement = Judgement { pre: pre?, command: command?, post: post?, correctness };
        let (pre, post) = (written.pre.span, written.post.span);
        Ok(Stated { judgement, span: pre.to(post), pre, post })
    }

    /// `assumed` has the labels of a rule's premises.
    pub(super) fn proof(
        &mut self,
        goal: Resolved<Stated>,
        written: &tree::Proof,
        assumed: &[&Ident],
    ) -> Resolved<Proof> {
        let steps = proof::steps(self, goal.clone(), &written.justification, assumed)?;
        Ok(Proof { goal: goal?, steps, span: written.span })
    }
}

impl ProofScope for Resolver<'_> {
    fn proposition(&mut self, written: &Proposition) -> Resolved<Stated> {
        match written {
            Proposition::Judgement(judgement) => self.judgement(judgement),
            Proposition::Entailment(sides) => {
                let (pre, post) = (self.assertion(&sides.pre), self.assertion(&sides.post));
                let span = written.span();
                let judgement = entailment(&pre?, &post?, span);
                Ok(Stated { judgement, span, pre: sides.pre.span, post: sides.post.span })
            }
        }
    }

    fn frame(&mut self, written: &tree::Trace) -> Resolved<Trace> {
        self.trace(written)
    }

    fn variant(&mut self, parts: &[Expr]) -> Resolved<Vec<Term>> {
        self.each(parts, |r, part| r.annotating(part, Some(Type::Int)))
    }

    fn claim_keyword(&self, name: &Name) -> Option<&'static str> {
        self.module.keyword(Space::Proof, name)
    }

    /// A claim gets its meaning only after its proof is read, so no proof can be circular.
    fn earlier_claim(&mut self, name: &Ident) -> Resolved<ClaimId> {
        let id = self.symbol(Space::Proof, name)?;
        let Symbol { meaning, declaration, .. } = &self.module.symbols[id];
        let declaration = *declaration;
        match meaning {
            Some(Meaning::Claim(claim)) => Ok(*claim),
            _ if self.file.span.contains(declaration) && name.span.start() < declaration.end() => {
                self.report(name.span, CitesLaterClaim { name: name.name.clone(), declaration })
            }
            _ => Err(Reported),
        }
    }

    fn note_use(&mut self, used: Span, declared: Span) {
        if self.file.origin.is_own() {
            self.module.uses.push((used, declared));
        }
    }

    fn refuse<T>(&mut self, span: Span, error: Error) -> Resolved<T> {
        self.report(span, error)
    }
}
