//! TOML text: parses it, and turns places in it into errors that name the line.

use std::ops::Range;

use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use crate::formats::error::FileError;

/// A TOML value, with its place in the text.
pub(super) type Item<'a> = Spanned<DeValue<'a>>;

/// The text that is being read.
pub(super) struct Source<'a> {
    pub text: &'a str,
}

impl<'a> Source<'a> {
    pub fn parse(&self) -> Result<DeTable<'a>, FileError> {
        match DeTable::parse(self.text) {
            Ok(table) => Ok(table.into_inner()),
            Err(error) => Err(self.syntax_error(&error)),
        }
    }

    /// An error at the line where this span starts.
    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> FileError {
        let before = self.text.bytes().take(span.start);
        let line_ends = before.filter(|byte| *byte == b'\n').count();
        FileError::new(message).at_line(line_ends as u64 + 1)
    }

    /// An item as it is written, for a message. A table or a long list is only called that.
    pub fn quote(&self, item: &Item) -> &str {
        let text = self.text.get(item.span()).unwrap_or_default();
        let is_table_header = text.starts_with("[[") && !text.contains(',');
        match item.get_ref() {
            DeValue::Table(_) => "a table",
            DeValue::Array(_) if text.contains('\n') || is_table_header => "a list",
            _ => text,
        }
    }

    /// The start of the line that holds this offset.
    pub fn quote_line(&self, offset: usize) -> String {
        let before = self.text.get(..offset).unwrap_or_default();
        let start = before.rfind('\n').map_or(0, |line_end| line_end + 1);
        let line = self.text[start..].lines().next().unwrap_or_default();
        line.trim().chars().take(80).collect()
    }

    fn syntax_error(&self, error: &toml::de::Error) -> FileError {
        let span = error.span().unwrap_or_default();
        let line = self.quote_line(span.start);
        let mut message = format!("`{line}` is not valid TOML: {}", error.message());
        if line.contains(['“', '”', '‘', '’']) {
            message += ". Quotes must be straight, as in \"this\"";
        }
        self.error(span, message)
    }
}

/// The place of a dotted key in the text, or of as much of it as the text has.
pub(super) fn nearest_span(table: &DeTable, key: &str) -> Range<usize> {
    let mut parts = key.split('.');
    let Some(mut item) = parts.next().and_then(|name| table.get(name)) else {
        return 0..0;
    };
    for part in parts {
        let inner = match part.parse::<usize>() {
            Ok(index) => item.get_ref().get(index),
            Err(_) => item.get_ref().get(part),
        };
        item = inner.unwrap_or(item);
    }
    item.span()
}
