//! A prop's table as words. The shader that reads each kind has its layout.

use bevy::prelude::*;

use crate::{
    solids::{
        baked::{Baked, Exact},
        field::Cell,
    },
    surroundings::table::Table,
};

/// In groups of four words.
const BAKED_HEADER: usize = 6;

pub(super) fn pack(table: &Table) -> Vec<u32> {
    let mut words = Vec::with_capacity(table.bytes() / 4);
    match table {
        Table::Baked(baked) => pack_baked(baked, &mut words),
        Table::Spots(spots) => words.extend(spots.0.iter().flat_map(bits)),
        Table::Route(flow) => {
            words.extend(group(flow.grid.origin, flow.grid.spacing.to_bits()));
            words.extend(flow.grid.counts.extend(0).to_array());
            words.extend(cells(&flow.nodes));
        }
    }
    words
}

fn bits(vector: &Vec3) -> [u32; 3] {
    vector.to_array().map(f32::to_bits)
}

pub(super) fn group(vector: Vec3, last: u32) -> [u32; 4] {
    let [x, y, z] = bits(&vector);
    [x, y, z, last]
}

fn cells(cells: &[Cell]) -> impl Iterator<Item = u32> {
    cells
        .iter()
        .flat_map(|cell| [cell.distance.to_bits(), cell.bits])
}

/// A header, the exact surface, and the field's cells.
fn pack_baked(baked: &Baked, words: &mut Vec<u32>) {
    words.resize(BAKED_HEADER * 4, 0);
    let sizes = match &baked.exact {
        Exact::Triangles(bvh) => {
            for node in &bvh.nodes {
                words.extend(group(node.extent.low, node.link));
                words.extend(group(node.extent.high, node.count));
            }
            let corners = bvh.triangles.iter().flatten();
            words.extend(corners.flat_map(bits));
            [bvh.nodes.len() as u32, 0, 0, 0]
        }
        Exact::Heights(heights) => {
            let pair = |pair: &[u16]| u32::from(pair[0]) | u32::from(pair[pair.len() - 1]) << 16;
            words.extend(heights.values.chunks(2).map(pair));
            [
                heights.samples.x,
                heights.samples.y,
                heights.base.to_bits(),
                0,
            ]
        }
    };
    words.resize(words.len().next_multiple_of(4), 0);
    let field = &baked.field;
    let header: [_; BAKED_HEADER] = [
        group(field.origin, field.root_shift),
        field.roots.extend(words.len() as u32 / 4).to_array(),
        group(baked.stretch, baked.slack.to_bits()),
        group(baked.extent.low, baked.is_terrain().into()),
        group(baked.extent.high, 0),
        sizes,
    ];
    words[..BAKED_HEADER * 4].copy_from_slice(header.as_flattened());
    words.extend(cells(&field.cells));
}
