//! A solid that is ready for boids.
//!
//! Each query takes the solid's present `scale`, which need not be the one that it was baked at.
//! Points are in its own axes and the flock's units.

use std::sync::Arc;

use bevy::{math::Affine3A, prelude::*};

use super::{
    bvh::{Bvh, Node},
    field::{Cell, Field, bake::MARGIN},
    heights::Heights,
    outline,
    source::{Part, Piece, Source, check_size},
    spots::{Lattice, Spots},
    sweep::{Hit, Sweep},
    triangle::Triangle,
};
use crate::{model::math::perpendicular, parallel::Threads, spatial::Extent};

/// A field ends within this many of its finest cells, so that floats tell them apart.
const FARTHEST: f32 = (1 << 20) as f32;

/// Boids steer by at most this many samples of a height map each way.
const MOST_STEERING_SAMPLES: u32 = 513;

/// How a source is baked for a flock.
#[derive(Clone, Copy)]
pub(crate) struct Recipe {
    /// What a rotation and a scale leave out of its place: a shear, a mirror, or a tilt in 2D.
    pub shape: Affine3A,
    /// The finest cells to a unit of the source.
    pub stretch: Vec3,
    pub is_3d: bool,
    /// If boids perch on it.
    pub lattice: Option<Lattice>,
}

impl Recipe {
    pub fn new(shape: Affine3A, scale: Vec3, margin: f32, is_3d: bool) -> Self {
        Self {
            shape,
            stretch: scale * (MARGIN / margin),
            is_3d,
            lattice: None,
        }
    }

    /// With cells no finer than are of use for these samples, however narrow the margin.
    fn for_terrain(&self, samples: UVec2) -> Self {
        let useful = (samples.as_vec2() * MARGIN / 2.0).max(Vec2::splat(48.0 * MARGIN));
        let share = (useful / self.stretch.xz()).max_element().min(1.0);
        Self {
            stretch: self.stretch * if self.is_3d { share } else { 1.0 },
            ..*self
        }
    }

    fn spots(&self, bvh: &Bvh, stretch: Vec3) -> Vec<Vec3> {
        let lay = |lattice: Lattice| lattice.spots(&bvh.triangles, stretch, self.is_3d);
        self.lattice.map(lay).unwrap_or_default()
    }

    /// Whether its bake will do for another too.
    pub fn serves(&self, other: &Self) -> bool {
        let ratio = (self.stretch / other.stretch).max(other.stretch / self.stretch);
        self.is_3d == other.is_3d
            && other
                .lattice
                .is_none_or(|wanted| self.lattice.is_some_and(|it| it.serves(&wanted)))
            && ratio.max_element() < 1.3
            && self.shape.abs_diff_eq(other.shape, 1e-6)
    }
}

pub(crate) enum Exact {
    /// In the field's cells.
    Triangles(Bvh),
    Heights(Arc<Heights>),
}

pub(crate) struct Baked {
    /// The finest cells to a unit of the source.
    pub stretch: Vec3,
    /// In cells.
    pub extent: Extent,
    pub field: Field,
    /// How many cells nearer the exact surface may be than the one that the field was made from.
    pub slack: f32,
    pub exact: Exact,
    pub spots: Spots,
}

impl Baked {
    /// Nothing if the flock would meet none of it.
    pub fn new(source: &Source, recipe: &Recipe, threads: Threads) -> Result<Option<Self>, String> {
        match source {
            Source::Parts(parts) => {
                check_size(parts.iter().map(|part| part.piece.size()).sum())?;
                Ok(Self::of_parts(parts, recipe, threads))
            }
            Source::Heights(heights) if recipe.is_3d => {
                Ok(Self::of_heights(heights.clone(), recipe, threads))
            }
            Source::Heights(heights) => {
                Ok(Self::of_heights(heights.profile().into(), recipe, threads))
            }
        }
    }

    fn of_parts(parts: &[Part], recipe: &Recipe, threads: Threads) -> Option<Self> {
        let (bvh, stretch) = in_cells(parts, recipe);
        let extent = bvh.extent()?;
        Some(Self {
            stretch,
            extent,
            field: Field::bake(&bvh, extent, recipe.is_3d, None, threads),
            slack: 0.0,
            spots: Spots(recipe.spots(&bvh, stretch).into()),
            exact: Exact::Triangles(bvh),
        })
    }

    fn of_heights(heights: Arc<Heights>, recipe: &Recipe, threads: Threads) -> Option<Self> {
        let recipe = &recipe.for_terrain(heights.samples);
        let useful = (recipe.stretch.xz() / 4.0).min(Vec2::splat(MOST_STEERING_SAMPLES as f32));
        let samples = heights.samples.min(useful.as_uvec2().max(UVec2::splat(2)));
        let coarse = (samples != heights.samples).then(|| heights.resampled(samples));
        let steered_by = coarse.as_ref().unwrap_or(&heights);
        let floor = heights.base - 2.0 * MARGIN / recipe.stretch.y;
        let surface = Piece::of_triangles(steered_by.triangles().chain(steered_by.sides(floor)));
        let (bvh, stretch) = in_cells(&[Part::of(surface)], recipe);
        let mut extent = bvh.extent()?;
        let is_inside = |point| steered_by.contains(point, stretch);
        let field = Field::bake(&bvh, extent, recipe.is_3d, Some(&is_inside), threads);
        let spots = recipe.spots(&bvh, stretch).into_iter();
        let spots = spots.map(|spot| spot.with_y(heights.height(spot.xz())));
        extent.high.y = (heights.base + 1.0) * stretch.y;
        Some(Self {
            stretch,
            extent,
            field,
            slack: coarse.map_or(0.0, |coarse| heights.most_above(&coarse) * stretch.y),
            spots: Spots(spots.collect()),
            exact: Exact::Heights(heights),
        })
    }

    pub fn is_terrain(&self) -> bool {
        matches!(self.exact, Exact::Heights(_))
    }

    /// Half the size of a box about its origin that holds it. Terrain goes on below that.
    pub fn half_size(&self, scale: Vec3) -> Vec3 {
        self.extent.low.abs().max(self.extent.high.abs()) * scale / self.stretch
    }

    /// About what it takes, on either engine.
    pub fn bytes(&self) -> usize {
        let exact = match &self.exact {
            Exact::Triangles(Bvh { nodes, triangles }) => {
                nodes.len() * size_of::<Node>() + triangles.len() * size_of::<Triangle>()
            }
            Exact::Heights(heights) => heights.values.len() * size_of::<u16>(),
        };
        exact + self.field.cells.len() * size_of::<Cell>()
    }

    /// A point in cells. Terrain is the same all the way down.
    #[inline(always)]
    fn in_field(&self, point: Vec3, cells_per_unit: Vec3) -> Vec3 {
        let point = point * cells_per_unit;
        if self.is_terrain() {
            point.with_y(point.y.max(self.extent.low.y))
        } else {
            point
        }
    }

    /// About how far the nearest wall is, and the way to more room.
    #[inline]
    pub fn wall(&self, point: Vec3, scale: Vec3) -> (f32, Vec3) {
        let cells_per_unit = self.stretch / scale;
        let point = self.in_field(point, cells_per_unit);
        let (room, normal) = self.field.sample(point).wall();
        let side = if room < 0.0 && !self.is_terrain() {
            -1.0
        } else {
            1.0
        };
        // The field's planes do not end where the solid does.
        let outside = self.extent.distance_to(point);
        let room = if outside > 0.0 {
            outside.max(room * side)
        } else {
            room * side
        };
        let normal = normal * cells_per_unit;
        let per_length = normal.length_recip();
        (room * per_length, normal * (side * per_length))
    }

    /// No part of it is nearer than this.
    #[inline]
    pub fn clearance(&self, point: Vec3, scale: Vec3) -> f32 {
        let cells_per_unit = self.stretch / scale;
        let point = self.in_field(point, cells_per_unit);
        let by_field = self.field.sample(point).clearance() - self.slack;
        let rounding = point.abs().max_element() * 1e-5;
        (by_field.max(self.extent.distance_to(point)) - rounding) / cells_per_unit.max_element()
    }

    /// The first thing that a move meets, exactly.
    pub fn sweep(&self, sweep: &Sweep, scale: Vec3) -> Option<Hit> {
        let half = sweep.travel / 2.0;
        if self.clearance(sweep.from + half, scale) > half.length() + sweep.body + 2.0 * sweep.gap {
            return None;
        }
        match &self.exact {
            Exact::Triangles(bvh) => bvh.sweep(scale / self.stretch, sweep),
            Exact::Heights(heights) => heights.sweep(scale, sweep),
        }
    }

    /// Whether a point is inside it or under it, going by the backs of its faces. `up` is a unit
    /// vector.
    pub fn buries(&self, point: Vec3, up: Vec3, scale: Vec3) -> bool {
        if let Exact::Heights(heights) = &self.exact {
            return heights.contains(point, scale);
        }
        let range = point.length() + self.half_size(scale).length();
        let sees_back = |way: Vec3| {
            let hit = self.sweep(&Sweep::ray(point, way * range), scale);
            hit.map(|hit| hit.is_back)
        };
        let side = perpendicular(up);
        // Under a roof that is one sheet there is a floor, and under the ground there is nothing.
        sees_back(up) == Some(true)
            && (sees_back(-up) != Some(false)
                || (sees_back(side) == Some(true) && sees_back(-side) == Some(true)))
    }
}

/// The triangles that a flock meets, in cells, and the cells to a unit.
fn in_cells(parts: &[Part], recipe: &Recipe) -> (Bvh, Vec3) {
    let place = Affine3A::from_scale(recipe.stretch) * recipe.shape;
    let mut triangles = Vec::new();
    if recipe.is_3d {
        triangles.reserve(parts.iter().map(|part| part.piece.triangles.len()).sum());
        let deep = parts.iter().filter(|part| !part.is_2d);
        triangles.extend(deep.flat_map(|part| part.triangles(place)));
    } else {
        triangles = outline::walls(parts, place);
    }
    let corners = triangles
        .iter()
        .flatten()
        .filter(|corner| corner.is_finite());
    let farthest = corners.map(|corner| corner.abs().max_element());
    let shrink = FARTHEST / farthest.fold(FARTHEST, f32::max);
    for corner in triangles.iter_mut().flatten() {
        *corner *= shrink;
    }
    (Bvh::new(triangles), recipe.stretch * shrink)
}
