//! Finds the zones that a boid was in at any time of its step.

use bevy::prelude::*;

use super::count::Member;
use crate::surroundings::{
    leg::{Leg, first_touch},
    nearby::Nearby,
    prop::{Kind, Prop},
};

/// A boid entity that was in a zone during this step.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Visit {
    pub zone: Entity,
    pub member: Member,
    /// Whether it is there still. A removing zone's boids are.
    pub is_inside: bool,
}

/// Those of all flocks, in no order and some more than once.
#[derive(Resource, Default, Deref, DerefMut)]
pub(crate) struct Visits(Vec<Visit>);

/// Calls `visit` with each zone that the legs touch, and whether they end in it. They end at the
/// first zone that removes the boid.
pub(in crate::surroundings) fn each(
    nearby: &Nearby,
    legs: &[Leg],
    skin: f32,
    mut visit: impl FnMut(Entity, bool),
) {
    let touches = |removes: bool| {
        legs.iter().flat_map(move |leg| {
            let zones = nearby
                .between(leg.from, leg.to)
                .filter(move |prop| prop.is_zone() && (prop.kind == Kind::RemovingZone) == removes);
            zones.filter_map(move |zone| {
                let mut parts = leg.parts(nearby.parts);
                let when = parts.find_map(|part| first_touch(zone, &part, skin))?;
                Some((when, zone))
            })
        })
    };
    let entity = |zone: &Prop| nearby.zones[zone.zone as usize];
    let removal = touches(true).min_by(|(a, _), (b, _)| a.total_cmp(b));
    if let Some((_, zone)) = removal {
        visit(entity(zone), true);
    }
    let end = legs[legs.len() - 1].to;
    for (when, zone) in touches(false) {
        match removal {
            None => visit(entity(zone), zone.pose.contains(end)),
            Some((removed, _)) if when <= removed => visit(entity(zone), false),
            Some(_) => {}
        }
    }
}
