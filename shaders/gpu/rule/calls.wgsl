// Calls a game's rule, whose names all begin with `game_`.

fn me_for_game() -> game_Boid {
    return game_Boid(me.position, me.velocity, me.id, f32(params.step) * params.dt, params.dt);
}

fn start_own_rule(slot: u32) {
    if KEEPSAKE != NOT_CARRIED {
        game_keepsake = vec4(load_vector(KEEPSAKE, slot), load_number(KEEPSAKE + 3u, slot));
    }
}

fn show_to_own_rule(pair: Pair) {
    game_see(me_for_game(), game_Neighbor(pair.offset, pair.velocity));
}

fn mean_of(rule: u32) -> vec3<f32> {
    return sums[rule].xyz / max(sums[rule].w, 1.0);
}

fn own_rule_force(slot: u32) -> vec3<f32> {
    let crowd = u32(f32(neighbors) * whole_crowd);
    let sensed = game_Sensed(crowd, mean_of(SEPARATION), mean_of(ALIGNMENT), mean_of(COHESION));
    let force = game_steer(me_for_game(), sensed);
    if KEEPSAKE != NOT_CARRIED {
        // A state file takes only numbers.
        let kept = select(vec4(0.0), game_keepsake, abs(game_keepsake) < vec4(FAR));
        store_vector(KEEPSAKE, slot, kept.xyz);
        store_number(KEEPSAKE + 3u, slot, kept.w);
    }
    return sane(force);
}
