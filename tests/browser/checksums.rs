//! Hands the table of checksums to a page. `scripts/platforms` puts that module beside this one.

mod checksums;

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub fn names() -> Vec<String> {
    checksums::names().map(String::from).collect()
}

/// What this browser found for a scene, if the table has something else.
#[wasm_bindgen]
pub fn differences(name: &str) -> Vec<String> {
    checksums::differences([name].into_iter(), None)
}

fn main() {}
