// Makes obstacles solid, whatever the rules and however fast the boid.

fn without_approach(motion: vec3<f32>, normal: vec3<f32>) -> vec3<f32> {
    return (motion - normal * min(dot(motion, normal), 0.0)) * axes();
}

fn skin_at(position: vec3<f32>) -> f32 {
    return max(params.skin, largest(abs(position)) * 4e-6);
}

// The normal where a line meets a solid, and how far along that is in w: over 1 if it does not.
fn contact(prop: Prop, begin: vec3<f32>, travel: vec3<f32>, skin: f32) -> vec4<f32> {
    var met = vec4(0.0);
    for (var turn = 0u; turn < 12u && met.w <= 1.0; turn++) {
        let near = surface(prop, begin + travel * met.w);
        let closing = -dot(travel, near.xyz);
        if (near.w < 0.0 && met.w == 0.0) || closing <= skin * 0.01 {
            return vec4(2.0);
        }
        if near.w <= skin * 2.0 {
            return vec4(near.xyz, met.w);
        }
        met = vec4(near.xyz, met.w + (near.w - skin) / closing);
    }
    return met;
}

fn first_contact(begin: vec3<f32>, travel: vec3<f32>, skin: f32) -> vec4<f32> {
    let low = bin_of(min(begin, begin + travel));
    let count = bin_of(max(begin, begin + travel)) - low + 1u;
    var first = vec4(2.0);
    for (var bin = 0u; bin < count.x * count.y * count.z; bin++) {
        let along = vec3(bin % count.x, bin / count.x % count.y, bin / (count.x * count.y));
        let members = members_of(low + along);
        for (var member = members.x; member < members.y; member++) {
            let prop = prop_in_bins(member);
            if prop.kind == SOLID {
                let met = contact(prop, begin, travel, skin);
                first = select(first, met, met.w < first.w);
            }
        }
    }
    return first;
}

fn slide(began: vec3<f32>, boid: ptr<function, Boid>) {
    let skin = skin_at((*boid).position);
    var at = began;
    var rest = (*boid).position - began;
    for (var turn = 0u; turn < 3u; turn++) {
        let met = first_contact(at, rest, skin);
        if met.w > 1.0 {
            at = select(at + rest, (*boid).position, turn == 0u);
            break;
        }
        at += rest * met.w;
        rest = without_approach(rest * (1.0 - met.w), met.xyz);
        (*boid).velocity = without_approach((*boid).velocity, met.xyz);
    }
    (*boid).position = at;
}

// The first wall that a point is in, as `wall` gives it. A holding zone is found where the boid
// began.
fn breach(began: vec3<f32>, point: vec3<f32>, skin: f32) -> vec4<f32> {
    for (var turn = 0u; turn < 2u; turn++) {
        let members = members_of(bin_of(select(point, began, turn == 0u)));
        for (var member = members.x; member < members.y; member++) {
            let prop = prop_in_bins(member);
            if (prop.kind == HOLDING_ZONE) == (turn == 0u) {
                let near = wall(prop, began, point);
                if near.w < skin / 2.0 {
                    return near;
                }
            }
        }
    }
    return vec4(FAR);
}

fn eject(began: vec3<f32>, boid: ptr<function, Boid>) {
    let skin = skin_at((*boid).position);
    for (var turn = 0u; turn < 8u; turn++) {
        let near = breach(began, (*boid).position, skin);
        if near.w == FAR {
            return;
        }
        (*boid).position += near.xyz * (skin - near.w) * axes();
        (*boid).velocity = without_approach((*boid).velocity, near.xyz);
    }
    for (var attempt = 0u; attempt < 24u * 6u; attempt++) {
        let axis = vec3<f32>(vec3(attempt % 3u) == vec3(0u, 1u, 2u));
        let way = axis * select(-1.0, 1.0, attempt % 6u < 3u);
        let place = (*boid).position + way * axes() * skin * f32(1u << (attempt / 6u));
        if breach(began, place, skin).w == FAR {
            (*boid).position = place;
            return;
        }
    }
}
