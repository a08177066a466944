//! A checkpoint as it is stored. Numbers are kept by name, so a later release may add more.

use std::collections::BTreeMap;

use bevy::prelude::*;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::{Checkpoint, SavedFlock};
use crate::{
    flock::{
        Flock, MOST_BOIDS,
        boid_state::{BoidState, Carried},
    },
    model::math::sane,
    settings::check::check,
    simulation::kept::flight::KeptFlight,
};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    flocks: Vec<StoredFlock>,
}

#[derive(Serialize, Deserialize)]
struct StoredFlock {
    settings: Flock,
    translation: [f32; 3],
    rotation: [f32; 4],
    scale: [f32; 3],
    flight: Option<StoredFlight>,
}

#[derive(Serialize, Deserialize)]
struct StoredFlight {
    step: u64,
    next_id: u32,
    ids: Vec<u32>,
    positions: Vec<[f32; 3]>,
    velocities: Vec<[f32; 3]>,
    /// All the numbers of one boid, and then those of the next.
    carried: BTreeMap<String, Vec<f32>>,
    /// By the boid's place in the lists above.
    tints: Vec<(u32, [f32; 4])>,
    keepsakes: Vec<(u32, [f32; 4])>,
}

/// JSON has no others.
fn finite(number: f32) -> f32 {
    if number.is_finite() { number } else { 0.0 }
}

impl StoredFlight {
    fn new(flight: &KeptFlight) -> Option<Self> {
        let boids = flight.boids.get()?.as_ref()?;
        let column = |carried: Carried| {
            let numbers = boids.iter().flat_map(|boid| carried.numbers(boid));
            (
                carried.name().to_owned(),
                numbers.copied().map(finite).collect(),
            )
        };
        let sparse = |of: fn(&BoidState) -> Option<[f32; 4]>| {
            let numbered = (0..).zip(boids);
            numbered
                .filter_map(|(at, boid)| Some((at, of(boid)?.map(finite))))
                .collect()
        };
        let in_use = Carried::ALL.into_iter().filter(|it| it.is_in_use(boids));
        Some(Self {
            step: flight.step,
            next_id: flight.next_id,
            ids: boids.iter().map(|boid| boid.id).collect(),
            positions: boids
                .iter()
                .map(|boid| sane(boid.position).into())
                .collect(),
            velocities: boids
                .iter()
                .map(|boid| sane(boid.velocity).into())
                .collect(),
            carried: in_use.map(column).collect(),
            tints: sparse(|boid| boid.tint.map(Srgba::to_f32_array)),
            keepsakes: sparse(|boid| boid.keepsake),
        })
    }

    fn read(self, settings: &Flock) -> Result<KeptFlight, String> {
        let count = self.ids.len();
        let is_whole = self.positions.len() == count && self.velocities.len() == count;
        if !is_whole || count > MOST_BOIDS as usize || self.step > i64::MAX as u64 {
            return Err("its ids, positions and velocities are not of the same boids".into());
        }
        if !self.ids.is_sorted_by(|a, b| a < b) || self.ids.last() >= Some(&self.next_id) {
            return Err("its ids must rise, and stay below next_id".into());
        }
        let boid = |at: usize| BoidState {
            id: self.ids[at],
            ..BoidState::new(self.positions[at].into(), self.velocities[at].into())
        };
        let mut boids: Vec<_> = (0..count).map(boid).collect();
        for (name, numbers) in &self.carried {
            let carried = Carried::ALL.into_iter().find(|it| it.name() == name);
            let Some(carried) = carried.filter(|it| numbers.len() == it.width() * count) else {
                return Err(format!(
                    "{name:.100} is not a number that each boid carries"
                ));
            };
            for (boid, numbers) in boids.iter_mut().zip(numbers.chunks(carried.width())) {
                for (own, number) in carried.numbers_mut(boid).iter_mut().zip(numbers) {
                    *own = finite(*number);
                }
            }
        }
        let stray = || "it has a tint or a keepsake of no boid".to_owned();
        for (at, tint) in self.tints {
            boids.get_mut(at as usize).ok_or_else(stray)?.tint = Some(Srgba::from_f32_array(tint));
        }
        for (at, keepsake) in self.keepsakes {
            boids.get_mut(at as usize).ok_or_else(stray)?.keepsake = Some(keepsake);
        }
        Ok(KeptFlight::new(
            settings.clone(),
            self.step,
            self.next_id,
            boids,
        ))
    }
}

impl Serialize for Checkpoint {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        if !self.is_ready() {
            return Err(ser::Error::custom(
                "the checkpoint's boids have yet to arrive from the GPU",
            ));
        }
        let store = |saved: &SavedFlock| StoredFlock {
            // The last valid ones, or it could not be read.
            settings: saved
                .flight
                .as_ref()
                .map_or(&saved.settings, |it| &it.settings)
                .clone(),
            translation: saved.transform.translation.into(),
            rotation: saved.transform.rotation.into(),
            scale: saved.transform.scale.into(),
            flight: saved.flight.as_ref().and_then(StoredFlight::new),
        };
        let is_valid = |it: &StoredFlock| check(&mut it.settings.clone(), "").is_ok();
        let stored = Stored {
            version: VERSION,
            flocks: self.flocks.iter().map(store).filter(is_valid).collect(),
        };
        stored.serialize(to)
    }
}

impl<'de> Deserialize<'de> for Checkpoint {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let Stored { version, flocks } = Stored::deserialize(from)?;
        if version != VERSION {
            let message = format!("the checkpoint's version is {version}, but must be {VERSION}");
            return Err(de::Error::custom(message));
        }
        let read = |stored: StoredFlock| {
            let flight = stored
                .flight
                .map(|it| it.read(&stored.settings))
                .transpose();
            let blame =
                |why| de::Error::custom(format!("flock \"{}\": {why}", stored.settings.name));
            Ok(SavedFlock {
                flight: flight.map_err(blame)?,
                transform: Transform {
                    translation: stored.translation.into(),
                    rotation: Quat::from_array(stored.rotation),
                    scale: stored.scale.into(),
                },
                settings: stored.settings,
            })
        };
        Ok(Self {
            flocks: flocks
                .into_iter()
                .map(read)
                .collect::<Result<_, D::Error>>()?,
            origin: None,
        })
    }
}
