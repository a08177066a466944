//! How a boid steers clear of walls. `collision.rs` stops one that fails to.
//!
//! Each wall within its margin pushes the boid out and along. The boid also looks ahead, sliding
//! along what it sees. If the way is clear the walls only steer it and never hold it back, so it
//! passes any gap. If the way ends in a corner, it turns about.

mod surfaces;
pub(super) mod together;

use bevy::{math::FloatPow, prelude::*};
use smallvec::SmallVec;

use super::{
    aim::{Aim, Flier},
    collision::skin_at,
    pose::{Contact, Surface, first_contact},
    prop::{Kind, Prop},
};
use crate::model::math::{TINY, sideways, unit};

/// A way that meets this many walls goes nowhere.
const MOST_SLIDES: usize = 4;

/// The most samples of a field in the search for a second wall, and along a line.
const PROBES: usize = 5;
const STRIDES: usize = 8;

/// `walls` are all that are near the boid, and `least_skin` is its flock's.
#[inline]
pub(super) fn force<'a>(
    walls: impl Iterator<Item = &'a Prop> + Clone,
    boid: &Flier,
    aim: Option<&Aim>,
    least_skin: f32,
) -> Vec3 {
    let mut near: SmallVec<[(&Prop, Surface); 16]> = SmallVec::new();
    for wall in walls.clone() {
        let nearest = wall.wall(boid.position);
        if nearest.room < wall.reach {
            near.push((wall, nearest));
            if wall.baked().is_some() {
                near.extend(next_nearest(wall, boid.position, nearest).map(|next| (wall, next)));
            }
        }
    }
    near.retain(|(_, surface)| surface.normal.y < boid.least_upward);
    if near.is_empty() {
        return Vec3::ZERO;
    }
    let narrows = Narrows::among(near.iter().map(|(_, surface)| *surface));
    let mut total = Vec3::ZERO;
    let mut range: f32 = 0.0;
    for &(wall, surface) in &near {
        let margin = aim.map_or(wall.reach, |aim| margin_towards(wall, boid, aim));
        if surface.room >= margin {
            continue;
        }
        range = range.max(margin);
        let margin = margin.min(narrows.margin_of(surface));
        if surface.room < margin {
            let velocity = boid.velocity - wall.travel_at(boid.position) / boid.dt;
            total += push(surface, margin, velocity, boid);
        }
    }
    let heading = unit(boid.velocity);
    if range == 0.0 || heading == Vec3::ZERO {
        return total;
    }
    let sight = Sight {
        walls,
        gap: skin_at(boid.position, least_skin),
        least_upward: boid.least_upward,
    };
    let braking = heading * total.dot(heading).min(0.0);
    let Some(ahead) = sight.look(boid.position, heading * range) else {
        return total - braking;
    };
    match sight.way_out(boid.position, heading * range, ahead) {
        Some(way) => braking + turn_about(boid, way, ahead.share * range),
        None => total,
    }
}

/// A mesh is many walls. This finds a second within its margin, by backing away from the nearest.
fn next_nearest(wall: &Prop, position: Vec3, nearest: Surface) -> Option<Surface> {
    let mut out = 0.0;
    let mut room = nearest.room;
    for _ in 0..PROBES {
        out += (room + wall.pose.form.padding()).max(wall.reach / 16.0);
        let there = wall.wall(position + nearest.normal * out);
        let cosine = there.normal.dot(nearest.normal);
        room = there.room;
        if cosine < 0.5 {
            let room = (room - cosine * out).max(nearest.room);
            return (room < wall.reach).then_some(Surface { room, ..there });
        }
        if room >= wall.reach {
            break;
        }
    }
    None
}

/// Follows a line through a mesh's field. The contact is set a little off the wall, as the field's
/// planes do not quite meet.
fn trace(wall: &Prop, from: Vec3, travel: Vec3) -> Option<Contact> {
    const STRIDE: f32 = 1.0 / STRIDES as f32;
    let per_length = travel.length_recip();
    let mut share = 0.0;
    for _ in 0..STRIDES {
        let Surface { room, normal } = wall.wall(from + travel * share);
        let closing = -travel.dot(normal);
        if closing > 0.0 && room <= closing * STRIDE.min(1.0 - share) {
            let surface = Surface {
                room: -wall.reach / 16.0,
                normal,
            };
            let share = share + room.max(0.0) / closing;
            return Some(Contact { share, surface });
        }
        share += (room * per_length - STRIDE / 2.0).max(STRIDE);
        if share >= 1.0 {
            break;
        }
    }
    None
}

/// A wall keeps a boid no farther off than the place that it is making for, once that is near.
fn margin_towards(wall: &Prop, boid: &Flier, aim: &Aim) -> f32 {
    let slack = aim.offset.length() * (1.0 - aim.calm(boid)) / 2.0;
    if slack >= wall.reach {
        return wall.reach;
    }
    let room_there = wall.wall(boid.position + aim.offset).room.abs();
    wall.reach.min(room_there + slack)
}

/// The gap between the nearest wall and the nearest that faces it.
struct Narrows {
    across: Vec3,
    width: f32,
}

impl Narrows {
    /// Two walls face each other if the cosine between their normals is below minus this.
    const FACING: f32 = 0.3;

    /// The share of the width that the margin of a wall at either side takes.
    const MARGIN: f32 = 0.6;

    #[inline(always)]
    fn among(surfaces: impl Iterator<Item = Surface> + Clone) -> Self {
        let mut nearest = Surface {
            room: f32::INFINITY,
            normal: Vec3::ZERO,
        };
        let mut count = 0;
        for surface in surfaces.clone() {
            count += 1;
            if surface.room < nearest.room {
                nearest = surface;
            }
        }
        let mut width = f32::INFINITY;
        if count > 1 {
            for other in surfaces.filter(|other| other.normal.dot(nearest.normal) < -Self::FACING) {
                width = width.min(nearest.room + other.room);
            }
        }
        Self {
            across: nearest.normal,
            width,
        }
    }

    /// The margin of a wall at either side ends just past the middle, which leaves a way through.
    fn margin_of(&self, wall: Surface) -> f32 {
        if wall.normal.dot(self.across).abs() > Self::FACING {
            Self::MARGIN * self.width
        } else {
            f32::INFINITY
        }
    }
}

/// Sized by speed and margin, and not held to the force limit, so that any boid turns away in time.
/// `velocity` is relative to the wall.
#[inline]
fn push(Surface { room, normal }: Surface, margin: f32, velocity: Vec3, boid: &Flier) -> Vec3 {
    let urgency = (1.0 - room / margin.max(TINY)).min(1.0);
    let speed = velocity.length().max(boid.pace.cruise);
    let closing = (-velocity.dot(normal)).max(0.0);
    let along = sideways(velocity / speed.max(TINY), normal);
    let push = normal * (4.0 * closing + speed * urgency * urgency) + along * 2.0 * closing;
    let swerve = push * urgency * speed / margin.max(speed * 4.0 * boid.dt).max(TINY);
    // Close up it also outweighs the rules, so that a crowd cannot press a boid against the wall.
    swerve + normal * 6.0 * boid.pace.force * urgency.squared().squared()
}

/// A turn towards `way` that is tight enough for the room that is left ahead.
fn turn_about(boid: &Flier, way: Vec3, room_ahead: f32) -> Vec3 {
    let speed = boid.velocity.length();
    let wanted = speed * speed.max(boid.pace.cruise) / (0.4 * room_ahead).max(TINY);
    let hardest = 0.8 * speed / boid.dt;
    sideways(way, unit(boid.velocity)) * (wanted + 2.0 * boid.pace.force).min(hardest)
}

/// The walls that a boid looks at.
struct Sight<Walls> {
    walls: Walls,
    /// A line that comes this near a wall meets it.
    gap: f32,
    least_upward: f32,
}

impl<'a, Walls: Iterator<Item = &'a Prop> + Clone> Sight<Walls> {
    /// The first wall that a line runs into.
    fn look(&self, from: Vec3, travel: Vec3) -> Option<Contact> {
        let contacts = self.walls.clone().filter_map(|wall| {
            if wall.baked().is_some() {
                return trace(wall, from, travel);
            }
            let first_share = if wall.kind == Kind::Solid { 0.0 } else { 1.0 };
            first_contact(
                |at| wall.wall(at),
                from,
                travel,
                first_share,
                self.gap / 2.0,
            )
        });
        contacts
            .filter(|contact| travel.dot(contact.surface.normal) < 0.0)
            .filter(|contact| contact.surface.normal.y < self.least_upward)
            .min_by(|a, b| a.share.total_cmp(&b.share))
    }

    /// The way to turn, if sliding along the wall ahead leads into a dead end.
    fn way_out(&self, from: Vec3, travel: Vec3, ahead: Contact) -> Option<Vec3> {
        let Surface { room, normal } = ahead.surface;
        let at = from + travel * ahead.share + normal * (self.gap - room);
        let along = sideways(unit(travel), normal);
        let range = travel.length() * (1.0 - ahead.share / 2.0);
        if !self.is_dead_end(at, along, range, normal) {
            return None;
        }
        // Where both ways are closed the boid keeps turning as it leans, and so never dithers.
        Some(if self.is_dead_end(at, -along, 2.0 * range, normal) {
            along
        } else {
            -along
        })
    }

    /// Follows walls from a point on one, which has this normal.
    fn is_dead_end(&self, mut at: Vec3, mut heading: Vec3, mut range: f32, normal: Vec3) -> bool {
        let mut last_normal = normal;
        for _ in 0..MOST_SLIDES {
            let Some(Contact { share, surface }) = self.look(at, heading * range) else {
                return false;
            };
            let along = heading.reject_from_normalized(surface.normal);
            let crease = unit(last_normal.cross(surface.normal));
            // A wall that only curves, or two that the boid can fly along together.
            if last_normal.dot(surface.normal) > 0.5 || heading.dot(crease).abs() > 0.5 {
                return false;
            }
            if along.length() < 0.3 {
                return true;
            }
            at += heading * range * share + surface.normal * (self.gap - surface.room);
            range *= 1.0 - share;
            heading = unit(along);
            last_normal = surface.normal;
        }
        true
    }
}
