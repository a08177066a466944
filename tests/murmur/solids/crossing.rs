//! No boid crosses a triangle.

use bevy::prelude::*;
use bevy_murmur::{Headless, Place, prelude::*};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::shapes::*;
use crate::{
    steering::scenes::{OPEN, count},
    support::*,
};

/// Loose triangles of all sizes, slivers among them, and a crumpled sheet that crosses itself.
fn heap(random: &mut Pcg32) -> Vec<Triangle> {
    let mut point =
        |reach: f32| Vec3::from_array([(); 3].map(|_| random.random_range(-reach..reach)));
    let mut triangles = Vec::new();
    for size in [5.0, 30.0, 80.0, 250.0].repeat(12) {
        let centre = point(200.0) * Vec3::new(1.0, 1.0, 0.4);
        let [a, b, c] = [(); 3].map(|_| centre + point(size));
        triangles.extend([[a, b, c], [a, b, a.lerp(b, 0.5) + point(0.2)]]);
    }
    let strip: Vec<_> = (0..40)
        .map(|at| Vec3::Y * (at as f32 * 10.0 - 200.0) + point(50.0))
        .collect();
    triangles.extend(strip.array_windows::<3>());
    triangles
}

/// `place_at` says where the triangles are after a number of steps. Returns how many times a boid
/// was stopped or turned hard, so that a test can tell that they met any.
#[track_caller]
fn assert_none_cross(
    run: &mut Headless,
    triangles: &[Triangle],
    steps: u64,
    mut place_at: impl FnMut(&mut Headless, u64) -> Transform,
    name: &str,
) -> usize {
    let mut local = |run: &mut Headless, step| place_at(run, step).compute_affine().inverse();
    let mut before = (run.boids(0), local(run, 0));
    let mut knocks = 0;
    for step in 1..=steps {
        let place = local(run, step);
        let now = (after(run, 1), place);
        for (old, new) in before.0.iter().zip(&now.0) {
            let from = before.1.transform_point3(old.position);
            let to = now.1.transform_point3(new.position);
            let crossed = triangles.iter().find(|it| crosses(from, to, it));
            assert!(
                crossed.is_none(),
                "{name}, step {step}: {from} to {to} through {crossed:?}"
            );
            knocks += usize::from(
                new.position.distance(old.position + old.velocity) > old.velocity.length() * 0.4,
            );
        }
        before = now;
    }
    knocks
}

#[test]
fn no_boid_crosses_a_heap_of_random_triangles_at_any_speed() {
    let rounds: u64 = std::env::var("MURMUR_ROOMS").map_or(6, |it| it.parse().unwrap());
    let folder = Folder::new();
    for trial in every_trial() {
        for round in 0..rounds {
            let mut random = Pcg32::seed_from_u64(trial.seed * 10_000 + round);
            let triangles = heap(&mut random);
            let speed = [2.5, 12.0, 90.0][round as usize % 3];
            // With next to no margin, it is all left to the exact test.
            let margin = ["margin = 0.5", ""][round as usize % 2];
            let settings = format!(
                "boids = 150\nstart.radius = 250\nmax_force = {}\n\
                 speed = {{ min = {}, cruise = {speed}, max = {speed}, start = {speed} }}\n\
                 influences = [{{ reach = inf, strength = {} }}]",
                speed / 20.0,
                speed / 2.0,
                speed / 5.0,
            );
            let mut run = trial.start(&[OPEN, &settings, &folder.model(&triangles, margin)]);
            let name = format!("{trial}, round {round}");
            let knocks = assert_none_cross(&mut run, &triangles, 100, |_, _| default(), &name);
            assert!(knocks > 10, "{name}: {knocks}");
        }
    }
}

#[test]
fn a_single_sheet_holds_against_a_gale_from_either_side() {
    let folder = Folder::new();
    let model = folder.model(&sheet(1e5), "");
    for trial in trials() {
        for side in [1.0, -1.0] {
            let gale = format!(
                "boids = 200\nspeed.max = 60\nstart = {{ radius = 90, position = [{}, 0] }}\n\
                 influences = [{{ push = 'wind', reach = inf, strength = 20, \
                 direction = [{}, 0] }}]",
                side * 100.0,
                -side,
            );
            let boids = after(&mut trial.start(&[OPEN, &gale, &model]), 300);
            let pressed = count(&boids, |at| (0.0..30.0).contains(&(at.x * side)));
            assert_eq!(pressed, 200, "{trial}");
        }
    }
}

#[test]
fn a_mesh_that_moves_turns_and_grows_sweeps_boids_along() {
    let folder = Folder::new();
    let triangles = sheet(150.0);
    let model = folder.model(&triangles, "margin = 1");
    let crowd = "boids = 200\nstart.radius = 140\ninfluences = [{ reach = inf, strength = 0.1 }]";
    let motion = Place::default()
        .with_spin(1.5)
        .with_sway(Vec3::X * 120.0)
        .with_period(90.0);
    for trial in trials() {
        let mut run = trial.start(&[OPEN, crowd, &model]);
        let place_at = |run: &mut Headless, step| {
            let scale = Vec3::new(1.0, 1.0 + step as f32 / 100.0, 1.0);
            let transform = motion.transform(step).with_scale(scale);
            let solid = crate::steering::scenes::the::<SolidModel>(run);
            run.world_mut().entity_mut(solid).insert(transform);
            transform
        };
        // The first step only shows it where it starts.
        run.advance(1);
        let knocks = assert_none_cross(&mut run, &triangles, 150, place_at, &trial.to_string());
        assert!(knocks > 100, "{trial}: {knocks}");
    }
}

#[test]
fn boids_are_born_outside_a_closed_mesh_unless_all_start_in_it() {
    let folder = Folder::new();
    let model = folder.model(
        &triangles_of(Cuboid::from_length(1.0), [0.0; 3]),
        "scale = 400",
    );
    let is_inside = |at: Vec3| at.abs().max_element() < 200.0;
    for trial in trials() {
        let mut around = trial.start(&["boids = 300", &model]);
        assert_eq!(count(&around.boids(0), is_inside), 0, "{trial}");
        assert_eq!(count(&after(&mut around, 200), is_inside), 0, "{trial}");
        let mut within = trial.start(&["boids = 300\nstart.radius = 150", &model]);
        let boids = after(&mut within, 400);
        assert_eq!(count(&boids, is_inside), 300, "{trial}");
        let scraping = count(&boids, |at| at.abs().max_element() > 198.0);
        assert_eq!(scraping, 0, "{trial}");
    }
}
