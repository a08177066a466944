// The settings that neighbour rules share, and how what a rule senses becomes a force.

const DIRECT = 0u;
const STEER = 1u;
const UNIT = 3u;
const MATCH = 4u;

struct Rule {
    radius_squared: f32,
    weight: f32,
    takes_mean: u32,
    response: u32,
    // What only this rule has.
    own: vec4<f32>,
    // Its window.
    inner_squared: f32,
    least_cosine: f32,
    fade_start: f32,
    fade_slope: f32,
    weighs_border: u32,
    gives_way: u32,
}

fn rule_force(rule: Rule, sensed: vec3<f32>, pace: Pace) -> vec3<f32> {
    let wanted = select(unit(sensed) * pace.cruise, sensed, rule.response == MATCH);
    let turn = select(vec3(0.0), wanted - me.velocity, length(sensed) > TINY);
    let full = unit(turn) * pace.force;
    var response = select(full, limited(turn, pace.force), rule.response == STEER);
    response = select(response, unit(sensed), rule.response == UNIT);
    response = select(response, turn, rule.response == MATCH);
    return select(response, sensed, rule.response == DIRECT) * rule.weight;
}
