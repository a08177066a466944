// Random numbers that depend only on seed, boid and step: the same ones as on the CPU.

const FOR_NOISE = 1u;
const FOR_NUDGE = 2u;
const FOR_HEADING = 3u;
const FOR_BOUNCE = 4u;
const FOR_SPREAD = 5u;
const FOR_WANDER = 6u;
const FOR_SAMPLE = 7u;
const FOR_PERCH = 8u;

var<private> stream: u32;

fn scramble(input: u32) -> u32 {
    let state = input * 747796405u + 2891336453u;
    let word = ((state >> ((state >> 28u) + 4u)) ^ state) * 277803737u;
    return (word >> 22u) ^ word;
}

fn start_stream(boid: u32, step: u32, purpose: u32) {
    let moment = scramble(scramble(params.seed ^ purpose) + step);
    stream = scramble(boid + moment) ^ moment;
}

fn random_bits() -> u32 {
    stream = scramble(stream);
    return stream;
}

fn random_share() -> f32 {
    return f32(random_bits() >> 8u) / 16777216.0;
}

fn random_direction() -> vec3<f32> {
    let around = random_share() * TAU;
    let z = (random_share() * 2.0 - 1.0) * f32(IS_3D);
    return vec3(vec2(cos(around), sin(around)) * sqrt(1.0 - z * z), z);
}
