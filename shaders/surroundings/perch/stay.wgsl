// When a boid makes for a perch, lands and leaves.
//
// This is a pass of its own, as a boid must see what its neighbours carried into the step. It
// leaves each stay in a position of `boids`, which is free between the scatter and the step.

const SCARED_STEPS = 10.0;
const REACTION_STEPS = 3.0;
const TRIES = 16u;
const STILL = 0.3;
const TIRED = -1.0;
const FOR_EVER = 1e12;

// The perch and the wait.
alias Stay = vec2<f32>;

fn load_stay(slot: u32) -> Stay {
    return Stay(load_number(PERCH, slot), load_number(WAIT, slot));
}

fn is_resting(stay: Stay) -> bool {
    return all(stay > vec2(0.0));
}

struct Spot {
    start: vec3<f32>,
    end: vec3<f32>,
    is_there: bool,
}

fn spot_of(perch: Prop, own: u32) -> Spot {
    let spot = vector_at(perch.table * 4u + (perch.corners.x + own) * 3u);
    let before = start_of(perch);
    let lift = UP * params.perch_height;
    let start = flattened(placed(before, spot * before.form_numbers.xyz)) + lift;
    let end = flattened(placed(perch.pose, spot * perch.pose.form_numbers.xyz)) + lift;
    return Spot(start, end, true);
}

fn find_spot(number: f32) -> Spot {
    let members = members_at(me.position);
    for (var member = members.x; member < members.y; member++) {
        let prop = prop_in_bins(member);
        let own = u32(number) - 1u - prop.spots_before;
        if prop.kind == PERCH_KIND && own < prop.corners.y {
            return spot_of(prop, own);
        }
    }
    return Spot();
}

@compute @workgroup_size(GROUP)
fn choose_stay(thread: Thread) {
    let slot = thread_number(thread);
    if slot < starts[params.grid.total] {
        start_sensing(sorted[slot]);
        boids[slot].position = vec3(next_stay(slot, load_stay(slot)), 0.0);
    }
}

fn next_stay(slot: u32, stay: Stay) -> Stay {
    start_stream(me.id, params.step, FOR_PERCH);
    let luck = random_share();
    let times = vec2(params.flight, params.rest) * (0.5 + luck);
    let about = clamp(times, vec2(params.dt), vec2(FOR_EVER));
    if stay.x <= 0.0 {
        let perch = min(stay.x + params.usual_steps, 0.0);
        let looks = perch == 0.0 && (params.step + me.id) % params.look_period == 0u;
        if stay.y == 0.0 {
            return Stay(0.0, max(params.flight * luck, params.dt));
        } else if stay.y > params.dt {
            return Stay(perch, stay.y - params.dt);
        } else if looks && !is_threatened(slot) {
            return Stay(choose_spot(slot), TIRED);
        }
        return Stay(perch, TIRED);
    }
    if is_threatened(slot) || is_any_near(slot, me.position, true) {
        return Stay(-SCARED_STEPS, about.x);
    }
    let spot = find_spot(stay.x);
    let away = distance(spot.start, me.position);
    let goes_on = Stay(stay.x, stay.y - params.dt);
    if is_resting(stay) || !spot.is_there {
        let is_over = !spot.is_there | (stay.y <= params.dt) | (away > params.perch_spacing);
        return select(goes_on, Stay(0.0, about.x), is_over);
    }
    let patience = 3.0 * params.perch_reach / max(params.pace.y, TINY) + 120.0 * params.usual_dt;
    if TIRED - stay.y > patience || is_any_near(slot, spot.start, false) {
        return Stay(0.0, TIRED);
    }
    let is_there = away < min(params.perch_spacing / 4.0, params.pace.y * params.dt * 0.3);
    return select(goes_on, Stay(stay.x, about.y), is_there);
}

fn is_threatened(slot: u32) -> bool {
    let members = members_at(me.position);
    for (var member = members.x; member < members.y; member++) {
        let prop = prop_in_bins(member);
        let offset = offset_across(me.position, prop.pose.centre, prop.period);
        if prop.kind == ATTRACT && prop.strength < 0.0 && length(offset) < prop.reach {
            return true;
        }
    }
    return REACTS && any(boids[slot].velocity != vec3(0.0));
}

// Its number, or 0.
fn choose_spot(slot: u32) -> f32 {
    let members = members_at(me.position);
    var best = 0u;
    var place = vec3(0.0);
    var least = FAR;
    for (var member = members.x; member < members.y; member++) {
        let perch = prop_in_bins(member);
        let tries = select(0u, min(TRIES, perch.corners.y), perch.kind == PERCH_KIND);
        for (var turn = 0u; turn < tries; turn++) {
            let own = random_bits() % perch.corners.y;
            let there = spot_of(perch, own).start;
            let away = distance(there, me.position);
            let cost = (away + params.perch_reach / 4.0) * (0.1 + random_share());
            if away < params.perch_reach && cost < least {
                least = cost;
                best = perch.spots_before + own + 1u;
                place = there;
            }
        }
    }
    if best == 0u || is_any_near(slot, place, false) {
        return 0.0;
    }
    return select(0.0, f32(best), cast_line(me.position, place - me.position, false).share == FAR);
}

// Whether another boid near a place raises an alarm, or else has taken that place.
fn is_any_near(own_slot: u32, place: vec3<f32>, for_alarm: bool) -> bool {
    let radius = select(params.perch_spacing * 0.9, params.alarm, for_alarm);
    let cells = window(params.grid, place, radius);
    let runs = affordable_runs(cells);
    let stride = passes_for(count_candidates(cells, runs), params.most_candidates);
    let own_distance = distance(place, me.position) * 1.001;
    for (var run = 0u; run < runs; run++) {
        let slots = slots_of(cells, run);
        for (var slot = slots.x; slot < slots.y; slot += stride) {
            let away = length(offset_to(sorted[slot].position - place + me.position));
            let perch = load_number(PERCH, slot);
            let raises_alarm = perch < 0.0 && perch >= REACTION_STEPS - SCARED_STEPS;
            let is_still = length(sorted[slot].velocity) < params.pace.y * STILL;
            let counts = select(away <= own_distance || is_still, raises_alarm, for_alarm);
            if slot != own_slot && away < radius && counts {
                return true;
            }
        }
    }
    return false;
}
