// What a game's rule can name. It is put after the rule, so that lines keep their numbers.

struct Boid {
    position: vec3<f32>,
    velocity: vec3<f32>,
    id: u32,
    time: f32,
    dt: f32,
}

struct Neighbor {
    offset: vec3<f32>,
    velocity: vec3<f32>,
}

struct Sensed {
    neighbors: u32,
    separation: vec3<f32>,
    alignment: vec3<f32>,
    cohesion: vec3<f32>,
}

var<private> keepsake: vec4<f32>;
