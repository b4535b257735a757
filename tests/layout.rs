//! Holds the source to the shape that `docs/architecture.md` describes.
#![allow(clippy::unwrap_used, clippy::indexing_slicing, reason = "a failure here is a failed test")]

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

use itertools::Itertools;
use proc_macro2::{TokenStream, TokenTree};

/// Each line may use only those below it.
const LAYERS: [&[&str]; 8] =
    [&["cli"], &["serve"], &["exchange"], &["workflow"], &["storage"], &["rules", "sheet"], &["platform"], &["values"]];
const LONGEST_TEMPLATE_LINE: usize = 120;

type Module = Vec<String>;

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).sorted().collect()
}

/// Every path into the crate that the tokens name, in a `use` or anywhere else.
fn paths(tokens: TokenStream, module: &[String], prefix: Option<&Module>, found: &mut Vec<Module>) {
    let (mut path, mut inner) = (prefix.cloned(), module.to_vec());
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        let continues = matches!(tokens.peek(), Some(TokenTree::Punct(next)) if next.as_char() == ':');
        match (token, &mut path) {
            (TokenTree::Ident(word), None) if word == "mod" => inner.extend(tokens.next().map(|name| name.to_string())),
            (TokenTree::Ident(word), None) if continues && word == "crate" => path = Some(Vec::new()),
            (TokenTree::Ident(word), None) if continues && word == "self" => path = Some(module.to_vec()),
            (TokenTree::Ident(word), None) if continues && word == "super" => {
                path = Some(module[..module.len() - 1].to_vec())
            }
            (TokenTree::Ident(word), Some(path)) if word == "super" => drop(path.pop()),
            (TokenTree::Ident(word), Some(so_far)) => {
                so_far.extend((word != "self").then(|| word.to_string()));
                if !continues {
                    found.extend(path.take());
                }
            }
            (TokenTree::Punct(mark), _) if mark.as_char() == ':' => {}
            (TokenTree::Punct(mark), _) if mark.as_char() == ',' => path = prefix.cloned(),
            (TokenTree::Group(group), _) => {
                paths(group.stream(), &inner, path.take().as_ref(), found);
                inner = module.to_vec();
            }
            _ => {
                found.extend(path.take());
                inner = module.to_vec();
            }
        }
    }
}

/// Each module of the library, with a path that it names.
fn uses() -> Vec<(Module, Module)> {
    let mut uses = Vec::new();
    let is_library = |file: &PathBuf| file.parent() != Some(Path::new("src")) && !file.ends_with("tests.rs");
    for file in files(Path::new("src")).into_iter().filter(is_library) {
        let names =
            file.with_extension("").iter().skip(1).map(|name| name.to_string_lossy().into_owned()).collect_vec();
        let (module, mut found) = (names.into_iter().filter(|name| name != "mod").collect_vec(), Vec::new());
        paths(fs::read_to_string(&file).unwrap().parse().unwrap(), &module, None, &mut found);
        uses.extend(found.into_iter().map(|path| (module.clone(), path)));
    }
    uses
}

#[test]
fn paths_are_found_in_nested_imports_and_in_code() {
    let source = "use crate::{a::{self, b::C}, d as e}; fn f() { super::g::h(self.i) } mod tests { use super::j; }";
    let mut found = Vec::new();
    paths(source.parse().unwrap(), &["x".into(), "y".into()], None, &mut found);
    assert_eq!(found.iter().map(|path| path.join("::")).collect_vec(), ["a", "a::b::C", "d", "x::g::h", "x::y::j"]);
}

#[test]
fn src_holds_only_the_layers_and_none_uses_one_above_or_beside_it() {
    let entries = fs::read_dir("src").unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    assert_eq!(
        entries.sorted().collect_vec(),
        LAYERS.concat().into_iter().chain(["lib.rs", "main.rs"]).sorted().collect_vec()
    );

    let depth = |module: &Module| LAYERS.iter().position(|names| names.contains(&module[0].as_str()));
    let mut upward = uses();
    upward.retain(|(from, to)| from[0] != to[0] && depth(to) <= depth(from));
    assert_eq!(upward, []);
}

#[test]
fn the_rules_use_nothing_of_the_platform_but_its_errors() {
    let mut impure = uses();
    impure.retain(|(from, to)| from[0] == "rules" && to[0] == "platform" && to[1] != "error");
    assert_eq!(impure, []);
}

#[test]
fn no_folder_is_in_a_cycle_with_its_neighbours() {
    let is_folder = |module: &[String]| Path::new("src").join(module.join("/")).is_dir();
    let mut edges = BTreeMap::<Module, BTreeSet<Module>>::new();
    for (from, to) in uses() {
        if let Some(level) = from.iter().zip(&to).position(|(a, b)| a != b) {
            edges.entry(from[..=level].to_vec()).or_default().insert(to[..=level].to_vec());
        }
    }
    assert!(edges[&vec!["workflow".into(), "costs".into()]].contains(&vec!["workflow".into(), "claims".into()]));

    for start in edges.keys().filter(|module| is_folder(module)) {
        let (mut trails, mut seen) = (vec![vec![start]], BTreeSet::new());
        while let Some(trail) = trails.pop() {
            for next in edges.get(trail[trail.len() - 1]).into_iter().flatten().filter(|next| seen.insert(*next)) {
                assert!(next != start, "a cycle: {}", trail.iter().map(|module| module.join("::")).join(" → "));
                trails.push([trail.as_slice(), &[next]].concat());
            }
        }
    }
}

#[test]
fn no_template_has_a_crammed_line() {
    for file in files(Path::new("templates")).iter().filter(|file| file.extension().is_some_and(|it| it == "html")) {
        let long =
            fs::read_to_string(file).unwrap().lines().position(|line| line.chars().count() > LONGEST_TEMPLATE_LINE);
        assert_eq!(long.map(|index| index + 1), None, "{}", file.display());
    }
}
