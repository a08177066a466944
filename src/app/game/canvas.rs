//! What the game's drawing shares: colours, and painting at places in the world.

use std::f32::consts::TAU;

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Align2, Color32, FontId, Pos2, Stroke, text::LayoutJob},
};

use crate::app::shared::mode::Mode;

pub const GOLD: Color32 = Color32::from_rgb(255, 204, 92);
pub const CREAM: Color32 = Color32::from_rgb(250, 240, 222);
pub const FAINT: Color32 = Color32::from_rgb(190, 184, 204);
pub const DANGER: Color32 = Color32::from_rgb(255, 112, 67);
pub const SHADE: Color32 = Color32::from_rgba_premultiplied(14, 12, 30, 246);

/// The height of the bar along the top of a round.
pub const HUD_HEIGHT: f32 = 56.0;

/// The game's screens are shrunk to fit a window smaller than this.
const SMALLEST_LAYOUT: Vec2 = Vec2::new(800.0, 580.0);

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
        fit_small_window.before(Layer::Scenery),
    );
}

pub fn zoom_for(window: &Window) -> f32 {
    (window.size() / SMALLEST_LAYOUT)
        .min_element()
        .clamp(0.3, 1.0)
}

fn fit_small_window(
    mut contexts: EguiContexts,
    window: Single<&Window>,
    mode: Res<State<Mode>>,
) -> Result {
    let zoom = match mode.get() {
        Mode::Explorer => 1.0,
        Mode::Game => zoom_for(&window),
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
}

pub struct Canvas<'a> {
    pub context: egui::Context,
    pub painter: egui::Painter,
    pub screen: egui::Rect,
    pub seconds: f32,
    pub delta: f32,
    pub zoom: f32,
    camera: &'a Camera,
    camera_transform: &'a GlobalTransform,
}

impl CanvasSource<'_, '_> {
    pub fn canvas(&mut self) -> Result<Canvas<'_>> {
        let context = self.contexts.ctx_mut()?.clone();
        let (camera, camera_transform) = *self.camera;
        Ok(Canvas {
            painter: context.layer_painter(egui::LayerId::background()),
            screen: context.viewport_rect(),
            zoom: context.zoom_factor(),
            context,
            seconds: self.time.elapsed_secs(),
            delta: self.time.delta_secs().min(0.1),
            camera,
            camera_transform,
        })
    }
}

impl Canvas<'_> {
    /// Where a point of the world is on screen.
    pub fn project(&self, point: Vec3) -> Pos2 {
        let pixel = self.pixel(point);
        egui::pos2(pixel.x, pixel.y)
    }

    /// How many pixels a unit is at a point of the world.
    pub fn scale_at(&self, point: Vec3) -> f32 {
        let beside = point + self.camera_transform.right() * 10.0;
        self.pixel(point).distance(self.pixel(beside)) / 10.0
    }

    fn pixel(&self, point: Vec3) -> Vec2 {
        const OFF_SCREEN: Vec2 = Vec2::splat(-1e4);
        let pixel = self.camera.world_to_viewport(self.camera_transform, point);
        pixel.unwrap_or(OFF_SCREEN) / self.zoom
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
        let color = if is_won {
            GOLD
        } else {
            FAINT.gamma_multiply(0.6)
        };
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

    /// Centred text on a dark plate, wrapped to the window. Returns the plate.
    pub fn caption(&self, bottom: Pos2, text: &str, size: f32, color: Color32) -> egui::Rect {
        let width = (self.screen.width() - 80.0).clamp(100.0, 980.0);
        let mut job = LayoutJob::simple(text.into(), FontId::proportional(size), color, width);
        job.halign = egui::Align::Center;
        let lines = self.painter.layout_job(job);
        let plate_size = lines.size() + egui::vec2(32.0, 16.0);
        let plate = Align2::CENTER_BOTTOM.anchor_size(bottom, plate_size);
        self.painter.rect_filled(plate, 10.0, SHADE);
        self.painter
            .galley(plate.center_top() + egui::vec2(0.0, 8.0), lines, color);
        plate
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
