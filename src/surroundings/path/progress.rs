//! How a boid joins a path, keeps its place on it and steers along it.
//!
//! Its *progress* is the corner that it is flying to, counted through all the flock's paths. No leg
//! ends at corner 0, so that stands for a boid that has joined none.

use bevy::prelude::*;

use crate::{
    flock::boid_state::PathProgress,
    model::{
        bounds::{Bounds, Edges, shortest},
        math::{TINY, unit},
    },
    simulation::{
        boid::{Boid, Position},
        tables::{Runs, unmarked},
    },
    surroundings::{
        aim::{Aim, Flier},
        nearby::{Nearby, Surroundings},
        prop::{Kind, Prop},
    },
};

/// The most corners that a boid passes in a step.
const MOST_CORNERS: usize = 64;

/// A boid looks at least this many steps ahead along its leg, however narrow the path.
const LEAST_STEPS_AHEAD: f32 = 4.0;

/// A leg of a path, as a boid sees it.
struct Stretch {
    /// From the boid.
    to_end: Vec3,
    direction: Vec3,
    /// From the point of the leg that is nearest to the boid, to its end.
    left: f32,
}

impl Stretch {
    /// The leg that ends at a corner. `period` is that of a world that is seen across.
    fn new(corners: &[Vec4], corner: u32, position: Vec3, period: Vec3) -> Self {
        let end = corners[corner as usize].xyz();
        let span = end - corners[corner as usize - 1].xyz();
        // A leg never goes the short way round the world, but a boid may take that way back to it.
        let to_end = span / 2.0 + shortest(end - span / 2.0 - position, Some(period));
        let direction = unit(span);
        Self {
            to_end,
            direction,
            left: to_end.dot(direction).clamp(0.0, span.length()),
        }
    }

    /// From the boid to the point that is this far along from the nearest one.
    fn offset(&self, ahead: f32) -> Vec3 {
        self.to_end - self.direction * (self.left - ahead).max(0.0)
    }
}

pub(in crate::surroundings) fn keep_progress(
    mut boids: Query<(&Boid, &Position, &mut PathProgress)>,
    runs: Runs,
    surroundings: Res<Surroundings>,
) {
    for (boids, positions, progress) in boids.contiguous_iter_mut().into_iter().flatten() {
        let columns = (positions, unmarked(progress));
        runs.each(boids, columns, |run, (positions, progress)| {
            let Some(nearby) = surroundings.get(&run.entity()) else {
                return;
            };
            if !nearby.has.paths {
                progress.fill(PathProgress(0.0));
                return;
            }
            for (position, progress) in positions.iter().zip(progress) {
                progress.0 =
                    advanced(nearby, &run.flock.world, position.0, progress.0 as u32) as f32;
            }
        });
    }
}

/// A boid's progress in this step, from that in the last.
fn advanced(nearby: &Nearby, world: &Bounds, position: Vec3, last_corner: u32) -> u32 {
    let paths = nearby.at(position).filter(|prop| prop.kind == Kind::Path);
    let kept = paths
        .clone()
        .find(|path| path.kept_corners.has_leg_to(last_corner))
        .map(|path| {
            (
                path,
                last_corner - path.kept_corners.first + path.corners.first,
            )
        });
    let Some((path, mut corner)) = kept.or_else(|| nearest_leg(paths, nearby, position)) else {
        return 0;
    };
    let is_loop = is_loop(path, nearby);
    for _ in 0..MOST_CORNERS.min(path.corners.count as usize - 1) {
        let stretch = Stretch::new(&nearby.corners, corner, position, path.period);
        let end = position + stretch.to_end;
        let radius = path.corner_radius + out_of_reach(nearby, world, position, end);
        if stretch.left > 0.0 && stretch.to_end.length() > radius {
            break;
        }
        if path.corners.has_leg_to(corner + 1) {
            corner += 1;
        } else if is_loop {
            corner = path.corners.first + 1;
        } else {
            break;
        }
    }
    corner
}

/// How far short of a corner a boid may be kept, if that lies in a wall or beyond the world's edge.
fn out_of_reach(nearby: &Nearby, world: &Bounds, position: Vec3, corner: Vec3) -> f32 {
    let mut depth = match world.edges {
        Edges::Bounce => -world.room_at(corner),
        Edges::Steer => world.margin - world.room_at(corner),
        Edges::Wrap | Edges::Open => 0.0,
    };
    for wall in nearby.at(position).filter(|prop| prop.is_wall_to(position)) {
        let room = wall.wall(corner).room;
        if room < 0.0 {
            depth = depth.max(wall.reach / 2.0 - room);
        }
    }
    // It may be that deep along each axis.
    2.0 * depth.max(0.0)
}

fn is_loop(path: &Prop, nearby: &Nearby) -> bool {
    nearby.corners[path.corners.first as usize].w.is_infinite()
}

fn nearest_leg<'a>(
    paths: impl Iterator<Item = &'a Prop>,
    nearby: &Nearby,
    position: Vec3,
) -> Option<(&'a Prop, u32)> {
    let mut nearest = None;
    let mut least = f32::INFINITY;
    for path in paths {
        for corner in path.corners.range().skip(1) {
            let stretch = Stretch::new(&nearby.corners, corner as u32, position, path.period);
            let distance = stretch.offset(0.0).length();
            // Of legs that lie on each other all take the first, whatever the rounding.
            if distance < least * 0.999 - stretch.to_end.length() * 1e-5 {
                least = distance;
                nearest = Some((path, corner as u32));
            }
        }
    }
    nearest
}

/// Nothing unless the boid is on this path.
#[inline]
pub(in crate::surroundings) fn aim(
    path: &Prop,
    nearby: &Nearby,
    boid: &Flier,
    corner: u32,
) -> Option<Aim> {
    if !path.corners.has_leg_to(corner) {
        return None;
    }
    let stretch = Stretch::new(&nearby.corners, corner, boid.position, path.period);
    let cruise = boid.pace.cruise;
    let ahead = path.inner.max(cruise * boid.usual_dt * LEAST_STEPS_AHEAD);
    let braking = cruise * cruise / (boid.pace.force * path.strength).max(TINY);
    Some(Aim {
        offset: stretch.offset(ahead),
        remaining: stretch.to_end.length() + nearby.corners[corner as usize].w,
        arrival: braking.min(ahead * 10.0).max(ahead),
        velocity: Vec3::ZERO,
        weight: path.strength,
        can_rest: path.is_resting_place,
        is_influence: false,
    })
}
