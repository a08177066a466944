// Zones: counts the boids inside and entering, and removes them.

// The number removed; then, for each zone and stripe, the numbers inside and entering.
@group(0) @binding(12) var<storage, read_write> tallies: array<atomic<u32>>;

// A zone's tally is spread over this many counters, so that threads seldom wait for each other.
const STRIPES = 16u;

// Returns whether a zone removes the boid.
fn tally_zones(slot: u32, began: vec3<f32>, position: vec3<f32>) -> bool {
    let members = members_of(bin_of(position));
    var removed = false;
    for (var member = members.x; member < members.y; member++) {
        let prop = prop_in_bins(member);
        let is_zone = prop.kind >= COUNTING_ZONE && prop.kind <= HOLDING_ZONE;
        if is_zone && surface(prop, position).w < 0.0 {
            let at = 1u + (prop.first * STRIPES + slot / 64u % STRIPES) * 2u;
            let removes = prop.kind == REMOVING_ZONE;
            if !removes {
                atomicAdd(&tallies[at], 1u);
            }
            if removes || surface(prop, began).w >= 0.0 {
                atomicAdd(&tallies[at + 1u], 1u);
            }
            removed = removed || removes;
        }
    }
    if removed {
        atomicAdd(&tallies[0], 1u);
    }
    return removed;
}
