//! Makes walls solid, whatever the rules and however fast the boid or the wall.
//!
//! Seen from a wall, a boid flies straight from where it was when the step began to where it is
//! when the step ends, both in the wall's own space. If that line enters the wall, the end is moved
//! out to the plane that touches the wall there. This is repeated until no wall is entered, so a
//! boid slides along a still wall and is pushed and carried by a moving one.

use bevy::prelude::*;

use super::{
    leg::{Leg, first_touch},
    nearby::Nearby,
    pose::{Surface, first_contact},
    prop::{Change, Kind, Prop},
};
use crate::{
    flock::Flock,
    model::{
        bounds::{Bounds, Edges},
        math::{limited, perpendicular, unit},
        speed::Pace,
    },
    solids::{baked::Baked, sweep::Sweep},
};

/// How many times the end of a step is moved before the boid counts as squeezed.
const MOST_CORRECTIONS: usize = 8;

/// How many times the search for a free place doubles its reach: for a boid that must fly there,
/// and for one that is put there.
const SHORT_SEARCH: u32 = 12;
const LONG_SEARCH: u32 = 22;

/// The gap that is kept from walls near the flock's origin.
pub(crate) fn least_skin(flock: &Flock) -> f32 {
    (flock.speed.cruise * flock.usual_dt() * 0.01).max(1e-6)
}

/// Far from it, the gap is this share of a boid's largest coordinate.
pub(super) const SKIN_SHARE: f32 = 4e-6;

/// The gap that is kept from walls, well above rounding.
#[inline(always)]
pub(super) fn skin_at(position: Vec3, least_skin: f32) -> f32 {
    least_skin.max(position.abs().max_element() * SKIN_SHARE)
}

/// A wall that a step has entered.
#[derive(Clone, Copy)]
struct Breach {
    /// How far along the step. Walls that only test its end come after all the others.
    share: f32,
    /// The room is that at the end of the step.
    surface: Surface,
    /// How far the wall moves there in a whole step.
    travel: Vec3,
    /// Whether the boid was on the wrong side of it from the start.
    began_in_it: bool,
}

/// The walls that a boid is caught between.
#[derive(Default)]
struct Press {
    /// That of the last still wall, or else of the first. The way out usually runs along it.
    normal: Vec3,
    /// How far the fastest moves in a step.
    travel: f32,
}

impl Press {
    fn add(&mut self, breach: &Breach) {
        if breach.travel == Vec3::ZERO || self.normal == Vec3::ZERO {
            self.normal = breach.surface.normal;
        }
        self.travel = self.travel.max(breach.travel.length());
    }
}

/// Which solids a boid must not pass through. It must end outside all of them.
#[derive(Clone, Copy, PartialEq)]
enum Barriers {
    All,
    Still,
    None,
}

/// One boid's step among walls.
pub(super) struct Collision<'a> {
    pub nearby: &'a Nearby,
    pub world: &'a Bounds,
    pub pace: Pace,
    pub dt: f32,
    pub skin: f32,
    /// Whether the edges of the world are walls too.
    pub is_boxed: bool,
}

impl Collision<'_> {
    /// Returns where the step ends.
    pub fn follow(&mut self, from: Vec3, to: Vec3, velocity: &mut Vec3) -> Vec3 {
        let mut at = from;
        let mut has_met_wall = false;
        for leg in Leg::whole(from, to).parts(self.nearby.parts) {
            // A step that meets nothing keeps its bits.
            let to = if has_met_wall {
                at + (leg.to - leg.from)
            } else {
                leg.to
            };
            let leg = Leg {
                from: at,
                to,
                ..leg
            };
            let Some(end) = self.follow_leg(leg, velocity) else {
                // It is buried, and the other parts would search in vain too.
                break;
            };
            at = end;
            has_met_wall |= at != to;
        }
        at
    }

    fn follow_leg(&mut self, mut leg: Leg, velocity: &mut Vec3) -> Option<Vec3> {
        let mut last_normal: Option<Vec3> = None;
        let mut press = Press::default();
        for _ in 0..MOST_CORRECTIONS {
            let Some(breach) = self.breach(&leg, Barriers::All, self.skin / 2.0) else {
                return Some(leg.to);
            };
            if breach.began_in_it {
                self.keep_in_world(leg.from);
            }
            let Surface { room, normal } = breach.surface;
            press.add(&breach);
            let other = last_normal.replace(normal);
            // It slides along the last wall, if it would otherwise be put back into that.
            let other = other.filter(|other| other.dot(normal) < 0.01);
            let way = other.map_or(normal, |other| normal.reject_from_normalized(other));
            self.deflect(velocity, &breach, other);
            if way.length_squared() < 0.01 {
                break;
            }
            leg.to += way * ((self.skin - room) / way.length_squared()) * self.world.axes();
        }
        self.keep_in_world(leg.from);
        self.free_place(&leg, &press)
    }

    /// Freeing a boid must not put it out of its world.
    fn keep_in_world(&mut self, from: Vec3) {
        self.is_boxed |= self.world.edges != Edges::Open && self.world.room_at(from) >= 0.0;
    }

    /// Takes away the velocity into a wall. Between that and another, sends the boid back out.
    fn deflect(&self, velocity: &mut Vec3, breach: &Breach, other: Option<Vec3>) {
        let normal = breach.surface.normal;
        let fastest = velocity.length().max(self.pace.top);
        *velocity += normal * (breach.travel / self.dt - *velocity).dot(normal).max(0.0);
        if let Some(other) = other {
            // The least speed would stretch what is left back into the corner.
            let out = unit(normal + other);
            let leaving = velocity.dot(out);
            *velocity += out * (self.pace.least - leaving).max(0.0);
        }
        *velocity = limited(*velocity, fastest) * self.world.axes();
    }

    /// For a boid that is squeezed or buried: the nearest free place that passes through the least.
    fn free_place(&self, leg: &Leg, press: &Press) -> Option<Vec3> {
        let ways = ways_around(press.normal, self.world.is_3d());
        let scale = press.travel.max(self.skin * 100.0);
        for barriers in [Barriers::All, Barriers::Still, Barriers::None] {
            let (centre, doublings) = match barriers {
                Barriers::None => (leg.to, LONG_SEARCH),
                _ => (leg.from, SHORT_SEARCH),
            };
            let reaches = (0..doublings).map(|doubling| scale / 16.0 * (1 << doubling) as f32);
            let around = reaches.flat_map(|reach| ways.clone().map(move |way| way * reach));
            let mut places = std::iter::once(Vec3::ZERO)
                .chain(around)
                .map(|offset| centre + offset * self.world.axes());
            if let Some(place) = places.find(|place| self.is_free(leg, *place, barriers)) {
                return Some(place);
            }
        }
        None
    }

    /// Whether a leg could end at another place.
    fn is_free(&self, leg: &Leg, to: Vec3, barriers: Barriers) -> bool {
        // Where it is may be narrower than the skin.
        let least_room = if to == leg.from { 0.0 } else { self.skin / 2.0 };
        let way = Leg { to, ..*leg };
        let place = Leg {
            from: to,
            begin: leg.end,
            ..way
        };
        // The place comes first, as it is far quicker to test than the way there.
        self.breach(&place, barriers, least_room).is_none()
            && self.breach(&way, barriers, least_room).is_none()
            && (barriers != Barriers::None || !self.nearby.would_escape(leg.from, to, leg.end))
    }

    /// The first wall that a leg enters.
    fn breach(&self, leg: &Leg, barriers: Barriers, least_room: f32) -> Option<Breach> {
        let length = leg.from.distance(leg.to) + self.skin;
        let edge = self.is_boxed.then(|| self.breach_of_world(leg));
        let walls = self
            .nearby
            .between(leg.from, leg.to)
            .filter(|prop| prop.may_come_within(length, leg.from))
            .filter_map(|prop| match prop.kind {
                Kind::Solid => match prop.baked() {
                    Some(baked) => breach_of_baked(prop, baked, leg, barriers, least_room),
                    None => self.breach_of_solid(prop, leg, barriers),
                },
                Kind::Container => Some(breach_of_container(prop, leg)),
                // It holds every boid that touches it.
                Kind::HoldingZone => {
                    let end = Leg {
                        from: leg.to,
                        begin: leg.end,
                        ..*leg
                    };
                    let leg = if barriers == Barriers::None {
                        &end
                    } else {
                        leg
                    };
                    first_touch(prop, leg, self.skin).map(|_| breach_of_container(prop, leg))
                }
                _ => None,
            });
        walls
            .chain(edge)
            .filter(|breach| breach.surface.room < least_room)
            .min_by(|a, b| a.share.total_cmp(&b.share))
    }

    fn breach_of_solid(&self, prop: &Prop, leg: &Leg, barriers: Barriers) -> Option<Breach> {
        let end = prop.pose_at(leg.end);
        let from = prop.pose_at(leg.begin).local(leg.from);
        let to = end.local(leg.to);
        let surface_at = |point| {
            let (room, normal) = end.form.surface(point);
            Surface { room, normal }
        };
        let is_barrier = match barriers {
            Barriers::All => true,
            Barriers::Still => prop.change != Change::Moved && surface_at(from).room >= 0.0,
            Barriers::None => false,
        };
        let from = if is_barrier { from } else { to };
        let contact = first_contact(surface_at, from, to - from, 0.0, self.skin / 2.0)?;
        let Surface { room, normal } = contact.surface;
        Some(Breach {
            share: contact.share,
            surface: Surface {
                room: room + (to - from).dot(normal) * (1.0 - contact.share),
                normal: end.rotation * normal,
            },
            travel: prop.travel_at(leg.from),
            began_in_it: contact.share == 0.0 && room < 0.0,
        })
    }

    fn breach_of_world(&self, leg: &Leg) -> Breach {
        Breach {
            share: 2.0,
            surface: Surface {
                room: self.world.room_at(leg.to),
                normal: self.world.inward_at(leg.to),
            },
            travel: Vec3::ZERO,
            began_in_it: false,
        }
    }
}

/// A mesh that stands still is a barrier whatever happens, as it has no inside to get out of.
fn breach_of_baked(
    prop: &Prop,
    baked: &Baked,
    leg: &Leg,
    barriers: Barriers,
    least_room: f32,
) -> Option<Breach> {
    let [begin, end] = [leg.begin, leg.end].map(|share| prop.pose_at(share));
    let scale = end.form.scale();
    let to = end.local(leg.to);
    let from = if barriers == Barriers::All || prop.change != Change::Moved {
        begin.local(leg.from) * (scale / begin.form.scale())
    } else {
        to
    };
    let sweep = Sweep {
        gap: least_room,
        // A boid may always stay where it is.
        body: if least_room > 0.0 {
            end.form.padding()
        } else {
            0.0
        },
        ..Sweep::ray(from, to - from)
    };
    let hit = baked.sweep(&sweep, scale)?;
    Some(Breach {
        share: hit.share,
        surface: Surface {
            room: hit.room,
            normal: end.rotation * hit.normal,
        },
        travel: prop.travel_at(leg.from),
        began_in_it: hit.is_back && baked.is_terrain(),
    })
}

/// A container is convex, so a leg that ends inside it has not left it.
fn breach_of_container(prop: &Prop, leg: &Leg) -> Breach {
    let surface = prop.pose_at(leg.end).surface(leg.to).flipped();
    let is_breached = surface.room < 0.0;
    Breach {
        share: 2.0,
        surface,
        travel: prop.travel_at(leg.from),
        began_in_it: is_breached && !prop.pose_at(leg.begin).contains(leg.from),
    }
}

/// Directions all round: first along a wall, where a squeezed boid is most likely to get out.
fn ways_around(normal: Vec3, is_3d: bool) -> impl Iterator<Item = Vec3> + Clone {
    let along = perpendicular(normal);
    let across = normal.cross(along);
    let signed = |digit: u32| [0.0, 1.0, -1.0][digit as usize % 3];
    (1..if is_3d { 27 } else { 9 }).map(move |way| {
        unit(along * signed(way) + normal * signed(way / 3) + across * signed(way / 9))
    })
}
