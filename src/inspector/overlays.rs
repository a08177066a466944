//! Draws what is otherwise unseen: the world's box, the grid or tree, and fields.

use bevy_egui::egui::Stroke;

use super::{Frame, style, viewport::Viewport};
use crate::{
    simulation::hash::SpatialHash,
    surroundings::{nearby::Surroundings, prop::Kind},
};

/// More outlines than this are only a haze.
const MOST_CELLS: usize = 5000;

#[derive(Default)]
pub(super) struct Overlays {
    pub world: bool,
    pub cells: bool,
    pub fields: bool,
}

impl Frame<'_> {
    pub(super) fn draw_overlays(&self, viewport: &Viewport) {
        let (Some(flock), overlays, half) = (
            self.flock_entity(),
            &self.inspector.overlays,
            self.flock().world.size / 2.0,
        ) else {
            return;
        };
        if overlays.world {
            viewport.cuboid(-half, half, Stroke::new(1.5, style::AMBER));
        }
        if overlays.cells {
            let (mut drawn, stroke) = (
                0,
                Stroke::new(
                    1.0,
                    style::SKY.gamma_multiply(if viewport.is_3d { 0.2 } else { 0.35 }),
                ),
            );
            self.world
                .resource::<SpatialHash>()
                .occupied_cells(flock, |cell| {
                    if drawn < MOST_CELLS
                        && viewport
                            .project(cell.min.midpoint(cell.max).into())
                            .is_some_and(|at| {
                                viewport.painter.clip_rect().expand(60.0).contains(at)
                            })
                    {
                        viewport.cuboid(cell.min.into(), cell.max.into(), stroke);
                        drawn += 1;
                    }
                });
        }
        if let Some(nearby) = self
            .world
            .resource::<Surroundings>()
            .get(&flock)
            .filter(|_| overlays.fields)
        {
            let (stroke, mark) = (Stroke::new(1.5, style::GREEN), half.x / 80.0);
            for prop in nearby
                .props
                .iter()
                .filter(|prop| !prop.is_zone() && !prop.can_be_wall())
            {
                if prop.kind == Kind::Path {
                    nearby.corners[prop.first as usize..][..prop.corners as usize]
                        .windows(2)
                        .for_each(|leg| viewport.arrow(leg[0], leg[1], stroke));
                } else {
                    [mark, prop.inner, prop.reach]
                        .into_iter()
                        .for_each(|radius| viewport.circle(prop.centre, radius, stroke));
                    viewport.arrow(
                        prop.centre,
                        prop.centre + prop.direction.normalize_or_zero() * mark * 8.0,
                        stroke,
                    );
                }
            }
            for emitter in &self.scene.emitters {
                viewport.circle(
                    emitter.place.position,
                    emitter.item.radius.max(mark),
                    Stroke::new(1.5, style::ORCHID),
                );
            }
        }
    }
}
