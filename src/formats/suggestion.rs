//! The nearest right word to a misspelt one.

/// A hint to add to a message about a misspelt word: ` (did you mean x?)` if one of the names is
/// close to it, and otherwise an empty string. The names should be in lower case.
///
/// ```
/// use bevy_murmur::suggestion;
///
/// let rules = ["separation", "alignment", "cohesion"];
/// assert_eq!(suggestion("Cohesoin", &rules), " (did you mean cohesion?)");
/// assert_eq!(suggestion("gravity", &rules), "");
/// ```
pub fn suggestion(word: &str, names: &[impl AsRef<str>]) -> String {
    let word: String = word.chars().take(64).flat_map(char::to_lowercase).collect();
    let closest = names
        .iter()
        .map(|name| (name.as_ref(), similarity(&word, name.as_ref())))
        .max_by(|(_, a), (_, b)| a.total_cmp(b));
    match closest {
        Some((name, similarity)) if similarity > 0.8 => format!(" (did you mean {name}?)"),
        _ => String::new(),
    }
}

/// From 0 to 1, and 1 more for a name that is a single typo away.
fn similarity(word: &str, name: &str) -> f64 {
    let is_one_typo = name.len() > 1 && strsim::damerau_levenshtein(word, name) == 1;
    strsim::jaro_winkler(word, name) + f64::from(is_one_typo)
}
