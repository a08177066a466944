//! Names and numbers as the panel writes them.

/// `field_of_view` as `Field of view`.
pub(super) fn title(name: &str) -> String {
    let words = name.replace('_', " ");
    let mut letters = words.chars();
    match letters.next() {
        Some(first) => first.to_uppercase().chain(letters).collect(),
        None => String::new(),
    }
}

/// `1234567` as `1,234,567`.
pub(super) fn grouped(number: u64) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", grouped(number / 1000), number % 1000)
    }
}

/// Four digits that matter, or a whole number.
pub(super) fn brief(number: f64) -> String {
    if number.abs() >= 1e8 && number.is_finite() {
        return format!("{number:.1e}");
    }
    let decimals = (3.0 - number.abs().log10().floor()).clamp(0.0, 7.0) as usize;
    let text = format!("{number:.decimals$}");
    if text.contains('.') {
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        text
    }
}
