// Removes the boids that a hunter had within its reach as the step began.
//
// It runs over the prey after their step, as a reaction to the hunters.

@compute @workgroup_size(GROUP)
fn be_caught(thread: Thread) {
    let slot = thread_number(thread);
    if slot >= starts[params.grid.total] || boids[slot].id == GONE {
        return;
    }
    me = sorted[slot];
    let there = (reaction.theirs_from_ours * vec4(me.position, 1.0)).xyz;
    let closest = closest_of_theirs(there * reaction.their_axes);
    if closest.slot != GONE {
        boids[slot].id = GONE;
        atomicAdd(&tallies[0], 1u);
        if LOGS {
            log_boid(me, CAUGHT, reaction.number, their_boids[closest.slot].id);
        }
    }
}
