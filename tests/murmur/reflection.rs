//! What a game stores by reflection loads again, also once its types have gained fields.

use std::fmt::Debug;

use bevy::{
    ecs::entity::EntityHashMap,
    prelude::*,
    reflect::structs::{DynamicStruct, Struct},
    world_serialization::{DynamicWorldBuilder, serde::WorldDeserializer},
};
use bevy_murmur::{BoidState, Headless, Stage, Start, prelude::*};
use serde::de::DeserializeSeed;

use crate::support::*;

#[track_caller]
fn assert_loads_without<T: Struct + FromReflect + PartialEq + Debug>(value: T, newer: &str) {
    let mut stored = DynamicStruct::default();
    for at in 0..value.field_len() {
        let name = value.name_at(at).unwrap();
        if name != newer {
            stored.insert_boxed(name, value.field_at(at).unwrap().to_dynamic());
        }
    }
    assert_eq!(stored.field_len() + 1, value.field_len());
    assert_eq!(T::from_reflect(&stored), Some(value));
}

#[test]
fn a_missing_field_gets_its_default_and_the_others_keep_their_values() {
    assert_loads_without(Rule::new(7.0, 3.0), "softness");
    assert_loads_without(Reaction::new(Attitude::Chase, "gulls", 9.0), "lead");
    assert_loads_without(Start::default().with_radius(5.0), "stretch");
    assert_loads_without(Stage::default().with_zoom(2.0), "follow");
    assert_loads_without(BoidState::new(Vec3::Y, Vec3::X), "bank");
    assert_loads_without(Flock::default().with_boids(5), "flight");
}

/// Takes the entities that pass a test through RON to a new app. Bevy reverses their order, on
/// which the last bits of sums and the numbers of perches depend, unless it is given a map.
fn through_text(run: &Headless, is_kept: fn(EntityRef) -> bool, keeps_order: bool) -> Headless {
    let nothing = FlockScene::from_toml("boids = 0\nlanding.rest = 0").unwrap();
    let mut other = Headless::with(nothing, None, |app| {
        with_gpu(app);
        app.add_plugins(AssetPlugin::default());
    });
    let registry = run.world().resource::<AppTypeRegistry>().read();
    let kept = run.world().iter_entities().filter(|it| is_kept(*it));
    let mut kept: Vec<_> = kept.map(|it| it.id()).collect();
    kept.sort_by_key(|it| it.index_u32());
    let mut new: Vec<_> = kept
        .iter()
        .map(|_| other.world_mut().spawn_empty().id())
        .collect();
    new.sort_by_key(|it| it.index_u32());
    let pairs = kept.iter().copied().zip(new);
    let mut map: EntityHashMap<_> = pairs.filter(|_| keeps_order).collect();
    let builder = DynamicWorldBuilder::from_world(run.world(), &registry);
    let text = builder
        .extract_entities(kept.into_iter())
        .build()
        .serialize(&registry);
    let reader = WorldDeserializer {
        type_registry: &registry,
        load_from_path: &mut other.world().resource::<AssetServer>().clone(),
    };
    let text = text.unwrap();
    let loaded = reader.deserialize(&mut ron::Deserializer::from_str(&text).unwrap());
    loaded
        .unwrap()
        .write_to_world(other.world_mut(), &mut map)
        .unwrap();
    other
}

/// Those of every boid entity, in no order of entities.
fn position_bits(run: &mut Headless) -> Vec<[u32; 3]> {
    let mut positions = run.world_mut().query::<&Position>();
    let positions = positions.iter(run.world());
    let mut bits: Vec<_> = positions
        .map(|it| it.to_array().map(f32::to_bits))
        .collect();
    bits.sort_unstable();
    bits
}

fn longest_step(run: &mut Headless) -> f32 {
    let mut boids = run.world_mut().query::<(Entity, &Position)>();
    let before: EntityHashMap<_> = boids
        .iter(run.world())
        .map(|(boid, at)| (boid, at.0))
        .collect();
    run.advance(1);
    let steps = boids
        .iter(run.world())
        .map(|(boid, at)| at.distance(before[&boid]));
    // Longer ones are across a wrapping edge.
    steps.filter(|it| *it < 900.0).fold(0.0, f32::max)
}

#[test]
fn a_running_world_flies_on_to_the_bit_from_a_reflected_scene() {
    for name in ["starlings", "classic", "village"] {
        let mut scene = FlockScene::preset(name).unwrap();
        scene.flock.boids = 150;
        scene.set("zones=[{radius = 300}]").unwrap();
        let mut run = Headless::new(scene);
        run.advance(400);
        let is_kept = |it: EntityRef| it.contains::<Transform>() || it.contains::<Boid>();
        let mut reversed = through_text(&run, is_kept, false);
        assert!(position_bits(&mut reversed) == position_bits(&mut run));
        assert!(
            longest_step(&mut reversed) < longest_step(&mut run) * 2.0,
            "{name}"
        );
        let mut loaded = through_text(&run, is_kept, true);
        let [expected, found] = [&mut run, &mut loaded].map(|run| {
            run.advance(100);
            let mut zones = run.world_mut().query::<&ZoneCount>();
            let count = zones.single(run.world()).unwrap();
            (count.entered(), count.left(), position_bits(run))
        });
        assert!(found == expected, "{name}");
    }
}

#[test]
fn a_flock_that_is_loaded_without_its_boids_starts_again() {
    for engine in [Engine::Grid, Engine::Gpu] {
        let mut run = start(Flock::default().with_boids(30).with_engine(engine));
        run.advance(5);
        let mut loaded = through_text(&run, |it| it.contains::<Transform>(), false);
        loaded.advance(2);
        let mut states = loaded.world_mut().query::<&FlockState>();
        let state = states
            .iter(loaded.world())
            .find(|it| it.boids() == 30)
            .unwrap();
        assert_eq!((state.step(), state.engine()), (2, engine));
    }
}
