//! Influences: fields that attract, repel, stir or blow.

use bevy::prelude::*;

use super::{
    across,
    aim::{Aim, Flier},
    placement::Placement,
    prop::{Kind, Prop},
};
use crate::{
    model::math::{TINY, unit},
    settings::{ANY, FORCE, LENGTH, Spec, choice, range, settings},
};

/// A wind blows boids towards a place this far off, in steps at cruising speed.
const DOWNWIND_STEPS: f32 = 200.0;

choice! {
    /// The way that an [`Influence`] pushes.
    #[type_path = "bevy_murmur::surroundings::components"]
    pub enum Push {
        /// Towards it.
        #[default]
        Attract = "attract",
        /// Away from it.
        Repel = "repel",
        /// Around it.
        Vortex = "vortex",
        /// All one way.
        Wind = "wind",
    }
}

settings! {
    /// A field of force around a point.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::prelude::*;
    /// # fn setup(mut commands: Commands) {
    /// commands.spawn(Influence::new(Push::Vortex, 0.1, 300.0));
    /// # }
    /// ```
    #[derive(Component)]
    #[reflect(Component, Default)]
    #[require(Transform)]
    #[type_path = "bevy_murmur::surroundings::components"]
    pub struct Influence {
        /// The way that it pushes.
        push: Push = Push::Attract, ANY;
        /// The acceleration where it is strongest.
        strength: f32 = 0.2, Spec { least: -1e6, ..FORCE };
        /// How far it reaches.
        reach: f32 = 200.0, LENGTH.usual(0.0, 1000.0).or_unlimited();
        /// How it fades towards its reach: 0 not at all, 1 evenly, 2 quickly.
        falloff: f32 = 1.0, range(0.0, 8.0).usual(0.0, 4.0);
        /// It has no force within this radius, and full force from twice as far.
        calm: f32 = 0.0, LENGTH;
        /// The way a wind blows, or a vortex's axis. Zero is +x for a wind, and up for a vortex.
        direction: Vec3 = Vec3::ZERO, ANY,
            if |influence| matches!(influence.push, Push::Vortex | Push::Wind);
        /// The names of the flocks that it touches; none means all.
        flocks: Vec<String> = Vec::new(), ANY;
    }
}

impl Influence {
    /// Pushes so, fading evenly to nothing at `reach`.
    pub fn new(push: Push, strength: f32, reach: f32) -> Self {
        Self {
            push,
            strength,
            reach,
            ..default()
        }
    }

    pub(super) fn prop(&self, at: &Placement) -> Prop {
        let (kind, usual_direction) = match self.push {
            Push::Attract | Push::Repel => (Kind::Attract, Vec3::ZERO),
            Push::Vortex => (Kind::Vortex, at.flock.up()),
            Push::Wind => (Kind::Wind, Vec3::X),
        };
        let direction = self.direction.try_normalize().unwrap_or(usual_direction);
        Prop {
            direction: unit(at.flock_from_entity.transform_vector3(direction)),
            strength: if self.push == Push::Repel {
                -self.strength
            } else {
                self.strength
            },
            reach: self.reach,
            falloff: self.falloff.max(0.0),
            inner: self.calm,
            ..at.point(kind)
        }
    }
}

#[inline]
pub(super) fn force(prop: &Prop, position: Vec3) -> Vec3 {
    let Some((offset, distance)) = prop.within_reach(position) else {
        return Vec3::ZERO;
    };
    let direction = match prop.kind {
        Kind::Attract => unit(offset),
        Kind::Vortex => unit(offset.cross(prop.direction)),
        _ => prop.direction,
    };
    let past_calm = if prop.inner > 0.0 {
        (distance / prop.inner - 1.0).clamp(0.0, 1.0)
    } else {
        1.0
    };
    let fade = libm::powf(1.0 - distance / prop.reach, prop.falloff);
    direction * (prop.strength * past_calm * fade)
}

/// Where an attractor or a wind that pushes a boid with this force would take it.
#[inline]
pub(super) fn aim(prop: &Prop, force: Vec3, boid: &Flier) -> Aim {
    let offset = if prop.kind == Kind::Wind {
        unit(force) * boid.pace.cruise * boid.usual_dt * DOWNWIND_STEPS
    } else {
        across::offset(boid.position, prop.pose.centre, prop.period)
    };
    Aim {
        offset,
        remaining: f32::INFINITY,
        arrival: 0.0,
        velocity: Vec3::ZERO,
        can_rest: false,
        is_influence: true,
        weight: force.length() / boid.pace.force.max(TINY),
    }
}
