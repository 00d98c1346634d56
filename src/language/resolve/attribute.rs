//! The attributes before a claim.

use super::{Attributes, Method, Resolved, Resolver};
use crate::language::syntax::tree::{Attribute, Ident};
use crate::text::{Code, Diagnostic};

const MOST_POINTS: f64 = 1e6;
pub const ATTRIBUTES: [&str; 8] =
    ["lenient", "rules", "points", "total", "weakest", "strongest", "either", "no_fixes"];

/// The keyword of the declarations that an attribute is for, if it is not for all.
fn only_for(attribute: &str) -> Option<&'static str> {
    match attribute {
        "total" => Some("proc"),
        "weakest" | "strongest" => Some("theorem"),
        _ => None,
    }
}

fn points(number: &Ident) -> Option<f64> {
    number.name.parse::<f64>().ok().filter(|points| (0.0..=MOST_POINTS).contains(points))
}

impl Resolver<'_> {
    /// `keyword` is that of the declaration.
    pub(super) fn attributes(
        &mut self,
        written: &[Attribute],
        keyword: &str,
    ) -> Resolved<Attributes> {
        let mut attributes = Attributes::default();
        if self.binding_sheet().is_none() {
            self.each(written, |r, attribute| r.attribute(attribute, keyword, &mut attributes))?;
        }
        Ok(attributes)
    }

    fn attribute(
        &mut self,
        attribute: &Attribute,
        keyword: &str,
        attributes: &mut Attributes,
    ) -> Resolved<()> {
        let (name, span) = (&*attribute.name.name, attribute.span);
        if let Some(wanted) = only_for(name).filter(|wanted| *wanted != keyword) {
            let help = match name {
                "total" => "a judgement is total if it is written in brackets: `[ P ] c [ Q ]`",
                _ => "it asks for the best precondition or postcondition of a judgement",
            };
            return self.type_error(span, format!("`@{name}` stands before a `{wanted}`"), help);
        }
        match (name, &attribute.arguments[..]) {
            ("lenient", []) => attributes.lenient = true,
            ("total", []) => {}
            ("weakest", []) => attributes.weakest = true,
            ("strongest", []) => attributes.strongest = true,
            ("either", []) => attributes.either = true,
            ("no_fixes", []) => attributes.no_fixes = true,
            ("rules", names) if attributes.rules.is_none() => {
                attributes.rules = Some((self.each(names, Self::method)?, span))
            }
            ("points", [number]) if attributes.points.is_none() && points(number).is_some() => {
                attributes.points = points(number);
            }
            _ => {
                let error = if ATTRIBUTES.contains(&name) {
                    Diagnostic::new(
                        Code::Syntax,
                        span,
                        format!("this `@{name}` is repeated or malformed"),
                    )
                } else {
                    Diagnostic::new(
                        Code::Name,
                        span,
                        format!("there is no attribute named `{name}`"),
                    )
                };
                let help = "the attributes are `@lenient`, `@rules(Assign, Seq, Conseq)`, `@points(5)`, `@total`, \
                    `@weakest`, `@strongest`, `@either` and `@no_fixes`, each at most once";
                return self.report(error.help(help));
            }
        }
        Ok(())
    }
}

impl Attributes {
    /// Logic is always allowed: it only writes out what Conseq would check.
    pub fn allows(&self, method: Method) -> bool {
        method == Method::Logic
            || self.rules.as_ref().is_none_or(|(allowed, _)| allowed.contains(&method))
    }
}
