//! The words of plain traces, by Brzozowski's derivatives: what is left of a trace after an event is a trace again.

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
enum Form {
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
pub enum Way {
    Stop,
    Emit(Name),
    /// There is no word.
    Nowhere,
}

pub struct Words {
    /// Each language's form, and whether it has the empty word.
    forms: Vec<(Form, bool)>,
    numbers: Map<Form, Language>,
    of_trace: Map<Term, Language>,
    derivatives: Map<(Language, Name), Language>,
    ways: Map<Language, Way>,
    pub events: Vec<Name>,
    steps_left: usize,
}

type Found<T> = Result<T, TooLarge>;

/// Whether the word is one of a plain trace.
pub fn allows(trace: &Trace, word: &[Name]) -> Found<bool> {
    let (mut words, mut left) = Words::of(trace.term())?;
    for event in word {
        left = words.after(left, event)?;
    }
    Ok(words.may_stop(left))
}

impl Words {
    /// The language of a plain trace, in a table of its own.
    pub fn of(trace: &Term) -> Found<(Words, Language)> {
        let mut words = Words {
            forms: Vec::new(),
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
        words.add(Form::Any(BTreeSet::new()))?;
        words.add(Form::EmptyWord)?;
        let language = words.language(trace)?;
        Ok((words, language))
    }

    pub fn may_stop(&self, language: Language) -> bool {
        self.forms[language.0].1
    }

    fn spend(&mut self, steps: usize) -> Found<()> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(TooLarge)?;
        Ok(())
    }

    fn add(&mut self, form: Form) -> Found<Language> {
        if let Some(&known) = self.numbers.get(&form) {
            return Ok(known);
        }
        self.spend(4)?;
        let may_stop = match &form {
            Form::EmptyWord | Form::Star(_) => true,
            Form::Event(_) => false,
            Form::Then(a, b) | Form::Both(a, b) | Form::Shuffle(a, b) => {
                self.may_stop(*a) && self.may_stop(*b)
            }
            Form::Any(options) => options.iter().any(|option| self.may_stop(*option)),
            Form::Minus(a, b) => self.may_stop(*a) && !self.may_stop(*b),
            Form::Prefix(whole) => self.has_word(*whole)?,
            Form::State(trace, state) => self.edges(trace, *state)?.0,
        };
        let language = Language(self.forms.len());
        self.forms.push((form.clone(), may_stop));
        self.numbers.insert(form, language);
        Ok(language)
    }

    /// Leaves out what changes nothing. With `any`, that keeps the derivatives finitely many.
    fn simplified(&mut self, form: Form) -> Found<Language> {
        match form {
            Form::Then(a, b) | Form::Both(a, b) | Form::Shuffle(a, b)
                if a == NEVER || b == NEVER =>
            {
                Ok(NEVER)
            }
            Form::Minus(NEVER, _) | Form::Prefix(NEVER) => Ok(NEVER),
            Form::Then(EMPTY_WORD, other)
            | Form::Then(other, EMPTY_WORD)
            | Form::Minus(other, NEVER) => Ok(other),
            _ => self.add(form),
        }
    }

    fn any(&mut self, options: Vec<Language>) -> Found<Language> {
        let mut all = BTreeSet::new();
        for option in options {
            match &self.forms[option.0].0 {
                Form::Any(inner) => all.extend(inner),
                _ => all.extend([option]),
            }
        }
        self.spend(all.len())?;
        match all.first() {
            Some(&only) if all.len() == 1 => Ok(only),
            _ => self.add(Form::Any(all)),
        }
    }

    /// The language of a part of the trace that the table was made for.
    pub fn language(&mut self, trace: &Term) -> Found<Language> {
        if let Some(&known) = self.of_trace.get(trace) {
            return Ok(known);
        } else if let Some(machine) = trace.machine() {
            return self.add(Form::State(trace.clone(), machine.graph.start));
        }
        let parts = trace
            .args()
            .iter()
            .map(|part| self.language(part))
            .collect::<Found<Vec<Language>>>()?;
        let language = match (trace.op(), &parts[..]) {
            (Op::Event(name), _) => self.add(Form::Event(name.clone())),
            (Op::Cat, _) => parts
                .iter()
                .try_rfold(EMPTY_WORD, |rest, part| self.simplified(Form::Then(*part, rest))),
            (Op::Choice, _) => self.any(parts),
            (Op::Optional, &[inner]) => self.any(vec![EMPTY_WORD, inner]),
            (Op::Star, &[inner]) => self.add(Form::Star(inner)),
            (Op::Plus, &[inner]) => self
                .add(Form::Star(inner))
                .and_then(|more| self.simplified(Form::Then(inner, more))),
            (Op::Both, &[a, b]) => self.simplified(Form::Both(a, b)),
            (Op::Minus, &[a, b]) => self.simplified(Form::Minus(a, b)),
            (Op::Prefix, &[whole]) => self.simplified(Form::Prefix(whole)),
            (Op::Shuffle, _) => parts
                .iter()
                .try_fold(EMPTY_WORD, |all, part| self.simplified(Form::Shuffle(all, *part))),
            _ => Err(TooLarge),
        }?;
        self.of_trace.insert(trace.clone(), language);
        Ok(language)
    }

    /// Whether the empty word leads from the state to an accepting one, and the edges of all states that it leads to.
    fn edges(&mut self, trace: &Term, state: StateId) -> Found<(bool, Vec<(Language, StateId)>)> {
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
    pub fn after(&mut self, language: Language, event: &Name) -> Found<Language> {
        if let Some(&known) = self.derivatives.get(&(language, event.clone())) {
            return Ok(known);
        }
        self.spend(1)?;
        let mut options = Vec::new();
        let forms = match self.forms[language.0].0.clone() {
            Form::Event(name) if name == *event => vec![Form::EmptyWord],
            Form::EmptyWord | Form::Event(_) => Vec::new(),
            Form::Then(..) => self.after_sequence(language, event)?,
            Form::Any(all) => {
                options =
                    all.iter().map(|option| self.after(*option, event)).collect::<Found<_>>()?;
                Vec::new()
            }
            Form::Star(inner) => vec![Form::Then(self.after(inner, event)?, language)],
            Form::Both(a, b) => vec![Form::Both(self.after(a, event)?, self.after(b, event)?)],
            Form::Minus(a, b) => vec![Form::Minus(self.after(a, event)?, self.after(b, event)?)],
            Form::Prefix(whole) => vec![Form::Prefix(self.after(whole, event)?)],
            Form::Shuffle(a, b) => {
                vec![
                    Form::Shuffle(self.after(a, event)?, b),
                    Form::Shuffle(a, self.after(b, event)?),
                ]
            }
            Form::State(trace, state) => {
                let mut forms = Vec::new();
                for (label, to) in self.edges(&trace, state)?.1 {
                    forms.push(Form::Then(
                        self.after(label, event)?,
                        self.add(Form::State(trace.clone(), to))?,
                    ));
                }
                forms
            }
        };
        for form in forms {
            options.push(self.simplified(form)?);
        }
        let derivative = self.any(options)?;
        self.derivatives.insert((language, event.clone()), derivative);
        Ok(derivative)
    }

    /// A loop, because a concatenation can be too long for a recursion.
    fn after_sequence(&mut self, mut sequence: Language, event: &Name) -> Found<Vec<Form>> {
        let mut forms = Vec::new();
        while let Form::Then(first, rest) = self.forms[sequence.0].0 {
            forms.push(Form::Then(self.after(first, event)?, rest));
            if !self.may_stop(first) {
                return Ok(forms);
            }
            self.spend(1)?;
            sequence = rest;
        }
        forms.push(Form::Then(self.after(sequence, event)?, EMPTY_WORD));
        Ok(forms)
    }

    pub fn has_word(&mut self, language: Language) -> Found<bool> {
        Ok(!matches!(self.way(language)?, Way::Nowhere))
    }

    /// Whoever keeps following the ways comes to the end of a word.
    pub fn way(&mut self, start: Language) -> Found<Way> {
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
