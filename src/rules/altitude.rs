//! A preferred height, which rises and falls in a slow *swell*.
//!
//! The swell is imposed: three waves cross the world at 120 degrees to each other. A sheet of
//! boids that follows it folds.

use std::f64::consts::TAU;

use bevy::prelude::*;

use crate::{
    model::{
        portable::{angle_of, way_at},
        random::{Purpose, Random},
        trig::sin,
    },
    settings::{LENGTH, PLACE, PULL, RATE, SPEED, range, settings},
};

/// The size of each wave against the settings. They differ, so that the pattern does not repeat.
const WAVE_SIZES: [f32; 3] = [1.0, 1.1, 1.0 / 1.1];

settings! {
    /// A damped pull to a height, which may rise and fall in a slow swell.
    ///
    /// ```
    /// # use bevy_murmur::{Altitude, prelude::*};
    /// let low = Altitude::default().with_pull(1e-3).with_damping(0.05).with_height(-100.0);
    /// let flock = Flock::new_3d(900.0, 300.0, 900.0).with_altitude(low);
    /// ```
    #[derive(Copy)]
    pub struct Altitude {
        /// The force for each unit that a boid is off its height; 0 turns the rule off.
        pull: f32 = 0.0, PULL;
        /// The force against each unit of climbing or sinking speed.
        damping: f32 = 1.0, RATE, if Altitude::is_on;
        /// The height that boids prefer.
        height: f32 = 0.0, PLACE.usual(-300.0, 300.0), if Altitude::is_on;
        /// How far each of three crossing waves lifts and lowers that height.
        swell: f32 = 0.0, LENGTH.usual(0.0, 50.0), if Altitude::is_on;
        /// From one crest of a wave to the next.
        wavelength: f32 = 60.0, range(1e-3, 1e9).usual(10.0, 500.0).unit("units"),
            if Altitude::is_on;
        /// How fast the waves travel.
        drift: f32 = 0.0, SPEED, if Altitude::is_on;
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Wave {
    /// Radians for each unit along x and z.
    pub number: Vec2,
    pub phase: f32,
    pub height: f32,
}

impl Wave {
    #[inline(always)]
    fn angle_at(&self, position: Vec3) -> f32 {
        self.number.dot(position.xz()) + self.phase
    }
}

/// The rule at one moment.
pub(crate) struct Swell {
    pub altitude: Altitude,
    pub waves: [Wave; 3],
}

impl Altitude {
    pub(crate) fn is_on(&self) -> bool {
        self.pull > 0.0
    }

    pub(crate) fn at(self, random: Random, time: f64) -> Swell {
        let mut random = random.at_step(0).stream(0, Purpose::Swell);
        let wave = |number: usize| {
            let length = f64::from(self.wavelength * WAVE_SIZES[number]);
            let way = way_at((number as f64 * TAU / 3.0) as f32);
            let turns = f64::from(random.share()) - f64::from(self.drift) * time / length;
            Wave {
                number: way * (TAU / length) as f32,
                phase: (turns.fract() * TAU) as f32,
                height: self.swell * WAVE_SIZES[number],
            }
        };
        Swell {
            altitude: self,
            waves: std::array::from_fn(wave),
        }
    }
}

impl Swell {
    #[inline(always)]
    pub fn force(&self, position: Vec3, velocity: Vec3) -> Vec3 {
        let Altitude {
            pull,
            damping,
            height,
            ..
        } = self.altitude;
        let mut wanted = height;
        for wave in &self.waves {
            wanted += wave.height * sin(wave.angle_at(position));
        }
        Vec3::Y * (pull * (wanted - position.y) - damping * velocity.y)
    }

    /// How high the swell has carried a boid that has long been flying so, and how fast it rises.
    ///
    /// The boid is a damped spring, which each wave drives at the rate that the boid meets it.
    pub fn settled(&self, position: Vec3, velocity: Vec3) -> (f32, f32) {
        let Altitude {
            pull,
            damping,
            drift,
            ..
        } = self.altitude;
        let mut rise = 0.0;
        let mut climb = 0.0;
        for wave in &self.waves {
            let rate = wave.number.dot(velocity.xz()) - wave.number.length() * drift;
            let resistance = Vec2::new(pull - rate * rate, damping * rate);
            // With no damping, a wave at the spring's own rate would carry it without limit.
            let height = wave.height * pull / resistance.length().max(pull);
            let phase = way_at(wave.angle_at(position) - angle_of(resistance));
            rise += height * phase.y;
            climb += height * rate * phase.x;
        }
        (rise, climb)
    }
}
