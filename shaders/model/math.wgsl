// Vector maths that is safe at zero.

const TAU = 6.2831853;
const UP = vec3(0.0, 1.0, 0.0);
const TINY = 1e-12;
// Stands for infinity, which a shader may not compute with.
const FAR = 1e36;
// The same for a length, which may be squared.
const UNLIMITED = 1e18;

fn axes() -> vec3<f32> {
    return vec3(1.0, 1.0, f32(IS_3D));
}

fn flattened(v: vec3<f32>) -> vec3<f32> {
    return vec3(v.xy, select(0.0, v.z, IS_3D));
}

fn unit(v: vec3<f32>) -> vec3<f32> {
    let size = length(v);
    return select(vec3(0.0), v / max(size, TINY), size > TINY);
}

fn limited(v: vec3<f32>, most: f32) -> vec3<f32> {
    let size = length(v);
    return select(v, v * (most / max(size, TINY)), size > most);
}

fn perpendicular(v: vec3<f32>) -> vec3<f32> {
    return unit(cross(v, select(vec3(1.0, 0.0, 0.0), vec3(0.0, 0.0, 1.0), abs(v.z) < 0.9)));
}

// The part of `v` that is at right angles to a unit vector.
fn rejected(v: vec3<f32>, axis: vec3<f32>) -> vec3<f32> {
    return v - axis * dot(v, axis);
}

fn sideways(v: vec3<f32>, axis: vec3<f32>) -> vec3<f32> {
    let aside = rejected(v, axis);
    return select(perpendicular(axis), unit(aside), length(aside) > 1e-3);
}

// Never zero.
fn signs_of(v: vec3<f32>) -> vec3<f32> {
    return select(vec3(1.0), vec3(-1.0), v < vec3(0.0));
}

// The first axis along which a vector is largest.
fn largest_axis(v: vec3<f32>) -> vec3<f32> {
    let later = select(vec3(0.0, 0.0, 1.0), vec3(0.0, 1.0, 0.0), v.y >= v.z);
    return select(later, vec3(1.0, 0.0, 0.0), v.x >= max(v.y, v.z));
}

fn largest(v: vec3<f32>) -> f32 {
    return max(v.x, max(v.y, v.z));
}

fn sane(v: vec3<f32>) -> vec3<f32> {
    return select(vec3(0.0), v, all(abs(v) < vec3(1e15)));
}
