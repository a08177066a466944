//! The game in its real window. `src/app/game/tests` plays each level to a win.

use bevy::prelude::*;

use crate::{desktop::*, support::*};

/// Where the first level's roost is in the window.
const ROOST: Vec2 = Vec2::new(1131.0, 467.0);

/// The birds are the blackest thing between the gauges and the ground.
fn birds_on_screen(desktop: &Desktop) -> Vec<Vec2> {
    let picture = desktop.picture();
    let places = (56..600).flat_map(|y| (0..1280).map(move |x| UVec2::new(x, y)));
    let is_bird = |at: &UVec2| {
        let pixel = picture.pixel(at.x, at.y);
        pixel.is_some_and(|pixel| pixel.red() < 20 && pixel.blue() < 30)
    };
    places
        .filter(is_bird)
        .map(|at| at.as_vec2())
        .filter(|at| at.distance(ROOST) > 70.0)
        .step_by(5)
        .collect()
}

/// Holds the light ahead of the best group in sight until enough are home.
fn lead_birds_home(desktop: &Desktop) {
    desktop.xdotool("mousemove 640 400 mousedown 1");
    let (mut group, mut losses) = (ROOST, 0);
    while !desktop.has("Enough are home. Finish now (Enter)") {
        // This player is crude and plays in real time, so like any other it may retry.
        if desktop.has("Retry (R)") {
            losses += 1;
            assert!(losses < 3, "the level was lost three times");
            desktop.xdotool("key r");
            desktop.forget("Retry (R)");
        }
        desktop.while_frozen(|| {
            let birds = birds_on_screen(desktop);
            let around = |centre: Vec2| {
                birds
                    .iter()
                    .filter(move |bird| bird.distance(centre) < 90.0)
            };
            let worth =
                |centre: &Vec2| around(*centre).count() as f32 / (50.0 + centre.distance(ROOST));
            let best = birds
                .iter()
                .copied()
                .max_by(|a, b| worth(a).total_cmp(&worth(b)))
                .unwrap_or(ROOST);
            let led = if worth(&group) * 2.0 > worth(&best) {
                group
            } else {
                best
            };
            group = around(led).sum::<Vec2>() / around(led).count().max(1) as f32;
            let aim = group.move_towards(ROOST, 70.0);
            desktop.send(&format!("mousemove {} {}", aim.x as i32, aim.y as i32));
        });
        desktop.frames(2);
    }
    desktop.xdotool("mouseup 1 key Return");
}

#[test]
fn stars_won_in_the_window_are_there_after_a_restart() {
    let murmur = Program::new();
    let desktop = Desktop::open(murmur.command("play --seed 1"));
    desktop.click("Play");
    desktop.click("first-light, stars: 0");
    lead_birds_home(&desktop);
    desktop.find("Next level");
    // The way out is by keyboard alone.
    for key in ["Escape", "Escape", "Down", "Down", "Down", "Down"] {
        desktop.xdotool(&format!("key {key}"));
    }
    desktop.send("key Return");
    desktop.assert_exits();

    let desktop = Desktop::open(murmur.command("play"));
    desktop.xdotool("key Return");
    desktop.find("the-gap, stars: 0");
    assert!((1..=3).any(|stars| desktop.has(&format!("first-light, stars: {stars}"))));
}

#[test]
fn a_players_own_level_is_won_by_keyboard_and_the_explorer_is_a_click_away() {
    let murmur = Program::new();
    let level = "boids = 30\nspeed = { min = 1, cruise = 1.2, max = 1.5 }\n[game]\n\
        title = \"Mine\"\ndaylight = 600\nstars = [0.5, 0.6, 0.7]\nlight = [-600, 0]\n\
                 grounds = [[450, 0]]\n[[game.roosts]]\nflock = \"flock\"\n\
                     position = [640, 0]\nradius = 40\n";
    murmur.write("mine.toml", level);
    let desktop = Desktop::open(murmur.command("play mine.toml --seed 1"));
    desktop.xdotool("keydown Right");
    desktop.frames(40);
    desktop.xdotool("keydown space");
    wait_for("a win", || {
        desktop.xdotool("key Return");
        std::fs::read_to_string(murmur.path("data/murmur/progress.toml"))
            .ok()
            .filter(|progress| progress.contains("file:mine.toml"))
    });
    drop(desktop);

    let desktop = Desktop::open(murmur.command("classic"));
    desktop.move_to(Vec2::new(1236.0, 27.0));
    desktop.xdotool("click 1");
    assert!(!desktop.has("pause"));
    desktop.click("Explore");
    desktop.find("pause");
    wait_for("the classic preset's white", || {
        (desktop.picture().pixel(400, 400).unwrap().blue() > 250).then_some(())
    });
}

#[test]
fn a_bad_level_says_what_is_wrong() {
    let murmur = Program::new();
    murmur.fails("play 13", 2, &["first-light", "1 to 12", "free-flight"]);
    murmur.fails("play 1", 1, &["needs a window"]);
    let good = "[game]\ntitle = \"T\"\ndaylight = 60\nstars = [0.5, 0.6, 0.7]\n\
        roosts = [{ flock = \"flock\", position = [0, 0], radius = 9 }]";
    for (from, to, mentions) in [
        (good, "boids = 3", ["mine.toml", "[game]"]),
        ("60", "\"long\"", ["daylight = \"long\"", "expected"]),
        (
            "60",
            "-1",
            ["line 3: game.daylight is -1", "from 1 to 3600"],
        ),
        (
            "title",
            "titel",
            ["mine.toml, line 2", "did you mean title"],
        ),
        ("0.6", "0.1", ["game.stars", "rising"]),
        ("\"flock\"", "\"geese\"", ["geese", "[\"flock\"]"]),
        ("\"flock\"", "\"flok\"", ["line 5", "did you mean flock"]),
        (
            "[0, 0]",
            "[7000, 0]",
            ["game.roosts.0.position", "outside the world"],
        ),
        ("[0, 0]", "[0]", ["[0.0]", "[x, y]"]),
    ] {
        murmur.write("mine.toml", good.replace(from, to));
        murmur.fails("play mine.toml", 1, &mentions);
    }
}

#[test]
fn a_valley_is_played_with_the_mouse() {
    let murmur = Program::new();
    let level = "boids = 40\nspeed = { min = 1, cruise = 1.5, max = 2 }\n\
        world = { size = [1500, 500, 2000], edges = 'steer' }\n\
        ground = { travel = 'skim', height = 50, band = 50 }\n\
        [game]\ntitle = 'Mine'\ndaylight = 600\nstars = [0.5, 0.6, 0.7]\n\
        grounds = [[0, 75, 0]]\n\
        roosts = [{ flock = 'flock', position = [0, 75, -800], radius = 150 }]\n\
        [game.land]\n";
    murmur.write("mine.toml", level);
    let desktop = Desktop::open(murmur.command("play mine.toml --seed 1"));
    // A pointer that is held just above the birds leads them on, as the camera goes with them.
    desktop.xdotool("mousemove 640 445 mousedown 1");
    wait_for("a win", || {
        desktop.xdotool("key Return");
        std::fs::read_to_string(murmur.path("data/murmur/progress.toml")).ok()
    });
}

#[test]
fn a_setting_is_changed_with_the_mouse_and_saved() {
    let murmur = Program::new();
    let desktop = Desktop::open(murmur.command("play"));
    desktop.click("Settings");
    let volume = desktop.find("Volume");
    for (from_right, wanted) in [(185.0, 60), (185.0, 50), (15.0, 60)] {
        desktop.move_to(Vec2::new(volume.max.x - from_right, volume.center().y));
        desktop.xdotool("click 1");
        let saved = std::fs::read_to_string(murmur.path("data/murmur/settings.toml")).unwrap();
        assert!(saved.contains(&format!("volume = {wanted}\n")), "{saved}");
    }
}
