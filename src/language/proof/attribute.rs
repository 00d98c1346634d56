//! The attributes before a claim, such as `@rules(Assign)` and `@points(5)`. Three of them change
//! what is claimed, so `resolve` reads those itself: `@total`, `@weakest` and `@strongest`.

use super::{Method, ProofScope, steps::method};
use crate::language::error::{Error::*, Resolved, all};
use crate::language::syntax::tree::{Attribute, Ident};
use crate::text::Span;

const MOST_POINTS: f64 = 1e6;
pub const ATTRIBUTES: [&str; 8] =
    ["lenient", "rules", "points", "total", "weakest", "strongest", "either", "no_fixes"];

#[derive(Clone, Default)]
pub struct Attributes {
    pub lenient: bool,
    pub rules: Option<(Vec<Method>, Span)>,
    pub points: Option<f64>,
    pub weakest: bool,
    pub strongest: bool,
    /// On a sheet: a counterexample earns the points too.
    pub either: bool,
    /// No fix is sought for the proof, so that none gives the answer away.
    pub no_fixes: bool,
}

impl Attributes {
    /// Logic is always allowed: it only writes out what Conseq would check.
    pub fn allows(&self, method: Method) -> bool {
        method == Method::Logic
            || self.rules.as_ref().is_none_or(|(allowed, _)| allowed.contains(&method))
    }
}

fn points(number: &Ident) -> Option<f64> {
    number.name.parse().ok().filter(|points| (0.0..=MOST_POINTS).contains(points))
}

/// `keyword` declares the claim.
pub fn attributes(
    scope: &mut impl ProofScope,
    written: &[Attribute],
    keyword: &'static str,
) -> Resolved<Attributes> {
    let mut attributes = Attributes::default();
    all(written.iter().map(|attribute| attributes.add(scope, attribute, keyword)))?;
    Ok(attributes)
}

impl Attributes {
    fn add(
        &mut self,
        scope: &mut impl ProofScope,
        written: &Attribute,
        keyword: &'static str,
    ) -> Resolved<()> {
        let (name, span) = (written.name.name.clone(), written.span);
        let belongs_before = match &*name {
            "total" => "proc",
            "weakest" | "strongest" => "theorem",
            _ => keyword,
        };
        if keyword != belongs_before {
            return scope.refuse(span, MisplacedAttribute { name, belongs_before });
        }
        match (&*name, &written.arguments[..]) {
            ("lenient", []) => self.lenient = true,
            ("total" | "weakest" | "strongest", []) => {}
            ("either", []) => self.either = true,
            ("no_fixes", []) => self.no_fixes = true,
            ("rules", names) if self.rules.is_none() => {
                self.rules = Some((all(names.iter().map(|name| method(scope, name)))?, span))
            }
            ("points", [number]) if self.points.is_none() && points(number).is_some() => {
                self.points = points(number);
            }
            _ => return scope.refuse(span, BadAttribute(name)),
        }
        Ok(())
    }
}
