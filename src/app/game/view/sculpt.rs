//! Builds a mesh from simple solids. The shader finds each face's normal, so vertices are shared.

use std::f32::consts::TAU;

use bevy::{
    asset::RenderAssetUsages,
    math::Affine3A,
    mesh::{Indices, PrimitiveTopology},
    prelude::*,
};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

/// The colour of a silhouette.
pub const INK: u32 = 0x241a2e;

pub fn rgb(code: u32) -> Vec3 {
    let [_, red, green, blue] = code.to_be_bytes();
    Vec3::new(red.into(), green.into(), blue.into()) / 255.0
}

pub struct Sculpt {
    /// Places whatever is added next.
    pub transform: Affine3A,
    /// The last part is how much it glows, or a veil's opacity.
    pub color: Vec4,
    /// How far the next vertices flicker, and how deep the water over them is.
    pub extras: Vec2,
    random: Pcg32,
    positions: Vec<Vec3>,
    colors: Vec<Vec4>,
    all_extras: Vec<Vec2>,
    indices: Vec<u32>,
}

impl Sculpt {
    pub fn new(seed: u32) -> Self {
        Self {
            transform: Affine3A::IDENTITY,
            color: rgb(INK).extend(0.0),
            extras: Vec2::ZERO,
            random: Pcg32::seed_from_u64(seed.into()),
            positions: Vec::new(),
            colors: Vec::new(),
            all_extras: Vec::new(),
            indices: Vec::new(),
        }
    }

    pub fn paint(&mut self, color: u32, glow: f32) {
        self.color = rgb(color).extend(glow);
    }

    pub fn between(&mut self, least: f32, most: f32) -> f32 {
        least.lerp(most, self.random.random())
    }

    /// A point in the ball of radius 1.
    pub fn in_ball(&mut self) -> Vec3 {
        Sphere::new(1.0).sample_interior(&mut self.random)
    }

    pub fn vertex(&mut self, point: Vec3) -> u32 {
        self.positions.push(self.transform.transform_point3(point));
        self.colors.push(self.color);
        self.all_extras.push(self.extras);
        self.positions.len() as u32 - 1
    }

    /// Joins the last vertices, which lie in rows of this length, into a sheet.
    pub fn weave(&mut self, rows: u32, columns: u32) {
        let first = self.positions.len() as u32 - rows * columns;
        for row in 1..rows {
            for column in 1..columns {
                let corner = first + row * columns + column;
                let above = corner - columns;
                self.indices.extend([corner, corner - 1, above]);
                self.indices.extend([above, corner - 1, above - 1]);
            }
        }
    }

    /// It must be convex, or at least all in sight of its first corner.
    pub fn polygon(&mut self, corners: impl IntoIterator<Item = Vec3>) {
        let first = self.positions.len() as u32;
        for corner in corners {
            let index = self.vertex(corner);
            if index >= first + 2 {
                self.indices.extend([first, index - 1, index]);
            }
        }
    }

    /// A flat strip that faces along z.
    pub fn strip(&mut self, from: Vec3, to: Vec3, width: f32) {
        let side = (to - from).cross(Vec3::Z).normalize_or_zero() * width / 2.0;
        self.polygon([from - side, from + side, to + side, to - side]);
    }

    /// A rectangle that faces along z.
    pub fn pane(&mut self, centre: Vec3, size: Vec2) {
        let half = Vec3::Y * size.y / 2.0;
        self.strip(centre - half, centre + half, size.x);
    }

    /// A solid of revolution about a line. Each ring is a share of the way along, and a radius.
    pub fn lathe(&mut self, from: Vec3, to: Vec3, sides: u32, rings: &[(f32, f32)]) {
        let axis = (to - from).normalize_or(Vec3::Y);
        let across = axis.cross(Vec3::Z).normalize_or(Vec3::X);
        for &(share, radius) in rings {
            for side in 0..=sides {
                let turn = Quat::from_axis_angle(axis, side as f32 / sides as f32 * TAU);
                self.vertex(from.lerp(to, share) + turn * across * radius);
            }
        }
        self.weave(rings.len() as u32, sides + 1);
    }

    /// A branch, a pole or a beam.
    pub fn limb(&mut self, from: Vec3, to: Vec3, radii: [f32; 2]) {
        self.lathe(from, to, 4, &[(0.0, radii[0]), (1.0, radii[1])]);
    }

    /// A rough ball.
    pub fn lump(&mut self, centre: Vec3, radius: f32) {
        let tilt = self.in_ball() * 0.5;
        let pole = (Vec3::Y + tilt).normalize() * radius * 0.85;
        let rings = [
            (0.0, 0.0),
            (0.17, 0.8),
            (0.52, 1.0),
            (0.86, 0.68),
            (1.0, 0.0),
        ];
        let rings = rings.map(|(share, girth)| (share, girth * radius));
        self.lathe(centre - pole, centre + pole, 6, &rings);
    }

    /// A convex outline in x and y, drawn out along z to either side.
    pub fn prism(&mut self, outline: &[Vec2], half_depth: f32) {
        for z in [-half_depth, half_depth] {
            for corner in outline.iter().chain(outline.first()) {
                self.vertex(corner.extend(z));
            }
        }
        self.weave(2, outline.len() as u32 + 1);
        for z in [-half_depth, half_depth] {
            self.polygon(outline.iter().map(|corner| corner.extend(z)));
        }
    }

    /// For a veil: a disc that faces along z, and fades to nothing at its rim.
    pub fn halo(&mut self, centre: Vec3, radius: f32) {
        const RINGS: u32 = 7;
        const SPOKES: u32 = 24;
        let opacity = self.color.w;
        for ring in 0..=RINGS {
            let out = ring as f32 / RINGS as f32;
            self.color.w = opacity * SmoothStepCurve.sample_clamped(1.0 - out).powf(1.5);
            for spoke in 0..=SPOKES {
                let direction = Vec2::from_angle(spoke as f32 / SPOKES as f32 * TAU);
                self.vertex(centre + direction.extend(0.0) * radius * out);
            }
        }
        self.weave(RINGS + 1, SPOKES + 1);
        self.color.w = opacity;
    }

    pub fn is_empty(&self) -> bool {
        self.indices.is_empty()
    }

    pub fn into_mesh(self) -> Mesh {
        Mesh::new(
            PrimitiveTopology::TriangleList,
            RenderAssetUsages::default(),
        )
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, self.positions)
        .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, self.all_extras)
        .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, self.colors)
        .with_inserted_indices(Indices::U32(self.indices))
    }
}
