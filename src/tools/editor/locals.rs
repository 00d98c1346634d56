//! Parameters and bound variables. They are found in the tokens, so that they are known while the
//! declaration around them does not parse yet.

use crate::language::scan::classified_tokens;
use crate::language::syntax::{DECLARATION_KEYWORDS, Token};
use crate::text::{Span, limits};

pub struct LocalName<'a> {
    pub name: &'a str,
    pub ty: &'a str,
    pub declared: Span,
    pub scope: Span,
    /// The depth of brackets at which it is bound. None for a parameter.
    depth: Option<i32>,
}

/// In the order of the text, so an inner name comes after the one that it hides.
pub fn local_names(text: &str) -> Vec<LocalName<'_>> {
    let tokens = classified_tokens(text);
    let spelling = |at: usize| tokens.get(at).map_or("", |token| token.1.spelling());
    let (mut all, mut open) = (Vec::<LocalName>::new(), Vec::<usize>::new());
    let mut depth = 0;
    for (at, (start, token, _)) in tokens.iter().enumerate() {
        let sign = token.spelling();
        // A rule's parameter can have a type such as `pred`.
        let is_type = spelling(at.wrapping_sub(1)) == ":";
        let ends_declaration = DECLARATION_KEYWORDS.contains(&sign) && !is_type;
        let ends_formula = [")", "]", "}", ",", ";", "~>", "|", "impl", "infer"].contains(&sign);
        open.retain(|&index| {
            let local = &mut all[index];
            let is_left =
                ends_formula && local.depth == Some(depth) && local.scope.start() < *start;
            if ends_declaration || is_left {
                local.scope = Span::new(local.scope.start(), *start);
            }
            !ends_declaration && !is_left
        });
        depth += i32::from(["(", "[", "{", "[post", "[frame"].contains(&sign));
        depth -= i32::from([")", "]", "}"].contains(&sign));
        let (first, depth) = match sign {
            "forall" | "exists" => (at + 1, Some(depth)),
            "pred" | "fun" | "proc" | "rule" if !is_type && spelling(at + 2) == "(" => {
                (at + 3, None)
            }
            _ => continue,
        };
        let is_listed = |next: &usize| {
            matches!(tokens[*next].1, Token::Name(_) | Token::Fixed("," | ":"))
                || spelling(next - 1) == ":"
        };
        let end = (first..tokens.len()).find(|next| !is_listed(next)).unwrap_or(tokens.len());
        let scope = Span::new(tokens.get(end).map_or(text.len(), |token| token.0), text.len());
        let (mut ty, known) = ("int", all.len());
        // A type stands after the last name that has it.
        for next in (first..end).rev().filter(|&next| ![",", ":"].contains(&spelling(next))) {
            let (start, _, end) = tokens[next];
            let (name, declared) = (&text[start..end], Span::new(start, end));
            if spelling(next - 1) == ":" {
                ty = name;
            } else {
                all.push(LocalName { name, ty, declared, scope, depth });
            }
        }
        open.extend(known..all.len());
        open.truncate(limits::NESTING as usize);
    }
    all
}
