//! Names on plates, with arrows to what they name. None covers another.

use bevy::prelude::Vec3;
use bevy_egui::egui::{self, Align2, Color32, FontId, Pos2, Rect, Stroke, Vec2, vec2};

use crate::app::game::canvas::{Canvas, SHADE};

const ARROW: f32 = 22.0;

/// What is kept free along the bottom, for the prompt.
const PROMPT_ROOM: f32 = 46.0;

const BADGE_RADIUS: f32 = 10.5;

#[derive(Clone, Copy)]
pub struct Label<'a> {
    pub name: &'a str,
    pub color: Color32,
    /// The colour of a bird to show before the name.
    pub badge: Option<Color32>,
}

impl<'a> Label<'a> {
    pub fn plain(name: &'a str, color: Color32) -> Self {
        Self {
            name,
            color,
            badge: None,
        }
    }
}

pub struct Labels<'a> {
    canvas: &'a Canvas<'a>,
    /// Between the gauges and the prompt.
    field: Rect,
    plates: Vec<Rect>,
}

impl<'a> Labels<'a> {
    pub fn new(canvas: &'a Canvas<'a>, top: f32) -> Self {
        let screen = canvas.screen;
        let prompt = if canvas.is_upright() { 2.0 } else { 1.0 } * PROMPT_ROOM;
        Self {
            canvas,
            field: screen.with_min_y(top).with_max_y(screen.bottom() - prompt),
            plates: Vec::new(),
        }
    }

    pub fn has_in_sight(&self, point: Vec3) -> bool {
        self.canvas.screen.contains(self.canvas.project(point))
    }

    pub fn point_from_above(&mut self, point: Vec3, label: Label) {
        let tip = self.canvas.project(point);
        let plate = self.plate(self.field, tip - vec2(0.0, ARROW + 14.0), label);
        let x = tip.x.max(plate.left()).min(plate.right());
        self.arrow(egui::pos2(x, plate.bottom()), Vec2::DOWN, label.color);
    }

    /// For what has a ring of its own, and so needs no arrow.
    pub fn put_beside(&mut self, point: Vec3, label: Label) {
        let [right, left] = [56.0, -56.0].map(|x| self.canvas.project(point) + vec2(x, 0.0));
        // Two plates that stand close are read as one name.
        let is_crowded = self.plates.iter().any(|it| it.expand(50.0).contains(right));
        let centre = if is_crowded { left } else { right };
        self.plate(self.field, centre, label);
    }

    pub fn point_from_edge(&mut self, point: Vec3, label: Label) {
        let inside = self.field.shrink(ARROW + 3.0);
        let bearing = self.canvas.bearing(point);
        let to_rim = |rect: Rect| {
            let shares = rect.size() / 2.0 / bearing.abs().max(Vec2::splat(1e-4));
            rect.center() + bearing * shares.min_elem()
        };
        let plate = self.plate(inside, to_rim(inside), label);
        self.arrow(to_rim(plate), bearing, label.color);
    }

    /// As near to this centre as keeps it inside the bounds, and off the others.
    fn plate(&mut self, bounds: Rect, centre: Pos2, label: Label) -> Rect {
        let Label { name, color, badge } = label;
        let painter = &self.canvas.painter;
        let text = painter.layout_no_wrap(name.into(), FontId::proportional(15.0), color);
        let indent = badge.map_or(0.0, |_| BADGE_RADIUS * 2.0);
        let size = text.size() + vec2(18.0 + indent, 7.0);
        let room = bounds.shrink2(size / 2.0);
        let at = |rows: f32| {
            let centre = centre + vec2(0.0, rows * (size.y + 8.0));
            Rect::from_center_size(centre.min(room.max).max(room.min), size)
        };
        let is_free = |plate: &Rect| {
            !self
                .plates
                .iter()
                .any(|it| it.expand(3.0).intersects(*plate))
        };
        let mut places = [0.0, -1.0, 1.0, -2.0, 2.0].into_iter().map(at);
        let plate = places.find(is_free).unwrap_or(at(0.0));
        painter.rect_filled(plate, 8.0, SHADE);
        let corner = Align2::CENTER_CENTER
            .anchor_size(plate.center() + vec2(indent / 2.0, 0.0), text.size())
            .min;
        painter.galley(corner, text, color);
        if let Some(bird) = badge {
            let centre = plate.left_center() + vec2(BADGE_RADIUS + 3.0, 0.0);
            self.canvas.badge(centre, BADGE_RADIUS, bird);
        }
        self.plates.push(plate);
        plate
    }

    /// Dark under bright, so that it shows on any sky.
    fn arrow(&self, tail: Pos2, direction: Vec2, color: Color32) {
        let tip = tail + direction * (ARROW - 2.0);
        let barb = |side: f32| tip - direction * 8.0 + direction.rot90() * 6.0 * side;
        for stroke in [Stroke::new(5.5, SHADE), Stroke::new(2.2, color)] {
            self.canvas.painter.line_segment([tail, tip], stroke);
            self.canvas
                .painter
                .line(vec![barb(-1.0), tip, barb(1.0)], stroke);
        }
    }
}
