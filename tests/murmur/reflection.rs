//! What a game stored by reflection still loads once its types have gained fields.

use std::fmt::Debug;

use bevy::{
    prelude::*,
    reflect::structs::{DynamicStruct, Struct},
};
use bevy_murmur::{BoidState, Stage, Start, prelude::*};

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
