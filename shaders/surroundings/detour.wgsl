// Finding the way round a solid, or through the gap beside it.

const FARTHEST_RIM = 12.0;
const BERTH = 0.25;
const LEAST_GAP = 0.05;

struct Detour {
    offset: vec3<f32>,
    // Zero if there is no detour.
    remaining: f32,
    normal: vec3<f32>,
    narrowness: f32,
}

fn threading(detour: Detour) -> vec3<f32> {
    let speed = length(me.velocity);
    let aside = rejected(unit(detour.offset), my_heading);
    let tightness = 3.0 * speed / max(length(detour.offset), TINY);
    return aside * speed * min(tightness, 0.5 / params.dt) * detour.narrowness;
}

fn find_detour(aim: Aim) -> Detour {
    var best: Detour;
    let barred = wall_in_the_way(aim);
    if barred.distance == FAR {
        return best;
    }
    let wall = load_prop(barred.number);
    let pose = start_of(wall);
    let skin = skin_at(me.position);
    let there = me.position + unit(aim.offset) * barred.distance;
    if is_baked(wall) {
        return along_face(wall, aim, there, barred.surface);
    }
    let goal = me.position + aim.offset;
    let met = to_local(pose, there);
    var least = FAR;
    for (var number = 0u; number < RIMS; number++) {
        let rim = form_rim(pose.form_code, pose.form_numbers, met, to_local(pose, goal), number);
        let point = placed(pose, rim.point);
        let away = distance(point, me.position);
        let whole = away + distance(point, goal);
        if all(rim.outward == vec3(0.0)) || whole >= least || away > wall.reach * FARTHEST_RIM {
            continue;
        }
        let outward = rotated(pose.rotation, rim.outward);
        let gap = gap_beside(barred.number, wall.reach, point + outward * skin);
        if gap > skin {
            least = whole;
            let narrowness = min(2.0 * (1.0 - gap / wall.reach), 1.0);
            let offset = point + outward * gap / 2.0 - me.position;
            best = Detour(offset, UNLIMITED, barred.surface.xyz, narrowness);
        }
    }
    return best;
}

fn along_face(wall: Prop, aim: Aim, met: vec3<f32>, face: vec4<f32>) -> Detour {
    let goal = me.position + aim.offset;
    let foot = goal - face.xyz * (dot(face.xyz, goal - met) + face.w);
    let gap = 2.0 * field_surface(wall_of(wall), foot).w / wall.reach;
    let is_open = gap > LEAST_GAP;
    if !is_open & aim.is_influence {
        return Detour();
    }
    let offset = foot + face.xyz * wall.reach * select(0.5, -0.1, is_open) - me.position;
    return Detour(offset, UNLIMITED, face.xyz, f32(is_open) * saturate(2.0 * (1.0 - gap)));
}

// Where a solid bars the way.
struct Barred {
    surface: vec4<f32>,
    // FAR if none does.
    distance: f32,
    number: u32,
}

fn wall_in_the_way(aim: Aim) -> Barred {
    let members = members_at(me.position);
    var first = Barred(vec4(0.0), FAR, 0u);
    for (var member = members.x; member < members.y; member++) {
        let prop = prop_in_bins(member);
        let is_near = prop.kind == SOLID && may_come_within(prop, prop.inner, me.position);
        let direct = Wall(start_of(prop), true, vec3(0.0), 0.0, prop.table);
        let room_there = wall_surface(direct, me.position + aim.offset).w;
        if !is_near || room_there <= skin_at(me.position) {
            continue;
        }
        let range = min(length(aim.offset), prop.inner);
        let travel = unit(aim.offset) * range;
        let berth = min(prop.reach, room_there) * BERTH;
        let met = cast_at(prop, me.position, travel, berth);
        let is_in_way = dot(travel, met.surface.xyz) < 0.0 && !is_ground(met.surface);
        if is_in_way && met.share * range < first.distance {
            first = Barred(met.surface, met.share * range, number_of(member));
        }
    }
    return first;
}

fn gap_beside(wall_number: u32, margin: f32, point: vec3<f32>) -> f32 {
    let members = members_at(point);
    var gap = margin;
    for (var member = members.x; member < members.y; member++) {
        let other = prop_in_bins(member);
        if is_obstacle(other) && number_of(member) != wall_number {
            gap = min(gap, wall_surface(wall_of(other), point).w);
        }
    }
    return select(min(gap, world_surface(point).w), gap, EDGES == EDGES_OPEN);
}
