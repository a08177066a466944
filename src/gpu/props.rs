//! A flock's surroundings as one buffer: a header, props, the corners of paths, and the bins'
//! starts and members. `shaders/surroundings/prop.wgsl` reads it.

use bevy::prelude::*;

use super::grid::UNLIMITED;
use crate::surroundings::{nearby::Nearby, pose::Pose, prop::Prop};

/// In groups of four words.
const PROP_SIZE: usize = 11;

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
        let corners = (1 + nearby.props.len() * PROP_SIZE) as u32;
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
    let corners = nearby
        .corners
        .iter()
        .map(|corner| bits(corner.with_w(corner.w.min(UNLIMITED))));
    let mut words = vec![nearby.parts, 0, 0, 0];
    words.extend(props.chain(corners).flatten());
    words.extend(nearby.bins.starts.iter().chain(&nearby.bins.members));
    words.resize(words.len().next_multiple_of(4), 0);
    words
}

fn pack_prop(prop: &Prop) -> [[u32; 4]; PROP_SIZE] {
    let [centre, rotation, form] = pack_pose(&prop.pose);
    let [centre_before, rotation_before, form_before] = pack_pose(&prop.before);
    let reach = prop.reach.min(UNLIMITED);
    let Prop {
        corners,
        kept_corners: kept,
        ..
    } = prop;
    [
        centre,
        rotation,
        form,
        centre_before,
        rotation_before,
        form_before,
        bits(prop.direction.extend(prop.strength)),
        bits(Vec4::new(
            reach,
            prop.falloff,
            prop.inner.min(UNLIMITED),
            prop.corner_radius,
        )),
        bits(prop.period.extend(prop.bound.min(UNLIMITED))),
        [
            prop.kind as u32,
            prop.change as u32,
            prop.zone,
            prop.is_resting_place.into(),
        ],
        [corners.first, corners.count, kept.first, kept.count],
    ]
}

fn pack_pose(pose: &Pose) -> [[u32; 4]; 3] {
    let [x, y, z] = pose.centre.to_array().map(f32::to_bits);
    [
        [x, y, z, pose.form.code()],
        bits(pose.rotation.into()),
        bits(pose.form.numbers()),
    ]
}

fn bits(floats: Vec4) -> [u32; 4] {
    floats.to_array().map(f32::to_bits)
}
