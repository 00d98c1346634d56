//! The layout of `src`, as `docs/architecture.md` gives it.

use crate::support::{files, read};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Each uses only those before it.
const LAYERS: [&str; 9] =
    ["text", "trusted", "semantics", "language", "solve", "prove", "explain", "tools", "host"];
/// What needs an operating system.
const OF_THE_HOST: [&str; 9] = [
    "std::fs",
    "std::process",
    "std::thread",
    "std::env",
    "std::net",
    "std::time::Instant",
    "std::time::SystemTime",
    "z3",
    "z3_sys",
];

type Names = Vec<String>;

struct Import {
    /// The module that it stands in.
    from: Names,
    /// In full; a path of this crate starts with `crate`.
    to: Names,
}

/// Names and single signs, with `::` as one, and without comments.
pub fn tokens(code: &str) -> Vec<String> {
    let mut spaced = String::new();
    for line in code.lines().filter(|line| !line.trim_start().starts_with("//")) {
        for sign in line.replace("::", "§").chars().chain([' ']) {
            if sign.is_alphanumeric() || sign == '_' {
                spaced.push(sign)
            } else {
                spaced.extend([' ', sign, ' '])
            }
        }
    }
    spaced.split_whitespace().map(|token| token.replace('§', "::")).collect()
}

/// Reads the path or the tree of paths at the start of the tokens, and returns the tokens after it.
fn read_tree<'t>(tokens: &'t [String], mut path: Names, found: &mut Vec<Names>) -> &'t [String] {
    match tokens {
        [open, ..] if open == "{" => {
            let mut rest = tokens;
            while rest.first().is_some_and(|token| token != "}") {
                rest = read_tree(&rest[1..], path.clone(), found);
            }
            rest.get(1..).unwrap_or_default()
        }
        [close, ..] if close == "}" => tokens,
        [name, colons, rest @ ..] if colons == "::" => {
            path.push(name.clone());
            read_tree(rest, path, found)
        }
        [name, word, _, rest @ ..] if word == "as" => {
            found.push([path, vec![name.clone()]].concat());
            rest
        }
        [name, rest @ ..] => {
            found.push([path, vec![name.clone()]].concat());
            rest
        }
        [] => tokens,
    }
}

fn imports_in(module: &[String], code: &str) -> Vec<Import> {
    // In a file's own tests, `super` is the file.
    let tokens = tokens(code.split("#[cfg(test)]\nmod tests {").next().unwrap());
    let (mut rest, mut paths) = (&tokens[..], Vec::new());
    while rest.len() > 1 {
        rest = if rest[1] == "::" { read_tree(rest, Vec::new(), &mut paths) } else { &rest[1..] };
    }
    let in_full = |path: Names| {
        let ups = path.iter().take_while(|name| *name == "super").count();
        if ups == 0 {
            path
        } else {
            [&["crate".into()], &module[..module.len() - ups], &path[ups..]].concat()
        }
    };
    paths.into_iter().map(|path| Import { from: module.to_vec(), to: in_full(path) }).collect()
}

fn imports() -> Vec<Import> {
    let mut imports = Vec::new();
    for file in files("src", "rs") {
        let names = file.with_extension("");
        let module: Names =
            names.iter().skip(1).map(|name| name.to_str().unwrap().into()).collect();
        let module = module.strip_suffix(&["mod".into()]).unwrap_or(&module);
        if LAYERS.contains(&&*module[0]) && !file.ends_with("tests.rs") {
            imports.extend(imports_in(module, &read(&file)));
        }
    }
    imports
}

fn is_folder(module: &[String]) -> bool {
    Path::new("src").join(module.join("/")).is_dir()
}

fn breaches(imports: &[Import]) -> BTreeSet<String> {
    let rank = |name: &String| LAYERS.iter().position(|layer| layer == name);
    let (mut breaches, mut uses) = (BTreeSet::new(), BTreeMap::<String, BTreeSet<String>>::new());
    for Import { from, to } in imports {
        let path = to.join("::");
        let is_of_the_host =
            OF_THE_HOST.iter().any(|name| path == *name || path.starts_with(&format!("{name}::")));
        let is_upward = to[0] == "crate" && rank(&to[1]) > rank(&from[0]);
        if is_upward || is_of_the_host && from[0] != "host" {
            breaches.insert(format!("{} uses {path}", from.join("::")));
        }
        let Some(to) = to.strip_prefix(&["crate".into()]) else { continue };
        let parting = 1 + from.iter().zip(to).take_while(|(a, b)| a == b).count();
        if let (Some(from), Some(to)) = (from.get(..parting), to.get(..parting))
            && is_folder(from)
            && is_folder(to)
        {
            uses.entry(from.join("/")).or_default().insert(to.join("/"));
        }
    }
    for (folder, used) in &uses {
        let (mut pending, mut reached) = (Vec::from_iter(used), BTreeSet::new());
        while let Some(next) = pending.pop() {
            if reached.insert(next) {
                pending.extend(uses.get(next).into_iter().flatten());
            }
        }
        if reached.contains(folder) {
            breaches.insert(format!("{folder} is on a circle"));
        }
    }
    breaches
}

#[test]
fn the_layers_are_kept() {
    assert_eq!(breaches(&imports()), BTreeSet::new());
}

#[test]
fn each_kind_of_breach_is_found() {
    let code = "use std::{fmt, time::{Duration, Instant}}; use super::super::kernel::Theorem;
                fn f() { crate::solve::g(); z3::h() }";
    let mut imports = imports_in(&["trusted", "logic", "term"].map(String::from), code);
    imports.extend(imports_in(
        &["trusted", "kernel"].map(String::from),
        "use crate::trusted::{logic::Term};",
    ));
    let expected = [
        "trusted/kernel is on a circle",
        "trusted/logic is on a circle",
        "trusted::logic::term uses crate::solve::g",
        "trusted::logic::term uses std::time::Instant",
        "trusted::logic::term uses z3::h",
    ];
    assert_eq!(Vec::from_iter(breaches(&imports)), expected);
}
