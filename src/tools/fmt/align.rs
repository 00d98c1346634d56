//! Lines words up in columns. The labels and the `by`s of a proof always line up. The other columns
//! do where the writer has begun to pad them.

use super::{Line, ScannedFile, TokenRole};
use crate::language::syntax::Expected;

/// A line that is wider than this before a column does not move the column for its neighbours.
const WIDEST: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Column {
    Precondition,
    Command,
    Postcondition,
    By,
    /// The `=` of a declaration, or what follows the `:` of an axiom or a lemma.
    Definition,
    /// The `if` or `otherwise` of a trace's option.
    Guard,
    Then,
    Comment,
}

/// A word that stands in a column.
struct Cell {
    line: usize,
    word: usize,
}

pub fn align(file: &ScannedFile, lines: &mut [Line]) {
    use Column::*;
    for column in [Precondition, Command, Postcondition, By, Definition, Guard, Then, Comment] {
        let mut group = Vec::new();
        for number in 0..lines.len() {
            let line = &lines[number];
            let word = cell(file, line, column);
            let ends_group = match column {
                Precondition | By => line.words.iter().any(|word| word.text == "qed"),
                _ => {
                    word.is_none()
                        || line.follows_blank
                        || column == Definition && is_another_kind(lines, number)
                }
            };
            if ends_group {
                line_up(lines, &std::mem::take(&mut group), column);
            }
            // The options of a trace stand under its `=`, which therefore stays.
            let has_options = lines.get(number + 1).is_some_and(|next| next.indentation > 0)
                && column == Definition;
            group.extend(word.filter(|_| !has_options).map(|word| Cell { line: number, word }));
        }
        line_up(lines, &group, column);
    }
}

fn is_another_kind(lines: &[Line], number: usize) -> bool {
    number > 0 && lines[number - 1].words[0].text != lines[number].words[0].text
}

/// The word of this line that belongs in the column.
fn cell(file: &ScannedFile, line: &Line, column: Column) -> Option<usize> {
    let keyword = line.words[0].token.map_or("", |first| file.spelling(first));
    let has_label =
        line.words[0].token.is_some_and(|first| file.role(first) == Some(TokenRole::Label));
    let belongs = |word: &usize| match (line.words[*word].token, column) {
        (None, Column::Comment) => *word + 1 == line.words.len() && line.first_token().is_some(),
        (None, _) | (_, Column::Comment) => false,
        (Some(at), Column::Guard) => {
            file.places[at] == Expected::Trace && matches!(file.spelling(at), "if" | "otherwise")
        }
        (Some(at), Column::Then) => file.spelling(at) == "then" && matches!(keyword, "if" | "elif"),
        (Some(at), Column::Definition) => match keyword {
            "pred" | "trace" | "program" | "const" => file.spelling(at) == "=",
            "axiom" | "lemma" => file.spelling(at - 1) == ":",
            _ => false,
        },
        (Some(at), _) => {
            file.role(at) == Some(TokenRole::InStep(column)) && (has_label || column == Column::By)
        }
    };
    (1..line.words.len()).find(belongs)
}

fn line_up(lines: &mut [Line], group: &[Cell], column: Column) {
    let width = |cell: &Cell| lines[cell.line].width_before(cell.word);
    let padding = |cell: &Cell| lines[cell.line].words[cell.word].written_spaces;
    let padded_to =
        group.iter().filter(|cell| padding(cell) > 1).map(|cell| width(cell) + padding(cell)).max();
    let (gap, limit) = match (column, padded_to) {
        (Column::Precondition, _) => (1, WIDEST),
        (Column::By, _) | (Column::Comment, Some(_)) => (2, WIDEST),
        // A line that reaches past the writer's column was meant to stay out of it.
        (_, Some(padded_to)) => (1, WIDEST.min(padded_to - 1)),
        (_, None) => return,
    };
    let widths: Vec<usize> = group.iter().map(width).collect();
    let widest = widths.iter().copied().filter(|&width| width <= limit).max().unwrap_or(0);
    for (cell, width) in group.iter().zip(widths) {
        lines[cell.line].words[cell.word].spaces_before = widest.saturating_sub(width) + gap;
    }
}
