//! Compares each operator of traces with its definition, word by word: in the inclusion checker,
//! the interpreter and the printer.

use super::generate::Generator;
use super::{assert_each_at_least, checked, rounds, trace};
use crate::language::print::Printer;
use crate::solve::nfa::allows;
use crate::solve::runs::words::choose_word;
use crate::trusted::logic::{Name, Trace};
use crate::trusted::regular::shortest_difference;
use std::rc::Rc;

const LENGTH: usize = 4;
/// The operand of a `prefix` is small, so a word that can be completed needs at most this many more
/// events.
const ENDING: usize = 4;
const STATES: usize = 3;

/// A trace over `a` and `b`, and the test for its words.
#[derive(Clone)]
struct DefinedTrace {
    text: String,
    has: Rc<dyn Fn(&str) -> bool>,
}

fn defined(text: String, has: impl Fn(&str) -> bool + 'static) -> DefinedTrace {
    DefinedTrace { text, has: Rc::new(has) }
}

fn words(length: usize) -> impl Iterator<Item = String> {
    let word = |length, bits: usize| (0..length).map(|at| ['a', 'b'][bits >> at & 1]).collect();
    (0..=length).flat_map(move |length| (0..1 << length).map(move |bits| word(length, bits)))
}

fn events(word: &str) -> Vec<Name> {
    word.chars().map(|event| event.to_string().into()).collect()
}

impl DefinedTrace {
    fn has(&self, word: &str) -> bool {
        (self.has)(word)
    }

    /// Whether the word is made of `least` to `most` words of this trace.
    fn repeats(&self, word: &str, least: usize, most: usize) -> bool {
        let shortest = usize::from(least == 0);
        let goes_on = |cut: usize| {
            self.has(&word[..cut]) && self.repeats(&word[cut..], least.saturating_sub(1), most - 1)
        };
        least == 0 && word.is_empty() || most > 0 && (shortest..=word.len()).any(goes_on)
    }

    fn repeated(self, suffix: &str, least: usize, most: usize) -> DefinedTrace {
        defined(format!("({}){suffix}", self.text), move |word| self.repeats(word, least, most))
    }

    fn then(self, v: DefinedTrace) -> DefinedTrace {
        let text = format!("({} {})", self.text, v.text);
        defined(text, move |word| {
            (0..=word.len()).any(|cut| self.has(&word[..cut]) && v.has(&word[cut..]))
        })
    }

    fn or(self, v: DefinedTrace) -> DefinedTrace {
        defined(format!("({} | {})", self.text, v.text), move |word| self.has(word) || v.has(word))
    }
}

fn is_shuffle(parts: &[DefinedTrace], word: &str) -> bool {
    let Some((first, others)) = parts.split_first() else { return word.is_empty() };
    let taken = |bits: usize| {
        word.char_indices()
            .filter(|(at, _)| bits >> at & 1 == 1)
            .map(|(_, event)| event)
            .collect::<String>()
    };
    (0..1 << word.len()).any(|bits| first.has(&taken(bits)) && is_shuffle(others, &taken(!bits)))
}

/// An automaton that starts in state 0.
#[derive(Clone)]
struct Edges(Vec<(usize, DefinedTrace, usize)>);

impl Edges {
    fn random(generator: &mut Generator) -> Edges {
        let edge = |from| (from % STATES, small(generator, 1), generator.random.usize(..STATES));
        Edges((0..STATES + 2).map(edge).collect())
    }

    fn leading_to(&self, text: String, accepting: Vec<usize>) -> DefinedTrace {
        let edges = self.0.clone();
        defined(text, move |word| {
            let (mut reached, mut next) = (vec![(0, 0)], 0);
            while let Some(&(state, at)) = reached.get(next) {
                for (_, label, to) in edges.iter().filter(|(from, ..)| *from == state) {
                    for end in at..=word.len() {
                        if !reached.contains(&(*to, end)) && label.has(&word[at..end]) {
                            reached.push((*to, end));
                        }
                    }
                }
                next += 1;
            }
            accepting.iter().any(|state| reached.contains(&(*state, word.len())))
        })
    }

    fn automaton(&self, generator: &mut Generator) -> DefinedTrace {
        let accepting: Vec<usize> = (0..STATES).filter(|_| generator.random.bool()).collect();
        let names: Vec<String> = accepting.iter().map(|state| format!("s{state}")).collect();
        let edges: Vec<String> = self
            .0
            .iter()
            .map(|(from, label, to)| format!("s{from} -> s{to}: {}", label.text))
            .collect();
        self.leading_to(
            format!("automaton {{ start s0; accept {}; {} }}", names.join(", "), edges.join("; ")),
            accepting,
        )
    }

    fn reach(&self, generator: &mut Generator) -> DefinedTrace {
        let state = generator.random.usize(..STATES);
        self.leading_to(format!("reach(A, s{state})"), vec![state])
    }
}

/// A trace whose automaton has few states.
fn small(generator: &mut Generator, depth: u32) -> DefinedTrace {
    let part = |generator: &mut Generator| small(generator, depth - 1);
    match generator.random.u32(..if depth == 0 { 7 } else { 14 }) {
        0 | 1 => defined("a".into(), |word| word == "a"),
        2 | 3 => defined("b".into(), |word| word == "b"),
        4 => defined("any".into(), |word| word.len() == 1),
        5 => defined("()".into(), str::is_empty),
        6 if generator.random.bool() => defined("never".into(), |_| false),
        6 => defined("(a & b)".into(), |_| false),
        7..=10 => part(generator).then(part(generator)),
        11 | 12 => part(generator).or(part(generator)),
        _ => part(generator).repeated("*", 0, usize::MAX),
    }
}

fn any_trace(generator: &mut Generator, depth: u32, named: &Edges) -> DefinedTrace {
    if depth == 0 {
        return if generator.random.u32(..6) == 0 {
            named.reach(generator)
        } else {
            small(generator, 1)
        };
    }
    let (u, v) = (any_trace(generator, depth - 1, named), any_trace(generator, depth - 1, named));
    match generator.random.u32(..12) {
        0 | 1 => u.then(v),
        2 => u.or(v),
        3 => defined(format!("({} & {})", u.text, v.text), move |word| u.has(word) && v.has(word)),
        4 => defined(format!("({} - {})", u.text, v.text), move |word| u.has(word) && !v.has(word)),
        5 => defined(format!("(!{})", u.text), move |word| !u.has(word)),
        6 => {
            let whole = small(generator, 2);
            let text = format!("prefix({})", whole.text);
            defined(text, move |word| {
                words(ENDING).any(|ending| whole.has(&format!("{word}{ending}")))
            })
        }
        7 => {
            let mut parts = vec![u, v];
            parts.extend(generator.random.bool().then(|| small(generator, 1)));
            let texts: Vec<&str> = parts.iter().map(|part| part.text.as_str()).collect();
            defined(format!("shuffle({})", texts.join(", ")), move |word| is_shuffle(&parts, word))
        }
        8 => Edges::random(generator).automaton(generator),
        _ => {
            let counts =
                [("{0}", 0, 0), ("{2}", 2, 2), ("{0,3}", 0, 3), ("{1,4}", 1, 4), ("?", 0, 1)];
            let endless = [
                ("{2,}", 2, usize::MAX),
                ("{4,}", 4, usize::MAX),
                ("+", 1, usize::MAX),
                ("*", 0, usize::MAX),
            ];
            let (suffix, least, most) = generator.one_of(&[&counts[..], &endless].concat());
            u.repeated(suffix, least, most)
        }
    }
}

/// Two traces, and a file that calls them `U` and `V`. They often start alike, as the two sides of
/// an invariant's inclusion do.
fn two_traces(generator: &mut Generator) -> (DefinedTrace, DefinedTrace, String) {
    let named = Edges::random(generator);
    let (u, v) = (any_trace(generator, 2, &named), any_trace(generator, 2, &named));
    let (step, other) = (small(generator, 1), small(generator, 1));
    let (left, right) = match generator.random.u32(..8) {
        0 => (named.reach(generator).then(step), named.reach(generator)),
        1 => (named.reach(generator).then(step), Edges::random(generator).automaton(generator)),
        2 => (u.clone().then(step), u.or(v).then(other)),
        3 => (u.clone().then(step), u),
        4 => (step.then(u.clone()), other.then(u)),
        _ => (u, v),
    };
    let automaton = named.automaton(generator).text;
    let text = format!(
        "events a, b trace A = {automaton} trace U = {} trace V = {}",
        left.text, right.text
    );
    (left, right, text)
}

#[test]
fn inclusion_and_emptiness_are_those_of_the_definitions() {
    let mut answers = [0, 0];
    rounds(400, |generator, solver| {
        let (u, v, text) = two_traces(generator);
        let module = checked(&text, solver).module;
        let (left, right) = (trace(&module, "U"), trace(&module, "V"));
        let mut has_word = false;
        for word in words(LENGTH) {
            let alone = Trace::cat(&events(&word).iter().map(Trace::event).collect::<Vec<_>>());
            let is_word = u.has(&word);
            assert_eq!(
                shortest_difference(&alone, &left, usize::MAX).unwrap().is_none(),
                is_word,
                "{word} in {text}"
            );
            has_word |= is_word;
        }
        let some_word = shortest_difference(&left, &Trace::never(), usize::MAX).unwrap();
        assert!(
            some_word.is_some() == left.inhabited().is_true() && (some_word.is_some() || !has_word),
            "{text}"
        );
        let enumerated = words(LENGTH).find(|word| u.has(word) && !v.has(word));
        let found =
            shortest_difference(&left, &right, usize::MAX).unwrap().map(|word| word.concat());
        answers[usize::from(found.is_none())] += 1;
        let short = found.filter(|word| word.len() <= LENGTH);
        assert_eq!(short.as_ref().map(String::len), enumerated.map(|word| word.len()), "{text}");
        assert!(short.is_none_or(|word| u.has(&word) && !v.has(&word)), "{text}");
    });
    assert_each_at_least(100, &answers);
}

#[test]
fn the_interpreter_knows_and_emits_the_same_words() {
    rounds(200, |generator, solver| {
        let (u, _, text) = two_traces(generator);
        let trace = trace(&checked(&text, solver).module, "U");
        for word in words(LENGTH) {
            assert_eq!(allows(&trace, &events(&word)), Ok(u.has(&word)), "{word} in {text}");
        }
        if !trace.inhabited().is_false() {
            let word = choose_word(&trace, &mut |n| Ok(generator.random.usize(..n))).unwrap();
            assert_eq!(allows(&trace, &word), Ok(true), "{word:?} in {text}");
        } else {
            assert!(!words(LENGTH).any(|word| u.has(&word)), "{text}");
        }
    });
}

#[test]
fn what_is_printed_is_read_as_the_same_trace() {
    rounds(150, |generator, solver| {
        let (.., text) = two_traces(generator);
        let module = checked(&text, solver).module;
        let written = trace(&module, "U");
        let printed = Printer::new(&module).unfolded(written.term());
        let again = trace(&checked(&format!("{text} trace W = {printed}"), solver).module, "W");
        assert!(again.matches(&written), "{printed} in {text}");
    });
}
