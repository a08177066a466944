//! Makes a field, one size of cell at a time.

use bevy::prelude::*;

use super::{Cell, CellKind, Field};
use crate::{
    parallel::Threads,
    solids::{
        bvh::{Bvh, Nearest},
        triangle,
    },
    spatial::Extent,
};

/// The margin that a field is made for, in its finest cells.
pub(crate) const MARGIN: f32 = 16.0;

/// A cell is divided if its centre is within this many of its sides of the solid.
const NEAR: f32 = 1.3;

const MOST_ROOTS: u64 = 1 << 15;
const MOST_CELLS: usize = 1 << 21;

/// The finest cells are left out, if there would be more than this of them.
const MOST_FINEST: usize = 1 << 17;

/// In a larger flat cell, the rounding of its direction would show.
const WIDEST_FLAT: f32 = 256.0;

/// Whether a point is under terrain. A mesh has no inside.
pub(crate) type IsInside<'a> = Option<&'a (dyn Fn(Vec3) -> bool + Sync)>;

/// A cell that has been measured, or is about to be.
#[derive(Clone, Copy, Default)]
struct Draft {
    corner: UVec3,
    cell: Cell,
    nearest: u32,
}

struct Survey<'a> {
    bvh: &'a Bvh,
    is_inside: IsInside<'a>,
    threads: Threads,
}

impl Field {
    /// `extent` holds the triangles, of which there must be some.
    pub(crate) fn bake(
        bvh: &Bvh,
        extent: Extent,
        is_3d: bool,
        is_inside: IsInside,
        threads: Threads,
    ) -> Self {
        let survey = Survey {
            bvh,
            is_inside,
            threads,
        };
        let mut field = Self::around(extent, is_3d);
        let mut shift = field.root_shift;
        let roots = corners(field.roots, shift).map(|corner| Draft {
            corner,
            ..default()
        });
        let mut drafts: Vec<_> = roots.collect();
        let brick = UVec3::new(4, 4, if is_3d { 4 } else { 1 });
        let brick_cells = brick.element_product() as usize;
        while !drafts.is_empty() {
            survey.measure(&field, &mut drafts, shift);
            let first = field.cells.len();
            field.cells.extend(drafts.iter().map(|draft| draft.cell));
            let room = (MOST_CELLS - field.cells.len()) / brick_cells;
            let divided = survey.choose_bricks(&drafts, shift, room, brick_cells);
            shift = shift.saturating_sub(2);
            let mut parts = Vec::with_capacity(divided.len() * brick_cells);
            for at in divided {
                let start = (field.cells.len() + parts.len()) as f32;
                field.cells[first + at] = Cell::new(start, Vec3::ZERO, CellKind::Brick as u32);
                parts.extend(corners(brick, shift).map(|corner| Draft {
                    corner: drafts[at].corner + corner,
                    ..drafts[at]
                }));
            }
            drafts = parts;
        }
        field.cells.shrink_to_fit();
        field
    }

    /// With no cells yet.
    fn around(extent: Extent, is_3d: bool) -> Self {
        let axes = Vec3::new(1.0, 1.0, f32::from(is_3d));
        // Not a whole number, as walls often lie on those, and a centre on a wall has no direction.
        let extent = extent.grown(MARGIN + 0.23);
        let roots_for = |shift: u32| {
            let roots = (extent.size() * axes / (1 << shift) as f32).ceil();
            roots.max(Vec3::ONE).as_uvec3()
        };
        let mut root_shift = 4;
        while roots_for(root_shift).as_u64vec3().element_product() > MOST_ROOTS {
            root_shift += 2;
        }
        Self {
            origin: extent.low * axes,
            roots: roots_for(root_shift),
            root_shift,
            cells: Vec::new(),
            is_3d,
        }
    }
}

/// Of a block of cells, in the order that a field keeps them.
fn corners(counts: UVec3, shift: u32) -> impl Iterator<Item = UVec3> {
    (0..counts.element_product()).map(move |at| {
        let line = at / counts.x;
        UVec3::new(at % counts.x, line % counts.y, line / counts.y) << shift
    })
}

fn is_near(distance: f32, shift: u32) -> bool {
    shift > 0 && distance.abs() < NEAR * (1 << shift) as f32
}

impl Survey<'_> {
    fn measure(&self, field: &Field, drafts: &mut [Draft], shift: u32) {
        self.threads.each(drafts.chunks_mut(64), |drafts| {
            let mut guess = drafts[0].nearest as usize;
            for draft in drafts {
                let centre = field.centre(draft.corner, shift);
                let nearest = self.bvh.nearest(centre, guess);
                guess = nearest.triangle;
                draft.nearest = guess as u32;
                draft.cell = self.cell(centre, nearest, shift);
            }
        });
    }

    fn cell(&self, centre: Vec3, nearest: Nearest, shift: u32) -> Cell {
        let triangle = &self.bvh.triangles[nearest.triangle];
        let face = triangle::normal(triangle);
        let distance = nearest.offset.length();
        let away = nearest.offset.normalize_or(face);
        if self.is_inside.is_some_and(|is_inside| is_inside(centre)) {
            return Cell::new(-distance, -away, CellKind::Face as u32);
        }
        let side = (1 << shift) as f32;
        let is_flat = self.is_inside.is_none()
            && side <= WIDEST_FLAT
            && triangle::beyond_edges(triangle, centre) < -side
            && self
                .bvh
                .is_alone(nearest.triangle, centre, distance + 2.0 * side);
        let kind = if is_flat {
            CellKind::Flat
        } else if away.dot(face).abs() < 0.9 {
            CellKind::Corner
        } else {
            CellKind::Face
        };
        Cell::new(distance, away, kind as u32)
    }

    /// The drafts to divide, of which there is room for so many.
    fn choose_bricks(
        &self,
        drafts: &[Draft],
        shift: u32,
        room: usize,
        brick_cells: usize,
    ) -> Vec<usize> {
        let wants_dividing = |at: &usize| {
            let cell = drafts[*at].cell;
            is_near(cell.distance, shift) && !cell.is(CellKind::Flat)
        };
        let mut chosen: Vec<_> = (0..drafts.len()).filter(wants_dividing).collect();
        if shift == 2 && chosen.len() * brick_cells > MOST_FINEST {
            chosen.clear();
        }
        if chosen.len() > room {
            // Small triangles are where the detail is.
            let area =
                |at: &usize| triangle::area(&self.bvh.triangles[drafts[*at].nearest as usize]);
            chosen.sort_by_cached_key(|at| area(at).to_bits());
            chosen.truncate(room);
            chosen.sort_unstable();
        }
        chosen
    }
}
