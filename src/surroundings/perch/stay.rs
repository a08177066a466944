//! When a boid makes for a perch, lands and leaves.

use bevy::prelude::*;

use crate::{
    flock::Flock,
    model::{
        math::TINY,
        random::{Purpose, RandomStream},
    },
    simulation::{boid::Boid, tables::Run},
    surroundings::{
        collision::{least_skin, skin_at},
        nearby::Nearby,
        prop::Prop,
        table::Table,
    },
};

/// How many usual steps a boid shows that it is scared.
const SCARED_STEPS: f32 = 10.0;

/// How many of those pass before its neighbours notice.
const REACTION_STEPS: f32 = 3.0;

/// A tired boid looks for a spot once in this many steps.
pub(crate) fn look_period(flock: &Flock) -> u32 {
    ((8.0 / flock.usual_steps()).round() as u32).max(1)
}

/// How many spots of each perch it then considers.
const TRIES: u32 = 16;

/// Below this share of its cruising speed, a boid is taken to be staying where it is.
const STILL: f32 = 0.3;

/// The wait of a boid that is tired.
const TIRED: f32 = -1.0;

/// A wait this long never ends, as a step is lost to rounding.
const FOR_EVER: f32 = 1e12;

/// What a boid carries of its perching. `flock/boid_state.rs` explains the two.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Stay {
    pub perch: f32,
    pub wait: f32,
}

impl Stay {
    pub fn is_resting(self) -> bool {
        self.perch > 0.0 && self.wait > 0.0
    }

    pub fn raises_alarm(self) -> bool {
        self.perch < 0.0 && self.perch >= REACTION_STEPS - SCARED_STEPS
    }
}

/// Where a resting boid's centre is, when the step begins and when it ends.
pub(super) struct Spot {
    pub start: Vec3,
    pub end: Vec3,
}

/// One boid as it began the step.
pub(super) struct Lodger<'a> {
    pub run: &'a Run<'a>,
    pub nearby: &'a Nearby,
    pub boid: &'a Boid,
    pub position: Vec3,
}

/// The perch near a place that has the spot of this number, and the spot's place in its table.
pub(crate) fn perch_with(nearby: &Nearby, place: Vec3, number: f32) -> Option<(&Prop, u32)> {
    nearby.at(place).find_map(|prop| {
        let own = (number as u32).checked_sub(prop.spots_before + 1)?;
        let is_perch = matches!(prop.table, Some(Table::Spots(_)));
        (is_perch && own < prop.corners.count).then_some((prop, own))
    })
}

impl Lodger<'_> {
    pub fn spot(&self, number: f32) -> Option<Spot> {
        let (perch, own) = perch_with(self.nearby, self.position, number)?;
        self.spot_of(perch, own)
    }

    fn spot_of(&self, perch: &Prop, own: u32) -> Option<Spot> {
        let Some(Table::Spots(spots)) = &perch.table else {
            return None;
        };
        let flock = self.run.flock;
        let spot = spots.0[(perch.corners.first + own) as usize];
        let lift = Vec3::Y * flock.perch_spacing_and_height().1;
        let [start, end] = [perch.start(), &perch.pose]
            .map(|pose| pose.placed(spot * pose.form.scale()) * flock.axes() + lift);
        Some(Spot { start, end })
    }

    /// `is_threatened` is asked only of a boid that cares. `alarms` are the rows that raise one.
    pub fn next(
        &self,
        stay: Stay,
        is_threatened: impl Fn() -> bool,
        alarms: Option<&[u32]>,
    ) -> Stay {
        let flock = self.run.flock;
        let mut random = self.run.motion.random.stream(self.boid.id, Purpose::Perch);
        let luck = random.share();
        let about = |time: f32| (time * (0.5 + luck)).clamp(flock.dt, FOR_EVER);
        let flying = |wait| Stay { perch: 0.0, wait };
        if stay.perch <= 0.0 {
            let step = self.run.motion.random.step.wrapping_add(self.boid.id);
            let perch = (stay.perch + flock.usual_steps()).min(0.0);
            return if stay.wait == 0.0 {
                flying((flock.landing.flight * luck).max(flock.dt))
            } else if stay.wait > flock.dt {
                Stay {
                    perch,
                    wait: stay.wait - flock.dt,
                }
            } else if perch == 0.0 && step.is_multiple_of(look_period(flock)) && !is_threatened() {
                Stay {
                    perch: self.choose(&mut random).unwrap_or(0.0),
                    wait: TIRED,
                }
            } else {
                Stay { perch, wait: TIRED }
            };
        }
        let index = &self.run.hash.index;
        let alarm = alarms.and_then(|rows| {
            let raises = |row, _| rows.binary_search(&row).is_ok();
            index.closest(
                self.position,
                flock.landing.alarm,
                flock.crowd_limit == 0,
                raises,
            )
        });
        if alarm.is_some() || is_threatened() {
            return Stay {
                perch: -SCARED_STEPS,
                wait: about(flock.landing.flight),
            };
        }
        let Some(spot) = self.spot(stay.perch) else {
            return flying(about(flock.landing.flight));
        };
        let (spacing, _) = flock.perch_spacing_and_height();
        let distance = spot.start.distance(self.position);
        let goes_on = Stay {
            wait: stay.wait - flock.dt,
            ..stay
        };
        if stay.is_resting() {
            let is_over = stay.wait <= flock.dt || distance > spacing;
            return if is_over {
                flying(about(flock.landing.flight))
            } else {
                goes_on
            };
        }
        let patience =
            3.0 * flock.landing.reach / flock.speed.cruise.max(TINY) + 120.0 * flock.usual_dt();
        if TIRED - stay.wait > patience || self.is_taken(spot.start) {
            flying(TIRED)
        } else if distance < (spacing / 4.0).min(flock.speed.cruise * flock.dt * 0.3) {
            Stay {
                wait: about(flock.landing.rest),
                ..stay
            }
        } else {
            goes_on
        }
    }

    /// One of the spots in reach, more likely a near one, if it is free and in sight.
    fn choose(&self, random: &mut RandomStream) -> Option<f32> {
        let flock = self.run.flock;
        let mut best = None;
        let mut least = f32::INFINITY;
        let perches = self.nearby.at(self.position);
        for perch in perches.filter(|prop| matches!(prop.table, Some(Table::Spots(_)))) {
            for _ in 0..TRIES.min(perch.corners.count) {
                let own = random.bits() % perch.corners.count;
                let place = self.spot_of(perch, own)?.start;
                let distance = place.distance(self.position);
                let cost = (distance + flock.landing.reach / 4.0) * (0.1 + random.share());
                if distance < flock.landing.reach && cost < least {
                    least = cost;
                    best = Some((perch.spots_before + own + 1, place));
                }
            }
        }
        let (number, place) = best?;
        let skin = skin_at(self.position, least_skin(flock));
        let is_hidden = || {
            self.nearby
                .cast(self.position, place - self.position, skin, |_| true)
                .is_some()
        };
        (!self.is_taken(place) && !is_hidden()).then_some(number as f32)
    }

    /// Whether another boid is within the spacing of it, and either still or nearer than this one.
    fn is_taken(&self, place: Vec3) -> bool {
        let flock = self.run.flock;
        let (spacing, _) = flock.perch_spacing_and_height();
        let distance = place.distance(self.position) * 1.001;
        let index = &self.run.hash.index;
        let is_rival = |row, offset: Vec3| {
            let speed = index
                .entry(row)
                .map_or(0.0, |other| other.velocity.length());
            row != self.boid.row
                && (offset.length() <= distance || speed < flock.speed.cruise * STILL)
        };
        index
            .closest(place, spacing * 0.9, flock.crowd_limit == 0, is_rival)
            .is_some()
    }
}
