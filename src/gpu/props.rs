//! A flock's surroundings as one buffer: props, the corners of paths, and the bins' starts and
//! members. `shaders/surroundings/prop.wgsl` reads it.

use bevy::prelude::*;

use super::grid::UNLIMITED;
use crate::surroundings::{nearby::Nearby, prop::Prop};

/// In groups of four words.
const PROP_SIZE: usize = 6;

/// Where the parts after the props begin.
pub(super) struct Offsets {
    /// In groups of four words.
    pub corners: u32,
    /// In words.
    pub bin_starts: u32,
    /// In words.
    pub bin_members: u32,
}

impl Offsets {
    pub fn of(nearby: &Nearby) -> Self {
        let corners = (nearby.props.len() * PROP_SIZE) as u32;
        let bin_starts = (corners + nearby.corners.len() as u32) * 4;
        Self {
            corners,
            bin_starts,
            bin_members: bin_starts + nearby.bins.starts.len() as u32,
        }
    }
}

pub(super) fn pack_surroundings(nearby: &Nearby) -> Vec<u32> {
    let props = nearby.props.iter().flat_map(pack_prop);
    let corners = nearby.corners.iter().map(|corner| bits(corner.extend(0.0)));
    let mut words: Vec<u32> = props.chain(corners).flatten().collect();
    words.extend(nearby.bins.starts.iter().chain(&nearby.bins.members));
    words.resize(words.len().next_multiple_of(4), 0);
    words
}

fn pack_prop(prop: &Prop) -> [[u32; 4]; PROP_SIZE] {
    [
        bits(prop.centre.extend(0.0)),
        bits(prop.rotation.into()),
        bits(prop.form.numbers()),
        bits(prop.direction.extend(prop.strength)),
        bits(Vec4::new(
            prop.reach.min(UNLIMITED),
            prop.falloff,
            prop.inner,
            0.0,
        )),
        [prop.kind as u32, prop.form.code(), prop.first, prop.corners],
    ]
}

fn bits(floats: Vec4) -> [u32; 4] {
    floats.to_array().map(f32::to_bits)
}
