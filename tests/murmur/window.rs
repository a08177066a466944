//! The explorer, used as a person uses it.

use std::{fs::Permissions, os::unix::fs::PermissionsExt};

use bevy::prelude::*;
use bevy_murmur::prelude::*;
use tiny_skia::Pixmap;

use crate::{desktop::*, support::*};

/// Clear of the panel and the toolbars.
fn view(desktop: &Desktop) -> Pixmap {
    desktop
        .picture()
        .clone_rect(tiny_skia::IntRect::from_ltrb(360, 110, 1270, 660).unwrap())
        .unwrap()
}

/// `classic` is dark on white.
fn ink(desktop: &Desktop) -> usize {
    view(desktop)
        .pixels()
        .iter()
        .filter(|pixel| pixel.red() < 110)
        .count()
}

fn saved(desktop: &Desktop, murmur: &Program, name: &str) -> FlockScene {
    desktop.click("tab=file");
    desktop.click("path");
    ["keydown ctrl", "key a", "keyup ctrl"]
        .into_iter()
        .for_each(|action| desktop.xdotool(action));
    desktop.xdotool(&format!("type {name}"));
    desktop.click("save");
    wait_for(name, || FlockScene::load(murmur.path(name)).ok())
}

fn slide(desktop: &Desktop, control: &str, share: f32) {
    let rail = desktop.find(control);
    desktop.drag(&[
        rail.center(),
        Vec2::new(rail.min.x.lerp(rail.max.x, share), rail.center().y),
    ]);
}

#[test]
fn the_flock_is_drawn_responds_to_the_panel_and_comes_back_from_a_file() {
    let murmur = Program::new();
    let desktop = Desktop::open(murmur.command("pairwise"));
    desktop.click("preset");
    desktop.click("preset=classic");
    let few = wait_for("the classic flock", || {
        Some(ink(&desktop)).filter(|ink| (1500..9000).contains(ink))
    });
    let before = view(&desktop);
    desktop.frames(3);
    assert!(view(&desktop) != before, "the flock is still");
    slide(&desktop, "common.boids", 0.55);
    wait_for("more boids", || (ink(&desktop) > few * 5).then_some(()));
    slide(&desktop, "common.cohesion.weight", 0.75);
    desktop.xdotool("key ctrl+z");
    slide(&desktop, "common.separation.weight", 0.5);
    for (control, engine) in [
        ("common.engine=gpu", "status=gpu"),
        ("common.engine=tree", "status=tree"),
    ] {
        desktop.click("common.engine");
        desktop.click(control);
        desktop.find(engine);
        for dimensions in ["dimensions=3", "dimensions=2"] {
            desktop.click(dimensions);
            wait_for(dimensions, || (ink(&desktop) > few * 2).then_some(()));
            assert!(
                desktop.picture().pixel(4, 400).unwrap().red() < 40,
                "the panel is gone"
            );
        }
    }
    let scene = saved(&desktop, &murmur, "mine.toml");
    let flock = &scene.flock;
    assert!(
        flock.boids > 750
            && (flock.separation.weight - 2.0).abs() < 0.2
            && flock.cohesion.weight == 0.3
    );
    assert!(flock.engine == Engine::Tree && flock.world.size == Vec3::new(1000.0, 1000.0, 0.0));
    drop(desktop);

    let desktop = Desktop::open(murmur.command("vicsek"));
    desktop.click("tab=file");
    desktop.click("path");
    desktop.xdotool("type mine.toml");
    desktop.click("open");
    desktop.find("status=tree");
    assert_eq!(saved(&desktop, &murmur, "again.toml"), scene);
}

#[test]
fn input_to_the_panel_reaches_neither_the_camera_nor_the_hotkeys() {
    let murmur = Program::new();
    let desktop = Desktop::open(murmur.command("classic"));
    desktop.click("pause");
    desktop.frames(5);
    let (still, in_panel, in_view) = (
        view(&desktop),
        Vec2::new(60.0, 705.0),
        Vec2::new(800.0, 300.0),
    );
    desktop.move_to(in_view);
    desktop.xdotool("mousemove 60 400 click 4 click 4");
    desktop.drag(&[in_panel, in_view, in_view + 90.0]);
    desktop.click("tab=file");
    desktop.click("path");
    desktop.xdotool("key space n r h g b k c p 2");
    assert!(view(&desktop) == still && !desktop.has("keys"));

    desktop.drag(&[in_view, in_view + 40.0, in_view + 90.0]);
    let panned = view(&desktop);
    desktop.xdotool("click 4 click 4");
    assert!(panned != still && view(&desktop) != panned);
    desktop.xdotool("key c");
    wait_for("the first view", || (view(&desktop) == still).then_some(()));
    desktop.xdotool("key k");
    desktop.find("keys");
    desktop.xdotool("key k h");
    assert!(!desktop.has("pause") && desktop.picture().pixel(4, 400).unwrap().red() > 240);
}

#[test]
fn a_tiny_or_hidden_window_does_no_harm() {
    let murmur = Program::new();
    let desktop = Desktop::open(murmur.command("classic --set world.size=[500,500,500]"));
    for change in [
        "windowsize 200 500",
        "windowsize 1 1",
        "windowsize 900 20",
        "windowunmap",
        "windowmap",
        "windowsize 1280 720",
    ] {
        desktop.xdotool(&format!("search --name Murmur {change}"));
        desktop.frames(3);
    }
    wait_for("the flock", || (ink(&desktop) > 1000).then_some(()));
}

#[test]
fn an_edited_file_reloads_and_a_broken_edit_keeps_the_flock_flying() {
    let (murmur, classic) = (Program::new(), FlockScene::preset("classic").unwrap());
    classic.save(murmur.path("live.toml")).unwrap();
    let desktop = Desktop::open(murmur.command("live.toml"));
    let few = wait_for("the flock", || {
        Some(ink(&desktop)).filter(|ink| (1500..9000).contains(ink))
    });
    murmur.write("live.toml", "boids = many");
    desktop.find("error");
    let before = view(&desktop);
    desktop.frames(3);
    assert!(view(&desktop) != before && ink(&desktop) > few / 2);
    desktop.xdotool("key ctrl+s");
    assert_eq!(
        murmur.read("live.toml"),
        b"boids = many",
        "one save must not replace someone's edit"
    );
    classic
        .clone()
        .with_flock(classic.flock.with_boids(2000))
        .save(murmur.path("live.toml"))
        .unwrap();
    wait_for("more boids", || {
        (ink(&desktop) > few * 5 && !desktop.has("error")).then_some(())
    });
}

#[test]
fn mouse_tools_work_in_2d_and_3d() {
    for size in ["[1000,1000]", "[1000,1000,200]"] {
        let murmur = Program::new();
        murmur.write("one.csv", "x,y,z,vx,vy,vz\n0,0,0,0,0,0\n");
        let desktop = Desktop::open(murmur.command(&format!(
            "classic \
            --from one.csv --set world.size={size} --set inertia=0.8 \
            --set separation.weight=0 --set alignment.weight=0 --set cohesion.weight=0"
        )));
        let (centre, beside) = (Vec2::new(814.0, 360.0), Vec2::new(874.0, 360.0));
        let is_boid_at = |point: Vec2| {
            desktop.xdotool(&format!("key 1 mousemove {} {}", point.x, point.y));
            desktop.xdotool("click 1");
            desktop.has("picked")
        };
        assert!(is_boid_at(centre) && !is_boid_at(beside));
        let hold = |tool: &str, point: Vec2| {
            desktop.click(tool);
            desktop.drag(&[point; 8]);
        };
        hold("tool=lure", beside);
        assert!(is_boid_at(beside), "{size}");
        hold("tool=scare", beside + 10.0);
        assert!(!is_boid_at(beside), "{size}");
        let alone = ink(&desktop);
        hold("tool=add", centre);
        assert!(ink(&desktop) > alone * 3);
        desktop.click("tool=wall");
        desktop.drag(&[
            Vec2::new(600.0, 200.0),
            Vec2::new(700.0, 200.0),
            Vec2::new(700.0, 300.0),
        ]);
        assert_eq!(saved(&desktop, &murmur, "walls.toml").obstacles.len(), 3);
        hold("tool=erase", Vec2::new(700.0, 290.0));
        assert_eq!(saved(&desktop, &murmur, "fewer.toml").obstacles.len(), 2);
    }
}

#[test]
fn it_saves_a_screenshot_and_records_a_gif_without_the_panel() {
    let murmur = Program::new();
    let desktop = Desktop::open(murmur.command("classic"));
    wait_for("the flock", || {
        (1500..9000).contains(&ink(&desktop)).then_some(())
    });
    desktop.xdotool("key p");
    desktop.find("notice");
    let picture = Pixmap::decode_png(&murmur.read("murmur-1.png")).unwrap();
    assert!(
        picture.width() == 1280
            && picture.pixel(4, 400).unwrap().red() > 240
            && picture.pixels().iter().any(|pixel| pixel.red() < 60)
    );
    desktop.xdotool("key v");
    desktop.frames(20);
    desktop.xdotool("key v");
    let frames = crate::export::frames(&murmur.read("murmur-1.gif"));
    assert!(frames.len() > 3 && frames[0].1 != frames[3].1 && frames[0].1[0] > 240);
}

#[test]
fn scenes_open_and_save_through_a_file_dialog_and_by_path_once_that_fails() {
    let murmur = Program::new();
    let answer_with = |name: &str| {
        let script = format!("#!/bin/sh\necho '{}'\n", murmur.path(name).display());
        murmur.write("zenity", script);
    };
    answer_with("theirs.toml");
    std::fs::set_permissions(murmur.path("zenity"), Permissions::from_mode(0o755)).unwrap();
    murmur.write("theirs.toml", "boids = 77\nengine = 'tree'");
    let desktop = Desktop::open(murmur.command("classic"));
    desktop.click("tab=file");
    desktop.click("open");
    desktop.find("status=tree");
    assert!(!desktop.has("path"));

    answer_with("my flock");
    desktop.click("save");
    let mine = wait_for("the file", || {
        FlockScene::load(murmur.path("my flock.toml")).ok()
    });
    assert_eq!(mine.flock.boids, 77);
    answer_with("other.toml");
    desktop.xdotool("key ctrl+s");
    assert!(!murmur.path("other.toml").exists());

    murmur.write("zenity", "#!/bin/sh\nexit 1\n");
    // On a busy machine one failure can take as long as a person does to cancel.
    wait_for("the path field", || {
        desktop.click("open");
        desktop.has("path").then_some(())
    });
}

#[test]
fn a_boid_on_the_gpu_is_picked_and_followed_in_2d_and_3d() {
    for size in ["[1000,1000]", "[1000,1000,200]"] {
        let murmur = Program::new();
        murmur.write("two.csv", "x,y,z,vx,vy,vz\n0,0,0,0,0,0\n300,0,0,0,0,0\n");
        let desktop = Desktop::open(murmur.command(&format!(
            "classic --engine gpu --from two.csv --set world.size={size} --set inertia=0.8 \
            --set separation.weight=0 --set alignment.weight=0 --set cohesion.weight=0"
        )));
        desktop.find("status=gpu");
        let is_boid_at = |x: i32| {
            desktop.xdotool(&format!("key 1 mousemove {x} 360"));
            desktop.xdotool("click 1");
            desktop.frames(6);
            desktop.has("picked")
        };
        assert!(!is_boid_at(874) && is_boid_at(820), "{size}");
        desktop.xdotool("key f");
        desktop.click("tool=lure");
        desktop.drag(&[Vec2::new(754.0, 360.0); 12]);
        desktop.frames(30);
        // It has gone after the lure, and the view with it.
        assert!(is_boid_at(814) && !is_boid_at(754), "{size}");
    }
}
