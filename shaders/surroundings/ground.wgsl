// Herds: boids that walk on the ground, or skim over it.

// Ways to travel.
const FREE = 0u;
const WALK = 1u;
const SKIM = 2u;

const STEPS_AHEAD = 10.0;
const LEAN_SMOOTHING = 0.24;
const BANK_PER_TURN = 20.0;

fn steer_by_ground(so_far: vec3<f32>) -> vec3<f32> {
    let time = params.usual_dt * STEPS_AHEAD;
    let ahead = me.velocity * time;
    let footing = ground_ahead(me.position, ahead);
    if TRAVEL == SKIM && footing.is_there {
        let above = me.position.y + ahead.y - footing.place.y;
        let fringe = params.band * 0.3;
        let excess = above - clamp(above, fringe, params.band - fringe);
        let urgency = min(2.0 * abs(excess) / max(fringe, TINY), 1.0);
        let lift = so_far.y * (1.0 - urgency) - excess * 0.3 / (time * params.usual_dt);
        return vec3(so_far.x, lift, so_far.z);
    }
    if TRAVEL == WALK && IS_3D && !can_step(me.position, ahead, footing) {
        if !ground_ahead(me.position, vec3(0.0)).is_there {
            return so_far;
        }
        let left = cross(UP, me.velocity);
        let side = select(1.0, -1.0, dot(left, way_back(ahead, footing)) < -1e-3 * length(left));
        return so_far + left * side * 1.5 / time;
    }
    return so_far;
}

fn keep_to_ground(slot: u32, boid: ptr<function, Boid>, pace: Pace) {
    if TRAVEL == SKIM {
        (*boid).position = me.position + no_steeper((*boid).position - me.position);
        (*boid).velocity = no_steeper((*boid).velocity);
        return;
    }
    let normal = walk_step(boid, pace);
    if IS_3D {
        let lean = atan2(dot(normal, unit(cross(UP, (*boid).velocity))), max(normal.y, TINY));
        let turn = mix(load_number(TURN, slot), lean / BANK_PER_TURN, smoothing(LEAN_SMOOTHING));
        store_turn(slot, boid, turn);
    }
}

fn no_steeper(v: vec3<f32>) -> vec3<f32> {
    if abs(v.y) <= length(v.xz) * params.grade {
        return v;
    }
    return unit(bearing(v) + UP * params.grade * sign(v.y)) * length(v);
}
