//! What the left mouse button does over the scene: it picks a boid, or uses the chosen tool.

use bevy::prelude::*;
use bevy_egui::egui::{self, Pos2, Stroke};

use super::{
    brush::{self, Brush},
    document::Target,
    picked::on_gpu,
    resource::Inspector,
    style,
    tools::Tool,
    viewport::Viewport,
};
use crate::simulation::{
    boid::{Boid, Position},
    statistics::Statistics,
};

/// How near a click must be to a boid, in pixels.
const CLICK_REACH: f32 = 24.0;

/// A flock larger than this gets a crowd limit before it is herded, or steps would take seconds.
const SAFE_TO_HERD: u32 = 20_000;
const HERDING_CROWD_LIMIT: u32 = 128;

pub(super) fn use_tool(
    context: &egui::Context,
    viewport: &Viewport,
    inspector: &mut Inspector,
    world: &mut World,
) {
    let pointer = context.input(|input| input.pointer.clone());
    if let Some(at) = pointer.latest_pos()
        && !inspector.covers(Vec2::new(at.x, at.y))
    {
        inspector.tools.is_held |= pointer.primary_pressed();
        if inspector.tools.tool != Tool::Look {
            let opacity = if pointer.primary_down() { 1.0 } else { 0.5 };
            let stroke = Stroke::new(1.2, style::AMBER.gamma_multiply(opacity));
            viewport
                .painter
                .circle_stroke(at, inspector.tools.radius(), stroke);
            if inspector.tools.is_held {
                apply_tool(viewport, at, inspector, world);
            }
        } else if inspector.tools.is_held && pointer.primary_clicked() {
            pick(viewport, at, inspector, world);
        }
    }
    if !pointer.primary_down() {
        inspector.tools.let_go(world);
    }
}

/// Picks the boid at the pointer and selects its flock, or lets go of the picked one.
fn pick(viewport: &Viewport, pointer: Pos2, inspector: &mut Inspector, world: &mut World) {
    let document = &mut inspector.document;
    let hit = boid_at(viewport, pointer, &document.flocks, world);
    inspector.picked.boid = hit.as_ref().map(|hit| hit.boid);
    if let Some(hit) = hit {
        document.select_flock(hit.flock_number);
    } else if let Some(flock) = document.flock_entity()
        && document
            .flock_state(world)
            .is_some_and(|it| it.engine().is_gpu())
    {
        inspector.picked.boid = on_gpu::pick(viewport, (pointer, CLICK_REACH), flock, world);
    }
}

struct Hit {
    boid: Entity,
    flock_number: usize,
}

/// The boid that is nearest to the pointer on screen, if it is near enough.
fn boid_at(
    viewport: &Viewport,
    pointer: Pos2,
    flocks: &[Entity],
    world: &mut World,
) -> Option<Hit> {
    let mut boids = world.query::<(Entity, &Boid, &Position)>();
    let mut hit = None;
    let mut least_distance = CLICK_REACH;
    for (flock_number, &flock) in flocks.iter().enumerate() {
        let Some(place) = world.get::<GlobalTransform>(flock) else {
            continue;
        };
        let viewport = viewport.for_flock(place);
        let members = boids.iter(world).filter(|(_, boid, _)| boid.flock == flock);
        for (boid, _, position) in members {
            let Some(on_screen) = viewport.project(position.0) else {
                continue;
            };
            let distance = on_screen.distance(pointer);
            if distance < least_distance {
                least_distance = distance;
                hit = Some(Hit { boid, flock_number });
            }
        }
    }
    hit
}

fn apply_tool(viewport: &Viewport, pointer: Pos2, inspector: &mut Inspector, world: &mut World) {
    let Inspector {
        tools, document, ..
    } = inspector;
    let flock = document.flock();
    let stage = &document.scene.stage;
    let followed = document.flocks.first().filter(|_| stage.follow);
    let statistics = followed.and_then(|flock| world.get::<Statistics>(*flock));
    let focus = (stage.focus + statistics.map_or(Vec3::ZERO, |it| it.centre)) * flock.axes();
    let Some(brush) = Brush::new(viewport, pointer, tools.radius(), focus) else {
        return;
    };
    match tools.tool {
        Tool::Look => {}
        Tool::Lure => {
            tools.hold(world, brush.place(), brush.lure(flock));
            limit_crowds(inspector);
        }
        Tool::Scare => tools.hold(world, brush.place(), brush.scare(flock)),
        Tool::Stir => tools.hold(world, brush.place(), brush.stir(flock)),
        Tool::Add => tools.hold(world, brush.place(), brush.emitter(flock)),
        Tool::Wall => draw_wall(&brush, inspector, world),
        Tool::Erase => {
            let axes = flock.axes();
            document
                .scene
                .obstacles
                .retain(|obstacle| brush.misses(obstacle, axes));
        }
    }
}

fn limit_crowds(inspector: &mut Inspector) {
    let mut has_limited = false;
    for flock in inspector.document.scene.flocks_mut() {
        if flock.crowd_limit == 0 && flock.boids > SAFE_TO_HERD {
            flock.crowd_limit = HERDING_CROWD_LIMIT;
            has_limited = true;
        }
    }
    if has_limited {
        inspector.notify(Ok(format!(
            "Crowd limit set to {HERDING_CROWD_LIMIT}, so that a herded flock stays fast."
        )));
    }
}

/// A click makes a ball, and a drag a chain of rods.
fn draw_wall(brush: &Brush, inspector: &mut Inspector, world: &World) {
    // Obstacles belong to the scene, or for loose flocks to the game's world.
    let root = match inspector.document.target {
        Target::Scene(root) => world.get::<GlobalTransform>(root),
        Target::LooseFlocks => None,
    };
    let point = brush.centre_within(root);
    let obstacle = match inspector.tools.wall_end {
        None => brush::ball(point, brush.radius),
        Some(end) if end.distance(point) > brush.radius * 2.5 => {
            brush::rod(end, point, brush.radius)
        }
        Some(_) => return,
    };
    inspector.tools.wall_end = Some(point);
    let scene = &mut inspector.document.scene;
    scene.obstacles.push(obstacle);
    if let Some((key, why)) = scene.excess() {
        scene.obstacles.pop();
        inspector.notify(Err(format!("{key} {why}")));
    }
}
