//! The vertices that every boid of a flock shares.

use bevy::{
    mesh::{MeshVertexAttribute, PrimitiveTopology, VertexAttributeValues},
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

/// Begins with the one triangle of a speck, so that a distant flock can draw only that.
pub(super) struct Geometry {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
}

impl Geometry {
    pub fn new(has_trail: bool) -> Self {
        // In pixels. It covers the square that a speck's light is spread over.
        let speck = [[-1.4, -1.4], [4.0, -1.4], [-1.4, 4.0]];
        let vertices = speck
            .map(|[x, y]| Vertex::new(Part::Speck, Vec3::new(x, y, 0.0)))
            .to_vec();
        let mut geometry = Self {
            vertices,
            indices: vec![0, 1, 2],
        };
        if has_trail {
            let rung = |at| {
                [-1.0, 1.0].map(|side| {
                    Vertex::new(
                        Part::Trail,
                        Vec3::new(at as f32 / TRAIL_SEGMENTS as f32, side, 0.0),
                    )
                })
            };
            let quads =
                (0..TRAIL_SEGMENTS).flat_map(|at| [0, 1, 2, 2, 1, 3].map(|corner| at * 2 + corner));
            geometry.extend((0..=TRAIL_SEGMENTS).flat_map(rung), quads);
        }
        geometry
    }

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

    pub fn add_silhouette(&mut self, shape: Silhouette, is_3d: bool) {
        let triangles = shape.triangles(is_3d);
        if triangles.is_empty() {
            self.add_card(1.0);
        }
        for [a, b, c] in triangles {
            let normal = (b - a).cross(c - a).normalize_or(Vec3::Z).into();
            // One wing is darker, as if folded.
            let shade = if shape == Silhouette::Dart && (a + b + c).y < 0.0 {
                0.68
            } else {
                1.0
            };
            let color = [shade, shade, shade, 1.0];
            self.extend(
                [a, b, c].map(|corner| Vertex {
                    normal,
                    color,
                    ..Vertex::new(Part::Body, corner)
                }),
                0..3,
            );
        }
    }

    pub fn add_card(&mut self, height: f32) {
        let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(|[u, v]| Vertex {
            uv: [u, v],
            ..Vertex::new(Part::Card, Vec3::new(u - 0.5, (0.5 - v) * height, 0.0))
        });
        self.extend(corners, [0, 2, 1, 1, 2, 3]);
    }

    pub fn add_mesh(&mut self, mesh: &Mesh, is_3d: bool) -> Result<(), &'static str> {
        let attribute = |attribute: MeshVertexAttribute| mesh.try_attribute(attribute).ok();
        let points = |which| attribute(which).and_then(VertexAttributeValues::as_float3);
        let positions =
            points(Mesh::ATTRIBUTE_POSITION).ok_or("it has no positions in the main world")?;
        let indices: Vec<u32> = match mesh.try_indices() {
            Ok(indices) => indices.iter().map(|index| index as u32).collect(),
            Err(_) => (0..positions.len() as u32).collect(),
        };
        if mesh.primitive_topology() != PrimitiveTopology::TriangleList
            || indices.iter().any(|&at| at as usize >= positions.len())
        {
            return Err("it is not a valid triangle list");
        }
        let ours = |&[x, y, z]: &[f32; 3]| {
            if is_3d {
                Vec3::new(-z, -x, y)
            } else {
                Vec3::new(x, y, z)
            }
        };
        let size = Extent::around(positions.iter().map(ours)).size();
        let length = if size.x > size.max_element() * 1e-3 {
            size.x
        } else {
            size.max_element()
        };
        let vertices = positions.iter().enumerate().map(|(at, position)| {
            let mut vertex = Vertex::new(Part::Body, ours(position) / length);
            vertex.normal = points(Mesh::ATTRIBUTE_NORMAL)
                .and_then(|all| all.get(at))
                .map_or(Vec3::Z, ours)
                .into();
            if let Some(VertexAttributeValues::Float32x2(uvs)) = attribute(Mesh::ATTRIBUTE_UV_0) {
                vertex.uv = uvs.get(at).copied().unwrap_or(vertex.uv);
            }
            if let Some(VertexAttributeValues::Float32x4(colors)) = attribute(Mesh::ATTRIBUTE_COLOR)
            {
                vertex.color = colors.get(at).copied().unwrap_or(vertex.color);
            }
            vertex
        });
        self.extend(vertices, indices);
        Ok(())
    }
}

/// What a flock's geometry was made from.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Source {
    pub shape: Silhouette,
    pub is_3d: bool,
    pub has_trail: bool,
    pub mesh: Option<AssetId<Mesh>>,
    pub card_height: Option<f32>,
}

impl Source {
    pub fn geometry(&self, meshes: &Assets<Mesh>) -> Geometry {
        let mut geometry = Geometry::new(self.has_trail);
        match (
            self.mesh.and_then(|mesh| meshes.get(mesh)),
            self.card_height,
        ) {
            (Some(mesh), _) => geometry.add_mesh(mesh, self.is_3d).unwrap_or_else(|why| {
                warn!("a BoidMesh cannot be drawn, as {why}");
                geometry.add_silhouette(Silhouette::Dart, self.is_3d);
            }),
            (None, Some(height)) => geometry.add_card(height),
            (None, None) => geometry.add_silhouette(self.shape, self.is_3d),
        }
        geometry
    }
}
