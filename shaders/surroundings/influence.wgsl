// Influences: fields that attract, repel, stir or blow.

const DOWNWIND_STEPS = 200.0;

// `offset` is from the boid to its centre.
fn influence_force(prop: Prop, offset: vec3<f32>) -> vec3<f32> {
    let away = length(offset);
    var direction = select(prop.direction, unit(offset), prop.kind == ATTRACT);
    direction = select(direction, unit(cross(offset, prop.direction)), prop.kind == VORTEX);
    let past_calm = select(1.0, saturate(away / max(prop.inner, TINY) - 1.0), prop.inner > 0.0);
    let fade = pow(max(1.0 - away / prop.reach, 1e-30), prop.falloff);
    return direction * prop.strength * past_calm * fade;
}

// It has no weight unless the influence draws boids somewhere.
fn influence_aim(prop: Prop, offset: vec3<f32>, force: vec3<f32>, pace: Pace) -> Aim {
    let downwind = unit(force) * pace.cruise * params.usual_dt * DOWNWIND_STEPS;
    let draws = prop.kind == WIND || (prop.kind == ATTRACT && prop.strength > 0.0);
    let weight = select(0.0, length(force) / max(pace.force, TINY), draws);
    let towards = select(offset, downwind, prop.kind == WIND);
    return Aim(towards, UNLIMITED, 0.0, vec3(0.0), weight, false, true);
}
