// Keeps the bodies of a flock's boids out of each other.

const BODY_SWEEPS = 3u;
const TRUST = 0.65;
const BODY_CREEP = 1e-4;

fn keep_apart(boid: ptr<function, Boid>) {
    let wanted = (*boid).position - me.position;
    let farthest = max(length(wanted), params.pace.y * params.dt);
    let range = 2.0 * (params.body + farthest + length(me.velocity) * params.dt);
    let cells = window(params.grid, me.position, range);
    let runs = affordable_runs(cells);
    let stride = passes_for(count_candidates(cells, runs), params.most_candidates);
    var travel = wanted;
    var share = 1.0;
    // The turn after the sweeps finds how much less far to go.
    for (var turn = 0u; turn <= BODY_SWEEPS; turn++) {
        for (var run = 0u; run < runs; run++) {
            let slots = slots_of(cells, run);
            for (var slot = slots.x; slot < slots.y; slot += stride) {
                let offset = offset_to(sorted[slot].position);
                let away = length(offset);
                if away <= TINY || away >= range {
                    continue;
                }
                let way = offset / away;
                let theirs = dot(sorted[slot].velocity, way);
                let shared_speed = clamp(dot(me.velocity, way), min(theirs, 0.0), max(theirs, 0.0));
                let most = away / 2.0 - params.body + shared_speed * TRUST * params.dt;
                let gone = dot(travel, way);
                if turn < BODY_SWEEPS {
                    travel -= way * max(gone - most, 0.0);
                } else {
                    share = min(share, (max(most, 0.0) + farthest * 1e-3) / max(gone, TINY));
                }
            }
        }
        if all(travel == wanted) {
            return;
        }
    }
    travel = limited(travel * share, farthest);
    let velocity = (*boid).velocity;
    (*boid).position = me.position + travel;
    (*boid).velocity = limited(velocity * BODY_CREEP + travel / params.dt, length(velocity));
}
