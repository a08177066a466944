// The shapes of obstacles and zones.

const PLANE = 1u;
const BAKED = 2u;
// The half size of what has no end.
const ENDLESS = 1e12;

// The outward normal at a point in the form's own space, and the signed distance in w.
fn form_surface(code: u32, numbers: vec4<f32>, point: vec3<f32>) -> vec4<f32> {
    if code == PLANE {
        return vec4(0.0, 1.0, 0.0, point.y);
    }
    if (MESHES || TERRAINS) && code == BAKED {
        return vec4(0.0, 1.0, 0.0, ENDLESS);
    }
    let found = box_surface(numbers.xyz, point);
    return vec4(found.xyz, found.w - numbers.w);
}

fn box_surface(half: vec3<f32>, point: vec3<f32>) -> vec4<f32> {
    let beyond = abs(point) - half;
    let outside = max(beyond, vec3(0.0));
    let signs = signs_of(point);
    let size = length(outside);
    let from_outside = vec4(outside / max(size, 1e-30) * signs, size);
    return select(vec4(largest_axis(beyond) * signs, largest(beyond)), from_outside, size > 0.0);
}

// A place at the side of a form, in its own space.
struct Rim {
    point: vec3<f32>,
    // Zero if there is no such place.
    outward: vec3<f32>,
}

const RIMS = 8u;

// One of the places where a boid can pass a form, if its way to `goal` is barred at `point`.
fn form_rim(code: u32, numbers: vec4<f32>, point: vec3<f32>, goal: vec3<f32>, number: u32) -> Rim {
    if code == PLANE {
        return Rim(point, vec3(0.0));
    }
    if dot(vec3<u32>(numbers.xyz > vec3(0.0)), vec3(1u)) > 1u {
        return face_rim(numbers.xyz, numbers.w, point, goal, number);
    }
    return round_rim(numbers.xyz, numbers.w, point, goal, number);
}

fn face_rim(half: vec3<f32>, radius: f32, point: vec3<f32>, goal: vec3<f32>, number: u32) -> Rim {
    let face = largest_axis(abs(point) - half);
    let axis = select(face.zxy, face.yzx, number >= 4u);
    let outward = axis * select(1.0, -1.0, number % 2u == 1u);
    let level = select(point, goal, number / 2u % 2u == 1u);
    let on_face = clamp(select(level, point, face > vec3(0.0)), -half, half);
    let place = select(on_face, outward * (half + radius), axis > vec3(0.0));
    return Rim(place, outward * f32(dot(half, axis) < ENDLESS));
}

fn round_rim(half: vec3<f32>, radius: f32, point: vec3<f32>, goal: vec3<f32>, number: u32) -> Rim {
    let way = unit(goal - point);
    var outward = vec3(0.0);
    if all(half == vec3(0.0)) && number < 4u {
        let aside = sideways(unit(point), way);
        outward = select(aside, cross(aside, way), number >= 2u);
    } else if number < 2u {
        outward = unit(cross(largest_axis(half), way));
    }
    outward *= select(1.0, -1.0, number % 2u == 1u);
    return Rim(clamp(point, -half, half) + outward * radius, outward);
}
