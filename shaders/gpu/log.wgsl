// A list of what happened to boids, for the CPU to read. It follows the tallies of zones.

const ENTERED = 0u;
const LEFT = 1u;
const LANDED = 2u;
const TOOK_OFF = 3u;
const CAUGHT = 4u;

const WORDS_IN_RECORD = 10u;

// Returns false if the log is full. The count goes up all the same.
fn log_boid(boid: Boid, kind: u32, subject: u32, other: u32) -> bool {
    let place = atomicAdd(&tallies[params.log_at], 1u);
    if place >= params.log_room {
        return false;
    }
    let position = bitcast<vec3<u32>>(boid.position);
    let velocity = bitcast<vec3<u32>>(boid.velocity);
    var words = array(
        position.x, position.y, position.z, velocity.x, velocity.y, velocity.z,
        boid.id, kind, subject, other,
    );
    for (var word = 0u; word < WORDS_IN_RECORD; word++) {
        atomicStore(&tallies[params.log_at + 1u + place * WORDS_IN_RECORD + word], words[word]);
    }
    return true;
}
