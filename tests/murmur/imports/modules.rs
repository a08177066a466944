//! Reads what each module defines, uses and mentions, from its tokens.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The names in a path. A module's own path starts with `lib` or `main`.
pub type Path = Vec<String>;

/// The text of a file, by its name under `src/`.
type Source<'a> = &'a dyn Fn(&str) -> Option<String>;

#[derive(Default)]
pub struct Module {
    pub file: String,
    pub defines: BTreeSet<String>,
    pub uses: Vec<Use>,
    /// The paths that count as imports.
    pub mentions: Vec<Path>,
    pub has_path_attribute: bool,
}

/// One leaf of a `use`, and the name that it binds: `*` for a glob.
pub struct Use {
    pub path: Path,
    pub name: String,
}

/// The modules of the library and the program.
#[derive(Default)]
pub struct Modules(pub BTreeMap<Path, Module>);

impl Modules {
    pub fn read(source: Source) -> Self {
        let mut modules = Self::default();
        for root in ["lib", "main"] {
            modules.read_file(&[root.to_owned()], source);
        }
        modules
    }

    fn read_file(&mut self, path: &[String], source: Source) {
        let stem = match path {
            [root] => root.clone(),
            _ => path[1..].join("/"),
        };
        let (file, text) = [format!("{stem}.rs"), format!("{stem}/mod.rs")]
            .into_iter()
            .find_map(|file| source(&file).map(|text| (file, text)))
            .unwrap_or_default();
        let mut tokens = Vec::new();
        flatten(text.parse().expect(&file), &mut tokens);
        let tokens: Vec<&str> = tokens.iter().map(String::as_str).collect();
        self.read_module(path, &file, &tokens, source);
    }

    fn read_module(&mut self, path: &[String], file: &str, mut tokens: &[&str], source: Source) {
        let mut module = Module {
            file: file.to_owned(),
            ..Module::default()
        };
        let mut is_public = false;
        let mut is_for_tests = false;
        while let [first, after_first @ ..] = tokens {
            tokens = match tokens {
                ["#", "[", "cfg", "(", "test", ")", ..]
                | ["#", "[", "cfg", "(", "all", "(", "test", ..] => {
                    is_for_tests = true;
                    split_group(after_first).1
                }
                ["#", "[", "path", ..] => {
                    module.has_path_attribute = true;
                    after_first
                }
                ["pub", rest @ ..] => {
                    let rest = match rest {
                        ["(", ..] => split_group(rest).1,
                        _ => rest,
                    };
                    is_public = rest.starts_with(&["use"]);
                    rest
                }
                ["mod", name, ";", ..] => {
                    if !is_for_tests {
                        self.read_file(&child(path, name), source);
                    }
                    &tokens[2..]
                }
                ["mod", name, "{", ..] => {
                    let (body, rest) = split_group(&tokens[2..]);
                    if !is_for_tests {
                        self.read_module(&child(path, name), file, body, source);
                    }
                    is_for_tests = false;
                    rest
                }
                ["use", next, ..] if *next != "<" => {
                    let before = module.uses.len();
                    let rest = read_use(after_first, Path::new(), &mut module.uses);
                    if !is_public {
                        let imports = module.uses[before..].iter();
                        module.mentions.extend(imports.map(|it| it.path.clone()));
                    }
                    is_public = false;
                    rest
                }
                ["const", "fn", name, rest @ ..]
                | ["fn" | "const" | "static", name, rest @ ..]
                | ["struct" | "enum" | "trait" | "type", name, rest @ ..]
                | ["macro_rules", "!", name, rest @ ..]
                    if is_name(name) =>
                {
                    module.defines.insert(name.to_string());
                    rest
                }
                [";" | "{", ..] => {
                    is_for_tests = false;
                    after_first
                }
                // A range, or else a field or a method.
                [".", ".", rest @ ..] => rest,
                ["." | "::", name, rest @ ..] if is_name(name) => rest,
                _ if is_name(first) => read_path(tokens, &mut module.mentions),
                _ => after_first,
            };
        }
        self.0.insert(path.to_vec(), module);
    }
}

pub fn child(path: &[String], name: &str) -> Path {
    [path, &[name.to_owned()]].concat()
}

fn is_name(token: &str) -> bool {
    token.starts_with(|letter: char| letter.is_alphabetic() || letter == '_')
}

/// Lists tokens with brackets among them, and with `::` as one.
fn flatten(stream: TokenStream, tokens: &mut Vec<String>) {
    for tree in stream {
        if let TokenTree::Group(group) = tree {
            let [open, close] = match group.delimiter() {
                Delimiter::Brace => ["{", "}"],
                Delimiter::Bracket => ["[", "]"],
                Delimiter::Parenthesis | Delimiter::None => ["(", ")"],
            };
            tokens.push(open.to_owned());
            flatten(group.stream(), tokens);
            tokens.push(close.to_owned());
            continue;
        }
        let token = tree.to_string();
        match tokens.last_mut() {
            Some(last) if last == ":" && token == ":" => last.push(':'),
            _ => tokens.push(token),
        }
    }
}

/// What is inside the bracket that the tokens start with, and what comes after it.
fn split_group<'a, 'b>(tokens: &'a [&'b str]) -> (&'a [&'b str], &'a [&'b str]) {
    let mut depth = 0;
    for (at, token) in tokens.iter().enumerate() {
        match *token {
            "{" | "[" | "(" => depth += 1,
            "}" | "]" | ")" => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return (&tokens[1..at], &tokens[at + 1..]);
        }
    }
    unreachable!("brackets come in pairs")
}

/// Reads one tree of a `use`, and returns the tokens after it.
fn read_use<'a, 'b>(tokens: &'a [&'b str], mut path: Path, uses: &mut Vec<Use>) -> &'a [&'b str] {
    let (name, rest) = match tokens {
        ["$" | "::", rest @ ..] => return read_use(rest, path, uses),
        [name, "::", rest @ ..] => return read_use(rest, child(&path, name), uses),
        ["{", ..] => {
            let (mut inside, rest) = split_group(tokens);
            while !inside.is_empty() {
                inside = read_use(inside, path.clone(), uses);
                inside = inside.strip_prefix(&[","]).unwrap_or(inside);
            }
            return rest;
        }
        ["*", rest @ ..] => ("*".to_owned(), rest),
        [name, "as", alias, rest @ ..] => {
            path.push(name.to_string());
            (alias.to_string(), rest)
        }
        ["self", rest @ ..] => (path[path.len() - 1].clone(), rest),
        [name, rest @ ..] => {
            path.push(name.to_string());
            (name.to_string(), rest)
        }
        [] => return tokens,
    };
    uses.push(Use { path, name });
    rest
}

/// Reads a path, and returns the tokens after it.
fn read_path<'a, 'b>(tokens: &'a [&'b str], mentions: &mut Vec<Path>) -> &'a [&'b str] {
    let mut path = vec![tokens[0].to_owned()];
    let mut rest = &tokens[1..];
    while let ["::", name, after @ ..] = rest
        && is_name(name)
    {
        path.push(name.to_string());
        rest = after;
    }
    let is_called = matches!(rest, ["(", ..] | ["!", "(" | "[" | "{", ..]);
    let may_be_variable = path.len() == 1 && !path[0].starts_with(char::is_uppercase);
    if is_called || !may_be_variable {
        mentions.push(path);
    }
    rest
}
