//! Paints solid models and terrains, with a depth buffer of their own that hides boids.

use bevy::{mesh::VertexAttributeValues, prelude::*};
use bevy_murmur::{FlockScene, Place};
use tiny_skia::Pixmap;

use super::camera::{PictureCamera, Projected};
use crate::app::shared::{colors::SUN, stderr::tell};

/// Samples along each side of a pixel.
const FINE: u32 = 2;

/// How much of a face shows from behind, so that a room is seen into and a sheet is still seen.
const BACK_OPACITY: f32 = 0.3;

/// A solid's mesh, and where its scene puts it.
pub struct Land {
    mesh: Mesh,
    place: Place,
}

/// Warns of any that cannot be used.
pub fn load(scene: &FlockScene) -> Vec<Land> {
    let models = scene
        .models
        .iter()
        .map(|it| (it.item.load_mesh(), it.place));
    let terrains = scene
        .terrains
        .iter()
        .map(|it| (it.item.load_mesh(), it.place));
    let land = |(mesh, place): (Result<Mesh, _>, _)| {
        let mesh = mesh.inspect_err(|why| tell(format!("warning: {why}")));
        Some(Land {
            mesh: mesh.ok()?,
            place,
        })
    };
    models.chain(terrains).filter_map(land).collect()
}

#[derive(Clone, Copy)]
struct Vertex {
    position: Vec3,
    /// Lit, in linear light.
    color: Vec3,
}

#[derive(Clone, Copy)]
struct Sample {
    /// See [`PictureCamera::nearness`].
    nearness: f32,
    color: Vec3,
    opacity: f32,
}

/// The solids as they stand at one time.
pub struct Relief {
    transforms: Vec<Transform>,
    size: UVec2,
    samples: Vec<Sample>,
    pub picture: Pixmap,
}

impl Relief {
    pub fn new(lands: &[Land], time: f64, camera: &PictureCamera, backdrop: &Pixmap) -> Self {
        let empty = Sample {
            nearness: f32::MIN,
            color: Vec3::ZERO,
            opacity: 0.0,
        };
        let size = UVec2::new(backdrop.width(), backdrop.height());
        // A vast picture is sharp enough as it is.
        let size = size * if size.max_element() > 2048 { 1 } else { FINE };
        let mut relief = Self {
            transforms: lands.iter().map(|it| it.place.transform_at(time)).collect(),
            size,
            samples: vec![empty; size.element_product() as usize],
            picture: backdrop.clone(),
        };
        for is_front in [true, false] {
            for land in lands {
                relief.add(&land.mesh, land.place.transform_at(time), camera, is_front);
            }
        }
        relief.develop();
        relief
    }

    pub fn is_as_at(&self, lands: &[Land], time: f64) -> bool {
        let transforms = lands.iter().map(|land| land.place.transform_at(time));
        transforms.eq(self.transforms.iter().copied())
    }

    fn fineness(&self) -> u32 {
        self.size.x / self.picture.width()
    }

    /// Whether a thing is farther than its own size behind a solid.
    pub fn hides(&self, place: &Projected, size: f32, camera: &PictureCamera) -> bool {
        let at = (place.at * self.fineness() as f32)
            .as_uvec2()
            .min(self.size - 1);
        let sample = &self.samples[(at.y * self.size.x + at.x) as usize];
        camera.framing.is_3d && sample.nearness > camera.nearness(place.depth - size / 2.0)
    }

    fn add(
        &mut self,
        mesh: &Mesh,
        transform: Transform,
        camera: &PictureCamera,
        is_front: bool,
    ) -> Option<()> {
        let positions = mesh.attribute(Mesh::ATTRIBUTE_POSITION)?.as_float3()?;
        let normals = mesh.attribute(Mesh::ATTRIBUTE_NORMAL)?.as_float3()?;
        let VertexAttributeValues::Float32x4(colors) = mesh.attribute(Mesh::ATTRIBUTE_COLOR)?
        else {
            return None;
        };
        let vertex = |index: usize| {
            let normal = transform.rotation * Vec3::from(normals[index]);
            let light = 0.3 + 0.08 * normal.y + 0.7 * normal.dot(SUN.normalize()).max(0.0);
            Vertex {
                position: transform * Vec3::from(positions[index]),
                color: Vec3::from_slice(&colors[index]) * light,
            }
        };
        let mut indices = mesh.indices()?.iter();
        while let (Some(a), Some(b), Some(c)) = (indices.next(), indices.next(), indices.next()) {
            let mut corners = before_camera([a, b, c].map(vertex), camera);
            let (Some(first), Some(mut last)) = (corners.next(), corners.next()) else {
                continue;
            };
            for next in corners {
                self.fill([first, last, next], camera, is_front);
                last = next;
            }
        }
        Some(())
    }

    fn fill(&mut self, corners: [Vertex; 3], camera: &PictureCamera, is_front: bool) -> Option<()> {
        let [a, b, c] = corners.map(|corner| camera.project(corner.position));
        let seen = [a?, b?, c?];
        let nearnesses = Vec3::from(seen.map(|it| camera.nearness(it.depth)));
        let [a, b, c] = seen.map(|it| it.at * self.fineness() as f32);
        let area = (b - a).perp_dot(c - a);
        // A picture's y runs down.
        if area == 0.0 || (area < 0.0) != is_front {
            return None;
        }
        let colors = Mat3::from_cols(corners[0].color, corners[1].color, corners[2].color);
        let low = a.min(b).min(c).round().as_uvec2();
        let high = a.max(b).max(c).round().as_uvec2().min(self.size);
        for y in low.y..high.y {
            for x in low.x..high.x {
                let point = UVec2::new(x, y).as_vec2() + 0.5;
                let [a, b, c] = [a - point, b - point, c - point];
                let shares = Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)) / area;
                let nearness = shares.dot(nearnesses);
                let sample = &mut self.samples[(y * self.size.x + x) as usize];
                if shares.min_element() < 0.0 || nearness <= sample.nearness {
                    continue;
                }
                let opacity = if is_front { 1.0 } else { BACK_OPACITY };
                sample.color = sample.color.lerp(colors * shares, opacity);
                sample.opacity = sample.opacity.lerp(1.0, opacity);
                if is_front {
                    sample.nearness = nearness;
                }
            }
        }
        Some(())
    }

    /// Lays the samples over the backdrop.
    fn develop(&mut self) {
        let fine = self.fineness();
        let width = self.picture.width();
        for (at, pixel) in (0..).zip(self.picture.data_mut().as_chunks_mut::<4>().0) {
            let corner = UVec2::new(at % width, at / width) * fine;
            let sample = |part: u32| {
                let sample = self.samples
                    [((corner.y + part / fine) * self.size.x + corner.x + part % fine) as usize];
                sample.color.extend(sample.opacity)
            };
            let mean = (0..fine * fine).map(sample).sum::<Vec4>() / (fine * fine) as f32;
            if mean.w > 0.0 {
                let behind = LinearRgba::from(Srgba::from_u8_array(*pixel)).to_vec3();
                let color = LinearRgba::from_vec3(mean.xyz() + behind * (1.0 - mean.w));
                *pixel = Srgba::from(color).to_u8_array();
            }
        }
    }
}

/// The corners of the part of a triangle that is in front of the camera.
fn before_camera(corners: [Vertex; 3], camera: &PictureCamera) -> impl Iterator<Item = Vertex> {
    let rooms = corners.map(|corner| camera.room_before(corner.position));
    (0..3).flat_map(move |from| {
        let to = (from + 1) % 3;
        let share = rooms[from] / (rooms[from] - rooms[to]);
        let cut = Vertex {
            position: corners[from].position.lerp(corners[to].position, share),
            color: corners[from].color.lerp(corners[to].color, share),
        };
        let is_cut = (rooms[from] > 0.0) != (rooms[to] > 0.0);
        [
            (rooms[from] > 0.0).then_some(corners[from]),
            is_cut.then_some(cut),
        ]
        .into_iter()
        .flatten()
    })
}
