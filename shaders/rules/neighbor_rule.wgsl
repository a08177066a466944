// What a neighbour rule is. Each has a file that defines two functions:
//
// - `NAME_term(rule: Rule, pair: Pair) -> Term`: what a neighbour adds.
// - `NAME_sensed(rule: Rule, total: vec3<f32>) -> vec3<f32>`: what the boid senses, given the sum
//   or mean of those.
//
// The boid is `me`, with `my_heading`. `rule.own` holds what `shader_settings` gives in Rust.
// src/gpu/shader.rs lists the calls to them, as `add_terms` and `neighbor_rule_forces`.

// In place of the falloff of a rule that is off.
const RULE_OFF = 3u;

// `me` and one of its neighbours.
struct Pair {
    // From the boid to the neighbour.
    offset: vec3<f32>,
    // The neighbour's.
    velocity: vec3<f32>,
    distance_squared: f32,
    inverse_distance: f32,
}

struct Term {
    value: vec3<f32>,
    counts: bool,
}

// For each rule: the sum of its terms, and their number in w.
var<private> sums: array<vec4<f32>, RULE_COUNT>;

// What a term adds to its rule's sum.
fn attenuated(rule: Rule, falloff: u32, pair: Pair, term: Term) -> vec4<f32> {
    let inverse = pair.inverse_distance;
    var attenuation = select(select(inverse * inverse, inverse, falloff == 1u), 1.0, falloff == 0u);
    var counts = term.counts && pair.distance_squared < rule.radius_squared;
    if DETAILED {
        attenuation *= fade(rule, pair);
        counts &= admits(rule, pair);
    }
    return select(vec4(0.0), vec4(term.value * attenuation, 1.0), counts);
}

// The sum or the mean.
fn total_of(rule: Rule, sum: vec4<f32>) -> vec3<f32> {
    var scale = select(whole_crowd, 1.0 / max(sum.w, 1.0), rule.takes_mean != 0u);
    if DETAILED {
        scale *= select(1.0, length(bearings) / f32(max(neighbors, 1u)), rule.weighs_border != 0u);
    }
    return sum.xyz * scale;
}

fn senses_anything(rule: Rule, sum: vec4<f32>) -> bool {
    let is_overruled = DETAILED & (rule.gives_way != 0u) & (sums[SEPARATION].w > 0.0);
    return (sum.w > 0.0) & !is_overruled;
}
