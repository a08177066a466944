//! Solid models and terrains as meshes with a colour for each vertex.

use bevy::{
    asset::RenderAssetUsages,
    math::Affine3A,
    mesh::{Indices, PrimitiveTopology},
    platform::collections::HashMap,
    prelude::*,
    tasks::block_on,
};

use super::{
    files::{Kind, read},
    reader::Reader,
};
use crate::{
    formats::FileError,
    solids::{
        heights::{Heights, grid},
        source::{Part, Piece, Source},
    },
    surroundings::{solid_model::SolidModel, terrain::Terrain},
};

/// A height map is drawn with at most this many samples each way.
const MOST_SAMPLES: u32 = 513;

const ROCK: LinearRgba = LinearRgba::rgb(0.2, 0.19, 0.17);
const EARTH: LinearRgba = LinearRgba::rgb(0.11, 0.075, 0.05);

impl SolidModel {
    /// Reads its file and waits for it, for a picture that is made with no renderer. The mesh is
    /// scaled, and has normals and plain colours. A relative path starts at the working folder.
    pub fn load_mesh(&self) -> Result<Mesh, FileError> {
        let source = block_on(read(Kind::Model, &self.file, &Reader::default()))?;
        Ok(to_mesh(&source, self.full_scale(), Color::WHITE))
    }
}

impl Terrain {
    /// As [`SolidModel::load_mesh`], with at most 513 samples each way.
    pub fn load_mesh(&self) -> Result<Mesh, FileError> {
        let source = block_on(read(Kind::Terrain, &self.file, &Reader::default()))?;
        Ok(to_mesh(&source, self.full_size(None), self.color))
    }
}

/// `color` is that of terrain.
pub(super) fn to_mesh(source: &Source, scale: Vec3, color: Color) -> Mesh {
    match source {
        Source::Parts(parts) => of_parts(parts, scale),
        Source::Heights(heights) if heights.samples.max_element() > MOST_SAMPLES => {
            let samples = heights.samples.min(UVec2::splat(MOST_SAMPLES));
            of_parts(
                &of_heights(&heights.resampled(samples), scale, color),
                scale,
            )
        }
        Source::Heights(heights) => of_parts(&of_heights(heights, scale, color), scale),
    }
}

/// Its top, and its sides down to a little below black.
fn of_heights(heights: &Heights, scale: Vec3, color: Color) -> [Part; 2] {
    let last = heights.samples - 1;
    let paint = |sample: UVec2| {
        let [along_x, along_z] = UVec2::AXES.map(|axis| {
            let [before, after] = [sample.saturating_sub(axis), (sample + axis).min(last)];
            (heights.corner(after) - heights.corner(before)) * scale
        });
        let upward = along_z.cross(along_x).normalize_or(Vec3::Y).y;
        let shade = 0.75 + 0.5 * (heights.corner(sample).y - heights.base);
        let green = (color.to_linear() * shade).with_alpha(1.0);
        ROCK.mix(&green, ((upward - 0.7) / 0.15).clamp(0.0, 1.0))
    };
    let triangles = grid(last).flat_map(|cell| {
        let [a, b, c, d] = heights.quad(cell).map(|it| it.y * heights.samples.x + it.x);
        [[a, b, c], [a, c, d]]
    });
    let top = Piece {
        points: grid(heights.samples).map(|it| heights.corner(it)).collect(),
        triangles: triangles.collect(),
        colors: grid(heights.samples).map(paint).collect(),
        ..default()
    };
    let sides = Piece {
        colors: vec![EARTH],
        ..Piece::of_triangles(heights.sides(heights.base - scale.x * 0.01 / scale.y))
    };
    [top, sides].map(Part::of)
}

fn of_parts(parts: &[Part], scale: Vec3) -> Mesh {
    let scaled = Affine3A::from_scale(scale);
    let mut points: Vec<Vec3> = Vec::new();
    let mut colors = Vec::new();
    let mut indices = Vec::new();
    for part in parts {
        // Only the points that are used, as many small parts may share one long list.
        let mut numbers = HashMap::new();
        let Piece { colors: own, .. } = &*part.piece;
        indices.extend(part.faces(scaled).flatten().map(|index| {
            *numbers.entry(index).or_insert_with(|| {
                let point = part.piece.points[index as usize];
                let color = own.get(index as usize).or(own.first());
                points.push((scaled * part.place).transform_point3(point));
                colors.push(color.unwrap_or(&LinearRgba::WHITE).to_f32_array());
                points.len() as u32 - 1
            })
        }));
    }
    Mesh::new(
        PrimitiveTopology::TriangleList,
        RenderAssetUsages::default(),
    )
    .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, points)
    .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colors)
    .with_inserted_indices(Indices::U32(indices))
    .with_computed_area_weighted_normals()
}
