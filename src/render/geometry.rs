//! The vertices that every boid of a flock shares.

use bevy::{
    mesh::{PrimitiveTopology, VertexAttributeValues},
    prelude::*,
};
use bytemuck::{Pod, Zeroable};

use crate::{model::silhouette::Silhouette, spatial::Extent};

/// What a vertex belongs to. `shaders/draw/boid.wgsl` knows these by number.
#[derive(Clone, Copy)]
enum Part {
    Speck = 0,
    Trail = 1,
    Body = 2,
    /// A card that faces the camera.
    Card = 3,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[cfg_attr(test, derive(Reflect))]
#[repr(C)]
pub(super) struct Vertex {
    position: [f32; 3],
    part: u32,
    normal: [f32; 3],
    uv: [f32; 2],
    color: [f32; 4],
}

impl Vertex {
    fn new(part: Part, position: Vec3) -> Self {
        Self {
            position: position.into(),
            part: part as u32,
            normal: Vec3::Z.into(),
            uv: [0.0; 2],
            color: [1.0; 4],
        }
    }
}

const TRAIL_SEGMENTS: u32 = 5;

/// How many of the first indices make the speck.
pub(super) const SPECK_INDICES: u32 = 3;

/// What a flock's geometry is made from.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct GeometrySource {
    pub shape: Silhouette,
    pub is_3d: bool,
    pub has_trail: bool,
    pub mesh: Option<AssetId<Mesh>>,
    /// A sprite's height over its width.
    pub card_height: Option<f32>,
}

impl GeometrySource {
    pub fn geometry(&self, meshes: &Assets<Mesh>) -> Geometry {
        let mut geometry = Geometry::speck();
        if self.has_trail {
            geometry.add_trail();
        }
        if let Some(mesh) = self.mesh.and_then(|mesh| meshes.get(mesh)) {
            if let Err(why) = geometry.add_mesh(mesh, self.is_3d) {
                warn!("a BoidMesh cannot be drawn, as {why}");
                geometry.add_silhouette(Silhouette::Dart, self.is_3d);
            }
        } else if let Some(height) = self.card_height {
            geometry.add_card(height);
        } else {
            geometry.add_silhouette(self.shape, self.is_3d);
        }
        geometry
    }
}

/// Begins with the one triangle of a speck, so that a distant flock can draw only that.
pub(super) struct Geometry {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
}

impl Geometry {
    fn speck() -> Self {
        // In pixels. It covers the square that a speck's light is spread over.
        let corners = [[-1.4, -1.4], [4.0, -1.4], [-1.4, 4.0]];
        let vertices = corners.map(|[x, y]| Vertex::new(Part::Speck, Vec3::new(x, y, 0.0)));
        Self {
            vertices: vertices.to_vec(),
            indices: (0..SPECK_INDICES).collect(),
        }
    }

    /// Adds a part, whose indices count from its own first vertex.
    fn extend(
        &mut self,
        vertices: impl IntoIterator<Item = Vertex>,
        indices: impl IntoIterator<Item = u32>,
    ) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(vertices);
        self.indices
            .extend(indices.into_iter().map(|index| first + index));
    }

    /// A ribbon that the shader bends: x is the age from 0 to 1, and y the side.
    fn add_trail(&mut self) {
        let vertices = (0..=TRAIL_SEGMENTS).flat_map(|joint| {
            let age = joint as f32 / TRAIL_SEGMENTS as f32;
            [-1.0, 1.0].map(|side| Vertex::new(Part::Trail, Vec3::new(age, side, 0.0)))
        });
        let indices = (0..TRAIL_SEGMENTS)
            .flat_map(|segment| [0, 1, 2, 2, 1, 3].map(|corner| segment * 2 + corner));
        self.extend(vertices, indices);
    }

    fn add_silhouette(&mut self, shape: Silhouette, is_3d: bool) {
        let triangles = shape.triangles(is_3d);
        if triangles.is_empty() {
            self.add_card(1.0);
        }
        for [a, b, c] in triangles {
            let normal = (b - a).cross(c - a).normalize_or(Vec3::Z).into();
            // One wing is darker, as if folded.
            let is_dark = shape == Silhouette::Dart && (a + b + c).y < 0.0;
            let shade = if is_dark { 0.68 } else { 1.0 };
            let vertices = [a, b, c].map(|corner| Vertex {
                normal,
                color: [shade, shade, shade, 1.0],
                ..Vertex::new(Part::Body, corner)
            });
            self.extend(vertices, 0..3);
        }
    }

    fn add_card(&mut self, height: f32) {
        let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(|[u, v]| Vertex {
            uv: [u, v],
            ..Vertex::new(Part::Card, Vec3::new(u - 0.5, (0.5 - v) * height, 0.0))
        });
        self.extend(corners, [0, 2, 1, 1, 2, 3]);
    }

    /// Adds a game's mesh, turned to face +x and scaled to a length of one.
    fn add_mesh(&mut self, mesh: &Mesh, is_3d: bool) -> Result<(), &'static str> {
        let positions = mesh
            .try_attribute(Mesh::ATTRIBUTE_POSITION)
            .ok()
            .and_then(VertexAttributeValues::as_float3)
            .ok_or("it has no positions in the main world")?;
        let indices = triangle_list(mesh, positions.len())?;
        let normals: &[[f32; 3]] = match mesh.try_attribute(Mesh::ATTRIBUTE_NORMAL) {
            Ok(VertexAttributeValues::Float32x3(normals)) => normals,
            _ => &[],
        };
        let uvs: &[[f32; 2]] = match mesh.try_attribute(Mesh::ATTRIBUTE_UV_0) {
            Ok(VertexAttributeValues::Float32x2(uvs)) => uvs,
            _ => &[],
        };
        let colors: &[[f32; 4]] = match mesh.try_attribute(Mesh::ATTRIBUTE_COLOR) {
            Ok(VertexAttributeValues::Float32x4(colors)) => colors,
            _ => &[],
        };

        let turned = |vector: &[f32; 3]| to_boid_axes(*vector, is_3d);
        let length = length_of(Extent::around(positions.iter().map(turned)).size());
        let vertices = positions.iter().enumerate().map(|(at, position)| {
            let plain = Vertex::new(Part::Body, turned(position) / length);
            Vertex {
                normal: normals.get(at).map_or(Vec3::Z, turned).into(),
                uv: uvs.get(at).copied().unwrap_or(plain.uv),
                color: colors.get(at).copied().unwrap_or(plain.color),
                ..plain
            }
        });
        self.extend(vertices, indices);
        Ok(())
    }
}

/// A mesh's indices, if they make triangles of its vertices.
fn triangle_list(mesh: &Mesh, vertices: usize) -> Result<Vec<u32>, &'static str> {
    let indices: Vec<u32> = match mesh.try_indices() {
        Ok(indices) => indices.iter().map(|index| index as u32).collect(),
        Err(_) => (0..vertices as u32).collect(),
    };
    let is_list = mesh.primitive_topology() == PrimitiveTopology::TriangleList;
    if !is_list || indices.iter().any(|&index| index as usize >= vertices) {
        return Err("it is not a valid triangle list");
    }
    Ok(indices)
}

/// From a mesh's axes to a boid's, where x is forward, y is left and z is up.
fn to_boid_axes([x, y, z]: [f32; 3], is_3d: bool) -> Vec3 {
    if is_3d {
        Vec3::new(-z, -x, y)
    } else {
        Vec3::new(x, y, z)
    }
}

/// From nose to tail, or the longest side of a mesh that is flat in that direction.
fn length_of(size: Vec3) -> f32 {
    if size.x > size.max_element() * 1e-3 {
        size.x
    } else {
        size.max_element()
    }
}
