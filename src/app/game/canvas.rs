//! What the game's drawing shares: colours, and painting at places in the world.

use std::{f32::consts::TAU, sync::Arc};

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Align2, Color32, FontId, Galley, Pos2, Stroke, TextFormat, text::LayoutJob},
};
use bevy_murmur::Silhouette;

use super::{device::Device, settings::Settings};
use crate::app::shared::mode::Mode;

pub const GOLD: Color32 = Color32::from_rgb(255, 204, 92);
pub const CREAM: Color32 = Color32::from_rgb(250, 240, 222);
pub const FAINT: Color32 = Color32::from_rgb(190, 184, 204);
pub const DANGER: Color32 = Color32::from_rgb(255, 112, 67);
pub const SHADE: Color32 = Color32::from_rgba_premultiplied(20, 15, 34, 250);

/// The height of the bar along the top of a round.
pub const HUD_HEIGHT: f32 = 50.0;

/// Every screen fits in this, either way up. It is shrunk for a smaller window.
const SMALLEST_LAYOUT: Vec2 = Vec2::new(720.0, 400.0);

/// The screens are at their own size in a window of this size, and grow with a larger one.
const USUAL_WINDOW: Vec2 = Vec2::new(1280.0, 720.0);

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
    .add_systems(EguiPrimaryContextPass, fit_window.before(Layer::Scenery));
}

pub fn zoom_for(window: &Window, settings: &Settings) -> f32 {
    let sides = Vec2::new(window.size().max_element(), window.size().min_element());
    let natural = (sides / USUAL_WINDOW).min_element().clamp(1.0, 3.0);
    let fitting = (sides / SMALLEST_LAYOUT).min_element();
    let wanted = natural * f32::from(settings.interface_size) / 100.0;
    wanted.min(fitting).max(0.3)
}

/// Whether a point in the window is below the bar.
pub fn is_on_field(window: &Window, settings: &Settings, point: Vec2) -> bool {
    point.y > HUD_HEIGHT * zoom_for(window, settings)
}

fn fit_window(
    mut contexts: EguiContexts,
    window: Single<&Window>,
    mode: Res<State<Mode>>,
    settings: Res<Settings>,
) -> Result {
    let zoom = match mode.get() {
        Mode::Explorer => 1.0,
        Mode::Game => zoom_for(&window, &settings),
    };
    contexts.ctx_mut()?.set_zoom_factor(zoom);
    Ok(())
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

    /// Light that fades out from a point, and adds to what is behind it.
    pub fn glow(&self, centre: Pos2, radius: f32, color: Color32, strength: f32) {
        const RINGS: u32 = 6;
        const SPOKES: u32 = 32;
        let mut mesh = egui::Mesh::default();
        for ring in 0..=RINGS {
            let out = ring as f32 / RINGS as f32;
            let brightness = (strength * (1.0 - out).powf(1.6)).clamp(0.0, 1.0);
            let shade = color.gamma_multiply(brightness).additive();
            for spoke in 0..SPOKES {
                let direction = turned(spoke as f32 / SPOKES as f32);
                mesh.colored_vertex(centre + direction * radius * out, shade);
                if ring > 0 {
                    let here = ring * SPOKES + spoke;
                    let next = ring * SPOKES + (spoke + 1) % SPOKES;
                    mesh.add_triangle(here, next, here - SPOKES);
                    mesh.add_triangle(next, next - SPOKES, here - SPOKES);
                }
            }
        }
        self.painter.add(mesh);
    }

    /// A share of a circle, clockwise from the top.
    pub fn arc(&self, centre: Pos2, radius: f32, share: f32, stroke: Stroke) {
        let share = share.clamp(0.0, 1.0);
        let point = |index: u32| centre + turned(index as f32 / 48.0 * share - 0.25) * radius;
        self.painter.line((0..=48).map(point).collect(), stroke);
    }

    pub fn star(&self, centre: Pos2, radius: f32, is_won: bool) {
        const CORNERS: u32 = 10;
        let corner = |index: u32| {
            let reach = if index.is_multiple_of(2) { 1.0 } else { 0.47 };
            centre + turned(index as f32 / CORNERS as f32 - 0.25) * radius * reach
        };
        if is_won {
            let mut fan = egui::Mesh::default();
            for index in 0..CORNERS {
                fan.colored_vertex(corner(index), GOLD);
                fan.add_triangle(CORNERS, index, (index + 1) % CORNERS);
            }
            fan.colored_vertex(centre, GOLD);
            self.painter.add(fan);
        }
        let color = if is_won { GOLD } else { FAINT };
        self.polygon((0..CORNERS).map(corner), Stroke::new(1.3, color));
    }

    /// Only its outline.
    pub fn polygon(&self, corners: impl Iterator<Item = Pos2>, stroke: Stroke) {
        self.painter
            .add(egui::Shape::closed_line(corners.collect(), stroke));
    }

    pub fn text(&self, at: Pos2, anchor: Align2, text: &str, size: f32, color: Color32) {
        self.painter
            .text(at, anchor, text, FontId::proportional(size), color);
    }

    pub fn centred_text(&self, centre: Pos2, text: &str, size: f32, color: Color32) {
        self.text(centre, Align2::CENTER_CENTER, text, size, color);
    }

    /// Centred lines of text, each with its size and colour, wrapped to a width.
    pub fn paragraph(&self, lines: &[(&str, f32, Color32)], width: f32) -> Arc<Galley> {
        let mut job = LayoutJob::default();
        job.wrap.max_width = width;
        job.halign = egui::Align::Center;
        for (index, &(text, size, color)) in lines.iter().enumerate() {
            let format = TextFormat::simple(FontId::proportional(size), color);
            let gap = if index > 0 { "\n" } else { "" };
            job.append(&format!("{gap}{text}"), 0.0, format);
        }
        self.painter.layout_job(job)
    }

    /// A paragraph on a dark plate, along the bottom of the window.
    pub fn caption(&self, lines: &[(&str, f32, Color32)]) {
        let text = self.paragraph(lines, (self.screen.width() - 44.0).clamp(100.0, 1100.0));
        let bottom = self.screen.center_bottom() - egui::vec2(0.0, 7.0);
        let plate = Align2::CENTER_BOTTOM.anchor_size(bottom, text.size() + egui::vec2(28.0, 12.0));
        self.painter.rect_filled(plate, 10.0, SHADE);
        self.painter
            .galley(plate.center_top() + egui::vec2(0.0, 6.0), text, CREAM);
    }

    /// A bird in flight, on a disc that any colour shows on.
    pub fn badge(&self, centre: Pos2, radius: f32, color: Color32) {
        self.painter
            .circle_filled(centre, radius, Color32::from_rgb(222, 150, 96));
        let outline = Silhouette::Bird.outline();
        let place = |point: Vec2| centre + egui::vec2(point.y, -point.x) * radius * 1.1;
        let corners = outline.len() as u32;
        let mut fan = egui::Mesh::default();
        for (index, corner) in (0..).zip(outline) {
            fan.colored_vertex(place(corner), color);
            fan.add_triangle(corners, index, (index + 1) % corners);
        }
        fan.colored_vertex(place(Vec2::X * 0.15), color);
        self.painter.add(fan);
    }

    /// How far the light is lit, from 0 to 1. It eases, so that tapping does not flash.
    pub fn lit(&self, is_shining: bool) -> f32 {
        self.context
            .animate_bool_with_time("light".into(), is_shining, 0.2)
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
