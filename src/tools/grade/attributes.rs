//! Puts the sheet's attributes, such as `@rules` and `@lenient`, in place of the submission's own.

use super::sheet::counterpart;
use super::statement::Comparison;
use crate::language::resolve::{Attributes, Claim, ClaimId, Method};
use crate::prove::{Flaw, Outcomes};
use crate::text::{Span, Table};
use crate::trusted::logic::{Map, Set};

/// The claim, and all that `next` leads to from it.
pub(super) fn reachable_claims(
    start: ClaimId,
    next: impl Fn(ClaimId) -> Vec<ClaimId>,
) -> Vec<ClaimId> {
    let (mut found, mut seen, mut at) = (vec![start], Set::from_iter([start]), 0);
    while let Some(&claim) = found.get(at) {
        found.extend(next(claim).into_iter().filter(|other| seen.insert(*other)));
        at += 1;
    }
    found
}

/// The theorems and rules that its proof is made with.
fn helpers(claim: &Claim) -> Vec<ClaimId> {
    claim.cited().chain(claim.applied()).collect()
}

impl Comparison<'_> {
    /// The attributes for each claim of the submission. A helper is lenient if a lenient claim
    /// cites it.
    pub(super) fn imposed_attributes(&self) -> Table<ClaimId, Attributes> {
        let (rules, mut lenient, mut imposed) = (self.shared_rules(), Set::default(), Table::new());
        for (id, claim) in self.submission.claims.iter_enumerated().rev() {
            let mut attributes = match counterpart(claim, self.sheet) {
                Some(original) => self.sheet.claims[original].attributes.clone(),
                None => Attributes { lenient: lenient.contains(&id), ..Attributes::default() },
            };
            if let Some((allowed, _)) = attributes.rules {
                let submitted = |method| {
                    if let Method::Own(rule) = method {
                        rules.get(&rule).copied().map(Method::Own)
                    } else {
                        Some(method)
                    }
                };
                attributes.rules =
                    Some((allowed.into_iter().filter_map(submitted).collect(), Span::default()));
            }
            if attributes.lenient {
                lenient.extend(helpers(claim));
            }
            imposed.push(attributes);
        }
        imposed.reverse();
        imposed
    }

    /// Maps each rule of the sheet to the submission's, if that states the same.
    fn shared_rules(&self) -> Map<ClaimId, ClaimId> {
        let mut shared = Map::default();
        for (original, rule) in
            self.sheet.claims.iter_enumerated().filter(|(_, claim)| claim.own_rule().is_some())
        {
            let submitted = counterpart(rule, self.submission);
            let same = submitted.filter(|&submitted| {
                self.claims(original, &self.submission.claims[submitted]).is_ok()
            });
            shared.extend(same.map(|submitted| (original, submitted)));
        }
        shared
    }

    /// The fault, if `@rules` names a rule of the sheet and the answer uses another rule of that
    /// name.
    pub(super) fn restated_rule(&self, answer: ClaimId, outcomes: &Outcomes) -> Option<String> {
        outcomes[answer].flaws.iter().find_map(|flaw| {
            let Flaw::Forbidden { method: Method::Own(rule), .. } = flaw else { return None };
            let rule = &self.submission.claims[*rule];
            self.claims(counterpart(rule, self.sheet)?, rule).err()?;
            Some(format!("the rule `{}` is not the sheet's", rule.name))
        })
    }

    /// A helper theorem is checked leniently if some lenient exercise cites it. This is the fault
    /// of a strict exercise that cites the same helper.
    pub(super) fn borrowed_leniency(&self, answer: ClaimId, outcomes: &Outcomes) -> Option<String> {
        let claims = &self.submission.claims;
        let is_allowed = |claim: ClaimId| self.is_lenient_on_sheet(&claims[claim]);
        let strict = reachable_claims(answer, |claim| {
            if is_allowed(claim) { Vec::new() } else { helpers(&claims[claim]) }
        });
        let helper = strict
            .into_iter()
            .find(|&claim| outcomes[claim].derivation.was_lenient && !is_allowed(claim))?;
        Some(format!(
            "`{}` needs lenient matching, which this exercise does not allow",
            claims[helper].name
        ))
    }

    fn is_lenient_on_sheet(&self, claim: &Claim) -> bool {
        counterpart(claim, self.sheet).is_some_and(|original| {
            self.sheet.claims[original].attributes.lenient && self.claims(original, claim).is_ok()
        })
    }
}
