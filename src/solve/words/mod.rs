//! The words of plain traces, by Brzozowski's derivatives: what is left of a trace after an event
//! is a trace again. Runs use this to choose a word, and pictures to follow one. No verdict does.

mod choose;
mod nfa;

pub use choose::choose_word;

use crate::trusted::logic::{Map, Name, Op, Set, StateId, Term, Trace};
use std::collections::BTreeSet;

/// How much work one table of languages may take.
const STEPS: usize = 2_000_000;

/// The trace has too many states to be followed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TooLarge;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Language(usize);

const NEVER: Language = Language(0);
const EMPTY_WORD: Language = Language(1);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Regex {
    EmptyWord,
    Event(Name),
    Then(Language, Language),
    Any(BTreeSet<Language>),
    Star(Language),
    Both(Language, Language),
    Minus(Language, Language),
    Prefix(Language),
    Shuffle(Language, Language),
    /// An `automaton` or a `reach`, in this state.
    State(Term, StateId),
}

/// How to come closer to the end of a word.
#[derive(Clone)]
enum Way {
    Stop,
    Emit(Name),
    /// There is no word.
    Nowhere,
}

pub struct Words {
    /// Each language's regex, and whether it has the empty word.
    regexes: Vec<(Regex, bool)>,
    numbers: Map<Regex, Language>,
    of_trace: Map<Term, Language>,
    derivatives: Map<(Language, Name), Language>,
    ways: Map<Language, Way>,
    pub events: Vec<Name>,
    steps_left: usize,
}

type Bounded<T> = Result<T, TooLarge>;

/// Whether a plain trace has the word.
pub fn allows(trace: &Trace, word: &[Name]) -> Bounded<bool> {
    let (mut words, mut left) = Words::of(trace.term())?;
    for event in word {
        left = words.after(left, event)?;
    }
    Ok(words.may_stop(left))
}

impl Words {
    /// The language of a plain trace, in a table of its own.
    pub fn of(trace: &Term) -> Bounded<(Words, Language)> {
        let mut words = Words {
            regexes: Vec::new(),
            numbers: Map::default(),
            of_trace: Map::default(),
            derivatives: Map::default(),
            ways: Map::default(),
            events: trace
                .subterms(|_| true, |_| true)
                .iter()
                .filter_map(Term::event_name)
                .cloned()
                .collect(),
            steps_left: STEPS,
        };
        words.add(Regex::Any(BTreeSet::new()))?;
        words.add(Regex::EmptyWord)?;
        let language = words.language(trace)?;
        Ok((words, language))
    }

    pub fn may_stop(&self, language: Language) -> bool {
        self.regexes[language.0].1
    }

    fn spend(&mut self, steps: usize) -> Bounded<()> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(TooLarge)?;
        Ok(())
    }

    fn add(&mut self, regex: Regex) -> Bounded<Language> {
        if let Some(&known) = self.numbers.get(&regex) {
            return Ok(known);
        }
        self.spend(4)?;
        let may_stop = match &regex {
            Regex::EmptyWord | Regex::Star(_) => true,
            Regex::Event(_) => false,
            Regex::Then(a, b) | Regex::Both(a, b) | Regex::Shuffle(a, b) => {
                self.may_stop(*a) && self.may_stop(*b)
            }
            Regex::Any(options) => options.iter().any(|option| self.may_stop(*option)),
            Regex::Minus(a, b) => self.may_stop(*a) && !self.may_stop(*b),
            Regex::Prefix(whole) => self.has_word(*whole)?,
            Regex::State(trace, state) => self.edges(trace, *state)?.0,
        };
        let language = Language(self.regexes.len());
        self.regexes.push((regex.clone(), may_stop));
        self.numbers.insert(regex, language);
        Ok(language)
    }

    /// Leaves out what changes nothing. With `any`, that keeps the derivatives finitely many.
    fn simplified(&mut self, regex: Regex) -> Bounded<Language> {
        match regex {
            Regex::Then(a, b) | Regex::Both(a, b) | Regex::Shuffle(a, b)
                if a == NEVER || b == NEVER =>
            {
                Ok(NEVER)
            }
            Regex::Minus(NEVER, _) | Regex::Prefix(NEVER) => Ok(NEVER),
            Regex::Then(EMPTY_WORD, other)
            | Regex::Then(other, EMPTY_WORD)
            | Regex::Minus(other, NEVER) => Ok(other),
            _ => self.add(regex),
        }
    }

    fn any(&mut self, options: Vec<Language>) -> Bounded<Language> {
        let mut all = BTreeSet::new();
        for option in options {
            match &self.regexes[option.0].0 {
                Regex::Any(inner) => all.extend(inner),
                _ => all.extend([option]),
            }
        }
        self.spend(all.len())?;
        match all.first() {
            Some(&only) if all.len() == 1 => Ok(only),
            _ => self.add(Regex::Any(all)),
        }
    }

    /// The language of a part of the trace that the table was made for.
    pub fn language(&mut self, trace: &Term) -> Bounded<Language> {
        if let Some(&known) = self.of_trace.get(trace) {
            return Ok(known);
        } else if let Some(machine) = trace.machine() {
            return self.add(Regex::State(trace.clone(), machine.graph.start));
        }
        let parts = trace
            .args()
            .iter()
            .map(|part| self.language(part))
            .collect::<Bounded<Vec<Language>>>()?;
        let language = match (trace.op(), &parts[..]) {
            (Op::Event(name), _) => self.add(Regex::Event(name.clone())),
            (Op::Cat, _) => parts
                .iter()
                .try_rfold(EMPTY_WORD, |rest, part| self.simplified(Regex::Then(*part, rest))),
            (Op::Choice, _) => self.any(parts),
            (Op::Optional, &[inner]) => self.any(vec![EMPTY_WORD, inner]),
            (Op::Star, &[inner]) => self.add(Regex::Star(inner)),
            (Op::Plus, &[inner]) => self
                .add(Regex::Star(inner))
                .and_then(|more| self.simplified(Regex::Then(inner, more))),
            (Op::Both, &[a, b]) => self.simplified(Regex::Both(a, b)),
            (Op::Minus, &[a, b]) => self.simplified(Regex::Minus(a, b)),
            (Op::Prefix, &[whole]) => self.simplified(Regex::Prefix(whole)),
            (Op::Shuffle, _) => parts
                .iter()
                .try_fold(EMPTY_WORD, |all, part| self.simplified(Regex::Shuffle(all, *part))),
            _ => Err(TooLarge),
        }?;
        self.of_trace.insert(trace.clone(), language);
        Ok(language)
    }

    /// Follows the empty word from the state. Says whether that reaches an accepting state, and
    /// gives the edges that leave the states reached.
    fn edges(&mut self, trace: &Term, state: StateId) -> Bounded<(bool, Vec<(Language, StateId)>)> {
        let machine = trace.machine().ok_or(TooLarge)?;
        let (mut reached, mut pending, mut edges) =
            (Set::from_iter([state]), vec![state], Vec::new());
        while let Some(from) = pending.pop() {
            for (label, to) in machine.edges_from(from) {
                let label = self.language(label)?;
                edges.push((label, to));
                if self.may_stop(label) && reached.insert(to) {
                    pending.push(to);
                }
            }
        }
        self.spend(edges.len())?;
        Ok((machine.accepting.iter().any(|state| reached.contains(state)), edges))
    }

    /// What may follow the event in a word that starts with it.
    pub fn after(&mut self, language: Language, event: &Name) -> Bounded<Language> {
        if let Some(&known) = self.derivatives.get(&(language, event.clone())) {
            return Ok(known);
        }
        self.spend(1)?;
        let mut options = Vec::new();
        let regexes = match self.regexes[language.0].0.clone() {
            Regex::Event(name) if name == *event => vec![Regex::EmptyWord],
            Regex::EmptyWord | Regex::Event(_) => Vec::new(),
            Regex::Then(..) => self.after_sequence(language, event)?,
            Regex::Any(all) => {
                options =
                    all.iter().map(|option| self.after(*option, event)).collect::<Bounded<_>>()?;
                Vec::new()
            }
            Regex::Star(inner) => vec![Regex::Then(self.after(inner, event)?, language)],
            Regex::Both(a, b) => vec![Regex::Both(self.after(a, event)?, self.after(b, event)?)],
            Regex::Minus(a, b) => vec![Regex::Minus(self.after(a, event)?, self.after(b, event)?)],
            Regex::Prefix(whole) => vec![Regex::Prefix(self.after(whole, event)?)],
            Regex::Shuffle(a, b) => {
                vec![
                    Regex::Shuffle(self.after(a, event)?, b),
                    Regex::Shuffle(a, self.after(b, event)?),
                ]
            }
            Regex::State(trace, state) => {
                let mut regexes = Vec::new();
                for (label, to) in self.edges(&trace, state)?.1 {
                    regexes.push(Regex::Then(
                        self.after(label, event)?,
                        self.add(Regex::State(trace.clone(), to))?,
                    ));
                }
                regexes
            }
        };
        for regex in regexes {
            options.push(self.simplified(regex)?);
        }
        let derivative = self.any(options)?;
        self.derivatives.insert((language, event.clone()), derivative);
        Ok(derivative)
    }

    /// This iterates, because a concatenation can be too long for recursion.
    fn after_sequence(&mut self, mut sequence: Language, event: &Name) -> Bounded<Vec<Regex>> {
        let mut regexes = Vec::new();
        while let Regex::Then(first, rest) = self.regexes[sequence.0].0 {
            regexes.push(Regex::Then(self.after(first, event)?, rest));
            if !self.may_stop(first) {
                return Ok(regexes);
            }
            self.spend(1)?;
            sequence = rest;
        }
        regexes.push(Regex::Then(self.after(sequence, event)?, EMPTY_WORD));
        Ok(regexes)
    }

    pub fn has_word(&mut self, language: Language) -> Bounded<bool> {
        Ok(!matches!(self.way(language)?, Way::Nowhere))
    }

    /// The next move on a path from `start` to the end of a word.
    fn way(&mut self, start: Language) -> Bounded<Way> {
        let mut came_from: Map<Language, Option<(Language, Name)>> =
            Map::from_iter([(start, None)]);
        let mut pending = vec![start];
        while let Some(mut language) = pending.pop() {
            if self.may_stop(language) {
                self.ways.insert(language, Way::Stop);
            }
            match self.ways.get(&language) {
                Some(Way::Nowhere) => continue,
                Some(_) => {
                    while let Some((before, event)) = came_from[&language].clone() {
                        self.ways.entry(before).or_insert(Way::Emit(event));
                        language = before;
                    }
                    return Ok(self.ways[&start].clone());
                }
                None => {}
            }
            for event in self.events.clone() {
                let next = self.after(language, &event)?;
                came_from.entry(next).or_insert_with(|| {
                    pending.push(next);
                    Some((language, event))
                });
            }
        }
        self.ways.extend(came_from.into_keys().map(|language| (language, Way::Nowhere)));
        Ok(Way::Nowhere)
    }
}
