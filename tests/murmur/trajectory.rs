//! `murmur run --trajectory`.

use crate::support::*;

#[test]
fn a_trajectory_has_each_boid_at_each_recorded_step_as_a_state_has_it() {
    let murmur = Program::new();
    let run = "run starlings --boids 50 --warmup 30 --steps 60 --every 30";
    murmur.succeeds(&format!("{run} --trajectory flight.csv --out end.csv"));
    let flight = Table::read(&murmur.read("flight.csv"));
    assert_eq!(flight.header, "step,time,flock,id,x,y,z,vx,vy,vz,bank");
    let each_boid = |values: [f32; 3]| values.map(|value| [value; 51]).concat();
    assert_eq!(flight.column("step"), each_boid([30.0, 60.0, 90.0]));
    assert_eq!(flight.column("time"), each_boid([0.5, 1.0, 1.5]));
    assert_eq!(flight.column("id")[100..104], [49.0, 0.0, 0.0, 1.0]);
    let end = Table::read(&murmur.read("end.csv"));
    for name in ["x", "y", "z", "vx", "vy", "vz"] {
        assert_eq!(flight.column(name)[102..], end.column(name), "{name}");
    }
    for name in ["flock", "bank"] {
        assert_eq!(
            flight.column(name)[102..],
            end.column(&format!("murmur_{name}")),
            "{name}"
        );
    }
}

#[test]
fn its_columns_follow_the_scene() {
    let murmur = Program::new();
    let flat = murmur.succeeds("run classic --boids 2 --steps 1 --trajectory -");
    assert!(
        flat.starts_with("step,time,flock,id,x,y,vx,vy\n0,0,0,0,") && flat.lines().count() == 5
    );
    let mixed = "run starlings --boids 1 --set flight.gravity=0 --steps 0 --trajectory -";
    let banks = Table::read(murmur.succeeds(mixed).as_bytes()).column("bank");
    assert!(banks[0].is_nan() && banks[1] == 0.0, "{banks:?}");
}

#[test]
fn a_boid_keeps_its_id_while_others_go_and_a_resumed_run_keeps_the_time() {
    let murmur = Program::new();
    let run = "run classic --set zones=[{action='remove',radius=150}] --steps 20 --every 20";
    murmur.succeeds(&format!("{run} --out part.csv"));
    let rest = murmur.succeeds(&format!("{run} --from part.csv --trajectory -"));
    let whole = murmur.succeeds(&format!("{run} --warmup 20 --trajectory -"));
    assert_eq!(rest, whole);
    let ids = Table::read(rest.as_bytes()).column("id");
    assert!(
        ids.windows(2).any(|pair| pair[1] > pair[0] + 1.0),
        "no boid was removed"
    );
}

#[test]
fn it_cannot_replace_another_output() {
    Program::new().fails(
        "run classic --trajectory a.csv --out a.csv",
        2,
        &["--trajectory", "--out"],
    );
}
