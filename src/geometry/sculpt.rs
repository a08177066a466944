//! The forms that the built-in animals are made of.

use std::f32::consts::TAU;

use bevy::prelude::*;

use super::body::{Body, Kind, Vertex};

/// An ellipse across a trunk: its x and z, and half its width and height.
pub(super) type Rib = [f32; 4];

/// A closed skin over ribs, from nose to tail. `shade` is given a rib's x, and a height on it from
/// -1 to 1.
pub(super) fn trunk(ribs: &[Rib], sides: u32, shade: impl Fn(f32, f32) -> f32) -> Body {
    let ring = |&[x, z, width, height]: &Rib| {
        let corner = |side: u32| {
            let (across, up) = ((side % sides) as f32 / sides as f32 * TAU).sin_cos();
            let position = Vec3::new(x, -across * width, z + up * height);
            Vertex::new(Kind::Body, position).shaded(shade(x, up))
        };
        (0..=sides).map(corner).collect()
    };
    Body::from_rows(&Vec::from_iter(ribs.iter().map(ring))).with_smooth_normals()
}

pub(super) fn ball(radius: f32, sides: u32, shade: f32) -> Body {
    let rib = |at: u32| {
        let (across, along) = (at as f32 / sides as f32 * TAU).sin_cos();
        let across = across.max(0.0) * radius;
        [along * radius, 0.0, across, across]
    };
    trunk(&Vec::from_iter((0..=sides / 2).map(rib)), sides, |_, _| {
        shade
    })
}

/// A sheet of feathers, or of the rays of a fin.
pub(super) struct Fan<'a> {
    /// Where each edge between two feathers starts and ends.
    pub edges: &'a [[[f32; 3]; 2]],
    /// How far it bulges, for each unit of a feather's length.
    pub camber: Vec3,
    /// How far a feather's tip stands out, as a share of its length.
    pub scallop: f32,
    /// At the root, the middle and the tip.
    pub shades: [f32; 3],
}

impl Fan<'_> {
    pub fn body(&self) -> Body {
        let mut body = Body::default();
        for (number, edges) in self.edges.windows(2).enumerate() {
            let stripe = if number % 2 == 0 { 1.0 } else { 0.8 };
            let [root, middle, tip] = self.shades;
            let vertex = |edge: &[[f32; 3]; 2], along: f32, shade: f32| {
                let [start, end] = edge.map(Vec3::from);
                let bulge = along.sqrt() * (1.0 - along) * start.distance(end);
                let position = start.lerp(end, along) + self.camber * bulge;
                Vertex::new(Kind::Body, position).shaded(shade)
            };
            let end = 1.0 - self.scallop;
            let rows = [
                (0.0, root),
                (0.3, root),
                (0.5, middle * stripe),
                (end, tip * stripe),
            ];
            let row = |(along, shade)| edges.iter().map(|it| vertex(it, along, shade)).collect();
            let mut feather = Body::from_rows(&rows.map(row));
            let [left, right] = [0, 1].map(|side| vertex(&edges[side], 1.0, 0.0).position);
            let point = Vertex::new(Kind::Body, left.lerp(right, 0.6)).shaded(tip * stripe);
            let last = feather.vertices.len() as u32;
            feather.vertices.push(point);
            feather.parts[0].triangles.push([last - 2, last, last - 1]);
            body.add(&feather);
        }
        body.with_smooth_normals()
    }
}

/// An animal from close by.
pub(super) struct Animal {
    pub closed: Body,
    /// Wings and fins, which have no thickness.
    pub sheets: Body,
}

/// A pair of dark eyes, given the left one.
pub(super) fn eyes(place: Vec3, radius: f32) -> Body {
    let eye = ball(radius, 6, 0.02).transformed(&Mat4::from_translation(place));
    eye.with_other_side()
}
