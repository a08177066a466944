//! A sparse distance field.
//!
//! It is a grid of cells. One that is near a surface is a *brick* of 4 by 4 by 4 smaller ones, and
//! so on down, so memory follows the surface and not the volume. Any other holds the distance and
//! direction from the nearest point of the solid to its centre. That makes a plane, which is right
//! for a flat wall and from both sides of a sheet, and a bound on how near the solid can be.
//!
//! Lengths are in the finest cells. A 2D field is one cell deep.

pub(super) mod bake;

use bevy::prelude::*;

/// How the distance changes within a cell.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum CellKind {
    /// About as from a plane.
    Face = 0,
    /// Exactly so, as only one triangle is near.
    Flat = 1,
    /// About as from a point: the nearest part is a sharp edge or a corner.
    Corner = 2,
    Brick = 3,
}

/// A distance and a direction in eight bytes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cell {
    /// For a brick, the number of its first cell.
    pub distance: f32,
    /// Ten for each axis of the direction, and two for a tag.
    pub bits: u32,
}

impl Cell {
    pub fn new(distance: f32, direction: Vec3, tag: u32) -> Self {
        let [x, y, z] = (direction * 511.0 + 511.5).as_uvec3().to_array();
        Self {
            distance,
            bits: x | y << 10 | z << 20 | tag << 30,
        }
    }

    #[inline(always)]
    pub fn direction(self) -> Vec3 {
        let parts = UVec3::new(self.bits, self.bits >> 10, self.bits >> 20) & 1023;
        (parts.as_ivec3() - 511).as_vec3() * (1.0 / 511.0)
    }

    #[inline(always)]
    pub fn tag(self) -> u32 {
        self.bits >> 30
    }

    #[inline(always)]
    fn is(self, kind: CellKind) -> bool {
        self.tag() == kind as u32
    }
}

pub(crate) struct Field {
    pub origin: Vec3,
    /// How many of the largest cells there are each way. They come first in `cells`.
    pub roots: UVec3,
    /// Their side is two to this power.
    pub root_shift: u32,
    pub cells: Vec<Cell>,
    pub is_3d: bool,
}

/// A point and the cell that it is in, or that is nearest.
pub(super) struct Sample {
    cell: Cell,
    /// From the cell's centre.
    offset: Vec3,
    side: f32,
}

impl Field {
    #[inline(always)]
    pub(super) fn sample(&self, point: Vec3) -> Sample {
        let mut shift = self.root_shift;
        let last = ((self.roots << shift) - 1).as_ivec3();
        let at = (point - self.origin).as_ivec3();
        let at = at.max(IVec3::ZERO).min(last).as_uvec3();
        let root = at >> shift;
        let mut cell =
            self.cells[((root.z * self.roots.y + root.y) * self.roots.x + root.x) as usize];
        while cell.is(CellKind::Brick) {
            shift -= 2;
            let part = (at >> shift) & 3;
            cell = self.cells
                [(cell.distance as i32 as u32 + (part.z * 4 + part.y) * 4 + part.x) as usize];
        }
        Sample {
            cell,
            offset: point - self.centre(at >> shift << shift, shift),
            side: (1 << shift) as f32,
        }
    }

    #[inline(always)]
    fn centre(&self, corner: UVec3, shift: u32) -> Vec3 {
        let centre = self.origin + corner.as_ivec3().as_vec3() + (1 << shift) as f32 / 2.0;
        if self.is_3d {
            centre
        } else {
            centre.with_z(0.0)
        }
    }
}

impl Sample {
    /// The distance and the way to more room. It is negative beyond the wall from the centre.
    #[inline(always)]
    pub fn wall(&self) -> (f32, Vec3) {
        let Self { cell, offset, .. } = *self;
        let normal = cell.direction();
        if cell.is(CellKind::Corner) {
            let away = offset + normal * cell.distance;
            (away.length(), away.normalize_or(normal))
        } else {
            (cell.distance + normal.dot(offset), normal)
        }
    }

    /// No part of the solid is nearer than this.
    #[inline(always)]
    pub fn clearance(&self) -> f32 {
        let astray = self.offset.length();
        if self.cell.is(CellKind::Flat) && astray <= self.side {
            // The direction has been rounded.
            self.wall().0.abs() - astray * 0.004
        } else {
            self.cell.distance - astray
        }
    }
}
