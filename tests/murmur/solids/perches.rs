//! Boids land, each in a place of its own, and leave when they are rested or scared.

use bevy::prelude::*;
use bevy_murmur::{BoidState, Headless, prelude::*};

use super::{bodies::closest_pair, shapes::*};
use crate::{
    steering::scenes::{count, the},
    support::*,
};

const TIRED: &str = "world.edges = 'steer'\nlanding = { flight = 30, rest = inf, reach = 900 }";

/// It has room for 50.
const WIRE: &str = "perches = [{ points = [[-297, 0], [297, 0]] }]";

fn resting(boids: &[BoidState]) -> Vec<BoidState> {
    boids
        .iter()
        .copied()
        .filter(BoidState::is_resting)
        .collect()
}

#[test]
fn a_wire_fills_with_one_boid_to_a_place_and_the_rest_fly_on() {
    for trial in every_trial() {
        let mut run = trial.start(&[TIRED, "boids = 80", WIRE]);
        for _ in 0..50 {
            let closest = closest_pair(&resting(&after(&mut run, 50)));
            assert!(closest > 11.9, "{trial}: {closest}");
        }
        let boids = run.boids(0);
        assert_eq!(resting(&boids).len(), 50, "{trial}");
        for (before, now) in boids.iter().zip(after(&mut run, 10)) {
            let is_on_wire = now.position.yz() == Vec2::X * 2.0 && now.position == before.position;
            assert_eq!(is_on_wire, before.is_resting(), "{trial}");
        }
    }
}

#[test]
fn boids_land_on_upward_faces_that_they_can_reach_and_ride_on_them() {
    let folder = Folder::new();
    // The top of the small box is inside the large one.
    let sizes = [
        Cuboid::new(500.0, 100.0, 100.0),
        Cuboid::new(400.0, 50.0, 50.0),
    ];
    let house = sizes.map(|size| triangles_of(size, [0.0; 3])).concat();
    let house = folder.model(&house, "perch = true, sway = [0, 40], period = 400");
    for trial in trials() {
        let mut run = trial.start(&[TIRED, "boids = 20", &house]);
        // A quarter of a swing after a whole number of them.
        let landed = resting(&after(&mut run, 1700));
        let is_on_top =
            |at: Vec3| (at.y - 92.0).abs() < 0.01 && at.x.abs() <= 250.0 && at.z.abs() <= 50.0;
        assert_eq!(count(&landed, is_on_top), 20, "{trial}");
        assert!(closest_pair(&landed) > 11.9, "{trial}");
    }
}

#[test]
fn a_scare_at_one_end_of_a_wire_spreads_along_it() {
    for trial in trials() {
        for (alarm, left) in [(40.0, 0..1), (0.0, 40..50)] {
            let mut run =
                trial.start(&[TIRED, "boids = 50\ninfluences = [{ strength = 0 }]", WIRE]);
            assert_eq!(resting(&after(&mut run, 2000)).len(), 50, "{trial}");
            run.edit(|scene| {
                scene.flock.landing.flight = 1e6;
                scene.flock.landing.alarm = alarm;
                scene.influences[0].item = Influence::new(Push::Repel, 0.1, 30.0);
                scene.influences[0].place.position.x = -300.0;
            });
            assert!(
                (40..50).contains(&resting(&after(&mut run, 6)).len()),
                "{trial}"
            );
            let stayed = resting(&after(&mut run, 200)).len();
            assert!(left.contains(&stayed), "{trial}: {stayed}");
        }
    }
}

#[test]
fn a_predator_puts_them_up() {
    let hawk = "boids = 10\nreactions = [{ flock = 'hawk', radius = 2000 }]\n\
        other_flocks = [{ name = 'hawk', boids = 0, landing.rest = 0 }]";
    for trial in trials() {
        let mut run = trial.start(&[TIRED, hawk, WIRE]);
        assert_eq!(resting(&after(&mut run, 900)).len(), 10, "{trial}");
        run.edit(|scene| scene.other_flocks[0].boids = 1);
        for _ in 0..20 {
            assert_eq!(resting(&after(&mut run, 10)).len(), 0, "{trial}");
        }
    }
}

#[test]
fn two_flocks_share_a_wire() {
    let two = "boids = 40\n\
        other_flocks = [{ boids = 40, landing = { flight = 30, rest = inf, reach = 900 } }]";
    let mut run = trials().next().unwrap().start(&[TIRED, two, WIRE]);
    run.advance(2500);
    let landed = [0, 1].map(|flock| resting(&run.boids(flock)));
    assert_eq!(landed.each_ref().map(Vec::len), [25, 25]);
    assert!(closest_pair(&landed.concat()) > 11.9);
}

#[derive(Resource, Default)]
struct Visits(Vec<PerchVisit>);

#[test]
fn a_game_sees_each_landing_and_each_take_off() {
    let brief = "boids = 1\nworld.edges = 'steer'\n\
        landing = { flight = 50, rest = 100, reach = 900 }\n\
        perches = [{ position = [50, 20] }]";
    let mut run = Headless::with(FlockScene::from_toml(brief).unwrap(), None, |app| {
        let note =
            |mut new: MessageReader<PerchVisit>, mut all: ResMut<Visits>| all.0.extend(new.read());
        app.init_resource::<Visits>().add_systems(Update, note);
    });
    let [boid, perch] = [the::<Boid>(&mut run), the::<Perch>(&mut run)];
    let mut rests = Vec::new();
    let mut rested = 0;
    for _ in 0..1500 {
        let state = after(&mut run, 1)[0];
        let marker = run.world().get::<Resting>(boid);
        assert_eq!(
            marker.map(|it| it.perch),
            state.is_resting().then_some(perch)
        );
        if state.is_resting() {
            rested += 1;
        } else if rested > 0 {
            rests.push(std::mem::take(&mut rested));
        }
    }
    assert!(
        rests.len() >= 2 && rests.iter().all(|it| (50..=151).contains(it)),
        "{rests:?}"
    );
    let visits = &run.world().resource::<Visits>().0;
    assert_eq!(visits.len() / 2, rests.len());
    for (number, visit) in visits.iter().enumerate() {
        assert_eq!(
            (visit.boid, visit.perch, visit.landed),
            (boid, perch, number % 2 == 0)
        );
    }
}
