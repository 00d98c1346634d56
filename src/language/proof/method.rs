//! What can follow `by`: a rule of the kernel, a derived rule, a tactic, or a rule of the file.

use super::ClaimId;
use crate::trusted::kernel::Rule;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Method {
    Rule(Rule),
    Alt,
    Do,
    Strengthen,
    Weaken,
    Logic,
    Outline,
    Auto,
    /// A `rule` of the file, or of one that it imports.
    Own(ClaimId),
}

impl Method {
    /// The built-in methods.
    pub fn all() -> impl Iterator<Item = Method> {
        use Method::{Alt, Auto, Do, Logic, Outline, Strengthen, Weaken};
        Rule::ALL
            .into_iter()
            .map(Method::Rule)
            .chain([Alt, Do, Strengthen, Weaken, Logic, Outline, Auto])
    }

    /// `Module::method_name` also knows the names of the file's rules.
    pub fn name(self) -> &'static str {
        match self {
            Method::Rule(rule) => rule.name(),
            Method::Alt => "Alt",
            Method::Do => "Do",
            Method::Strengthen => "Strengthen",
            Method::Weaken => "Weaken",
            Method::Logic => "Logic",
            Method::Outline => "Outline",
            Method::Auto => "Auto",
            Method::Own(_) => "the file's rule",
        }
    }

    /// The built-in method with this name.
    pub fn named(name: &str) -> Option<Method> {
        let name = match &*name.to_lowercase() {
            "asgn" | "assignment" => "Assign",
            "comp" | "composition" | "sequence" => "Seq",
            "cond" | "conditional" => "If",
            "loop" => "While",
            "whilestar" => "While*",
            "cons" | "consequence" => "Conseq",
            _ => name,
        };
        Method::all().find(|method| method.name().eq_ignore_ascii_case(name))
    }

    /// Whether a step of this method may expand to steps of the kernel's `rule`.
    pub fn stands_on(self, rule: Rule) -> bool {
        use Rule::*;
        match self {
            Method::Rule(own) => rule == own,
            Method::Alt => matches!(rule, Spec | Conseq | If | Seq),
            Method::Do => Method::Alt.stands_on(rule) || rule == While,
            Method::Strengthen | Method::Weaken => rule == Conseq,
            Method::Logic => matches!(rule, Spec | Seq | Ghost),
            Method::Outline => !matches!(rule, WhileStar | Frame | Forward | Conj | Disj),
            Method::Auto | Method::Own(_) => true,
        }
    }
}

impl From<Rule> for Method {
    fn from(rule: Rule) -> Method {
        Method::Rule(rule)
    }
}

impl PartialEq<Rule> for Method {
    fn eq(&self, rule: &Rule) -> bool {
        *self == Method::Rule(*rule)
    }
}
