//! What the player sees: the sky, the roost, the camera's framing and the prompts.

use bevy::prelude::*;
use bevy_murmur::{Placed, prelude::*};
use tiny_skia::Pixmap;

use super::{rig::Rig, stored::stored_level};
use crate::app::game::{
    coach::{Coach, Prompt, Situation},
    level::Level,
    pilot::{Pilot, Player},
    rules::GROUND_REACH,
    sighting::{Sampled, Sighting},
    state::Screen,
};

const WIDE: UVec2 = UVec2::new(800, 450);
const PHONE: UVec2 = UVec2::new(390, 844);

fn open(size: UVec2, level: Level) -> (tempfile::TempDir, Rig) {
    let folder = tempfile::tempdir().unwrap();
    let rig = Rig::new(size, folder.path(), Some(level));
    (folder, rig)
}

fn colors_in(picture: &Pixmap, area: Rect) -> Vec<Vec3> {
    let area = area.as_urect();
    let places =
        (area.min.y..area.max.y).flat_map(|y| (area.min.x..area.max.x).map(move |x| (x, y)));
    let pixels = places.filter_map(|(x, y)| picture.pixel(x, y));
    pixels
        .map(|it| Vec3::new(it.red().into(), it.green().into(), it.blue().into()))
        .collect()
}

fn mean(colors: &[Vec3]) -> Vec3 {
    colors.iter().sum::<Vec3>() / colors.len() as f32
}

#[test]
fn the_sky_goes_from_gold_to_night() {
    // Just over the horizon.
    for (name, y) in [("first-light", 240.0), ("stubble", 95.0)] {
        let mut level = Level::named(name).unwrap();
        level.plan.daylight = 4.0;
        let (_folder, mut rig) = open(WIDE, level);
        let sky = |rig: &mut Rig| {
            mean(&colors_in(
                &rig.picture(),
                Rect::new(300.0, y, 500.0, y + 8.0),
            ))
        };
        let first = sky(&mut rig);
        rig.tap(GamepadButton::South);
        rig.wait(120);
        let middle = sky(&mut rig);
        rig.wait(110);
        let last = sky(&mut rig);
        assert!(
            first.x > 220.0 && first.y > 170.0 && first.z < 160.0,
            "{name}: {first}"
        );
        assert!(
            first.y > middle.y + 10.0 && middle.y > last.y + 40.0,
            "{name}: {first}, {middle}, {last}"
        );
        assert!(
            last.z > last.x && last.max_element() < 170.0,
            "{name}: {last}"
        );
    }
}

#[test]
fn birds_that_come_home_settle_in_the_roost() {
    let mut on_gpu = Level::named("first-light").unwrap();
    on_gpu.scene.flock.engine = Engine::Gpu;
    let levels = [
        Level::named("first-light").unwrap(),
        on_gpu,
        stored_level("levels-1/first-light.toml"),
    ];
    for level in levels {
        let roost = level.plan.roosts[0].clone();
        let (_folder, mut rig) = open(WIDE, level);
        rig.wait(60);
        assert!(!rig.app.world().resource::<Sighting>().sample.is_empty());
        rig.fly_until(|round| round.home() > 100);
        rig.wait(300);
        let home = rig.round().home() as usize;
        let world = rig.app.world_mut();
        let mut settled = world.query_filtered::<&Position, With<Resting>>();
        let is_in_crown = |it: &&Position| it.distance(roost.position.0) < roost.radius * 1.2;
        let settled = settled.iter(world).filter(is_in_crown).count();
        assert!(
            settled > home * 3 / 4 && settled <= home,
            "{settled} of {home}"
        );
    }
}

#[test]
fn a_bird_at_rest_is_shown_where_it_is_on_a_perch_that_moves() {
    let mut level = Level::named("stubble").unwrap();
    level.scene.flock.boids = 60;
    let (_folder, mut rig) = open(WIDE, level);
    rig.wait(300);
    let world = rig.app.world_mut();
    let mut perches = world.query_filtered::<&mut Transform, With<Perch>>();
    for mut perch in perches.iter_mut(world) {
        perch.translation.y += 20.0;
    }
    rig.wait(20);
    let world = rig.app.world_mut();
    let mut models = world.query_filtered::<&Transform, With<Mesh3d>>();
    let mut resting = world.query_filtered::<&Position, With<Resting>>();
    assert!(resting.iter(world).count() > 20);
    for bird in resting.iter(world) {
        assert!(models.iter(world).any(|it| it.translation == bird.0));
    }
}

#[test]
fn a_levels_emitter_puts_no_bird_in_its_roost() {
    let mut level = Level::named("first-light").unwrap();
    level
        .scene
        .emitters
        .push(Placed::at(Vec3::new(-600.0, 200.0, 0.0), default()));
    let (_folder, mut rig) = open(WIDE, level);
    rig.wait(60);
    let world = rig.app.world_mut();
    let mut states = world.query::<&FlockState>();
    let mut counts: Vec<_> = states.iter(world).map(FlockState::boids).collect();
    counts.sort_unstable();
    assert!(counts[0] == 0 && counts[1] > 420, "{counts:?}");
}

#[test]
fn birds_are_sampled_from_every_ground_alike() {
    for name in ["nightfall", "the-reeds"] {
        let level = Level::named(name).unwrap();
        let grounds = level.plan.grounds.clone();
        let (_folder, mut rig) = open(WIDE, level);
        rig.wait(20);
        let sample = &rig.app.world().resource::<Sighting>().sample;
        for ground in &grounds {
            let is_here = |it: &&Sampled| it.bird.position.distance(ground.0) < GROUND_REACH;
            let share = sample.iter().filter(is_here).count() as f32 / sample.len() as f32;
            assert!(share * grounds.len() as f32 > 0.8, "{name}: {share}");
        }
    }
}

#[test]
fn the_camera_keeps_the_light_and_its_birds_in_sight() {
    for (name, size) in [
        ("the-gorge", WIDE),
        ("over-and-under", PHONE),
        ("the-gap", PHONE),
    ] {
        let level = Level::named(name).unwrap();
        let mut player = Player::new(&level, 1, Pilot::Skilled);
        let (_folder, mut rig) = open(size, level.clone());
        rig.tap(GamepadButton::South);
        let mut turns_led = 0;
        let mut turns_unseen = 0;
        while rig.round().home() == 0 {
            rig.fly(&mut player);
            let in_reach = &rig.app.world().resource::<Sighting>().in_reach;
            let places: Vec<_> = in_reach.iter().map(|bird| bird.position).collect();
            if places.len() < 30 {
                continue;
            }
            let light = rig.round().light;
            let camera = rig.camera();
            let place = *camera.get::<GlobalTransform>().unwrap();
            let is_seen = |point: Vec3| {
                let pixel = camera
                    .get::<Camera>()
                    .unwrap()
                    .world_to_viewport(&place, point);
                let screen = Rect::from_corners(Vec2::ZERO, size.as_vec2()).inflate(-30.0);
                let is_hidden = level
                    .valley()
                    .is_some_and(|it| it.hides(place.translation(), point));
                pixel.is_ok_and(|pixel| screen.contains(pixel)) && !is_hidden
            };
            turns_led += 1;
            turns_unseen += u32::from(!is_seen(light) || !is_seen(mean(&places)));
        }
        assert!(
            turns_led > 60 && turns_unseen < turns_led / 20,
            "{name}: {turns_unseen}"
        );
    }
}

#[test]
fn the_first_level_teaches_one_step_after_another() {
    let (_folder, mut rig) = open(WIDE, Level::named("first-light").unwrap());
    let mut coach = Coach::default();
    let mut prompt_after = |rig: &mut Rig, steps: u64| {
        let mut prompt = None;
        for _ in 0..steps / 10 {
            rig.frame(10);
            let situation = Situation {
                round: rig.round(),
                sighting: rig.app.world().resource(),
                has_diving_hawk: false,
                is_learning: true,
            };
            prompt = coach.advance(&situation, 1.0 / 6.0);
        }
        prompt
    };
    assert_eq!(prompt_after(&mut rig, 60), Some(Prompt::Shine));
    rig.hold(GamepadButton::South, true);
    assert_eq!(prompt_after(&mut rig, 120), Some(Prompt::Lead));
    assert_eq!(prompt_after(&mut rig, 160), Some(Prompt::Rest));
    assert_eq!(prompt_after(&mut rig, 180), Some(Prompt::Spent));
    rig.hold(GamepadButton::South, false);
    rig.push_stick(Vec2::ONE.normalize());
    assert_eq!(prompt_after(&mut rig, 300), Some(Prompt::Approach));
    rig.hold(GamepadButton::South, true);
    assert_eq!(prompt_after(&mut rig, 120), Some(Prompt::TooFar));
}

#[test]
fn winning_the_finale_leads_to_the_ending_and_on_to_a_free_flight() {
    let mut level = Level::named("the-reeds").unwrap();
    level.scene.flock.boids = 60;
    level.plan.grounds.truncate(1);
    level.plan.roosts[0].position = level.plan.grounds[0];
    let (_folder, mut rig) = open(WIDE, level);
    rig.tap(GamepadButton::South);
    rig.wait(300);
    assert_eq!(rig.screen(), Screen::Ended);
    rig.tap(GamepadButton::South);
    assert_eq!(rig.screen(), Screen::Farewell);
    rig.tap(GamepadButton::South);
    assert!(rig.screen() == Screen::Ready && rig.round().level.is_free());
}
