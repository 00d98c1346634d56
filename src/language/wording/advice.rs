//! The messages about a name that is not found, with advice on what may have been meant.

use super::{Wording, message};
use crate::language::library::{self, Library};
use crate::language::resolve::{Method, Space, Symbol};
use crate::text::{Code, Diagnostic, Span, limits, nearest};
use crate::trusted::logic::{Term, Var};

fn did_you_mean<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    nearest(name, known).map(|near| format!("did you mean `{near}`?"))
}

impl Wording<'_> {
    /// The symbols that can be named at the span, in the order of their declarations.
    fn visible_at(&self, span: Span) -> Vec<&Symbol> {
        let mut ids = Vec::from_iter(self.file_at(span).index.values());
        ids.sort();
        ids.into_iter().map(|&id| &self.module.symbols[id]).collect()
    }

    pub(super) fn undeclared(
        &self,
        span: Span,
        name: &str,
        space: Space,
        locals: &[Var],
    ) -> Diagnostic {
        let symbols = self.visible_at(span);
        let keyword = symbols.iter().find(|symbol| &*symbol.name == name).map(|s| s.keyword);
        let globals = symbols.iter().filter(|s| s.space() == space).map(|s| &*s.name);
        let locals = locals.iter().filter(|_| space == Space::Expression).map(|x| &**x.name());
        let help = match (space, &*name.to_lowercase(), keyword) {
            (Space::Expression, word @ ("true" | "false"), _)
            | (Space::Command, word @ "skip", _) => {
                format!("write `{word}`, in lower case")
            }
            (Space::Trace, _, Some("var" | "const" | "pred")) => {
                "after a single `|` comes a trace; \"or\" between formulas is written `||`".into()
            }
            (Space::Command, "done" | "endwhile" | "endif", _) => {
                "a loop or an `if` is closed by `end`".into()
            }
            (Space::Command, _, Some("events")) => {
                let error = message!(Name, span, "an event is no command by itself");
                return error.help("to make it happen, write `emit` before it");
            }
            (.., Some(keyword)) => {
                format!("`{name}` is declared by `{keyword}`, and that cannot stand here")
            }
            (Space::Expression, ..) if let Some(library) = Library::declaring(name) => format!(
                "the library has it: write `import {}` at the top of the file; or declare your own",
                library.name
            ),
            _ if let Some(help) = did_you_mean(name, globals.chain(locals)) => help,
            (Space::Trace, "epsilon" | "empty", _) => "the empty word is written `()`".into(),
            (Space::Trace, ..) => format!("declare it, as in `events {name}`"),
            (Space::Command, ..) => format!("declare it, as in `program {name} = ...`"),
            (Space::Proof, ..) => "a proof cites only what stands before it".into(),
            _ => format!("declare it, as in `var {name}: int` or `const {name}: int`"),
        };
        let wanted = match space {
            Space::Expression => "variable, `const`, `pred` or `fun`",
            Space::Trace => "event or trace",
            Space::Command => "program or procedure",
            Space::Proof => "earlier step, theorem, lemma or axiom",
        };
        message!(Name, span, "there is no {wanted} named `{name}`").help(help)
    }

    pub(super) fn rule_advice(&self, span: Span, name: &str) -> String {
        let mut claims = self.visible_at(span);
        claims.retain(|symbol| symbol.space() == Space::Proof);
        let mut rules: Vec<&str> = Method::all().map(Method::name).collect();
        rules.extend(claims.iter().filter(|claim| claim.keyword == "rule").map(|rule| &*rule.name));
        match claims.iter().find(|claim| &*claim.name == name).map(|claim| claim.keyword) {
            Some("theorem") => {
                format!("a theorem is cited as the premise of a rule: write `by Conseq({name})`")
            }
            Some("lemma" | "axiom") => {
                format!("write `using {name}` after the theorem's name, and a rule after `by`")
            }
            _ => did_you_mean(name, rules.clone())
                .unwrap_or_else(|| format!("the rules are {}", rules.join(", "))),
        }
    }
}

pub(super) fn type_advice(name: &str) -> &'static str {
    match &*name.to_lowercase() {
        "nat" | "natural" | "uint" | "ℕ" => "write `int`, and put `n >= 0` in the precondition",
        "int" | "integer" | "char" | "ℤ" => "write `int`",
        "bool" | "boolean" => "write `bool`",
        _ => "the types are `int`, `bool` and `array`",
    }
}

pub(super) fn library_advice(name: &str) -> String {
    did_you_mean(name, library::ALL.map(|library| library.name)).unwrap_or_else(|| {
        format!("it has `numbers` and `arrays`; a file is imported by `import \"{name}.hoare\"`")
    })
}

pub(super) fn state_advice(name: &str, automaton: &Term) -> String {
    let states = automaton.machine().map_or(&[][..], |machine| &machine.graph.states);
    match did_you_mean(name, states.iter().map(|state| &**state)) {
        Some(help) => help,
        None if states.len() <= limits::ERRORS => format!("its states are {}", states.join(", ")),
        None => "its states are the names in its `start`, `accept` and edges".into(),
    }
}
