// The settings that neighbour rules share, and how what a rule senses becomes a force.

const DIRECT = 0u;
const STEER = 1u;

struct Rule {
    radius_squared: f32,
    weight: f32,
    takes_mean: u32,
    response: u32,
    // What only this rule has.
    own: vec4<f32>,
}

fn rule_force(rule: Rule, sensed: vec3<f32>, pace: Pace) -> vec3<f32> {
    let turn = select(vec3(0.0), unit(sensed) * pace.cruise - me.velocity, length(sensed) > TINY);
    let full = unit(turn) * pace.force;
    let steered = select(full, limited(turn, pace.force), rule.response == STEER);
    return select(steered, sensed, rule.response == DIRECT) * rule.weight;
}
