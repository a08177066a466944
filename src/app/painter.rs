//! Paints scenes on the CPU, for pictures and the terminal.
//!
//! The backdrop is painted once, and each frame starts as a copy of it. Solid models and terrains
//! are part of it while they stand still. Boids and obstacles are painted from far to near.

mod backdrop;
mod boids;
mod camera;
mod canvas;
mod props;
mod relief;

use std::sync::Arc;

use bevy::prelude::*;
use bevy_murmur::{BoidState, Flock, FlockScene, ModelOutline};
use tiny_skia::Pixmap;

use self::{
    boids::SeenBoid,
    canvas::Canvas,
    relief::{Land, Relief},
};
pub use self::{boids::shaded_color, camera::PictureCamera};
use super::shared::{stderr::tell, timing::place_time};

/// What a scene's files hold.
#[derive(Clone)]
pub struct Models {
    /// For each flock.
    outlines: Arc<[Option<ModelOutline>]>,
    lands: Arc<[Land]>,
}

impl Models {
    /// Warns of any that cannot be used, whose flocks keep their built-in shapes.
    pub fn load(scene: &FlockScene) -> Self {
        let load = |flock: &Flock| {
            let outline = (!flock.model.file.is_empty()).then(|| ModelOutline::load(flock))?;
            outline
                .inspect_err(|why| tell(format!("warning: flock {:?}: {why}", flock.name)))
                .ok()
        };
        Self {
            outlines: scene.flocks().map(load).collect(),
            lands: relief::load(scene).into(),
        }
    }
}

pub struct Painter<'a> {
    scene: &'a FlockScene,
    models: Models,
    camera: PictureCamera,
    backdrop: Pixmap,
    relief: Option<Relief>,
    canvas: Canvas,
}

impl<'a> Painter<'a> {
    pub fn new(scene: &'a FlockScene, models: &Models, size: UVec2) -> Self {
        let size = size.clamp(UVec2::ONE, UVec2::splat(8192));
        let camera = PictureCamera::new(scene, size.as_vec2());
        let backdrop = backdrop::paint(&scene.stage, &camera, size);
        let canvas = Canvas {
            pixmap: backdrop.clone(),
        };
        Self {
            scene,
            models: models.clone(),
            camera,
            backdrop,
            relief: None,
            canvas,
        }
    }

    /// 800 pixels along the longer side, in the shape of a 2D world.
    pub fn usual_size(scene: &FlockScene) -> UVec2 {
        let shape = if scene.flock.is_3d() {
            Vec2::new(16.0, 9.0)
        } else {
            scene.flock.world.size.truncate()
        };
        let size = shape / shape.max_element() * 800.0;
        size.round().as_uvec2().max(UVec2::splat(100))
    }

    pub fn size(&self) -> UVec2 {
        UVec2::new(self.backdrop.width(), self.backdrop.height())
    }

    /// The scene at a step, given the boids of each flock.
    pub fn paint(&mut self, step: u64, boids: &[Vec<BoidState>]) -> &Pixmap {
        let Self {
            scene,
            models,
            camera,
            backdrop,
            relief,
            canvas,
        } = self;
        if camera.follow(scene, boids) {
            *relief = None;
        }
        let time = place_time(scene, step);
        let lands = &*models.lands;
        if !lands.is_empty() && relief.as_ref().is_none_or(|it| !it.is_as_at(lands, time)) {
            *relief = Some(Relief::new(lands, time, camera, backdrop));
        }
        let behind = relief.as_ref().map_or(&*backdrop, |relief| &relief.picture);
        canvas.pixmap.data_mut().copy_from_slice(behind.data());
        props::paint_behind_boids(canvas, scene, camera, time);

        let outlines: Vec<_> = scene
            .flocks()
            .map(|flock| flock.look.shape.outline())
            .collect();
        let mut seen = Vec::new();
        let shapes = outlines.iter().zip(models.outlines.iter());
        for ((flock, (outline, model)), boids) in scene.flocks().zip(shapes).zip(boids) {
            for state in boids {
                if let Some(place) = camera.project(state.position)
                    && !relief
                        .as_ref()
                        .is_some_and(|it| it.hides(&place, flock.look.size, camera))
                {
                    seen.push(SeenBoid {
                        flock,
                        outline,
                        model: model.as_ref(),
                        state,
                        place,
                    });
                }
            }
        }
        if camera.framing.is_3d {
            seen.sort_by(|a, b| b.place.depth.total_cmp(&a.place.depth));
        }

        let mut solids = props::solids(scene, camera, time).into_iter().peekable();
        for boid in seen {
            while let Some(solid) = solids.next_if(|solid| solid.depth >= boid.place.depth) {
                solid.paint(canvas);
            }
            boid.paint(canvas, camera);
        }
        for solid in solids {
            solid.paint(canvas);
        }
        &canvas.pixmap
    }

    /// RGBA pixels with the colours that later frames may have, as flocks speed up and crowd
    /// together.
    pub fn palette_samples(&mut self, boids: &[Vec<BoidState>]) -> Vec<u8> {
        const PIXEL: usize = 4;
        let mut samples = self.paint(0, boids).data().to_vec();
        let mut varied = boids.to_vec();
        for (flock, boids) in self.scene.flocks().zip(&mut varied) {
            vary_colors(flock, boids);
        }
        self.paint(0, &varied);
        let mut painted = Vec::new();
        let pixels = self.canvas.pixmap.data().chunks(PIXEL);
        let behind = self
            .relief
            .as_ref()
            .map_or(&self.backdrop, |it| &it.picture);
        for (pixel, bare) in pixels.zip(behind.data().chunks(PIXEL)) {
            if pixel != bare {
                painted.extend_from_slice(pixel);
            }
        }
        // Boids cover little of a frame, so their pixels are repeated to win their share of the
        // palette. The first and last samples stay the picture's corners.
        let repeated = painted.into_iter().cycle().take(samples.len());
        samples.splice(PIXEL..PIXEL, repeated);
        samples
    }
}

/// Spreads boids over all that a colour can depend on: crowding, speed and heading.
fn vary_colors(flock: &Flock, boids: &mut [BoidState]) {
    let fastest = flock.speed.max.min(flock.speed.cruise * 2.0);
    for (index, boid) in boids.iter_mut().enumerate() {
        let share = (index as f32 * 0.618_034).fract();
        boid.neighbors = (share * flock.look.crowded as f32 * 1.1) as u32;
        let speed = flock.speed.min.lerp(fastest, share);
        boid.velocity = Vec2::from_angle(index as f32).extend(0.0) * speed;
    }
}
