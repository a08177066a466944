//! What a game would do without a bake: one ray for each boid in each step, as far as its margin.
//! `scripts/bench-parry` builds this in a package of its own.

mod town;

use std::time::Instant;

use parry3d::{
    math::Vector,
    query::{Ray, RayCast},
    shape::TriMesh,
};

const MARGIN: f32 = 50.0;

fn main() {
    let (points, triangles) = town::town(1.0);
    let started = Instant::now();
    let mesh = TriMesh::new(points.into_iter().map(Vector::from).collect(), triangles);
    let mesh = mesh.expect("it has triangles");
    println!(
        "parry builds its tree in {:.2} s",
        started.elapsed().as_secs_f32()
    );

    let mut state = 1u32;
    let mut signed = || {
        state = state.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
        (state >> 8) as f32 / (1 << 23) as f32 - 1.0
    };
    let mut vector = || Vector::new(signed(), signed(), signed());
    let rays = std::iter::repeat_with(|| {
        Ray::new(
            vector() * Vector::from(town::SIZE) / 2.0,
            vector().normalize(),
        )
    });
    let above = rays.filter(|ray| ray.origin.y > town::ground(ray.origin.x, ray.origin.z));
    let rays: Vec<_> = above.take(town::BOIDS as usize).collect();
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let cast = |rays: &[Ray]| {
        rays.iter()
            .filter_map(|ray| mesh.cast_local_ray_and_get_normal(ray, MARGIN, false))
            .count()
    };
    let mut times: Vec<_> = (0..41)
        .map(|_| {
            let started = Instant::now();
            std::thread::scope(|scope| {
                for share in rays.chunks(rays.len().div_ceil(threads)) {
                    scope.spawn(|| std::hint::black_box(cast(share)));
                }
            });
            started.elapsed().as_secs_f32() * 1000.0
        })
        .collect();
    times.sort_by(f32::total_cmp);
    println!(
        "a ray for each boid on {threads} threads: {:.1} ms, and {} hit",
        times[20],
        cast(&rays)
    );
}
