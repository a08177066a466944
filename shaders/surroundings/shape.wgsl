// The shapes of obstacles and zones.

const PLANE = 1u;

// The outward normal at a point in the form's own space, and the signed distance in w.
fn form_surface(code: u32, numbers: vec4<f32>, point: vec3<f32>) -> vec4<f32> {
    if code == PLANE {
        return vec4(0.0, 1.0, 0.0, point.y);
    }
    let found = box_surface(numbers.xyz, point);
    return vec4(found.xyz, found.w - numbers.w);
}

fn box_surface(half: vec3<f32>, point: vec3<f32>) -> vec4<f32> {
    let beyond = abs(point) - half;
    let outside = max(beyond, vec3(0.0));
    let signs = select(vec3(1.0), vec3(-1.0), point < vec3(0.0));
    let deepest = largest(beyond);
    var face = select(vec3(0.0, 0.0, 1.0), vec3(0.0, 1.0, 0.0), beyond.y == deepest);
    face = select(face, vec3(1.0, 0.0, 0.0), beyond.x == deepest);
    let size = length(outside);
    let from_outside = vec4(outside / max(size, 1e-30) * signs, size);
    return select(vec4(face * signs, deepest), from_outside, size > 0.0);
}
