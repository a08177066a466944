//! What a 2D flock meets of a solid: the outline of what is flat, the cut through what is not, and
//! any lines.

use bevy::{math::Affine3A, platform::collections::HashMap, prelude::*};

use super::{source::Part, triangle::Triangle};
use crate::spatial::Extent;

/// The inside is on its left.
type Segment = [Vec2; 2];

/// Walls that stand on the plane z = 0, a triangle each.
pub(super) fn walls(parts: &[Part], place: Affine3A) -> Vec<Triangle> {
    let corners = parts
        .iter()
        .flat_map(|part| part.triangles(place))
        .flatten();
    let size = Extent::around(corners).size();
    let is_all_flat = size.z <= size.max_element() * 1e-5;
    let mut outline = Outline::default();
    let mut segments = Vec::new();
    for part in parts {
        segments.extend(part.lines(place).map(|line| line.map(Vec3::truncate)));
        for triangle in part.triangles(place) {
            if part.is_2d || is_all_flat || triangle.iter().all(|corner| corner.z == 0.0) {
                outline.add(triangle.map(Vec3::truncate));
            } else {
                segments.extend(cut(triangle));
            }
        }
    }
    let segments = segments.into_iter().chain(outline.segments());
    segments.map(wall).collect()
}

fn wall([start, end]: Segment) -> Triangle {
    let top = start.midpoint(end).extend(start.distance(end) / 2.0);
    [start.extend(0.0), end.extend(0.0), top]
}

/// Where a triangle meets the plane z = 0.
fn cut(triangle: Triangle) -> Option<Segment> {
    let [a, b, c] = triangle;
    let mut ends = [(a, b), (b, c), (c, a)]
        .into_iter()
        .filter_map(|(from, to)| {
            // From the lower end, so that both triangles of an edge find the same point.
            let (low, high) = if from.z < to.z {
                (from, to)
            } else {
                (to, from)
            };
            if from.z == 0.0 {
                Some(from.truncate())
            } else if low.z < 0.0 && high.z > 0.0 {
                Some(low.lerp(high, low.z / (low.z - high.z)).truncate())
            } else {
                None
            }
        });
    let [start, end] = [ends.next()?, ends.next()?];
    let outward = (b - a).cross(c - a).truncate();
    Some(if outward.perp_dot(end - start) > 0.0 {
        [start, end]
    } else {
        [end, start]
    })
}

/// The edges of flat triangles. Where two meet, as tiles do, their edges cancel.
#[derive(Default)]
struct Outline(HashMap<[[u32; 2]; 2], i32>);

impl Outline {
    fn add(&mut self, [a, b, c]: [Vec2; 3]) {
        let turn = (b - a).perp_dot(c - a);
        let way = i32::from(turn > 0.0) - i32::from(turn < 0.0);
        for edge in [[a, b], [b, c], [c, a]] {
            // Adding zero makes the two zeros alike.
            let [from, to] = edge.map(|end| (end + 0.0).to_array().map(f32::to_bits));
            let (edge, way) = if from < to {
                ([from, to], way)
            } else {
                ([to, from], -way)
            };
            *self.0.entry(edge).or_default() += way;
        }
    }

    fn segments(self) -> impl Iterator<Item = Segment> {
        let mut edges: Vec<_> = self.0.into_iter().filter(|(_, way)| *way != 0).collect();
        edges.sort_unstable();
        edges.into_iter().map(|([from, to], way)| {
            let ends = if way > 0 { [from, to] } else { [to, from] };
            ends.map(|end| end.map(f32::from_bits).into())
        })
    }
}
