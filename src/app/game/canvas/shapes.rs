//! The shapes and text that the game paints on screen.

use std::sync::Arc;

use bevy::prelude::Vec2;
use bevy_egui::egui::{
    self, Align2, Color32, FontId, Galley, Pos2, Stroke, TextFormat, text::LayoutJob,
};
use bevy_murmur::Silhouette;

use super::{CREAM, Canvas, FAINT, GOLD, SHADE, turned};

impl Canvas<'_> {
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
            self.fan(centre, (0..CORNERS).map(corner), GOLD);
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
        self.fan(place(Vec2::X * 0.15), outline.into_iter().map(place), color);
    }

    /// Fills an outline whose corners are all in sight of the hub.
    fn fan(&self, hub: Pos2, corners: impl ExactSizeIterator<Item = Pos2>, color: Color32) {
        let count = corners.len() as u32;
        let mut mesh = egui::Mesh::default();
        for (index, corner) in (0..).zip(corners) {
            mesh.colored_vertex(corner, color);
            mesh.add_triangle(count, index, (index + 1) % count);
        }
        mesh.colored_vertex(hub, color);
        self.painter.add(mesh);
    }
}
