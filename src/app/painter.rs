//! Paints scenes on the CPU, for pictures and the terminal.

mod backdrop;
mod camera;
mod props;

use bevy::prelude::*;
use bevy_murmur::{BoidState, Flock, FlockScene, Silhouette};
use tiny_skia::{FillRule, Paint, Path, PathBuilder, Pixmap, Stroke};

pub use self::camera::PictureCamera;
use self::camera::Projected;

/// A boid shorter than this many pixels is painted as a speck.
const SPECK_PIXELS: f32 = 3.0;

const TRAIL_SEGMENTS: usize = 5;

pub struct Painter<'a> {
    scene: &'a FlockScene,
    camera: PictureCamera,
    backdrop: Pixmap,
    canvas: Canvas,
}

struct Canvas(Pixmap);

impl<'a> Painter<'a> {
    pub fn new(scene: &'a FlockScene, size: UVec2) -> Self {
        let size = size.clamp(UVec2::ONE, UVec2::splat(8192));
        let camera = PictureCamera::new(scene, size.as_vec2());
        let backdrop = backdrop::paint(&scene.stage, &camera, size);
        Self {
            scene,
            camera,
            canvas: Canvas(backdrop.clone()),
            backdrop,
        }
    }

    /// 800 pixels along the longer side, in the shape of a 2D world.
    pub fn usual_size(scene: &FlockScene) -> UVec2 {
        let world = if scene.flock.is_3d() {
            Vec2::new(16.0, 9.0)
        } else {
            scene.flock.world.size.truncate()
        };
        (world / world.max_element() * 800.0)
            .round()
            .as_uvec2()
            .max(UVec2::splat(100))
    }

    pub fn size(&self) -> UVec2 {
        UVec2::new(self.backdrop.width(), self.backdrop.height())
    }

    /// The scene at a step, given the boids of each flock.
    pub fn paint(&mut self, step: u64, boids: &[Vec<BoidState>]) -> &Pixmap {
        self.canvas
            .0
            .data_mut()
            .copy_from_slice(self.backdrop.data());
        let mut solids = props::paint_flat(&mut self.canvas, self.scene, &self.camera, step)
            .into_iter()
            .peekable();
        let flocks: Vec<_> = self
            .scene
            .flocks()
            .map(|flock| (flock, flock.look.shape.outline()))
            .collect();
        let all = flocks
            .iter()
            .zip(boids)
            .flat_map(|(flock, boids)| boids.iter().map(move |boid| (flock, boid)));
        let mut seen: Vec<_> = all
            .filter_map(|(flock, boid)| Some((self.camera.project(boid.position)?, flock, boid)))
            .collect();
        if self.camera.framing.is_3d {
            seen.sort_by(|a, b| b.0.depth.total_cmp(&a.0.depth));
        }
        for (place, (flock, outline), boid) in seen {
            while let Some(solid) = solids.next_if(|solid| solid.depth >= place.depth) {
                solid.paint(&mut self.canvas);
            }
            self.paint_boid(flock, outline, boid, place);
        }
        solids.for_each(|solid| solid.paint(&mut self.canvas));
        &self.canvas.0
    }

    /// RGBA pixels with the colours that later frames may have, as flocks speed up and crowd together.
    pub fn palette_samples(&mut self, boids: &[Vec<BoidState>]) -> Vec<u8> {
        let mut varied = boids.to_vec();
        for (flock, boids) in self.scene.flocks().zip(&mut varied) {
            for (boid, at) in boids.iter_mut().zip(0..) {
                let share = (at as f32 * 0.618_034).fract();
                boid.neighbors = (share * flock.look.crowded as f32 * 1.1) as u32;
                let speed = flock
                    .speed
                    .min
                    .lerp(flock.speed.max.min(flock.speed.cruise * 2.0), share);
                boid.velocity = Vec2::from_angle(at as f32).extend(0.0) * speed;
            }
        }
        let mut pixels = self.paint(0, boids).data().to_vec();
        // Boids cover little of a frame, so their pixels are repeated to win their share of the palette.
        self.paint(0, &varied);
        let painted = self
            .canvas
            .0
            .data()
            .chunks(4)
            .zip(self.backdrop.data().chunks(4))
            .filter(|(now, bare)| now != bare);
        let painted: Vec<u8> = painted.flat_map(|(now, _)| now).copied().collect();
        pixels.splice(
            4..4,
            painted.into_iter().cycle().take(self.backdrop.data().len()),
        );
        pixels
    }

    fn paint_boid(&mut self, flock: &Flock, outline: &[Vec2], boid: &BoidState, place: Projected) {
        let (look, color) = (&flock.look, shaded_color(flock, boid, &self.camera));
        let pixels = look.size * place.scale;
        if pixels < SPECK_PIXELS {
            return self
                .canvas
                .speck(place.at, color, (0.24 * pixels * pixels).clamp(0.3, 2.0));
        }
        if look.trail > 0.0 {
            let up = if flock.is_3d() { Vec3::Y } else { Vec3::Z };
            let behind = |age: f32| {
                let turn = Quat::from_axis_angle(
                    up,
                    -(boid.turn * look.trail).clamp(-1.2, 1.2) * age / 2.0,
                );
                place.at
                    - self.camera.flatten(turn * boid.velocity)
                        * age
                        * look.trail
                        * flock.dt
                        * place.scale
            };
            for segment in 0..TRAIL_SEGMENTS {
                let [near, age, far] =
                    [0.0, 0.5, 1.0].map(|part| (segment as f32 + part) / TRAIL_SEGMENTS as f32);
                let faded = color.with_alpha(color.alpha * 0.65 * (1.0 - age).powf(1.2));
                self.canvas.line(
                    &[behind(near), behind(far)],
                    faded,
                    pixels * 0.26 * (1.0 - 0.6 * age),
                );
            }
        }
        let heading = self.camera.flatten(boid.velocity.normalize_or(Vec3::X));
        let is_round = matches!(look.shape, Silhouette::Dot | Silhouette::Ball);
        let (forward, length) = (
            heading.normalize_or(Vec2::X),
            if is_round {
                1.0
            } else {
                heading.length().max(0.45)
            },
        );
        let corner =
            |corner: &Vec2| place.at + forward.rotate(*corner * Vec2::new(length, 1.0)) * pixels;
        if look.shape != Silhouette::Ball {
            return self.canvas.fill(outline.iter().map(corner), color);
        }
        self.canvas.ball(place.at, pixels / 2.0, color);
    }
}

pub fn shaded_color(flock: &Flock, boid: &BoidState, camera: &PictureCamera) -> Srgba {
    let (color, look) = (flock.color_of(boid), &flock.look);
    let depth = if flock.is_3d() {
        look.depth_shade * camera.depth_share(boid.position, flock.world.size)
    } else {
        0.0
    };
    color
        .mix(&look.depth_color.to_srgba(), depth)
        .with_alpha(color.alpha)
}

fn skia_color(color: Srgba) -> tiny_skia::Color {
    let [red, green, blue, alpha] = color.to_u8_array();
    tiny_skia::Color::from_rgba8(red, green, blue, alpha)
}

fn ink(color: Srgba) -> Paint<'static> {
    Paint {
        shader: tiny_skia::Shader::SolidColor(skia_color(color)),
        ..default()
    }
}

fn path(mut points: impl Iterator<Item = Vec2>) -> Option<Path> {
    let (mut path, first) = (PathBuilder::new(), points.next()?);
    path.move_to(first.x, first.y);
    points.for_each(|point| path.line_to(point.x, point.y));
    path.finish()
}

impl Canvas {
    fn fill_path(&mut self, path: Option<Path>, paint: &Paint) {
        // The rasteriser works in fixed point, and must not be given shapes far larger than any picture.
        let sound = |path: &Path| {
            path.points()
                .iter()
                .all(|point| point.x.abs().max(point.y.abs()) < 1e6)
        };
        if let Some(path) = path.filter(sound) {
            self.0
                .fill_path(&path, paint, FillRule::Winding, default(), None);
        }
    }

    fn fill(&mut self, corners: impl Iterator<Item = Vec2>, color: Srgba) {
        self.fill_path(path(corners), &ink(color));
    }

    fn line(&mut self, points: &[Vec2], color: Srgba, width: f32) {
        let outline = path(points.iter().copied()).and_then(|path| {
            path.stroke(
                &Stroke {
                    width: width.max(1.0),
                    ..default()
                },
                1.0,
            )
        });
        self.fill_path(
            outline,
            &ink(color.with_alpha(color.alpha * width.min(1.0))),
        );
    }

    fn ball(&mut self, centre: Vec2, radius: f32, color: Srgba) {
        let point = |at: Vec2| tiny_skia::Point::from_xy(at.x, at.y);
        let stops = [
            (
                0.0,
                color.mix(
                    &Srgba::WHITE,
                    color.red.max(color.green).max(color.blue).powi(3) * 0.6,
                ),
            ),
            (0.35, color),
            (1.0, color.mix(&Srgba::BLACK, 0.6)),
        ];
        let stops = stops
            .map(|(at, color)| tiny_skia::GradientStop::new(at, skia_color(color)))
            .to_vec();
        let shine = point(centre - radius * 0.4);
        if let Some(shader) = tiny_skia::RadialGradient::new(
            shine,
            0.0,
            shine,
            radius * 1.6,
            stops,
            default(),
            default(),
        ) {
            self.fill_path(
                PathBuilder::from_circle(centre.x, centre.y, radius),
                &Paint {
                    shader,
                    ..default()
                },
            );
        }
    }

    /// Shares a boid's ink between the four pixels around it.
    fn speck(&mut self, at: Vec2, color: Srgba, ink: f32) {
        let (size, corner) = (
            Vec2::new(self.0.width() as f32, self.0.height() as f32),
            (at - 0.5).floor(),
        );
        for pixel in [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|step| corner + step) {
            if pixel.cmpge(Vec2::ZERO).all() && pixel.cmplt(size).all() {
                let cover =
                    ((1.0 - (pixel + 0.5 - at).abs()).element_product() * ink * color.alpha)
                        .min(1.0);
                let start = (pixel.y as usize * size.x as usize + pixel.x as usize) * 4;
                for (old, new) in self.0.data_mut()[start..start + 3]
                    .iter_mut()
                    .zip(color.to_f32_array())
                {
                    // Squares stand in for linear light, in which the window blends.
                    *old = (f32::from(*old)
                        .powi(2)
                        .lerp((new * 255.0).powi(2), cover)
                        .sqrt()
                        + 0.5) as u8;
                }
            }
        }
    }
}
