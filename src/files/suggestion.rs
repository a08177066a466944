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
    let likeness = |name: &str| {
        let is_one_slip = name.len() > 1 && strsim::damerau_levenshtein(&word, name) == 1;
        strsim::jaro_winkler(&word, name) + f64::from(is_one_slip)
    };
    let scored = names
        .iter()
        .map(AsRef::as_ref)
        .map(|name| (likeness(name), name));
    let closest = scored
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .filter(|(likeness, _)| *likeness > 0.8);
    closest.map_or(String::new(), |(_, name)| {
        format!(" (did you mean {name}?)")
    })
}
