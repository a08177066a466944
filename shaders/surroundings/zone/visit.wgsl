// Counts a boid in the zones that it was in at any time of its step.

// The number removed; then, for each zone and stripe, the numbers inside and entering.
@group(0) @binding(12) var<storage, read_write> tallies: array<atomic<u32>>;

// A zone's tally is spread over this many counters, so that threads seldom wait for each other.
const STRIPES = 16u;

// When and where a trail is first in a zone.
struct Touch {
    point: vec3<f32>,
    // FAR for never.
    when: f32,
    leg: u32,
}

fn trail_touch(zone: Prop, trail: Trail) -> Touch {
    var legs = trail.legs;
    for (var at = 0u; at < trail.count * step_parts(); at++) {
        let leg = at / step_parts();
        let part = leg_part(legs[leg], at % step_parts());
        let when = first_touch(zone, part, my_skin);
        if when != FAR {
            let share = (when - part.begin) / max(part.end - part.begin, TINY);
            return Touch(mix(part.origin, part.to, share), when, leg);
        }
    }
    return Touch(vec3(0.0), FAR, 0u);
}

// Returns whether a zone removes the boid.
fn visit_zones(slot: u32, trail: Trail) -> bool {
    var legs = trail.legs;
    let end = legs[trail.count - 1u].to;
    var removal = FAR;
    var remover = 0u;
    // Each leg for the zones that remove, and then each for the others.
    for (var turn = 0u; turn < 2u * trail.count; turn++) {
        let leg = turn % trail.count;
        let bins = bins_between(legs[leg].origin, legs[leg].to);
        for (var bin = 0u; bin < bins.count; bin++) {
            let members = members_of(bin_in(bins, bin));
            for (var member = members.x; member < members.y; member++) {
                let zone = prop_in_bins(member);
                let removes = zone.kind == REMOVING_ZONE;
                if !is_zone(zone) || removes != (turn < trail.count) {
                    continue;
                }
                let touch = trail_touch(zone, trail);
                if removes && touch.when < removal {
                    removal = touch.when;
                    remover = zone.zone;
                }
                // A zone is in many bins, and counts the boid in the one where they meet.
                let there = clamp(bin_of(touch.point), bins.low, bins.low + bins.size - 1u);
                let is_here = touch.leg == leg && all(there == bin_in(bins, bin));
                if !removes && is_here && touch.when != FAR && touch.when <= removal {
                    let is_inside = removal == FAR && contains(zone.pose, end);
                    tally(zone.zone, slot, is_inside, !was_inside(zone));
                    log_crossing(zone.zone, end, !was_inside(zone), !is_inside);
                }
            }
        }
    }
    if removal != FAR {
        tally(remover, slot, false, true);
        log_crossing(remover, end, true, false);
        atomicAdd(&tallies[0], 1u);
    }
    return removal != FAR;
}

// Whether the last step counted the boid as inside.
fn was_inside(zone: Prop) -> bool {
    let were_there = zone.change != APPEARED && me.id < params.first_new_id;
    return were_there && contains(zone.before, me.position);
}

fn tally(zone: u32, slot: u32, is_inside: bool, has_entered: bool) {
    let at = 1u + (zone * STRIPES + slot / 64u % STRIPES) * 2u;
    if is_inside {
        atomicAdd(&tallies[at], 1u);
    }
    if has_entered {
        atomicAdd(&tallies[at + 1u], 1u);
    }
}

fn log_crossing(zone: u32, end: vec3<f32>, has_entered: bool, has_left: bool) {
    let boid = Boid(end, me.id, me.velocity, 0u);
    if LOGS && has_entered {
        log_boid(boid, ENTERED, zone, 0u);
    }
    if LOGS && has_left {
        log_boid(boid, LEFT, zone, 0u);
    }
}
