//! Turns the log of a step into a game's events.

use bevy::{math::DVec3, prelude::*};

use super::log::{CAUGHT, ENTERED, LANDED, LEFT, Record, TOOK_OFF};
use crate::flock::state::FlockState;
use crate::simulation::{boid::Boid, residence::Residence};
use crate::surroundings::{
    catching::Caught,
    nearby::Surroundings,
    perch::{resting::PerchVisit, stay::perch_with},
    zone::count::ZoneCrossing,
};

/// A step's records, and the entities that their numbers stand for.
pub(super) struct Events {
    pub records: Vec<Record>,
    pub zones: Vec<Entity>,
    pub hunters: Vec<Entity>,
    /// How far the flock had hopped by then.
    pub hopped: DVec3,
}

impl Events {
    pub fn announce(&self, world: &mut World, flock: Entity) {
        for record in &self.records {
            self.announce_one(world, flock, record);
        }
    }

    /// Nothing if the flock or the perch has gone.
    fn announce_one(&self, world: &mut World, flock: Entity, record: &Record) -> Option<()> {
        let nearby = world.resource::<Surroundings>().get(&flock)?;
        let hopped_since = world.get::<FlockState>(flock)?.hopped - self.hopped;
        let place = Vec3::from(record.position) - hopped_since.as_vec3();
        let position = nearby.world_from_flock.transform_point3(place);
        let boid = Entity::PLACEHOLDER;
        match record.kind {
            ENTERED | LEFT => {
                let zone = *self.zones.get(record.subject as usize)?;
                let entered = record.kind == ENTERED;
                let crossing = ZoneCrossing {
                    zone,
                    boid,
                    flock,
                    entered,
                    position,
                };
                world.write_message(crossing);
                world.trigger(crossing);
            }
            LANDED | TOOK_OFF => {
                let perch = perch_with(nearby, place, record.subject as f32)?.0.source?;
                let landed = record.kind == LANDED;
                let visit = PerchVisit {
                    perch,
                    boid,
                    flock,
                    landed,
                    position,
                };
                world.write_message(visit);
                world.trigger(visit);
            }
            CAUGHT => {
                let hunters = *self.hunters.get(record.subject as usize)?;
                let hunter = mirrored_boid(world, hunters, record.other);
                world.trigger(Caught {
                    quarry: flock,
                    prey: None,
                    hunter,
                    hunters,
                    position,
                });
            }
            _ => {}
        }
        Some(())
    }
}

/// In a mirror, a boid's id is the index of its entity.
fn mirrored_boid(world: &World, flock: Entity, id: u32) -> Option<Entity> {
    let entity = world
        .entities()
        .resolve_from_index(Entity::from_raw_u32(id)?.index());
    let is_mirrored = world.get(flock) == Some(&Residence::Entities);
    (is_mirrored && world.get::<Boid>(entity)?.flock == flock).then_some(entity)
}
