//! Guesses for the resolver's errors: names that are not declared, and types that do not fit.

use super::context::ErrorContext;
use super::guess::{Cost, Guess, HABIT, TYPO, UNLIKELY};
use crate::language::library::Library;
use crate::language::resolve::Method;
use crate::language::syntax::{DECLARATION_KEYWORDS, Expected, imports, tokens};
use crate::text::{Code, Edit, nearest};

/// On each line a rule, and then what books call it, without `_` and `rule`.
const RULES: &str = "\
    Assign assignment asgn ass assn
    Seq sequence sequencing composition comp compose
    Conseq consequence cons implied implication
    If conditional cond ifthenelse ifelse
    While loop iteration invariant
    ? sorry admit admitted todo
    Logic arithmetic math maths algebra trivial obvious fol";
/// Likewise for the types, the truth values and the library's functions.
const NAMES: &str = "\
    int int integer long char number ℤ
    bool bool boolean 𝔹
    array array list seq vector
    true tt top
    false ff bot
    fact factorial fac
    fib fibonacci
    pow power exp
    max maximum
    min minimum
    gcd hcf
    perm permutation";

fn synonym(table: &'static str, word: &str) -> Option<&'static str> {
    table.lines().find_map(|line| {
        let mut words = line.split_whitespace();
        words.next().filter(|_| words.any(|other| other == word))
    })
}

/// The edit that imports the module of the library that declares this name.
pub fn import(text: &str, name: &str) -> Option<Edit> {
    Some(declare(text, &format!("import {}", Library::declaring(name)?.name)))
}

/// Inserts a declaration after the imports, or else above the first declaration.
fn declare(text: &str, declaration: &str) -> Edit {
    if let Some(last) = imports(text, 0).last() {
        return Edit::insert(last.span.end(), format!("\n{declaration}"));
    }
    let first = tokens(text).next().map_or(0, |token| token.0);
    let line = text[..first].rfind('\n').map_or(0, |end| end + 1);
    let offset = if text[line..first].trim().is_empty() { line } else { first };
    Edit::insert(offset, format!("{declaration}\n"))
}

/// Books write `X` or `x0` for the value that `x` has at first.
fn is_first_value(name: &str) -> bool {
    name.chars().count() == 1 && name.starts_with(char::is_uppercase) || name.ends_with(['0', '₀'])
}

impl ErrorContext<'_> {
    pub fn names(&self, code: Code) -> Vec<Guess> {
        match code {
            Code::Type => self.mistyped(),
            _ if !self.is_name(self.at) => Vec::new(),
            Code::Name if self.follows(self.at, "by") => Vec::from_iter(self.unknown_rule()),
            Code::Name => self.undeclared(),
            Code::Syntax => vec![self.add(TYPO, self.at, self.end_of_list(self.at), ": int")],
            _ => Vec::new(),
        }
    }

    /// Replaces each use of the name, since the resolver reports only the first.
    fn rename(&self, cost: Cost, new: &str) -> Guess {
        let uses = (0..self.tokens.len()).filter(|&at| self.token(at) == self.token(self.at));
        let mut guess = Guess::write(cost, self.span(self.at), new);
        guess.fix.edits = uses.map(|at| Edit::replace(self.span(at), new)).collect();
        guess
    }

    fn unknown_rule(&self) -> Option<Guess> {
        let written = self.written(self.at);
        let word = written.to_lowercase().replace('_', "");
        let word =
            word.trim_start_matches("hoare").trim_end_matches("rule").trim_end_matches("axiom");
        let step = (0..self.at).rfind(|&at| self.places[at] == Expected::Proposition);
        let is_declared = self.names.contains(written);
        let new = if step.is_some_and(|start| !self.is(start, "{ [")) {
            "Logic"
        } else if is_declared {
            &format!("Conseq({written})")
        } else {
            let synonym = synonym(RULES, word).filter(|name| *name != "Logic");
            synonym.or_else(|| nearest(word, Method::all().map(Method::name)))?
        };
        let help = (!is_declared).then(|| format!("did you mean `{new}`?"));
        Some(Guess { help, ..Guess::write(HABIT, self.span(self.at), new) })
    }

    fn undeclared(&self) -> Vec<Guess> {
        let (at, mut guesses) = (self.at, Vec::new());
        let (name, span, is_call) = (self.written(at), self.span(at), self.is(at + 1, "("));
        if self.places[at] == Expected::Command {
            guesses.push(Guess::new(
                TYPO,
                span,
                format!("write `emit {name}`"),
                [self.prepend(at, "emit")],
            ));
        }
        if !self.is_unknown_name(at) {
            return guesses;
        }
        guesses.extend(synonym(NAMES, &name.to_lowercase()).map(|new| self.rename(HABIT, new)));
        if is_call && let Some(edit) = import(self.text, name) {
            guesses.push(Guess::new(0, span, format!("add `{}`", edit.text.trim()), [edit]));
        }
        if let Some(near) = nearest(name, self.names.iter().map(|known| &**known)) {
            guesses
                .push(self.rename(if is_first_value(name) { 2 * UNLIKELY } else { HABIT }, near));
        }
        // `xy`, where `x` and `y` are declared.
        let factors = Vec::from_iter(name.chars().map(String::from));
        if factors.len() <= 3 && factors.iter().all(|factor| self.names.contains(&**factor)) {
            guesses.push(self.rename(TYPO, &factors.join(" * ")).help("a product needs its `*`"));
        }
        guesses.extend(self.quantify(name));
        if !is_call || self.places[at] == Expected::Trace {
            guesses.extend(self.declarations(name));
        }
        guesses
    }

    /// A free variable of an axiom or a lemma is meant for every value.
    fn quantify(&self, name: &str) -> Option<Guess> {
        let keyword =
            (0..self.at).rfind(|&at| DECLARATION_KEYWORDS.contains(&self.spelling(at)))?;
        let colon = (keyword..self.at).find(|&at| self.is(at, ":"))?;
        let cost = if name.len() == 1 { HABIT - 1 } else { TYPO };
        let binder = format!("forall {name}.");
        self.is(keyword, "axiom lemma").then(|| self.add(cost, self.at, colon + 1, &binder))
    }

    fn declarations(&self, name: &str) -> Vec<Guess> {
        let guess = |cost, declaration: String, edit: Option<Edit>| {
            let edit = edit.unwrap_or_else(|| declare(self.text, &declaration));
            Guess::new(cost, self.span(self.at), format!("declare it: `{declaration}`"), [edit])
        };
        if self.follows(self.at, "emit") || self.places[self.at] == Expected::Trace {
            let list = (0..self.tokens.len()).find(|&at| self.is(at, "events"));
            let edit =
                list.map(|list| self.insert(self.end_of_list(list + 1), &format!(", {name}")));
            return vec![guess(UNLIKELY, format!("events {name}"), edit)];
        }
        let is_constant = is_first_value(name) || name.starts_with(char::is_uppercase);
        let typed = |keyword| {
            let cost = if is_constant == (keyword == "const") { UNLIKELY } else { UNLIKELY + 2 };
            ["int", "bool", "array"].map(|ty| guess(cost, format!("{keyword} {name}: {ty}"), None))
        };
        ["var", "const"].map(typed).concat()
    }

    fn mistyped(&self) -> Vec<Guess> {
        let (at, span) = (self.at, self.span_of(&(self.at..self.end)));
        let conversion = match self.slice(span) {
            "0" => Guess::write(TYPO, span, "false"),
            "1" => Guess::write(TYPO, span, "true"),
            _ if self.is_number(at) && self.end == at + 1 => return Vec::new(),
            written if self.follows(at, "!") => {
                Guess::write(TYPO + 1, self.span(at - 1).to(span), &format!("{written} = 0"))
            }
            written if self.places[at] == Expected::Command => {
                Guess::write(TYPO, span, &format!("{written}()"))
            }
            written => Guess::write(TYPO + 1, span, &format!("{written} != 0")),
        };
        [vec![conversion], self.own_type()].concat()
    }

    /// The token after the list of names that goes on from this name.
    fn end_of_list(&self, name: usize) -> usize {
        let mut end = name + 1;
        while self.is(end, ",") && self.is_name(end + 1) {
            end += 2;
        }
        end
    }

    /// In `n, a: array`, the writer may not have meant `n` to be an array too.
    fn own_type(&self) -> Vec<Guess> {
        let shares_type = |&at: &usize| {
            let end = self.end_of_list(at);
            let is_same = self.is_name(at) && self.token(at) == self.token(self.at);
            is_same && end > at + 1 && self.is(end, ":") && self.is_name(end + 1)
        };
        let Some(binder) = (0..self.at).rfind(shares_type) else { return Vec::new() };
        let name = self.written(binder);
        let typed = |ty| {
            let edit = self.insert(binder + 1, ty);
            Guess::new(HABIT, self.span(self.at), format!("write `{name}{ty}`"), [edit])
                .label(self.span(binder), format!("`{name}` gets the next type in this list"))
                .help("a type applies to all the names before it that have none")
        };
        vec![typed(": int"), typed(": bool")]
    }
}
