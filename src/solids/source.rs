//! What a solid is made from, whether that came from a file, a game's meshes or a collider.

use std::sync::Arc;

use bevy::{math::Affine3A, prelude::*};

use super::{heights::Heights, triangle::Triangle};

/// Of one solid, counting each line as one too.
pub(crate) const MOST_TRIANGLES: usize = 2_000_000;

pub(crate) enum Source {
    Parts(Vec<Part>),
    Heights(Arc<Heights>),
}

impl Source {
    /// Whether a 2D flock meets the same of it at any depth.
    pub fn ignores_depth(&self) -> bool {
        match self {
            Self::Parts(parts) => parts.iter().all(|part| part.is_2d),
            Self::Heights(_) => true,
        }
    }
}

/// One mesh. An index that is out of range leaves its triangle or line out.
#[derive(Default)]
pub(crate) struct Piece {
    pub points: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
    pub lines: Vec<[u32; 2]>,
    /// One for each point, or else one for all, or none.
    pub colors: Vec<LinearRgba>,
}

impl Piece {
    /// From triangles that share no points.
    pub fn of_triangles(triangles: impl Iterator<Item = Triangle>) -> Self {
        let points: Vec<_> = triangles.flatten().collect();
        let firsts = (0..points.len() as u32).step_by(3);
        Self {
            triangles: firsts.map(|first| [first, first + 1, first + 2]).collect(),
            points,
            ..default()
        }
    }

    /// Adds a list or a strip of triangles or lines.
    #[cfg(feature = "render")]
    pub fn add(&mut self, topology: bevy::mesh::PrimitiveTopology, indices: &[u32]) {
        use bevy::mesh::PrimitiveTopology::*;

        match topology {
            TriangleList => self.triangles.extend(indices.as_chunks::<3>().0),
            TriangleStrip => {
                let strip = indices
                    .array_windows()
                    .zip([false, true].into_iter().cycle());
                let wound =
                    strip.map(|(&[a, b, c], is_odd)| if is_odd { [b, a, c] } else { [a, b, c] });
                self.triangles.extend(wound);
            }
            LineList => self.lines.extend(indices.as_chunks::<2>().0),
            LineStrip => self.lines.extend(indices.array_windows::<2>()),
            PointList => {}
        }
    }

    pub fn size(&self) -> usize {
        self.triangles.len() + self.lines.len()
    }
}

/// A mesh at its place in a solid.
#[derive(Clone)]
pub(crate) struct Part {
    pub piece: Arc<Piece>,
    pub place: Affine3A,
    /// Whether it is a 2D mesh, whose depth is only its layer.
    pub is_2d: bool,
}

impl Part {
    pub fn of(piece: Piece) -> Self {
        Self {
            piece: Arc::new(piece),
            place: Affine3A::IDENTITY,
            is_2d: false,
        }
    }

    /// The indices of its triangles, wound so that a mirror does not turn them inside out.
    pub fn faces(&self, place: Affine3A) -> impl Iterator<Item = [u32; 3]> {
        let is_mirrored = (place * self.place).matrix3.determinant() < 0.0;
        let count = self.piece.points.len() as u32;
        let sound = self.piece.triangles.iter();
        sound
            .filter(move |face| face.iter().all(|index| *index < count))
            .map(move |&[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] })
    }

    /// With the whole solid at a place.
    pub fn triangles(&self, place: Affine3A) -> impl Iterator<Item = Triangle> {
        let whole = place * self.place;
        let corner = move |index: u32| whole.transform_point3(self.piece.points[index as usize]);
        self.faces(place).map(move |face| face.map(corner))
    }

    pub fn lines(&self, place: Affine3A) -> impl Iterator<Item = [Vec3; 2]> {
        let whole = place * self.place;
        let end =
            move |index: u32| Some(whole.transform_point3(*self.piece.points.get(index as usize)?));
        let lines = self.piece.lines.iter();
        lines.filter_map(move |&[a, b]| Some([end(a)?, end(b)?]))
    }
}

/// Why a solid of this size is refused, if it is.
pub(crate) fn check_size(triangles: usize) -> Result<(), String> {
    if triangles > MOST_TRIANGLES {
        return Err(format!("it has more than {MOST_TRIANGLES} triangles"));
    }
    Ok(())
}
