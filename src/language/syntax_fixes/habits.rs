//! Reads `habits.txt`, the list of what other languages write, and finds those forms near an error.

use super::context::ErrorContext;
use super::guess::{Guess, HABIT, TYPO};
use super::pattern::PatternMatch;
use crate::language::syntax::{DECLARATION_KEYWORDS, Expected};
use crate::language::wording::quoted;
use crate::text::{Code, Diagnostic};
use std::sync::LazyLock;

/// How many tokens before the error a match may start, and how many before it a match may end.
const EARLIEST_START: usize = 300;
const EARLIEST_END: usize = 8;
/// A longer replacement is shown with dots for its holes.
const QUOTED_BYTES: usize = 60;
const TABLE: &str = include_str!("habits.txt");

static HABITS: LazyLock<Vec<Habit>> = LazyLock::new(|| read(TABLE));

/// One pattern, with the lines at the head of its paragraph.
#[derive(Clone, Default, PartialEq)]
struct Habit {
    headline: String,
    help: Option<String>,
    only: String,
    pattern: Vec<String>,
    template: Option<String>,
}

fn split_rewrite(line: &str) -> (&str, Option<&str>) {
    line.split_once(" ⟶")
        .map_or((line, None), |(pattern, template)| (pattern, Some(template.trim())))
}

fn read(table: &str) -> Vec<Habit> {
    let (lines, mut kinds, mut habits) = (Vec::from_iter(table.lines()), Vec::new(), Vec::new());
    for paragraph in lines.split(|line| line.is_empty()) {
        let Some((first, rest)) = paragraph.split_first() else { continue };
        if let Some(kind) = first.strip_prefix("kind ") {
            let mut words = kind.split(' ');
            kinds.extend(words.next().map(|name| (name, words.chain(rest.to_vec()).collect())));
        } else if let Some(headline) = first.strip_prefix("! ") {
            let mut habit = Habit { headline: headline.into(), ..Habit::default() };
            for line in rest {
                if let Some(help) = line.strip_prefix("? ") {
                    habit.help = Some(habit.help.map_or(help.into(), |start| start + " " + help));
                } else if let Some(only) = line.strip_prefix("only ") {
                    habit.only = only.into();
                } else {
                    let (pattern, template) = split_rewrite(line);
                    let habit = Habit { template: template.map(String::from), ..habit.clone() };
                    add_cases(habit, pattern, &kinds, &mut habits);
                }
            }
        }
    }
    habits
}

/// Adds the habit once for each case of the kinds that its pattern names.
fn add_cases(habit: Habit, pattern: &str, kinds: &[(&str, Vec<&str>)], habits: &mut Vec<Habit>) {
    let Some((name, cases)) = kinds.iter().find(|(name, _)| pattern.contains(name)) else {
        return habits
            .push(Habit { pattern: pattern.split(' ').map(String::from).collect(), ..habit });
    };
    for (found, new) in cases.iter().map(|case| split_rewrite(case)) {
        let template = habit.template.as_ref().map(|old| old.replace(name, new.unwrap_or(found)));
        add_cases(
            Habit { template, ..habit.clone() },
            &pattern.replace(name, found),
            kinds,
            habits,
        );
    }
}

impl ErrorContext<'_> {
    pub fn habits(&self) -> Vec<Guess> {
        let mut guesses = Vec::new();
        for habit in HABITS.iter() {
            let Some(template) = &habit.template else { continue };
            for found in self.matches(habit, self.at.saturating_sub(EARLIEST_END)) {
                let (mut new, marked) = (found.filled(self, template), self.span_of(&found.marked));
                if new.len() > QUOTED_BYTES || new.contains('\n') {
                    new = with_dots(template);
                }
                let fix = match &*new {
                    "" => format!("remove `{}`", self.slice(marked)),
                    _ => format!("write `{new}`"),
                };
                // A lone `,` or `=` says less about what was meant than a longer pattern does.
                let is_lone =
                    found.tokens.len() == 1 && !self.spelling(found.tokens.start).is_empty();
                let cost =
                    if is_lone { TYPO } else { HABIT } + u32::from(found.tokens.end < self.at);
                let guess = Guess::new(cost, marked, fix, found.edits(self, template));
                guesses.push(Guess {
                    help: habit.help.clone(),
                    ..guess.headline(self.headline(habit, &found))
                });
            }
        }
        guesses
    }

    /// What to say if the error is a habit that has no fix.
    pub fn advice(&self, code: Code) -> Option<Diagnostic> {
        // The grammar may take the habit for a name, and stop at the token after it.
        let earliest_end = if code == Code::Syntax { self.at } else { self.at + 1 };
        HABITS.iter().filter(|habit| habit.template.is_none()).find_map(|habit| {
            let matches = self.matches(habit, earliest_end);
            let found = matches.iter().find(|found| found.tokens.start <= self.at)?;
            let error =
                Diagnostic::new(code, self.span_of(&found.marked), self.headline(habit, found));
            Some(Diagnostic { help: habit.help.clone(), ..error })
        })
    }

    fn matches(&self, habit: &Habit, earliest_end: usize) -> Vec<PatternMatch> {
        let is_long = |item: &String| item.starts_with('$') && item != "$x" && item != "$y";
        let has_long_hole = habit.pattern.iter().any(is_long);
        let reach = if has_long_hole { EARLIEST_START } else { EARLIEST_END + habit.pattern.len() };
        let last = self.end.min(self.at + EARLIEST_START) + usize::from(self.expected.is_empty());
        let mut found = Vec::new();
        for start in (self.at.saturating_sub(reach)..last).rev() {
            if self.may_start(habit, start) {
                self.find(&habit.pattern, start, &mut found);
            }
        }
        // A word that the file declares means what the file says.
        found.retain(|found| {
            found.tokens.end >= earliest_end
                && !self.names.contains(self.written(found.marked.start))
        });
        found
    }

    fn may_start(&self, habit: &Habit, at: usize) -> bool {
        match &*habit.only {
            "" => true,
            "in a trace" => self.places.get(at) == Some(&Expected::Trace),
            "after an operand" => self.places.get(at) == Some(&Expected::AfterOperand),
            "at the start of a formula" => at > 0 && self.starts_formula(at),
            "where no type is due" => !self.follows(at, ":"),
            // `x--` must not become a comment.
            "at the start of a comment" => {
                (at == 0 || self.has_gap(at)) && (!self.is(at, "-") || self.is_name(at + 2))
            }
            unknown => panic!("habits.txt has `only {unknown}`"),
        }
    }

    /// Whether the token before binds less tightly than a comparison.
    fn starts_formula(&self, at: usize) -> bool {
        if self.follows(at, "=") {
            // Only the first `=` of a definition is no comparison.
            let is_limit =
                |&at: &usize| self.is(at, "=") || DECLARATION_KEYWORDS.contains(&self.spelling(at));
            return (0..at - 1).rfind(is_limit).is_some_and(|limit| self.is(limit, "pred fun"));
        }
        !self.is_arithmetic(at - 1) && !self.is_comparison(at - 1) && !self.is(at - 1, "! ,")
    }

    fn headline(&self, habit: &Habit, found: &PatternMatch) -> String {
        let written = quoted(self.slice(self.span_of(&found.marked)));
        habit.headline.replace("`{}", &format!("`{written}"))
    }
}

/// The template, with dots for its holes.
fn with_dots(template: &str) -> String {
    let mut parts = template.split('$');
    let first = parts.next().unwrap_or_default().to_string();
    parts.fold(first, |text, part| text + "..." + &part[1..])
}

#[test]
fn the_table_is_read_with_either_line_end() {
    let habits = read(&TABLE.replace("\r\n", "\n"));
    assert!(
        habits.len() > 300 && habits == read(&TABLE.replace("\r\n", "\n").replace('\n', "\r\n"))
    );
}
