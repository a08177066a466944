//! The version of the scene format.

use super::{
    source::{Item, Source},
    values::whole_number,
};
use crate::formats::error::FileError;

/// The version of the scene format that this release writes.
pub(super) const FORMAT_VERSION: u64 = 1;

pub(super) fn check_version(source: &Source, version: &Item) -> Result<(), FileError> {
    let advice = match whole_number(version.get_ref()) {
        Some(FORMAT_VERSION) => return Ok(()),
        Some(number) if number > FORMAT_VERSION => "; the file needs a newer Murmur",
        _ => "",
    };
    let written = source.quote(version);
    let message = format!("version is {written}, but must be {FORMAT_VERSION}{advice}");
    Err(source.error(version.span(), message))
}
