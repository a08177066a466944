// Where a line first meets a wall, exactly, as the walls stand when the step begins.

fn cast_at(prop: Prop, origin: vec3<f32>, travel: vec3<f32>, gap: f32) -> Contact {
    let pose = start_of(prop);
    if is_baked(prop) {
        let ray = Sweep(to_local(pose, origin), gap, unturned(pose, travel), 0.0);
        let hit = sweep_baked(prop.table, ray, pose.form_numbers.xyz);
        let normal = rotated(pose.rotation, hit.surface.xyz);
        let room = hit.surface.w - dot(normal, travel) * (1.0 - min(hit.share, 1.0));
        return Contact(vec4(normal, room - pose.form_numbers.w), hit.share);
    }
    let wall = Wall(pose, prop.kind == SOLID, vec3(0.0), 0.0, 0u);
    return first_contact(wall, origin, travel, gap);
}

fn is_wanted(prop: Prop, only_screens: bool) -> bool {
    return is_obstacle(prop) && (prop.blocks_sight || !only_screens);
}

// No obstacle is nearer to a point than this, which is at most `radius`.
fn clearance_from(point: vec3<f32>, radius: f32, only_screens: bool) -> f32 {
    let bins = bins_between(point - radius, point + radius);
    var least = radius;
    for (var bin = 0u; bin < bins.count; bin++) {
        let members = members_of(bin_in(bins, bin));
        for (var member = members.x; member < members.y; member++) {
            let prop = prop_in_bins(member);
            if is_wanted(prop, only_screens) && is_first_bin(prop, bins, bin) {
                least = min(least, clearance_of(prop, point));
            }
        }
    }
    return least;
}

// The first obstacle that a line meets.
fn cast_line(origin: vec3<f32>, travel: vec3<f32>, only_screens: bool) -> Contact {
    let bins = bins_between(origin, origin + travel);
    var first = Contact(vec4(0.0), FAR);
    for (var bin = 0u; bin < bins.count; bin++) {
        let members = members_of(bin_in(bins, bin));
        for (var member = members.x; member < members.y; member++) {
            let prop = prop_in_bins(member);
            if is_wanted(prop, only_screens) && is_first_bin(prop, bins, bin) {
                let met = cast_at(prop, origin, travel, skin_at(origin) / 8.0);
                if met.share < first.share {
                    first = met;
                }
            }
        }
    }
    return first;
}

fn clearance_of(prop: Prop, point: vec3<f32>) -> f32 {
    let pose = start_of(prop);
    if is_baked(prop) {
        return baked_clearance(prop.table, to_local(pose, point), pose.form_numbers.xyz);
    }
    return surface(pose, point).w * select(-1.0, 1.0, prop.kind == SOLID);
}

fn buries(prop: Prop, point: vec3<f32>) -> bool {
    let pose = start_of(prop);
    if is_baked(prop) {
        let up = unturned(pose, UP);
        return baked_buries(prop.table, to_local(pose, point), up, pose.form_numbers.xyz);
    }
    return prop.kind == SOLID && contains(pose, point);
}
