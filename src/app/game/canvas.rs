//! What the game's drawing shares: colours, and painting at places in the world.

use std::f32::consts::TAU;

use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::{
    EguiContexts,
    egui::{self, Align2, Color32, FontId, Pos2, Stroke},
};

pub const GOLD: Color32 = Color32::from_rgb(255, 204, 92);
pub const CREAM: Color32 = Color32::from_rgb(250, 240, 222);
pub const FAINT: Color32 = Color32::from_rgb(190, 184, 204);
pub const DANGER: Color32 = Color32::from_rgb(255, 112, 67);
pub const SHADE: Color32 = Color32::from_rgba_premultiplied(14, 12, 30, 246);

/// The game's screens are shrunk to fit a window smaller than this.
const SMALLEST_LAYOUT: Vec2 = Vec2::new(800.0, 580.0);

pub fn zoom_for(window: &Window) -> f32 {
    (window.size() / SMALLEST_LAYOUT)
        .min_element()
        .clamp(0.3, 1.0)
}

pub(super) fn fit_small_window(
    mut contexts: EguiContexts,
    window: Single<&Window>,
    game: Option<Res<super::Game>>,
) -> Result {
    contexts.ctx_mut()?.set_zoom_factor(if game.is_some() {
        zoom_for(&window)
    } else {
        1.0
    });
    Ok(())
}

pub fn color_of(color: Color) -> Color32 {
    let [red, green, blue] = color.to_srgba().to_u8_array_no_alpha();
    Color32::from_rgb(red, green, blue)
}

#[derive(SystemParam)]
pub struct Easel<'w, 's> {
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
    camera: (&'a Camera, &'a GlobalTransform),
}

impl Easel<'_, '_> {
    pub fn canvas(&mut self) -> Result<Canvas<'_>> {
        let context = self.contexts.ctx_mut()?.clone();
        let (painter, screen) = (
            context.layer_painter(egui::LayerId::background()),
            context.viewport_rect(),
        );
        Ok(Canvas {
            zoom: context.zoom_factor(),
            context,
            painter,
            screen,
            seconds: self.time.elapsed_secs(),
            delta: self.time.delta_secs().min(0.1),
            camera: *self.camera,
        })
    }
}

impl Canvas<'_> {
    /// Where a point of the world is on screen, and how many pixels a unit is there.
    pub fn place(&self, point: Vec3) -> (Pos2, f32) {
        let (camera, transform) = self.camera;
        let [at, beside] = [point, point + transform.right() * 10.0].map(|point| {
            camera
                .world_to_viewport(transform, point)
                .unwrap_or(Vec2::splat(-1e4))
                / self.zoom
        });
        (egui::pos2(at.x, at.y), at.distance(beside) / 10.0)
    }

    /// Light that fades out from a point, and adds to what is behind it.
    pub fn glow(&self, centre: Pos2, radius: f32, color: Color32, strength: f32) {
        const RINGS: u32 = 6;
        const SPOKES: u32 = 32;
        let mut mesh = egui::Mesh::default();
        for (ring, spoke) in
            (0..=RINGS).flat_map(|ring| (0..SPOKES).map(move |spoke| (ring, spoke)))
        {
            let (out, here, next) = (
                ring as f32 / RINGS as f32,
                ring * SPOKES + spoke,
                ring * SPOKES + (spoke + 1) % SPOKES,
            );
            let shade = color
                .gamma_multiply((strength * (1.0 - out).powf(1.6)).clamp(0.0, 1.0))
                .additive();
            mesh.colored_vertex(
                centre + egui::Vec2::angled(spoke as f32 / SPOKES as f32 * TAU) * radius * out,
                shade,
            );
            if ring > 0 {
                mesh.add_triangle(here, next, here - SPOKES);
                mesh.add_triangle(next, next - SPOKES, here - SPOKES);
            }
        }
        self.painter.add(mesh);
    }

    /// A share of a circle, clockwise from the top.
    pub fn arc(&self, centre: Pos2, radius: f32, share: f32, stroke: Stroke) {
        let points = (0..=48).map(|at| {
            centre
                + egui::Vec2::angled((at as f32 / 48.0 * share.clamp(0.0, 1.0) - 0.25) * TAU)
                    * radius
        });
        self.painter.line(points.collect(), stroke);
    }

    pub fn star(&self, centre: Pos2, radius: f32, is_won: bool) {
        let point = |at: usize| {
            centre
                + egui::Vec2::angled((at as f32 / 10.0 - 0.25) * TAU)
                    * radius
                    * if at.is_multiple_of(2) { 1.0 } else { 0.47 }
        };
        if is_won {
            let mut mesh = egui::Mesh::default();
            (0..10)
                .map(point)
                .chain([centre])
                .for_each(|corner| mesh.colored_vertex(corner, GOLD));
            (0..10).for_each(|at| mesh.add_triangle(10, at, (at + 1) % 10));
            self.painter.add(mesh);
        }
        self.painter.add(egui::Shape::closed_line(
            (0..10).map(point).collect(),
            Stroke::new(
                1.3,
                if is_won {
                    GOLD
                } else {
                    FAINT.gamma_multiply(0.6)
                },
            ),
        ));
    }

    pub fn text(
        &self,
        at: Pos2,
        anchor: Align2,
        text: impl ToString,
        size: f32,
        color: Color32,
    ) -> egui::Rect {
        self.painter
            .text(at, anchor, text, FontId::proportional(size), color)
    }

    /// Centred text on a dark plate, wrapped to the window.
    pub fn caption(&self, bottom: Pos2, text: &str, size: f32, color: Color32) -> egui::Rect {
        let mut job = egui::text::LayoutJob::simple(
            text.into(),
            FontId::proportional(size),
            color,
            (self.screen.width() - 80.0).clamp(100.0, 980.0),
        );
        job.halign = egui::Align::Center;
        let lines = self.painter.layout_job(job);
        let plate =
            Align2::CENTER_BOTTOM.anchor_size(bottom, lines.size() + egui::vec2(32.0, 16.0));
        self.painter.rect_filled(plate, 10.0, SHADE);
        self.painter
            .galley(plate.center_top() + egui::vec2(0.0, 8.0), lines, color);
        plate
    }
}

/// `83` seconds as `1:23`.
pub fn clock_time(seconds: u32) -> String {
    format!("{}:{:02}", seconds / 60, seconds % 60)
}

/// Evenly spread from 0 to 1 as `number` counts up, differently for each `lane`.
pub fn scattered(number: u32, lane: usize) -> f32 {
    (f64::from(number) * [0.618_033_989, 0.754_877_666, 0.569_840_291, 0.414_213_562][lane]).fract()
        as f32
}
