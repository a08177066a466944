//! What the game's drawing shares: colours, and painting at places in the world.

mod fit;
mod shapes;

use std::f32::consts::TAU;

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Color32, Pos2, Stroke},
};

pub use self::fit::{HUD_HEIGHT, is_on_field, zoom_for};
use super::{device::Device, settings::Settings};
use crate::app::shared::mode::Mode;

pub const GOLD: Color32 = Color32::from_rgb(255, 204, 92);
pub const CREAM: Color32 = Color32::from_rgb(250, 240, 222);
pub const FAINT: Color32 = Color32::from_rgb(190, 184, 204);
pub const DANGER: Color32 = Color32::from_rgb(255, 112, 67);
pub const SHADE: Color32 = Color32::from_rgba_premultiplied(20, 15, 34, 250);

/// What is drawn, from back to front.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Layer {
    Scenery,
    Effects,
    Hud,
    Menu,
}

pub fn plugin(app: &mut App) {
    let layers = (Layer::Scenery, Layer::Effects, Layer::Hud, Layer::Menu);
    app.configure_sets(
        EguiPrimaryContextPass,
        layers.chain().run_if(in_state(Mode::Game)),
    )
    .add_systems(
        EguiPrimaryContextPass,
        fit::fit_window.before(Layer::Scenery),
    );
}

pub fn color_of(color: Color) -> Color32 {
    let [red, green, blue] = color.to_srgba().to_u8_array_no_alpha();
    Color32::from_rgb(red, green, blue)
}

/// Gives a system the frame's [`Canvas`].
#[derive(SystemParam)]
pub struct CanvasSource<'w, 's> {
    contexts: EguiContexts<'w, 's>,
    camera: Single<'w, 's, (&'static Camera, &'static GlobalTransform)>,
    time: Res<'w, Time<Real>>,
    device: Res<'w, Device>,
    settings: Res<'w, Settings>,
}

pub struct Canvas<'a> {
    pub context: egui::Context,
    pub painter: egui::Painter,
    pub screen: egui::Rect,
    /// It stands still if the player has asked for less motion.
    pub seconds: f32,
    pub settings: &'a Settings,
    pub device: Device,
    pub delta: f32,
    pub zoom: f32,
    camera: &'a Camera,
    camera_transform: &'a GlobalTransform,
}

impl CanvasSource<'_, '_> {
    pub fn canvas(&mut self) -> Result<Canvas<'_>> {
        let context = self.contexts.ctx_mut()?.clone();
        let (camera, camera_transform) = *self.camera;
        let is_calm = self.settings.reduced_motion;
        Ok(Canvas {
            painter: context.layer_painter(egui::LayerId::background()),
            screen: context.viewport_rect(),
            zoom: context.zoom_factor(),
            context,
            seconds: if is_calm {
                0.0
            } else {
                self.time.elapsed_secs()
            },
            settings: &self.settings,
            device: *self.device,
            delta: self.time.delta_secs().min(0.1),
            camera,
            camera_transform,
        })
    }
}

impl Canvas<'_> {
    pub fn is_upright(&self) -> bool {
        self.screen.width() < self.screen.height()
    }

    /// Which way on screen a point of the world lies from the middle, even one behind the camera.
    pub fn bearing(&self, point: Vec3) -> egui::Vec2 {
        let seen = self
            .camera_transform
            .affine()
            .inverse()
            .transform_point3(point);
        let down = if seen.z > 0.0 { seen.z } else { 0.0 };
        egui::vec2(seen.x, down - seen.y).normalized()
    }

    /// A line through points of the world. It is left out if any is behind the camera.
    pub fn line(&self, points: impl IntoIterator<Item = Vec3>, stroke: Stroke) {
        let pixels: Option<Vec<_>> = points.into_iter().map(|it| self.try_project(it)).collect();
        self.painter.line(pixels.unwrap_or_default(), stroke);
    }

    /// A circle in the world: level in a valley, and else facing the camera.
    pub fn ring(&self, centre: Vec3, radius: f32, is_level: bool, stroke: Stroke) {
        let turn = if is_level {
            Quat::from_rotation_x(TAU / 4.0)
        } else {
            self.camera_transform.rotation()
        };
        let point = |index: u32| {
            let out = Vec2::from_angle(index as f32 / 64.0 * TAU) * radius;
            centre + turn * out.extend(0.0)
        };
        self.line((0..=64).map(point), stroke);
    }

    /// Where a point of the world is on screen.
    pub fn project(&self, point: Vec3) -> Pos2 {
        const OFF_SCREEN: Pos2 = egui::pos2(-1e4, -1e4);
        self.try_project(point).unwrap_or(OFF_SCREEN)
    }

    fn try_project(&self, point: Vec3) -> Option<Pos2> {
        let pixel = self.camera.world_to_viewport(self.camera_transform, point);
        pixel
            .ok()
            .map(|pixel| egui::pos2(pixel.x, pixel.y) / self.zoom)
    }

    /// How many pixels a unit is at a point of the world.
    pub fn scale_at(&self, point: Vec3) -> f32 {
        let beside = point + self.camera_transform.right() * 10.0;
        self.project(point).distance(self.project(beside)) / 10.0
    }
}

/// The direction on screen that is this share of a turn clockwise from the right.
pub fn turned(share: f32) -> egui::Vec2 {
    egui::Vec2::angled(share * TAU)
}

/// `83` seconds as `1:23`.
pub fn clock_time(seconds: u32) -> String {
    format!("{}:{:02}", seconds / 60, seconds % 60)
}

/// Evenly spread from 0 to 1 as `index` counts up, differently for each of four dimensions.
pub fn quasi_random(index: u32, dimension: usize) -> f32 {
    const STRIDES: [f64; 4] = [0.618_033_989, 0.754_877_666, 0.569_840_291, 0.414_213_562];
    (f64::from(index) * STRIDES[dimension]).fract() as f32
}
