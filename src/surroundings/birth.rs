//! Where boids are not born: inside a mesh, or under it or under terrain, where they would stay;
//! and, if they walk, where there is no ground to walk on.

use std::sync::Arc;

use bevy::prelude::*;

use super::{ground::footing::Land, nearby::Nearby, prop::Prop};
use crate::{flock::Flock, model::ground::Travel, simulation::site::Site};

pub(super) fn site(nearby: &Nearby, flock: &Flock) -> Site {
    let walks = flock.ground.travel == Travel::Walk;
    let matters = |prop: &&Prop| prop.baked().is_some() || (walks && prop.is_obstacle());
    let solids: Vec<_> = nearby.props.iter().filter(matters).cloned().collect();
    if solids.is_empty() {
        return Site::Open;
    }
    let mut walls = Nearby::default();
    walls.refill(flock, 0, |walls| walls.props = solids);
    let flock = flock.clone();
    Site::Partly(Arc::new(move |place| {
        let mut overhead = walls.between(place, place.with_y(f32::MAX));
        let land = Land::new(&walls, &flock);
        let has_footing = || {
            land.ahead(place, Vec3::ZERO)
                .is_some_and(|it| land.is_gentle(&it))
        };
        overhead.all(|wall| wall.wall(place).room >= 0.0 && !wall.buries(place))
            && (!walks || has_footing())
    }))
}
