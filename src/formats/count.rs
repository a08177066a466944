//! Counts, as people type them.

use super::{
    error::FileError,
    thousands::{Grouped, is_digits},
};

const NOT_A_COUNT: &str = "it is not a whole number such as 20000, 20k or 2e4";
const AMBIGUOUS: &str = "its mark may be for decimals or thousands, so write it with none";
const TOO_LARGE: &str = "it is too large";

/// Reads a whole number that may have marks between its thousands, an exponent, or `k` or `M` for
/// thousands or millions. One that could be read in two ways is an error.
///
/// ```
/// use bevy_murmur::parse_count;
///
/// for typed in ["1500", "1,500", "1_500", "1.5k", "1.5e3"] {
///     assert_eq!(parse_count(typed)?, 1500);
/// }
/// assert!(parse_count("1.5").is_err());
/// assert!(parse_count("1.500").is_err());
/// # Ok::<(), bevy_murmur::FileError>(())
/// ```
pub fn parse_count(text: &str) -> Result<u64, FileError> {
    let text = text.trim().replace('_', "");
    count(text.strip_prefix('+').unwrap_or(&text)).map_err(FileError::new)
}

/// What follows a number to multiply it by a power of ten.
#[derive(Clone, Copy)]
enum Scale {
    Plain,
    Suffix(i64),
    Exponent(i64),
}

fn count(text: &str) -> Result<u64, &'static str> {
    let (number, scale) = split_scale(text).ok_or(NOT_A_COUNT)?;
    let power = match scale {
        Scale::Plain => 0,
        Scale::Suffix(power) | Scale::Exponent(power) => power,
    };
    if let Some(grouped) = Grouped::parse(number) {
        match (grouped.may_be_decimal, grouped.mark, scale) {
            (false, ..) | (true, ',', Scale::Plain) => {
                return scaled(&grouped.whole, grouped.fraction, power);
            }
            (true, '.', Scale::Exponent(_)) => {}
            _ => return Err(AMBIGUOUS),
        }
    }
    // 1,5k has a decimal comma, but 10,00 is more likely a slip.
    let marks: &[char] = match scale {
        Scale::Plain => &['.'],
        _ => &['.', ','],
    };
    let (whole, fraction) = number.split_once(marks).unwrap_or((number, ""));
    scaled(whole, fraction, power)
}

fn split_scale(text: &str) -> Option<(&str, Scale)> {
    if let Some(number) = text.strip_suffix(['k', 'K']) {
        Some((number.trim_end(), Scale::Suffix(3)))
    } else if let Some(number) = text.strip_suffix(['m', 'M']) {
        Some((number.trim_end(), Scale::Suffix(6)))
    } else if let Some((number, exponent)) = text.split_once(['e', 'E']) {
        Some((number, Scale::Exponent(exponent.parse().ok()?)))
    } else {
        Some((text, Scale::Plain))
    }
}

/// Works on the digits, as a float would round them.
fn scaled(whole: &str, fraction: &str, power: i64) -> Result<u64, &'static str> {
    let digits = [whole, fraction].concat();
    if digits.is_empty() || !is_digits(&digits) {
        return Err(NOT_A_COUNT);
    }
    let significant = digits.trim_end_matches('0');
    if significant.is_empty() {
        return Ok(0);
    }
    let zeros = power.saturating_add(whole.len() as i64 - significant.len() as i64);
    if zeros < 0 {
        return Err(NOT_A_COUNT);
    }
    let factor = u32::try_from(zeros)
        .ok()
        .and_then(|zeros| 10_u64.checked_pow(zeros));
    let number = significant.parse::<u64>().ok().zip(factor);
    number
        .and_then(|(number, factor)| number.checked_mul(factor))
        .ok_or(TOO_LARGE)
}
