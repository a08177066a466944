//! How much a scene may hold. Each limit is far above real use, and keeps memory and time within
//! reason.

use crate::flock::MOST_BOIDS;

const MOST_FLOCKS: usize = 1000;

/// Also the most items of any one list.
pub(crate) const MOST_THINGS: usize = 10_000;

/// Each flock has its own list of the things around it.
const MOST_FLOCKS_TIMES_THINGS: usize = 250_000;

/// The key to blame and why, if a scene holds too much. `lists` has the key and the size of each
/// list of placed things.
pub(super) fn excess(
    flocks: usize,
    boids: u64,
    lists: &[(&str, usize)],
) -> Option<(String, String)> {
    if flocks > MOST_FLOCKS {
        let why = format!("makes {flocks} flocks, but a scene may have at most {MOST_FLOCKS}");
        return Some(("other_flocks".into(), why));
    }
    if boids > MOST_BOIDS.into() {
        let why =
            format!("of all flocks add up to {boids}, but a scene may have at most {MOST_BOIDS}");
        return Some(("boids".into(), why));
    }
    let things: usize = lists.iter().map(|(_, size)| size).sum();
    let most_things = MOST_THINGS.min(MOST_FLOCKS_TIMES_THINGS / flocks);
    if things > most_things {
        let (longest, _) = lists.iter().max_by_key(|(_, size)| size)?;
        let noun = if flocks == 1 { "flock" } else { "flocks" };
        let why = format!(
            "and the other placed things are {things}, \
            but a scene of {flocks} {noun} may have at most {most_things}"
        );
        return Some((longest.to_string(), why));
    }
    None
}
