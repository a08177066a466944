//! With 4 GB of address space, what is beyond a limit is refused, and what is within one runs.

use std::fs::File;

use crate::support::*;

const FOUR_GB: &str = "-v 4000000";

#[test]
fn what_is_beyond_a_limit_is_refused_by_name() {
    let murmur = Program::new();
    let capped = murmur.limited(FOUR_GB);
    let list = |key: &str, item: &str, count: usize| {
        format!("{key} = [{}]\n", format!("{item},").repeat(count))
    };
    for (scene, mentions) in [
        ("boids = 33554433".into(), ["line 1", "33554432"]),
        (
            list("other_flocks", "{ boids = 2e7 }", 2),
            ["add up to 40001000", "33554432"],
        ),
        (
            list("other_flocks", "{}", 1000),
            ["1001 flocks", "at most 1000"],
        ),
        (
            list("other_flocks", "{}", 2_500_000),
            ["2500000 items", "at most 10000"],
        ),
        (
            list("obstacles", "{}", 6000) + &list("zones", "{}", 5000),
            ["are 11000", "at most 10000"],
        ),
        (
            list("obstacles", "{}", 300) + &list("other_flocks", "{}", 999),
            ["1000 flocks", "at most 250"],
        ),
        ("world.size = [2e9, 1]".into(), ["world.size", "1e9"]),
        ("# a comment\n".repeat(800_000), ["too large", "8 MiB"]),
        (
            format!("a = {}", "[".repeat(100_000)),
            ["line 1", "not valid TOML"],
        ),
        (
            "world.size = [1e6, 1e6]\n".to_owned()
                + &list("emitters", "{ rate = 1e6, most = 3e7, radius = 4e5 }", 30),
            ["boids need", "memory"],
        ),
        ("boids = 3e7".into(), ["30000000 boids", "memory"]),
        (
            "boids = 200000\nengine = 'brute'".into(),
            ["131072", "grid"],
        ),
    ] {
        murmur.write("scene.toml", scene);
        capped.fails("run scene.toml --threads 2", 1, &mentions);
    }
    File::create(murmur.path("vast.csv"))
        .unwrap()
        .set_len(9 << 30)
        .unwrap();
    capped.fails("run classic --from vast.csv", 1, &["vast.csv", "too large"]);
    capped.fails("run classic --from /dev/zero", 1, &["not text"]);
    capped.fails("run classic --size 9000x9000 --png a.png", 2, &["8192"]);
}

#[test]
fn what_is_at_a_limit_runs_and_memory_ignores_the_size_of_the_world() {
    let murmur = Program::new();
    let capped = murmur.limited(FOUR_GB);
    let vast = "world.size = [1e9, 1e9, 1e9]\nboids = 200000\nalignment.radius = 1e-3\n\
        cohesion.radius = 1e-3\nseparation.radius = 1e-3";
    let flocks = format!(
        "boids = 2\nother_flocks = [{}]\ngoals = [{}]",
        "{ boids = 2 },".repeat(999),
        "{},".repeat(250)
    );
    let things = format!(
        "boids = 20\nworld.size = [900, 900, 900]\nobstacles = [{}]",
        "{ radius = 1e5, containing = true },".repeat(10_000)
    );
    for (scene, boids) in [
        (vast, "200000 boids"),
        (&flocks, "2 boids"),
        (&things, "20 boids"),
    ] {
        murmur.write("scene.toml", scene);
        assert!(
            capped
                .succeeds("run scene.toml --steps 2 --threads 2")
                .starts_with(boids)
        );
    }
    capped.succeeds("run classic --steps 0 --threads 2 --size 8192x8192 --png a.png");
}
