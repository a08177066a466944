//! The program's commands, options, messages and exit codes.

use bevy_murmur::FlockScene;
use serde_json::Value;

use crate::support::*;

#[test]
fn each_preset_printed_and_run_as_a_file_gives_the_same_bytes() {
    let murmur = Program::new();
    let listed = murmur.succeeds("presets");
    for name in FlockScene::preset_names() {
        assert!(listed.lines().any(|line| line.starts_with(name)));
        murmur.write("printed.toml", murmur.succeeds(&format!("presets {name}")));
        let steps = if name.starts_with("million") { 1 } else { 30 };
        murmur.succeeds(&format!(
            "run {name} --steps {steps} --out preset.csv --png preset.png --size 200x150"
        ));
        murmur.succeeds(&format!(
            "run printed.toml --steps {steps} --out file.csv --png file.png --size 200x150"
        ));
        assert!(
            murmur.read("preset.csv") == murmur.read("file.csv")
                && murmur.read("preset.png") == murmur.read("file.png"),
            "{name}"
        );
    }
}

#[test]
fn a_state_keeps_its_order_and_bits_and_a_run_can_be_resumed() {
    let murmur = Program::new();
    murmur.succeeds(
        "run clear-view --boids 3000 --keep-density --steps 9 --threads 1 --out whole.csv",
    );
    murmur.succeeds(
        "run clear-view --boids 3000 --keep-density --steps 4 --threads 2 --out part.csv",
    );
    murmur.succeeds("run clear-view --from part.csv --keep-density --steps 0 --out copy.csv");
    assert!(
        murmur.read("copy.csv") == murmur.read("part.csv")
            && murmur
                .read("copy.csv")
                .starts_with(b"x,y,z,vx,vy,vz,murmur_step\n")
    );
    murmur.succeeds("run clear-view --from part.csv --keep-density --steps 5 --out part.csv");
    assert!(murmur.read("part.csv") == murmur.read("whole.csv"));
    murmur
        .succeeds("run clear-view --boids 3000 --keep-density --steps 9 --seed 2 --out other.csv");
    assert!(murmur.read("other.csv") != murmur.read("whole.csv"));
}

#[test]
fn bench_reports_whole_steps_and_their_stages() {
    let murmur = Program::new();
    let bench = |options: &str| {
        serde_json::from_str::<Value>(
            &murmur.succeeds(&format!("bench million-2d --steps 3 --json {options}")),
        )
        .unwrap()
    };
    let cpu = bench("--boids 20000 --keep-density --threads 2");
    assert_eq!(
        (cpu["engine"].as_str(), cpu["threads"].as_u64()),
        (Some("grid"), Some(2))
    );
    let stages = ["index", "sense", "steer", "integrate", "confine"]
        .map(|stage| cpu["stages_ms"][stage].as_f64().unwrap());
    assert!(
        stages.iter().all(|ms| *ms > 0.0)
            && stages.iter().sum::<f64>() <= cpu["ms_per_step"].as_f64().unwrap()
    );
    let gpu = bench("--boids 20000 --keep-density --engine gpu");
    assert!(
        gpu["adapter"].is_string() && gpu["software_driver"].is_boolean() && gpu["engine"] == "gpu"
    );
    assert!(
        (180.0..220.0).contains(&gpu["gpu_bytes_per_boid"].as_f64().unwrap())
            && gpu["gpu_dispatches"] == 5
    );
    let drawn = bench("--boids 30000 --keep-density --draw");
    assert!(
        (1e-6..drawn["ms_per_step"].as_f64().unwrap())
            .contains(&drawn["upload_ms"].as_f64().unwrap())
    );
    assert!(
        [cpu, gpu]
            .iter()
            .all(|timing| (11.0..11.7).contains(&timing["mean_neighbors"].as_f64().unwrap()))
    );
    assert_eq!(
        bench("--boids 1024 --engine all --plot chart.svg")
            .as_array()
            .unwrap()
            .len(),
        10
    );
    assert_eq!(
        String::from_utf8(murmur.read("chart.svg"))
            .unwrap()
            .matches("<circle")
            .count(),
        10
    );
}

#[test]
fn set_changes_the_fixed_keys() {
    let murmur = Program::new();
    let rules = "--set separation.radius=5000 --set alignment.weight=0 --set cohesion.radius=1";
    let summary = murmur.succeeds(&format!(
        "run classic --steps 0 {rules} \
        --set world.size=[90,80,70] --set world.edges=bounce --set noise=0.1 \
        --set crowd_limit=500"
    ));
    assert!(summary.contains("mean neighbours 74.0"), "{summary}");
}

#[test]
fn misuse_exits_with_two_and_says_what_is_allowed() {
    let murmur = Program::new();
    murmur.fails(
        "run clasic",
        2,
        &["did you mean classic", "classic, pairwise"],
    );
    murmur.fails("presets nothing", 2, &["nothing", "classic"]);
    murmur.fails(
        "run classic --set separation.radius=-3",
        2,
        &["--set", "separation.radius is -3", "from 0"],
    );
    murmur.fails(
        "run classic --set seperation.radius=3",
        2,
        &["seperation", "did you mean separation"],
    );
    murmur.fails(
        "run classic --set world.edges=round",
        2,
        &["round", "\"wrap\", \"bounce\""],
    );
    murmur.fails("run classic --set noise", 2, &["KEY=VALUE"]);
    murmur.fails(
        "run classic --set speed.min=9",
        2,
        &["speed.min is 9", "speed.max"],
    );
    murmur.fails(
        "run classic --boids 4000000000",
        2,
        &["--boids", "33554432"],
    );
    murmur.fails("run classic --threads 0", 2, &["--threads"]);
    murmur.fails("run classic --every 0", 2, &["--every"]);
    murmur.fails("run classic --size 0x9", 2, &["800x600"]);
    murmur.fails("run classic --engine all", 2, &["all", "grid"]);
    murmur.fails("run classic --gif a --png a", 2, &["--gif", "--png"]);
}

#[test]
fn failure_exits_with_one_and_loses_nothing() {
    let murmur = Program::new();
    murmur.write("kept.csv", "precious");
    murmur.write("bad.toml", "version = 1\n[world]\nsize = [100]\n");
    murmur.fails("run missing.toml", 1, &["missing.toml"]);
    murmur.fails(
        "run bad.toml --out kept.csv",
        1,
        &["bad.toml, line 3", "world.size is [100]"],
    );
    murmur.fails(
        "run classic --steps 4000000000 --metrics kept.csv --png nowhere/a.png",
        1,
        &["nowhere/a.png"],
    );
    murmur.fails(
        "run classic --from kept.csv --out kept.csv",
        1,
        &["kept.csv, line 1", "x,y,vx,vy"],
    );
    murmur.fails("run ecosystem --engine gpu", 1, &["CPU engine"]);
    murmur.fails(
        "run ecosystem --set game.ecosystem.smel=4",
        1,
        &["smel", "smell"],
    );
    murmur.fails("watch classic", 1, &["terminal"]);
    assert_eq!(murmur.read("kept.csv"), b"precious");
    assert_eq!(std::fs::read_dir(&murmur.0).unwrap().count(), 2);
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_display_and_no_terminal_it_says_so_and_makes_a_short_run() {
    for display in [None, Some(":9999")] {
        let murmur = Program::new();
        let output = murmur
            .command("classic")
            .envs(display.map(|display| ("DISPLAY", display)))
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.success() && said.contains("display") && !said.contains("panicked"),
            "{said}"
        );
        assert!(String::from_utf8_lossy(&output.stdout).starts_with("75 boids after 200 steps"));
    }
}

#[test]
fn with_no_gpu_the_gpu_engines_say_so() {
    let murmur = Program::new();
    let output = murmur
        .command("run classic --engine gpu")
        .env("WGPU_BACKEND", "noop")
        .output()
        .unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stderr).contains("no GPU could be opened")
    );
}
