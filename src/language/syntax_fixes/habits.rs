//! Finds the spellings of other languages near a fault. `habits.txt` lists them.

use super::pattern::Match;
use super::ranges;
use super::site::{Guess, HABIT, SLIP, Site};
use crate::language::syntax::Expected;
use crate::language::wording::quoted;
use crate::text::{Code, Diagnostic};
use std::sync::LazyLock;

/// How many tokens before the fault a match may start, and how many before it it may end.
const EARLIEST_START: usize = 300;
const EARLIEST_END: usize = 8;
/// A longer repair is not quoted in its message.
const QUOTED_BYTES: usize = 60;

struct Rewrite {
    headline: &'static str,
    help: Option<&'static str>,
    only_in: Option<Expected>,
    pattern: Vec<&'static str>,
    template: Option<&'static str>,
}

static TABLE: LazyLock<String> =
    LazyLock::new(|| [include_str!("habits.txt"), &ranges::habits()].concat());

static REWRITES: LazyLock<Vec<Rewrite>> = LazyLock::new(|| {
    let mut rewrites = Vec::new();
    for paragraph in TABLE.split("\n\n") {
        let mut lines = paragraph.lines().peekable();
        let Some(headline) = lines.next().and_then(|line| line.strip_prefix("! ")) else {
            continue;
        };
        let help = lines.next_if(|line| line.starts_with("? ")).map(|line| &line[2..]);
        let only_in = lines.next_if_map(|line| match line {
            "(in a trace)" => Ok(Expected::Trace),
            "(in a formula)" => Ok(Expected::AfterOperand),
            _ => Err(line),
        });
        for line in lines {
            let (pattern, template) =
                line.split_once(" ⟶").map_or((line, None), |(from, to)| (from, Some(to.trim())));
            rewrites.push(Rewrite {
                headline,
                help,
                only_in,
                pattern: pattern.split(' ').collect(),
                template,
            });
        }
    }
    rewrites
});

impl Rewrite {
    fn matches(&self, site: &Site, earliest_end: usize) -> Vec<Match> {
        let has_long_hole =
            self.pattern.iter().any(|item| item.starts_with('$') && !["$x", "$y"].contains(item));
        let reach = if has_long_hole { EARLIEST_START } else { EARLIEST_END + self.pattern.len() };
        let mut found = Vec::new();
        for start in (site.at.saturating_sub(reach)
            ..site.end.min(site.at + EARLIEST_START) + usize::from(site.expected.is_empty()))
            .rev()
        {
            if self.may_start(site, start) {
                found.extend(site.matches(&self.pattern, start));
            }
        }
        // A word that the file declares means what the file says.
        found.retain(|found| {
            found.tokens.end >= earliest_end
                && !site.names.contains(site.written(found.marked.start))
        });
        found
    }

    fn may_start(&self, site: &Site, start: usize) -> bool {
        // `x--` must not become a comment.
        let is_attached = start > 0 && site.gap(start).start() == site.gap(start).end();
        if self.template == Some("//")
            && (is_attached || site.fixed(start) == "-" && !site.is_name(start + 2))
        {
            return false;
        }
        self.only_in.is_none_or(|place| site.places.get(start) == Some(&place))
    }

    fn headline(&self, site: &Site, found: &Match) -> String {
        self.headline
            .replace("`{}", &format!("`{}", quoted(site.slice(site.span_of(&found.marked)))))
    }
}

pub fn guesses(site: &Site) -> Vec<Guess> {
    let mut guesses = Vec::new();
    for rewrite in REWRITES.iter() {
        let Some(template) = rewrite.template else { continue };
        for found in rewrite.matches(site, site.at.saturating_sub(EARLIEST_END)) {
            let (new, marked) = (found.filled(site, template), site.span_of(&found.marked));
            let message = match new.as_str() {
                "" => format!("remove `{}`", site.slice(marked)),
                _ if new.len() > QUOTED_BYTES || new.contains('\n') => {
                    format!("write `{}`", outline(template))
                }
                _ => format!("write `{new}`"),
            };
            // A lone `,` or `=` says less about what was meant than a longer pattern does.
            let is_telling = found.tokens.len() > 1 || site.fixed(found.tokens.start).is_empty();
            let cost =
                if is_telling { HABIT } else { SLIP } + u32::from(found.tokens.end < site.at);
            let guess = Guess::new(cost, marked, message, found.edits(site, template));
            guesses.push(Guess {
                help: rewrite.help.map(String::from),
                ..guess.headline(rewrite.headline(site, &found))
            });
        }
    }
    guesses
}

/// What to say if the fault is a habit that has no repair.
pub fn advice(site: &Site, code: Code) -> Option<Diagnostic> {
    for rewrite in REWRITES.iter().filter(|rewrite| rewrite.template.is_none()) {
        // The grammar may take the habit for a name, and stop at the token after it.
        let earliest_end = if code == Code::Syntax { site.at } else { site.at + 1 };
        let is_near = |found: &&Match| found.tokens.start <= site.at;
        if let Some(found) = rewrite.matches(site, earliest_end).iter().find(is_near) {
            let error =
                Diagnostic::new(code, site.span_of(&found.marked), rewrite.headline(site, found));
            return Some(Diagnostic { help: rewrite.help.map(String::from), ..error });
        }
    }
    None
}

/// The template, with dots for its holes.
fn outline(template: &str) -> String {
    let parts =
        template.split('$').enumerate().map(|(at, part)| if at == 0 { part } else { &part[1..] });
    parts.collect::<Vec<_>>().join("...")
}
