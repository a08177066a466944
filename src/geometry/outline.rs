//! A model for pictures that are made with no renderer.

use bevy::prelude::*;

use super::{
    bake::{Baked, Source},
    body::Body,
    clips::{self, Clips},
    levels::Geometry,
    load::ModelFile,
    load_alone::load_and_wait,
    paint::texel,
    rig::asset,
    sprite,
};
use crate::{
    flock::{Flock, boid_state::BoidState},
    formats::FileError,
    model::{boid_model::BoidModel, math::perpendicular},
};

/// A flock's [model](BoidModel) as flat shapes, for a picture that is made with no renderer.
///
/// ```no_run
/// # use bevy::prelude::*;
/// # use bevy_murmur::{BoidState, ModelOutline, prelude::*};
/// let outline = ModelOutline::load(&Flock::default().with_model("gull.glb"))?;
/// let boid = BoidState::new(Vec3::ZERO, Vec3::X);
/// let from_the_front = outline.triangles(&boid, Quat::IDENTITY, 40.0);
/// # Ok::<(), bevy_murmur::FileError>(())
/// ```
pub struct ModelOutline {
    flock: Flock,
    baked: Baked,
}

impl ModelOutline {
    /// Reads a flock's model and waits for it. A relative path starts at the working folder.
    pub fn load(flock: &Flock) -> Result<Self, FileError> {
        Ok(Self {
            baked: bake(&flock.model, flock.is_3d()).map_err(|why| flock.model.error(why))?,
            flock: flock.clone(),
        })
    }

    /// The mean of the model's colours, tinted for this boid.
    pub fn color(&self, boid: &BoidState) -> Srgba {
        let share = if boid.tint.is_some() {
            1.0
        } else {
            self.flock.model.tint
        };
        let tint = LinearRgba::from(Srgba::WHITE.mix(&self.flock.color_of(boid), share));
        LinearRgba::from_vec4(self.baked.geometry.paint.to_vec4() * tint.to_vec4()).into()
    }

    /// Triangles that together cover a boid in its cruising clip, as a camera with this rotation
    /// sees it. They are in pixels from the boid's place, with y up, for a boid `pixels` long.
    pub fn triangles(&self, boid: &BoidState, camera: Quat, pixels: f32) -> Vec<[Vec2; 3]> {
        let Baked {
            geometry,
            clips: [cruise, ..],
        } = &self.baked;
        let seconds = boid.stride / 60.0 * self.flock.model.rate;
        let phase = seconds / cruise.seconds + boid.id as f32 * 0.618_034;
        let frame = (phase.rem_euclid(1.0) * cruise.frames as f32) as u32;
        let frame = frame.min(cruise.frames.saturating_sub(1));

        let indices = geometry.level_for(pixels).indices();
        let indices = &geometry.indices[indices.start as usize..indices.end as usize];
        let is_card = geometry.is_card();
        let forward = boid.velocity.normalize_or(Vec3::X);
        let up = if is_card {
            camera * Vec3::Z
        } else {
            self.flock.up()
        };
        let left = up.cross(forward).normalize_or(perpendicular(forward));
        let axes = if is_card {
            Mat3::from_cols(left.cross(up), left, up)
        } else {
            Mat3::from_cols(forward, left, forward.cross(left)) * Mat3::from_rotation_x(-boid.bank)
        };
        let to_view = Mat3::from_quat(camera.inverse()) * axes * pixels;
        let corner = |index| (to_view * geometry.position_in_frame(index, frame)).truncate();
        indices
            .as_chunks()
            .0
            .iter()
            .map(|triangle| triangle.map(corner))
            .collect()
    }
}

fn bake(model: &BoidModel, is_3d: bool) -> Result<Baked, String> {
    let (app, file) = load_and_wait(model)?;
    let world = app.world();
    match file {
        ModelFile::Gltf(file) => Source::read(model, &file, world)?.bake(is_3d),
        ModelFile::Sprite(file) => {
            let image = asset(world, &file).ok_or("it has been unloaded")?;
            Ok(Baked {
                geometry: Geometry::new(opaque_parts(image, model)?, true),
                clips: Clips::default(),
            })
        }
    }
}

/// The first cruising frame of a sheet, as a square for each place where it can be seen.
fn opaque_parts(image: &Image, model: &BoidModel) -> Result<Body, String> {
    const ACROSS: u32 = 32;
    let [cruise, ..] = clips::of_sheet(model)?;
    let grid = UVec2::new(model.columns, model.rows).max(UVec2::ONE);
    let frame = UVec2::new(cruise.first % grid.x, cruise.first / grid.x).as_vec2();
    let size = image.size_f32() / grid.as_vec2();
    let mut body = Body::default();
    for at in 0..ACROSS * ACROSS {
        let corner = UVec2::new(at % ACROSS, at / ACROSS).as_vec2();
        let uvs = Rect::from_corners(corner / ACROSS as f32, (corner + 1.0) / ACROSS as f32);
        let texel = texel(image, (frame + uvs.center()) / grid.as_vec2());
        if texel.w >= 0.5 {
            let mut square = sprite::piece_of_card(size, uvs);
            for vertex in &mut square.vertices {
                vertex.paint = texel.into();
            }
            body.add(&square);
        }
    }
    if body.vertices.is_empty() {
        return Err("it is transparent all over".into());
    }
    Ok(body.transformed(&sprite::fit(size, model.turn)))
}
