//! Shows which birds are following the light, and where the roosts, the other birds and the hawks
//! are.

use bevy::prelude::*;
use bevy_egui::{
    EguiPrimaryContextPass,
    egui::{Color32, Stroke},
};
use bevy_murmur::prelude::*;

use super::{
    labels::{Label, Labels},
    lantern::Lit,
};
use crate::app::game::{
    canvas::{Canvas, CanvasSource, DANGER, GOLD, Layer, color_of},
    hud::hud_bottom,
    level::RoostPlan,
    rules::{Hawk, Round},
    sighting::{Sighting, is_one_in, is_resting},
};

/// Not white, which doves are.
const SPARK: Color32 = Color32::from_rgb(255, 242, 150);
const MOST_SPARKS: u32 = 200;

/// Birds out of sight are pointed to if they are this share of those that are out, and the day has
/// not begun or the light has fewer than this many.
const WORTH_FETCHING: f32 = 0.12;
const HANDFUL: usize = 15;

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, draw.in_set(Layer::Effects));
}

fn draw(
    mut source: CanvasSource,
    round: If<Res<Round>>,
    sighting: Res<Sighting>,
    lit: Res<Lit>,
    flocks: Query<&Flock>,
    positions: Query<&Position>,
    hawks: Query<(&Hawk, &Boid, &Position)>,
) -> Result {
    let canvas = source.canvas()?;
    if round.is_over() {
        return Ok(());
    }
    let lit = lit.0;
    let follows = |flock: Entity| {
        flocks
            .get(flock)
            .is_ok_and(|it| round.heeds_light(&it.name))
    };
    // More would hide the birds. A power of two keeps the sparks on the same ones.
    let stride = (sighting.in_reach.len() as u32)
        .div_ceil(MOST_SPARKS)
        .next_power_of_two();
    for bird in sighting.in_reach.iter().filter(|_| lit > 0.0) {
        if is_one_in(stride, bird) && follows(bird.flock) && !is_resting(bird) {
            let now = bird.entity.and_then(|entity| positions.get(entity).ok());
            draw_spark(
                &canvas,
                now.map_or(bird.position, |it| it.0),
                bird.velocity,
                lit,
            );
        }
    }

    let mut labels = Labels::new(&canvas, hud_bottom(&canvas, &round));
    for roost in &round.level.plan.roosts {
        name_roost(&canvas, &mut labels, &round, roost);
    }
    if let Some(place) = birds_to_fetch(&canvas, &round, &sighting) {
        labels.point_from_edge(place, Label::plain("More birds", GOLD));
    }
    for (hawk, boid, &Position(place)) in &hawks {
        let stoops = flocks.get(boid.flock()).is_ok_and(|it| it.hunt.stoop > 0.0);
        let label = Label::plain(if stoops { "Falcon" } else { "Hawk" }, DANGER);
        if !labels.has_in_sight(place) && hawk.is_diving {
            labels.point_from_edge(place, label);
        } else if labels.has_in_sight(place) && stoops && !round.has_begun {
            labels.put_beside(place, label);
        }
    }
    Ok(())
}

/// A bird that follows trails a spark. It is behind the bird, which stays a silhouette.
fn draw_spark(canvas: &Canvas, position: Vec3, velocity: Vec3, lit: f32) {
    let behind = |distance: f32| canvas.project(position - velocity.normalize_or_zero() * distance);
    // On a small screen the birds are small too.
    let size = lit * (canvas.scale_at(position) * 1.4).clamp(0.6, 1.0);
    let trail = Stroke::new(1.2 * size, SPARK);
    canvas
        .painter
        .line_segment([behind(6.0), behind(14.0)], trail);
    canvas.painter.circle_filled(behind(6.0), 1.9 * size, SPARK);
}

fn birds_to_fetch(canvas: &Canvas, round: &Round, sighting: &Sighting) -> Option<Vec3> {
    let places = sighting.sample.iter().map(|it| it.bird.position);
    let mut unseen: Vec<_> = places
        .filter(|place| !canvas.screen.contains(canvas.project(*place)))
        .collect();
    let are_many = unseen.len() as f32 > sighting.sample.len() as f32 * WORTH_FETCHING;
    unseen.sort_by(|a, b| a.distance(round.light).total_cmp(&b.distance(round.light)));
    let is_free_to_go = !round.has_begun || sighting.in_reach.len() < HANDFUL;
    // Not the very nearest, which may be a stray.
    (are_many && is_free_to_go).then(|| unseen[unseen.len() / 5])
}

fn name_roost(canvas: &Canvas, labels: &mut Labels, round: &Round, roost: &RoostPlan) {
    let level = &round.level;
    let Some(flock) = level.birds_named(&roost.flock) else {
        return;
    };
    let centre = roost.position.0;
    let is_only_flock = round.tallies.len() == 1;
    let name = if is_only_flock {
        "Roost".into()
    } else if canvas.is_upright() && labels.has_in_sight(centre) {
        // A longer plate would be pushed over the next tree.
        format!("For {}", roost.flock)
    } else {
        format!("Roost for {}", roost.flock)
    };
    let label = Label {
        badge: (!is_only_flock).then(|| color_of(flock.look.color)),
        ..Label::plain(&name, GOLD)
    };
    if !labels.has_in_sight(centre) {
        labels.point_from_edge(centre, label);
        return;
    }
    let mut top = centre + Vec3::Y * roost.radius * 1.05;
    if let Some(land) = level.valley().filter(|_| level.is_in_reeds(roost)) {
        // One bed of reeds is much like another.
        top = centre;
        canvas.ring(
            land.above(centre.xz(), 36.0),
            roost.radius,
            true,
            Stroke::new(2.2, GOLD),
        );
    }
    labels.point_from_above(top, label);
}
