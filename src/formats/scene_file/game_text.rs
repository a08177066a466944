//! Turns a scene's `game` text into its file's `[game]` table, and back.

use toml::{Table, Value};

/// Holds a text that is not TOML, so that saving loses nothing and any release opens the file.
const TEXT_KEY: &str = "murmur_text";

pub(super) fn to_table(text: &str) -> Table {
    text.parse()
        .unwrap_or_else(|_| Table::from_iter([(TEXT_KEY.to_owned(), text.into())]))
}

pub(super) fn from_table(table: &Table) -> String {
    match table.get(TEXT_KEY) {
        Some(Value::String(text)) if to_table(text) == *table => text.clone(),
        _ => table.to_string(),
    }
}
