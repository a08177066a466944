//! Draws what is otherwise unseen: the world's box, the grid or tree, and fields.

use bevy::prelude::*;
use bevy_egui::egui::Stroke;

use super::{document::Document, style, viewport::Viewport};
use crate::{
    scene::FlockScene,
    simulation::hash::SpatialHash,
    surroundings::{
        nearby::{Nearby, Surroundings},
        prop::Kind,
    },
};

/// More outlines than this are only a haze.
const MOST_CELLS: usize = 5000;

/// Which overlays are on.
#[derive(Default)]
pub(super) struct Overlays {
    pub world: bool,
    pub cells: bool,
    pub fields: bool,
}

impl Overlays {
    /// For the selected flock.
    pub fn draw(&self, viewport: &Viewport, document: &Document, world: &World) {
        let Some(flock) = document.flock_entity() else {
            return;
        };
        let half = document.flock().world.size / 2.0;
        if self.world {
            viewport.cuboid(-half, half, Stroke::new(1.5, style::AMBER));
        }
        if self.cells {
            draw_cells(viewport, world.resource(), flock);
        }
        if self.fields
            && let Some(nearby) = world.resource::<Surroundings>().get(&flock)
        {
            let dot_radius = half.x / 80.0;
            draw_fields(viewport, nearby, dot_radius);
            draw_emitters(viewport, &document.scene, dot_radius);
        }
    }
}

fn draw_cells(viewport: &Viewport, hash: &SpatialHash, flock: Entity) {
    let opacity = if viewport.is_3d { 0.2 } else { 0.35 };
    let stroke = Stroke::new(1.0, style::SKY.gamma_multiply(opacity));
    let in_view = viewport.painter.clip_rect().expand(60.0);
    let mut drawn = 0;
    hash.occupied_cells(flock, |cell| {
        if drawn < MOST_CELLS
            && let Some(centre) = viewport.project(cell.min.midpoint(cell.max).into())
            && in_view.contains(centre)
        {
            viewport.cuboid(cell.min.into(), cell.max.into(), stroke);
            drawn += 1;
        }
    });
}

/// Influences, goals and paths.
fn draw_fields(viewport: &Viewport, nearby: &Nearby, dot_radius: f32) {
    let stroke = Stroke::new(1.5, style::GREEN);
    for prop in &nearby.props {
        if !prop.is_pull() {
            continue;
        }
        if prop.kind == Kind::Path {
            let corners = &nearby.corners[prop.corners.range()];
            for leg in corners.windows(2) {
                viewport.arrow(leg[0].xyz(), leg[1].xyz(), stroke);
            }
        } else {
            for radius in [dot_radius, prop.inner, prop.reach] {
                viewport.circle(prop.pose.centre, radius, stroke);
            }
            let arrow = prop.direction.normalize_or_zero() * dot_radius * 8.0;
            viewport.arrow(prop.pose.centre, prop.pose.centre + arrow, stroke);
        }
    }
}

fn draw_emitters(viewport: &Viewport, scene: &FlockScene, dot_radius: f32) {
    let stroke = Stroke::new(1.5, style::ORCHID);
    for emitter in &scene.emitters {
        let radius = emitter.item.radius.max(dot_radius);
        viewport.circle(emitter.place.position, radius, stroke);
    }
}
