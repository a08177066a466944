// Hunting from above: a chaser climbs over its prey, stoops at it, and rests.

const STAGGER = 2654435769u;

struct Round {
    now: f32,
    climb_end: f32,
    stoop_end: f32,
    height: f32,
}

// The change of velocity that a chaser wants, given where its prey will be.
fn hunting(boid: Boid, ahead: vec3<f32>, pace: Pace) -> vec3<f32> {
    let hunt = params.hunt;
    let now = fract(hunt.now + f32((boid.id * STAGGER) >> 8u) / 16777216.0);
    let over_prey = unit(ahead + UP * hunt.height) * pace.cruise;
    let climb = change_for(pace, over_prey, boid.velocity, vec3(0.0));
    let stoop = unit(ahead) * sprint_of(pace) - boid.velocity;
    return select(select(vec3(0.0), stoop, now < hunt.stoop_end), climb, now < hunt.climb_end);
}
