//! Paints a boid and its trail.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Flock, ModelOutline, Silhouette};

use super::{
    camera::{PictureCamera, Projected},
    canvas::Canvas,
};

/// A boid shorter than this many pixels is painted as a speck.
const SPECK_PIXELS: f32 = 3.0;

/// As a share of the length.
const BODY_WIDTH: f32 = 0.2;

/// How many times wider than its boid a glow is.
const HALO: f32 = 10.0;

const TRAIL_SEGMENTS: usize = 5;

/// A boid that is in front of the camera.
pub struct SeenBoid<'a> {
    pub flock: &'a Flock,
    pub outline: &'a [Vec2],
    pub model: Option<&'a ModelOutline>,
    pub state: &'a BoidState,
    pub place: Projected,
}

impl SeenBoid<'_> {
    pub fn paint(&self, canvas: &mut Canvas, camera: &PictureCamera) {
        let look = &self.flock.look;
        let color = match self.model {
            Some(model) => faded(model.color(self.state), self.flock, self.state, camera),
            None => shaded_color(self.flock, self.state, camera),
        };
        let pixels = self.length_in_pixels();
        if look.shape == Silhouette::Glow && self.model.is_none() {
            canvas.halo(self.place.at, pixels * HALO / 2.0, color);
            canvas.speck(self.place.at, color, (pixels * pixels).clamp(1.0, 4.0));
            return;
        }
        if pixels < SPECK_PIXELS {
            let area = if self.flock.has_bank() {
                self.area_shown(camera) * (pixels * pixels).max(0.5)
            } else {
                (0.24 * pixels * pixels).clamp(0.3, 2.0)
            };
            canvas.speck(self.place.at, color, area);
            return;
        }
        if look.trail > 0.0 {
            self.paint_trail(canvas, camera, color);
        }
        if let Some(model) = self.model {
            let triangles = model.triangles(self.state, camera.framing.rotation(), pixels);
            let place = |corner: Vec2| self.place.at + corner * Vec2::new(1.0, -1.0);
            canvas.fill_triangles(triangles.into_iter().map(|it| it.map(place)), color);
        } else if look.shape == Silhouette::Ball {
            canvas.ball(self.place.at, pixels / 2.0, color);
        } else if self.is_banking_shape() && pixels < 2.0 * SPECK_PIXELS {
            self.stipple_banked(canvas, camera, color);
        } else if self.is_banking_shape() {
            self.paint_banked(canvas, camera, color);
        } else {
            self.paint_outline(canvas, camera, color);
        }
    }

    fn length_in_pixels(&self) -> f32 {
        self.flock.look.size * self.place.scale
    }

    /// Whether it is a flat shape that rolls with its bank.
    fn is_banking_shape(&self) -> bool {
        let is_round = matches!(self.flock.look.shape, Silhouette::Dot | Silhouette::Ball);
        self.flock.has_bank() && !is_round && !self.state.is_resting()
    }

    /// Its forward, and the way that its outline spreads from that, in the picture.
    fn axes(&self, camera: &PictureCamera) -> Mat2 {
        let forward = self.state.velocity.normalize_or(Vec3::X);
        let level = Vec3::Y.cross(forward).normalize_or(Vec3::Z);
        let left = Quat::from_axis_angle(forward, -self.state.bank) * level;
        let is_upright = self.flock.look.shape == Silhouette::Fish;
        let across = if is_upright {
            forward.cross(left)
        } else {
            left
        };
        Mat2::from_cols(camera.flatten(forward), camera.flatten(across))
    }

    /// For a length of one.
    fn area_shown(&self, camera: &PictureCamera) -> f32 {
        let next_corners = self.outline.iter().cycle().skip(1);
        let triangles = self.outline.iter().zip(next_corners);
        let flat: f32 = triangles.map(|(a, b)| a.perp_dot(*b) / 2.0).sum();
        if !self.is_banking_shape() {
            return flat.abs();
        }
        (flat * self.axes(camera).determinant()).hypot(BODY_WIDTH / 2.0)
    }

    /// Filling a shape this small would give it more ink than a speck, and show as a seam.
    fn stipple_banked(&self, canvas: &mut Canvas, camera: &PictureCamera, color: Srgba) {
        let pixels = self.length_in_pixels();
        let axes = self.axes(camera) * pixels;
        let area = self.area_shown(camera) * pixels * pixels / self.outline.len() as f32;
        for corner in self.outline {
            canvas.speck(self.place.at + axes * (*corner * 0.75), color, area);
        }
    }

    /// Its outline as it lies in space, and a body that shows when that is edge on.
    fn paint_banked(&self, canvas: &mut Canvas, camera: &PictureCamera, color: Srgba) {
        let pixels = self.length_in_pixels();
        let axes = self.axes(camera) * pixels;
        let at = self.place.at;
        canvas.fill(self.outline.iter().map(|corner| at + axes * *corner), color);
        let way = axes.x_axis.normalize_or(Vec2::X);
        let along = way * axes.x_axis.length().max(pixels * BODY_WIDTH) / 2.0;
        let across = way.perp() * pixels * BODY_WIDTH / 2.0;
        let body = [at + along, at + across, at - along, at - across];
        canvas.fill(body.into_iter(), color);
    }

    fn paint_outline(&self, canvas: &mut Canvas, camera: &PictureCamera, color: Srgba) {
        let heading = camera.flatten(self.state.velocity.normalize_or(Vec3::X));
        let forward = heading.normalize_or(Vec2::X);
        let foreshortening = match self.flock.look.shape {
            Silhouette::Dot => Vec2::ONE,
            // Its wings are folded.
            Silhouette::Bird if self.state.is_resting() => {
                Vec2::new(heading.length().max(0.6), 0.3)
            }
            _ => Vec2::new(heading.length().max(0.45), 1.0),
        };
        let pixels = self.length_in_pixels();
        let place =
            |corner: &Vec2| self.place.at + forward.rotate(*corner * foreshortening) * pixels;
        canvas.fill(self.outline.iter().map(place), color);
    }

    fn paint_trail(&self, canvas: &mut Canvas, camera: &PictureCamera, color: Srgba) {
        for segment in 0..TRAIL_SEGMENTS {
            let age_at = |part: f32| (segment as f32 + part) / TRAIL_SEGMENTS as f32;
            let ends = [0.0, 1.0].map(|end| self.trail_point(camera, age_at(end)));
            let age = age_at(0.5);
            let faded = color.with_alpha(color.alpha * 0.65 * (1.0 - age).powf(1.2));
            let width = self.length_in_pixels() * 0.26 * (1.0 - 0.6 * age);
            canvas.line(&ends, faded, width);
        }
    }

    /// A trail is an arc, worked out from velocity and turn. `age` goes from 0 to 1 along it.
    fn trail_point(&self, camera: &PictureCamera, age: f32) -> Vec2 {
        let trail = self.flock.look.trail;
        let (steps, dt) = if self.flock.seconds {
            (trail * 60.0, 1.0 / 60.0)
        } else {
            (trail, self.flock.dt)
        };
        let up = if self.flock.is_3d() { Vec3::Y } else { Vec3::Z };
        let bend = (self.state.turn * steps).clamp(-1.2, 1.2);
        let turn = Quat::from_axis_angle(up, -bend * age / 2.0);
        let velocity = camera.flatten(turn * self.state.velocity);
        self.place.at - velocity * age * steps * dt * self.place.scale
    }
}

/// A boid's colour, faded by how deep in the world it is.
pub fn shaded_color(flock: &Flock, boid: &BoidState, camera: &PictureCamera) -> Srgba {
    faded(flock.color_of(boid), flock, boid, camera)
}

fn faded(color: Srgba, flock: &Flock, boid: &BoidState, camera: &PictureCamera) -> Srgba {
    let look = &flock.look;
    let shade = if flock.is_3d() {
        look.depth_shade * camera.depth_share(boid.position, flock.world.size)
    } else {
        0.0
    };
    color
        .mix(&look.depth_color.to_srgba(), shade)
        .with_alpha(color.alpha)
}
