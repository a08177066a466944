//! A height map: a block with upright sides, and no end below.
//!
//! It spans -0.5 to 0.5 in x and z, and one unit from its lowest value to its highest. Each cell is
//! cut along its higher diagonal. That makes it convex, and leaves it above the same cell cut the
//! other way or blended, however a game draws it.

use bevy::prelude::*;

use super::{
    sweep::{Hit, Span, Sweep},
    triangle::Triangle,
};

/// The most samples along a side.
pub(crate) const MOST_SAMPLES: u32 = 6145;

const HIGHEST: f32 = u16::MAX as f32;

pub(crate) struct Heights {
    /// At least two each way.
    pub samples: UVec2,
    /// Along x, in rows from -z.
    pub values: Vec<u16>,
    /// The height of a zero.
    pub base: f32,
}

/// The top of a cell is the lower of two planes.
struct Roof {
    /// On both.
    corner: Vec3,
    normals: [Vec3; 2],
}

impl Roof {
    fn height_at(&self, point: Vec3) -> f32 {
        let offset = (point - self.corner).xz();
        let [a, b] = self.normals.map(|it| -it.xz().dot(offset) / it.y);
        self.corner.y + a.min(b)
    }

    /// The normal of the plane that a point is farther above.
    fn normal_at(&self, point: Vec3) -> Vec3 {
        let [a, b] = self.normals;
        if (a - b).dot(point - self.corner) > 0.0 {
            a
        } else {
            b
        }
    }
}

impl Heights {
    /// From heights between 0 and 1, which are rounded up.
    pub fn from_fn(samples: UVec2, base: f32, mut height: impl FnMut(Vec2) -> f32) -> Self {
        let samples = samples.clamp(UVec2::splat(2), UVec2::splat(MOST_SAMPLES));
        let values = places(samples).map(|place| (height(place) * HIGHEST).ceil() as u16);
        Self {
            samples,
            values: values.collect(),
            base,
        }
    }

    /// The same ground with other samples.
    pub fn resampled(&self, samples: UVec2) -> Self {
        Self::from_fn(samples, self.base, |place| self.height(place) - self.base)
    }

    /// Its middle row, as a 2D flock meets it.
    pub fn profile(&self) -> Self {
        Self::from_fn(self.samples.with_y(2), self.base, |place| {
            self.height(place.with_y(0.0)) - self.base
        })
    }

    /// It is nowhere higher than this above a version of it with fewer samples.
    pub(super) fn most_above(&self, coarse: &Self) -> f32 {
        let above = places(self.samples).zip(&self.values);
        let at_samples = above
            .map(|(place, value)| self.base + f32::from(*value) / HIGHEST - coarse.height(place))
            .fold(0.0, f32::max);
        let rises = [1, self.samples.x as usize].map(|stride| {
            let pairs = self.values.iter().zip(&self.values[stride..]).enumerate();
            let beside =
                pairs.filter(|(at, _)| stride > 1 || (at + 1) % self.samples.x as usize > 0);
            beside.map(|(_, (a, b))| a.abs_diff(*b)).max().unwrap_or(0)
        });
        at_samples + 2.0 * (f32::from(rises[0]) + f32::from(rises[1])) / HIGHEST
    }

    fn cells(&self) -> Vec2 {
        (self.samples - 1).as_vec2()
    }

    #[inline(always)]
    pub fn corner(&self, sample: UVec2) -> Vec3 {
        let value = self.values[(sample.y * self.samples.x + sample.x) as usize];
        let place = sample.as_vec2() / self.cells() - 0.5;
        Vec3::new(place.x, self.base + f32::from(value) / HIGHEST, place.y)
    }

    fn cell_at(&self, place: Vec2) -> UVec2 {
        let cell = (place + 0.5) * self.cells();
        cell.as_uvec2().min(self.samples - 2)
    }

    /// A cell's four samples, anticlockwise from above, from one end of its higher diagonal.
    #[inline(always)]
    pub fn quad(&self, cell: UVec2) -> [UVec2; 4] {
        let [a, b, c, d] = [UVec2::ZERO, UVec2::Y, UVec2::ONE, UVec2::X].map(|it| cell + it);
        let value = |at: UVec2| u32::from(self.values[(at.y * self.samples.x + at.x) as usize]);
        if value(a) + value(c) >= value(b) + value(d) {
            [a, b, c, d]
        } else {
            [b, c, d, a]
        }
    }

    #[inline(always)]
    fn roof(&self, cell: UVec2, scale: Vec3) -> Roof {
        let [a, b, c, d] = self.quad(cell).map(|sample| self.corner(sample) * scale);
        let normals = [(b - a).cross(c - b), (d - c).cross(a - d)];
        Roof {
            corner: a,
            normals: normals.map(|normal| normal.normalize_or(Vec3::Y)),
        }
    }

    fn roof_over(&self, point: Vec3, scale: Vec3) -> Option<Roof> {
        let place = point.xz() / scale.xz();
        (place.abs().max_element() <= 0.5).then(|| self.roof(self.cell_at(place), scale))
    }

    pub fn height(&self, place: Vec2) -> f32 {
        let roof = self.roof(self.cell_at(place), Vec3::ONE);
        roof.height_at(Vec3::new(place.x, 0.0, place.y))
    }

    pub(super) fn contains(&self, point: Vec3, scale: Vec3) -> bool {
        self.roof_over(point, scale)
            .is_some_and(|roof| point.y < roof.height_at(point))
    }

    /// Its top.
    pub fn triangles(&self) -> impl Iterator<Item = Triangle> {
        grid(self.samples - 1).flat_map(|cell| {
            let [a, b, c, d] = self.quad(cell).map(|sample| self.corner(sample));
            [[a, b, c], [a, c, d]]
        })
    }

    /// Its sides, down to a height.
    pub fn sides(&self, floor: f32) -> impl Iterator<Item = Triangle> {
        let last = self.samples - 1;
        let along_z =
            (0..last.y).flat_map(move |z| [[(0, z), (0, z + 1)], [(last.x, z + 1), (last.x, z)]]);
        let along_x =
            (0..last.x).flat_map(move |x| [[(x + 1, 0), (x, 0)], [(x, last.y), (x + 1, last.y)]]);
        along_z.chain(along_x).flat_map(move |edge| {
            let [a, b] = edge.map(|sample| self.corner(sample.into()));
            [
                [a, a.with_y(floor), b],
                [b, a.with_y(floor), b.with_y(floor)],
            ]
        })
    }

    pub(super) fn sweep(&self, scale: Vec3, sweep: &Sweep) -> Option<Hit> {
        let to = sweep.from + sweep.travel;
        if self.contains(sweep.from, scale) {
            // It gets out by going up.
            let room = to.y - self.roof_over(to, scale)?.height_at(to) - sweep.body;
            return (room < sweep.gap).then_some(Hit {
                share: 0.0,
                normal: Vec3::Y,
                room,
                is_back: true,
            });
        }
        let crossing = self.crossing(scale, sweep);
        if crossing.is_some() || sweep.body == 0.0 {
            return crossing;
        }
        let roof = self.roof_over(to, scale)?;
        let normal = roof.normal_at(to);
        sweep.overlap(normal.dot(to - roof.corner), normal)
    }

    /// Walks the cells under a move.
    fn crossing(&self, scale: Vec3, sweep: &Sweep) -> Option<Hit> {
        let Sweep { from, travel, .. } = *sweep;
        let (over, side) = self.span_over(scale, sweep);
        if over.is_empty() {
            return None;
        }
        let start = (from.xz() / scale.xz() + 0.5) * self.cells();
        let rate = travel.xz() / scale.xz() * self.cells();
        let mut cell = self.cell_at((from + travel * over.enter).xz() / scale.xz());
        let mut enter = over.enter;
        loop {
            let far_edges = cell.as_vec2() + Vec2::from(rate.cmpgt(Vec2::ZERO));
            let exits = (far_edges - start) / rate;
            let exits = Vec2::select(rate.cmpeq(Vec2::ZERO), Vec2::INFINITY, exits);
            let leave = exits.min_element().max(enter).min(over.leave);
            let roof = self.roof(cell, scale);
            let mut span = Span { enter, leave };
            for normal in roof.normals {
                span.clip(
                    normal.dot(from - roof.corner) - sweep.gap,
                    normal.dot(travel),
                );
            }
            let (normal, room) = if span.enter == over.enter && side != Vec3::ZERO {
                (side, side.dot(from + travel) - side.abs().dot(scale) / 2.0)
            } else {
                let normal = roof.normal_at(from + travel * span.enter);
                (normal, normal.dot(from + travel - roof.corner))
            };
            if !span.is_empty() && room < sweep.gap {
                return Some(Hit {
                    share: span.enter,
                    normal,
                    room: room - sweep.body,
                    is_back: false,
                });
            }
            let axis = exits.min_position();
            cell[axis] = cell[axis].wrapping_add_signed(rate[axis].signum() as i32);
            if leave >= over.leave || cell[axis] >= self.samples[axis] - 1 {
                return None;
            }
            enter = leave;
        }
    }

    /// The part of a move that is in the block's box, and the side that it enters by, if any.
    fn span_over(&self, scale: Vec3, sweep: &Sweep) -> (Span, Vec3) {
        let mut span = Span::WHOLE;
        let mut entry = Vec3::ZERO;
        let top = (self.base + 1.0) * scale.y + 2.0 * sweep.gap + scale.y * 0.01;
        span.clip(sweep.from.y - top, sweep.travel.y);
        for side in [Vec3::X, Vec3::NEG_X, Vec3::Z, Vec3::NEG_Z] {
            let before = span.enter;
            let beyond = side.dot(sweep.from) - side.abs().dot(scale) / 2.0;
            span.clip(beyond, side.dot(sweep.travel));
            if span.enter > before {
                entry = side;
            }
        }
        (span, entry)
    }
}

/// Row by row.
pub(crate) fn grid(size: UVec2) -> impl Iterator<Item = UVec2> {
    (0..size.y).flat_map(move |y| (0..size.x).map(move |x| UVec2::new(x, y)))
}

/// Where the samples are, row by row.
pub(crate) fn places(samples: UVec2) -> impl Iterator<Item = Vec2> {
    grid(samples).map(move |sample| sample.as_vec2() / (samples - 1).as_vec2() - 0.5)
}
