//! Polygons, lines, balls and specks, at places in pixels.

use bevy::prelude::*;
use tiny_skia::{
    FillRule, GradientStop, Paint, Path, PathBuilder, Pixmap, Point, RadialGradient, Stroke,
};

pub struct Canvas {
    pub pixmap: Pixmap,
}

impl Canvas {
    pub fn fill(&mut self, corners: impl Iterator<Item = Vec2>, color: Srgba) {
        self.fill_path(path_through(corners), &solid(color));
    }

    /// As one shape, with no seams.
    pub fn fill_triangles(&mut self, triangles: impl Iterator<Item = [Vec2; 3]>, color: Srgba) {
        let mut path = PathBuilder::new();
        for [a, b, c] in triangles {
            // Wound alike, they add up where they overlap.
            let [b, c] = if (b - a).perp_dot(c - a) > 0.0 {
                [b, c]
            } else {
                [c, b]
            };
            path.move_to(a.x, a.y);
            path.line_to(b.x, b.y);
            path.line_to(c.x, c.y);
            path.close();
        }
        self.fill_path(path.finish(), &solid(color));
    }

    /// A line under a pixel wide is painted fainter instead.
    pub fn line(&mut self, points: &[Vec2], color: Srgba, width: f32) {
        let stroke = Stroke {
            width: width.max(1.0),
            ..default()
        };
        let outline =
            path_through(points.iter().copied()).and_then(|path| path.stroke(&stroke, 1.0));
        let color = color.with_alpha(color.alpha * width.min(1.0));
        self.fill_path(outline, &solid(color));
    }

    /// A disc that is shaded as if lit from the top left.
    pub fn ball(&mut self, centre: Vec2, radius: f32, color: Srgba) {
        let brightness = color.red.max(color.green).max(color.blue);
        let highlight = color.mix(&Srgba::WHITE, brightness.powi(3) * 0.6);
        let shadow = color.mix(&Srgba::BLACK, 0.6);
        let stops = vec![
            GradientStop::new(0.0, skia_color(highlight)),
            GradientStop::new(0.35, skia_color(color)),
            GradientStop::new(1.0, skia_color(shadow)),
        ];
        let shine = centre - radius * 0.4;
        let shine = Point::from_xy(shine.x, shine.y);
        let gradient =
            RadialGradient::new(shine, 0.0, shine, radius * 1.6, stops, default(), default());
        self.disc(centre, radius, gradient);
    }

    /// A disc that fades from its centre.
    pub fn halo(&mut self, centre: Vec2, radius: f32, color: Srgba) {
        let stop = |(at, alpha): (f32, f32)| {
            GradientStop::new(at, skia_color(color.with_alpha(color.alpha * alpha)))
        };
        let stops = [(0.1, 1.0), (0.2, 0.5), (0.5, 0.22), (1.0, 0.0)]
            .map(stop)
            .into();
        let middle = Point::from_xy(centre.x, centre.y);
        let gradient =
            RadialGradient::new(middle, 0.0, middle, radius, stops, default(), default());
        self.disc(centre, radius, gradient);
    }

    fn disc(&mut self, centre: Vec2, radius: f32, gradient: Option<tiny_skia::Shader>) {
        if let Some(shader) = gradient {
            let circle = PathBuilder::from_circle(centre.x, centre.y, radius);
            let paint = Paint {
                shader,
                ..default()
            };
            self.fill_path(circle, &paint);
        }
    }

    /// Shares a colour that covers `area` pixels between the four pixels around a point.
    pub fn speck(&mut self, at: Vec2, color: Srgba, area: f32) {
        let size = Vec2::new(self.pixmap.width() as f32, self.pixmap.height() as f32);
        let corner = (at - 0.5).floor();
        for offset in [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE] {
            let pixel = corner + offset;
            if pixel.cmpge(Vec2::ZERO).all() && pixel.cmplt(size).all() {
                let share = (1.0 - (pixel + 0.5 - at).abs()).element_product();
                let coverage = (share * area * color.alpha).min(1.0);
                self.blend(pixel.as_uvec2(), color, coverage);
            }
        }
    }

    fn blend(&mut self, pixel: UVec2, color: Srgba, coverage: f32) {
        let start = (pixel.y * self.pixmap.width() + pixel.x) as usize * 4;
        let channels = &mut self.pixmap.data_mut()[start..start + 3];
        for (channel, wanted) in channels.iter_mut().zip(color.to_f32_array()) {
            // Squares stand in for linear light, in which the window blends.
            let old = f32::from(*channel).powi(2);
            let new = (wanted * 255.0).powi(2);
            *channel = (old.lerp(new, coverage).sqrt() + 0.5) as u8;
        }
    }

    fn fill_path(&mut self, path: Option<Path>, paint: &Paint) {
        // The rasteriser works in fixed point, and must not be given shapes far larger than any
        // picture.
        let is_in_range = |point: &Point| point.x.abs().max(point.y.abs()) < 1e6;
        if let Some(path) = path
            && path.points().iter().all(is_in_range)
        {
            self.pixmap
                .fill_path(&path, paint, FillRule::Winding, default(), None);
        }
    }
}

fn skia_color(color: Srgba) -> tiny_skia::Color {
    let [red, green, blue, alpha] = color.to_u8_array();
    tiny_skia::Color::from_rgba8(red, green, blue, alpha)
}

fn solid(color: Srgba) -> Paint<'static> {
    Paint {
        shader: tiny_skia::Shader::SolidColor(skia_color(color)),
        ..default()
    }
}

fn path_through(mut points: impl Iterator<Item = Vec2>) -> Option<Path> {
    let first = points.next()?;
    let mut path = PathBuilder::new();
    path.move_to(first.x, first.y);
    for point in points {
        path.line_to(point.x, point.y);
    }
    path.finish()
}
