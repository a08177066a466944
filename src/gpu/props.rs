//! A flock's surroundings as one buffer: a header, tables, props, the corners of paths, and the
//! bins' starts and members. `shaders/surroundings/prop.wgsl` reads it.

use bevy::{platform::collections::HashMap, prelude::*};

use super::{grid::UNLIMITED, tables::group};
use crate::surroundings::{nearby::Nearby, pose::Pose, prop::Prop, table::Table};

/// In groups of four words.
const PROP_SIZE: usize = 12;

/// Where the parts after the tables begin.
pub(super) struct Offsets {
    /// In groups of four words.
    props: u32,
    /// In groups of four words.
    pub corners: u32,
    /// In words.
    pub bin_starts: u32,
    /// In words.
    pub bin_members: u32,
}

impl Offsets {
    pub fn of(nearby: &Nearby) -> Self {
        let props = 1 + nearby.tables.iter().map(groups_in).sum::<u32>();
        let corners = props + (nearby.props.len() * PROP_SIZE) as u32;
        let bin_starts = (corners + nearby.corners.len() as u32) * 4;
        Self {
            props,
            corners,
            bin_starts,
            bin_members: bin_starts + nearby.bins.starts.len() as u32,
        }
    }
}

fn groups_in(table: &Table) -> u32 {
    (table.bytes() / 16) as u32
}

/// What is to be in the buffer. Places are in groups of four words.
pub(super) struct Packed {
    pub header: [u32; 4],
    /// Each is packed only if the buffer does not hold it there already.
    pub tables: Vec<(u32, Table)>,
    pub rest_at: u32,
    pub rest: Vec<u32>,
}

pub(super) fn pack_surroundings(nearby: &Nearby) -> Packed {
    let mut next = 1;
    let mut places = HashMap::new();
    let mut tables = Vec::new();
    for table in &nearby.tables {
        places.insert(table.address(), next);
        tables.push((next, table.clone()));
        next += groups_in(table);
    }
    let props = nearby.props.iter().zip(&nearby.bins.firsts);
    let props = props.flat_map(|(prop, first_bin)| {
        let table = prop.table.as_ref().map_or(0, |it| places[&it.address()]);
        pack_prop(prop, table, *first_bin)
    });
    let corners = nearby
        .corners
        .iter()
        .map(|corner| bits(corner.with_w(corner.w.min(UNLIMITED))));
    let mut rest: Vec<u32> = props.chain(corners).flatten().collect();
    rest.extend(nearby.bins.starts.iter().chain(&nearby.bins.members));
    rest.resize(rest.len().next_multiple_of(4), 0);
    let rest_at = Offsets::of(nearby).props;
    Packed {
        header: [nearby.parts, rest_at, 0, 0],
        tables,
        rest_at,
        rest,
    }
}

fn pack_prop(prop: &Prop, table: u32, first_bin: UVec3) -> [[u32; 4]; PROP_SIZE] {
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
        [
            table,
            first_bin.dot(UVec3::new(1, 1 << 10, 1 << 20)),
            prop.blocks_sight.into(),
            prop.spots_before,
        ],
    ]
}

fn pack_pose(pose: &Pose) -> [[u32; 4]; 3] {
    [
        group(pose.centre, pose.form.code()),
        bits(pose.rotation.into()),
        bits(pose.form.numbers()),
    ]
}

fn bits(floats: Vec4) -> [u32; 4] {
    floats.to_array().map(f32::to_bits)
}
