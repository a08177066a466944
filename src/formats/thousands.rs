//! Numbers with marks between their thousands, as any country writes them.

/// The last two are the spaces that do not break a line.
const MARKS: [char; 7] = [',', '.', '\'', '’', ' ', '\u{a0}', '\u{202f}'];

/// A number with no sign, such as `1,250.75` or `1 250`.
pub(super) struct Grouped<'a> {
    /// What stands between the thousands.
    pub mark: char,
    /// The digits before any decimal mark.
    pub whole: String,
    /// The digits after it.
    pub fraction: &'a str,
    /// The one that it has, or else the one that goes with its mark for thousands.
    pub decimal_mark: Option<char>,
    /// Whether its only mark could be a decimal one, as in `1,250` and `1.250`.
    pub may_be_decimal: bool,
}

impl<'a> Grouped<'a> {
    /// Nothing unless there are marks, and each is where one for thousands can be.
    pub fn parse(text: &'a str) -> Option<Self> {
        let mark = text.chars().find(|letter| !letter.is_ascii_digit())?;
        let other = ['.', ',']
            .into_iter()
            .find(|other| *other != mark && text.contains(*other));
        let (whole, fraction) = other
            .and_then(|other| text.split_once(other))
            .unwrap_or((text, ""));
        let groups: Vec<&str> = whole.split(mark).collect();
        let is_number = groups.iter().copied().chain([fraction]).all(is_digits);
        if !(is_number && MARKS.contains(&mark) && are_thousands(&groups, mark)) {
            return None;
        }
        let implied = match mark {
            ',' => Some('.'),
            '.' => Some(','),
            _ => None,
        };
        Some(Self {
            mark,
            whole: groups.concat(),
            fraction,
            decimal_mark: other.or(implied),
            may_be_decimal: groups.len() == 2 && other.is_none() && implied.is_some(),
        })
    }
}

pub(super) fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn are_thousands(groups: &[&str], mark: char) -> bool {
    let [first, middle @ .., last] = groups else {
        return false;
    };
    let are_all = |length| middle.iter().all(|group| group.len() == length);
    // As in 12,34,567.
    let is_indian = mark == ',' && first.len() <= 2 && are_all(2);
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && (are_all(3) || is_indian)
        && last.len() == 3
}
