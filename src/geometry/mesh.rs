//! A body from one of Bevy's meshes.

use bevy::{
    mesh::{PrimitiveTopology, VertexAttributeValues},
    prelude::*,
};

use super::body::{BODY_FROM_BEVY, Body, Kind, Vertex, turned_by};

impl Body {
    /// A `BoidMesh`, which faces -z for a 3D flock and +x for a 2D one.
    pub fn from_boid_mesh(mesh: &Mesh, turn: Vec3, is_3d: bool) -> Result<Self, String> {
        let axes = if is_3d {
            BODY_FROM_BEVY
        } else {
            Mat4::IDENTITY
        };
        let body = Self::from_mesh(mesh)?.transformed(&(axes * turned_by(turn)));
        let scale = body.scale_to_unit_length()?;
        let body = body.transformed(&Mat4::from_scale(Vec3::splat(scale)));
        let has_normals = mesh.try_attribute(Mesh::ATTRIBUTE_NORMAL).is_ok();
        Ok(if has_normals {
            body
        } else {
            body.with_smooth_normals()
        })
    }

    /// In the mesh's own axes and units.
    pub fn from_mesh(mesh: &Mesh) -> Result<Self, String> {
        use VertexAttributeValues::{Float32x2, Float32x3, Float32x4};
        let attribute = |attribute| mesh.try_attribute(attribute).ok();
        let Some(Float32x3(positions)) = attribute(Mesh::ATTRIBUTE_POSITION) else {
            return Err("it has no positions in the main world".into());
        };
        let plain = |position: &[f32; 3]| Vertex {
            uv: Vec2::ZERO,
            ..Vertex::new(Kind::Body, Vec3::from(*position))
        };
        let triangles = triangles_of(mesh, positions.len())?;
        let mut body = Self::new(positions.iter().map(plain).collect(), triangles);
        if let Some(Float32x3(normals)) = attribute(Mesh::ATTRIBUTE_NORMAL) {
            body.fill(normals, |vertex, normal| vertex.normal = normal.into());
        }
        if let Some(Float32x2(uvs)) = attribute(Mesh::ATTRIBUTE_UV_0) {
            body.fill(uvs, |vertex, uv| vertex.uv = uv.into());
        }
        if let Some(Float32x2(uvs)) =
            attribute(Mesh::ATTRIBUTE_UV_1).or(attribute(Mesh::ATTRIBUTE_UV_0))
        {
            body.fill(uvs, |vertex, uv| vertex.second_uv = uv.into());
        }
        if let Some(Float32x4(colors)) = attribute(Mesh::ATTRIBUTE_COLOR) {
            body.fill(colors, |vertex, color| *vertex = vertex.colored(color));
        }
        if let Some(Float32x4(tangents)) = attribute(Mesh::ATTRIBUTE_TANGENT) {
            body.fill(tangents, |vertex, tangent| vertex.tangent = tangent);
            body.parts[0].has_tangents = true;
        }
        Ok(body)
    }

    fn fill<T: Copy>(&mut self, values: &[T], set: impl Fn(&mut Vertex, T)) {
        for (vertex, value) in self.vertices.iter_mut().zip(values) {
            set(vertex, *value);
        }
    }
}

pub(super) fn has_triangles(mesh: &Mesh) -> bool {
    use PrimitiveTopology::{TriangleList, TriangleStrip};
    matches!(mesh.primitive_topology(), TriangleList | TriangleStrip)
}

fn triangles_of(mesh: &Mesh, vertices: usize) -> Result<Vec<[u32; 3]>, String> {
    let indices: Vec<u32> = match mesh.try_indices() {
        Ok(indices) => indices.iter().map(|index| index as u32).collect(),
        Err(_) => (0..vertices as u32).collect(),
    };
    if !has_triangles(mesh) || indices.len() < 3 {
        return Err("it has no triangles".into());
    }
    if indices.iter().any(|&index| index as usize >= vertices) {
        return Err("a triangle has a vertex that is not there".into());
    }
    if mesh.primitive_topology() == PrimitiveTopology::TriangleList {
        return Ok(indices.as_chunks().0.to_vec());
    }
    // Every other triangle of a strip is wound the other way.
    let unwound = |(at, it): (usize, &[u32])| [it[at % 2], it[1 - at % 2], it[2]];
    Ok(indices.windows(3).enumerate().map(unwound).collect())
}
