//! Hills with towers on them. It needs no crate, so that the program for parry can share it.

use std::f32::consts::TAU;

pub const BOIDS: u32 = 100_000;

/// Of the world.
pub const SIZE: [f32; 3] = [3000.0, 700.0, 3000.0];

/// The mean height of the ground above the bottom of the world.
pub const GROUND: f32 = 100.0;

pub fn ground(x: f32, z: f32) -> f32 {
    let hills = (x / 210.0).sin() * (z / 260.0).cos() * 70.0;
    GROUND - SIZE[1] / 2.0 + hills + (x / 23.0 + z / 31.0).sin() * 6.0
}

/// Points and triangles, for this share of the world's width and depth. The whole has 500,000.
pub fn town(side: f32) -> (Vec<[f32; 3]>, Vec<[u32; 3]>) {
    let mut points = Vec::new();
    let mut triangles = Vec::new();
    let mut sheet = |across: u32, along: u32, point: &dyn Fn(f32, f32) -> [f32; 3]| {
        let first = points.len() as u32;
        for row in 0..=along {
            let shares =
                (0..=across).map(|it| (it as f32 / across as f32, row as f32 / along as f32));
            points.extend(shares.map(|(u, v)| point(u, v)));
        }
        for at in (0..across * along).map(|cell| first + cell + cell / across) {
            let below = at + across + 1;
            triangles.extend([[at, below, below + 1], [at, below + 1, at + 1]]);
        }
    };
    let place = |share: f32| (share - 0.5) * SIZE[0] * side;
    let cells = (400.0 * side) as u32;
    sheet(cells, cells, &|u, v| {
        [place(u), ground(place(u), place(v)), place(v)]
    });
    let towers = (12.0 * side) as u32;
    for number in 0..towers * towers {
        let [x, z] =
            [number % towers, number / towers].map(|it| place((it as f32 + 0.5) / towers as f32));
        let height = 120.0 + (number * 37 % 11) as f32 * 15.0;
        sheet(25, 25, &|around, up| {
            let radius = 35.0 * (1.0 - up.powi(8));
            let (sine, cosine) = (around * TAU).sin_cos();
            [
                x + cosine * radius,
                ground(x, z) - 30.0 + up * height,
                z + sine * radius,
            ]
        });
    }
    (points, triangles)
}
