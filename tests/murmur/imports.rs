//! No part of `src/` imports another in a circle.
//!
//! A file imports whatever it names in a `use` or a path, from the file that defines it.
//! `mod x;`, a re-export, a comment and a `#[cfg(test)]` module import nothing.

mod graph;
mod modules;

use std::{collections::BTreeMap, fs, path::PathBuf};

use self::{graph::circles, modules::Modules};

fn file(file: &str) -> Option<&str> {
    Some(file)
}

fn top_level_module(file: &str) -> Option<&str> {
    file.split(['/', '.']).next()
}

fn part_of_app(file: &str) -> Option<&str> {
    match file {
        "app.rs" => Some("app"),
        _ => top_level_module(file.strip_prefix("app/")?),
    }
}

fn murmur() -> Modules {
    let root = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").expect("cargo sets it"));
    let modules = Modules::read(&|file| fs::read_to_string(root.join("src").join(file)).ok());
    assert!(modules.0.len() > 2, "no source in {}", root.display());
    modules
}

#[track_caller]
fn assert_no_circle(part_of: fn(&str) -> Option<&str>) {
    let graph = murmur().graph(part_of);
    let mut report = String::new();
    for circle in circles(&graph) {
        report += &format!("\n{}\n", circle.join(" -> "));
        for pair in circle.windows(2) {
            report += &format!("    {}\n", graph[pair[0]][pair[1]]);
        }
    }
    assert!(report.is_empty(), "imports go in a circle:\n{report}");
}

#[test]
fn no_top_level_modules_import_each_other() {
    assert_no_circle(top_level_module);
}

#[test]
fn no_parts_of_the_program_import_each_other() {
    assert_no_circle(part_of_app);
}

#[test]
fn no_files_import_each_other() {
    assert_no_circle(file);
}

#[test]
fn no_file_is_included_by_a_path_attribute() {
    for module in murmur().0.values() {
        assert!(!module.has_path_attribute, "{} has #[path]", module.file);
    }
}

#[test]
fn the_finder_follows_every_kind_of_import_and_nothing_else() {
    let files = BTreeMap::from([
        ("main.rs", "#[path = \"a.rs\"] mod elsewhere;"),
        (
            "lib.rs",
            "mod a; mod b; mod c; mod d; #[cfg(test)] mod checks; pub use self::{a::*, d::D};",
        ),
        (
            "a.rs",
            "mod inner; pub use self::inner::*; fn f() { inner::g() }",
        ),
        (
            "a/inner.rs",
            "use crate::{b::{self as bee}}; pub struct A; fn g() { bee::make!() }",
        ),
        (
            "b.rs",
            "mod macros; pub(crate) use macros::make; fn f(macros: u8, make: u8) {}",
        ),
        (
            "b/macros.rs",
            "macro_rules! make { () => { $crate::c::C } } pub(crate) use make;",
        ),
        ("c.rs", "#[require(super::A)] pub struct C;"),
        (
            "d.rs",
            "/// [`crate::A`]
            pub(in crate::a) struct D(&'static str); // crate::A
            const TEXT: &str = \"crate::A\";
            #[cfg(all(test, unix))] mod tests { use crate::A; }
            fn f() -> crate::c::C {}",
        ),
        ("checks.rs", "use crate::A;"),
    ]);
    let modules = Modules::read(&|file| files.get(file).map(|text| text.to_string()));
    let graph = modules.graph(file);
    let mut imports = Vec::new();
    for (from, targets) in &graph {
        imports.extend(targets.keys().map(|to| format!("{from} {to}")));
    }
    let expected = [
        "a.rs a/inner.rs",
        "a/inner.rs b.rs",
        "a/inner.rs b/macros.rs",
        "b/macros.rs c.rs",
        "c.rs a/inner.rs",
        "d.rs c.rs",
    ];
    assert_eq!(imports, expected);
    let circle = vec!["a/inner.rs", "b/macros.rs", "c.rs", "a/inner.rs"];
    assert_eq!(circles(&graph), [circle].into());
    let graph = modules.graph(top_level_module);
    assert_eq!(circles(&graph), [vec!["a", "b", "c", "a"]].into());
    assert!(modules.0[&vec!["main".to_owned()]].has_path_attribute);
}
