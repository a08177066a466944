//! How much a scene may hold. Each limit is far above real use, and keeps memory and time within reason.

use super::flock_scene::FlockScene;
use crate::model::flock::MOST_BOIDS;

const MOST_FLOCKS: usize = 1000;

/// Also the most items of any one list.
pub(crate) const MOST_THINGS: usize = 10_000;

/// Each flock has its own list of the things around it.
const MOST_FLOCKS_TIMES_THINGS: usize = 250_000;

impl FlockScene {
    /// The key to blame and why, if the scene holds too much.
    pub(crate) fn excess(&self) -> Option<(String, String)> {
        let lists = [
            ("obstacles", self.obstacles.len()),
            ("influences", self.influences.len()),
            ("goals", self.goals.len()),
            ("leaders", self.leaders.len()),
            (
                "paths",
                self.paths
                    .iter()
                    .map(|path| path.item.points.len().max(1))
                    .sum(),
            ),
            ("zones", self.zones.len()),
            ("emitters", self.emitters.len()),
        ];
        let (flocks, things) = (
            self.flocks().count(),
            lists.iter().map(|list| list.1).sum::<usize>(),
        );
        let boids: u64 = self.flocks().map(|flock| u64::from(flock.boids)).sum();
        let most_things = MOST_THINGS.min(MOST_FLOCKS_TIMES_THINGS / flocks);
        let (key, why) = if flocks > MOST_FLOCKS {
            (
                "other_flocks",
                format!("makes {flocks} flocks, but a scene may have at most {MOST_FLOCKS}"),
            )
        } else if boids > MOST_BOIDS.into() {
            (
                "boids",
                format!(
                    "of all flocks add up to {boids}, but a scene may have at most {MOST_BOIDS}"
                ),
            )
        } else if things > most_things {
            let limit = format!("a scene of {flocks} flocks may have at most {most_things}");
            (
                lists.iter().max_by_key(|list| list.1)?.0,
                format!("and the other placed things are {things}, but {limit}"),
            )
        } else {
            return None;
        };
        Some((key.into(), why))
    }
}
