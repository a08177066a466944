//! Vertices, and the triangles of each material.

use bevy::{platform::collections::HashMap, prelude::*};
use bytemuck::{Pod, Zeroable};

use crate::spatial::Extent;

/// What a vertex belongs to. `shaders/draw/vertex.wgsl` knows these by number.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Speck = 0,
    Trail = 1,
    Body = 2,
    /// A card that faces the camera.
    Card = 3,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[cfg_attr(test, derive(Reflect))]
#[repr(C)]
pub(crate) struct Vertex {
    pub position: Vec3,
    pub kind: u32,
    pub normal: Vec3,
    /// Its level of detail, from 0 for the finest.
    pub level: u32,
    pub uv: Vec2,
    pub second_uv: Vec2,
    pub tangent: [f32; 4],
    pub color: [f32; 4],
    /// Its colour times its material's, for drawing with no material.
    pub paint: [f32; 4],
}

impl Vertex {
    pub fn new(kind: Kind, position: Vec3) -> Self {
        Self {
            position,
            kind: kind as u32,
            normal: Vec3::Z,
            level: 0,
            uv: position.truncate() * Vec2::new(1.0, -1.0) + 0.5,
            second_uv: Vec2::ZERO,
            tangent: [1.0, 0.0, 0.0, 1.0],
            color: [1.0; 4],
            paint: [1.0; 4],
        }
    }

    pub fn colored(self, color: [f32; 4]) -> Self {
        Self {
            color,
            paint: color,
            ..self
        }
    }

    pub fn shaded(self, shade: f32) -> Self {
        self.colored([shade, shade, shade, 1.0])
    }

    pub fn transformed(self, by: &Mat4) -> Self {
        let linear = Mat3::from_mat4(*by);
        let handedness = linear.determinant().signum();
        // Unlike the inverse, the cofactors exist for a flattened joint too.
        let [x, y, z] = [linear.x_axis, linear.y_axis, linear.z_axis];
        let cofactors = Mat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
        let tangent = (linear * Vec3::from_slice(&self.tangent)).normalize_or(Vec3::X);
        Self {
            position: linear * self.position + by.w_axis.truncate(),
            // The tip of a cone has none.
            normal: (cofactors * self.normal * handedness).normalize_or_zero(),
            tangent: tangent.extend(self.tangent[3] * handedness).into(),
            ..self
        }
    }
}

/// The triangles that share a material.
#[derive(Clone, Default)]
pub(crate) struct Part {
    pub triangles: Vec<[u32; 3]>,
    pub has_tangents: bool,
}

#[derive(Clone)]
pub(crate) struct Body {
    pub vertices: Vec<Vertex>,
    /// There is at least one.
    pub parts: Vec<Part>,
}

impl Default for Body {
    fn default() -> Self {
        Self::new(Vec::new(), Vec::new())
    }
}

impl Body {
    pub fn new(vertices: Vec<Vertex>, triangles: Vec<[u32; 3]>) -> Self {
        let part = Part {
            triangles,
            has_tangents: false,
        };
        Self {
            vertices,
            parts: vec![part],
        }
    }

    /// A strip between each two rows, which are equally long.
    pub fn from_rows(rows: &[Vec<Vertex>]) -> Self {
        let width = rows[0].len() as u32;
        let corners = (0..rows.len() as u32 - 1)
            .flat_map(|row| (0..width - 1).map(move |column| row * width + column));
        let halves = |at: u32| {
            [
                [at, at + width, at + 1],
                [at + 1, at + width, at + width + 1],
            ]
        };
        Self::new(rows.concat(), corners.flat_map(halves).collect())
    }

    pub fn triangles(&self) -> impl Iterator<Item = [u32; 3]> + Clone {
        self.parts.iter().flat_map(|part| &part.triangles).copied()
    }

    pub fn corners(&self, triangle: [u32; 3]) -> [Vec3; 3] {
        triangle.map(|index| self.vertices[index as usize].position)
    }

    pub fn extent(&self) -> Extent {
        Extent::around(self.vertices.iter().map(|vertex| vertex.position))
    }

    pub fn add(&mut self, other: &Self) {
        self.add_to_part(0, other);
    }

    /// All of another body becomes part of one material's triangles.
    pub fn add_to_part(&mut self, part: usize, other: &Self) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(&other.vertices);
        if part >= self.parts.len() {
            self.parts.resize_with(part + 1, default);
        }
        let part = &mut self.parts[part];
        let shifted = |triangle: [u32; 3]| triangle.map(|index| first + index);
        part.triangles.extend(other.triangles().map(shifted));
        part.has_tangents |= other.parts.iter().any(|part| part.has_tangents);
    }

    pub fn transformed(mut self, by: &Mat4) -> Self {
        for vertex in &mut self.vertices {
            *vertex = vertex.transformed(by);
        }
        self
    }

    /// With its image in the plane between left and right.
    pub fn with_other_side(mut self) -> Self {
        let mirror = Mat4::from_scale(Vec3::new(1.0, -1.0, 1.0));
        self.add(&self.clone().transformed(&mirror).rewound());
        self
    }

    /// With a back for each triangle, so that a thin sheet shows in any material.
    pub fn with_backs(mut self) -> Self {
        let mut backs = self.clone().rewound();
        for vertex in &mut backs.vertices {
            vertex.normal = -vertex.normal;
        }
        self.add(&backs);
        self
    }

    fn rewound(mut self) -> Self {
        for triangle in self.parts.iter_mut().flat_map(|part| &mut part.triangles) {
            triangle.swap(1, 2);
        }
        self
    }

    /// For each vertex, the first that is in the same place.
    pub fn welded(&self) -> Vec<u32> {
        let mut firsts = HashMap::new();
        let places = self.vertices.iter().map(|it| it.position * 1e5);
        (0..)
            .zip(places)
            .map(|(index, place)| *firsts.entry(place.round().as_i64vec3()).or_insert(index))
            .collect()
    }

    pub fn with_smooth_normals(mut self) -> Self {
        let welded = self.welded();
        let mut sums = vec![Vec3::ZERO; welded.len()];
        for triangle in self.triangles() {
            for index in triangle {
                sums[welded[index as usize] as usize] += area_vector(self.corners(triangle));
            }
        }
        for (vertex, first) in self.vertices.iter_mut().zip(welded) {
            vertex.normal = sums[first as usize].normalize_or(Vec3::Z);
        }
        self
    }

    /// The scale that makes it one long from nose to tail, or along its longest side if it is flat
    /// in that direction.
    pub fn scale_to_unit_length(&self) -> Result<f32, String> {
        let size = self.extent().size();
        let longest = size.max_element();
        let length = if size.x > longest * 1e-3 {
            size.x
        } else {
            longest
        };
        let is_finite = self.vertices.iter().all(|it| it.position.is_finite());
        if is_finite && length.is_normal() && length > 0.0 {
            Ok(length.recip())
        } else {
            Err("it has no size, or a position that is not a number".into())
        }
    }
}

/// A triangle's normal, as long as its area is large.
pub(crate) fn area_vector([a, b, c]: [Vec3; 3]) -> Vec3 {
    (b - a).cross(c - a) / 2.0
}

/// A model's `turn`: degrees about x, then y, then z.
pub(crate) fn turned_by(degrees: Vec3) -> Mat4 {
    let [x, y, z] = degrees.to_array().map(f32::to_radians);
    Mat4::from_euler(EulerRot::ZYX, z, y, x)
}

/// From Bevy's axes, where -z is forward and y is up, to a body's.
pub(crate) const BODY_FROM_BEVY: Mat4 = Mat4::from_cols(Vec4::NEG_Y, Vec4::Z, Vec4::NEG_X, Vec4::W);
