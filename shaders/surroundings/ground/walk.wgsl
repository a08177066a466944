// Puts a boid that walks on the ground, or holds it back from where it cannot go.

const PITCH_SMOOTHING = 0.25;
const WALK_CREEP = 1e-4;

// Returns the normal of the ground under it.
fn walk_step(boid: ptr<function, Boid>, pace: Pace) -> vec3<f32> {
    var level = levelled((*boid).velocity);
    let footing = find_footing(levelled((*boid).position - me.position), &level, pace);
    let heading = bearing(level);
    let slope = -dot(heading, footing.normal) / max(footing.normal.y, 0.1);
    let pitch = me.velocity.y / max(length(me.velocity.xz), TINY);
    let before = clamp(pitch, -params.grade, params.grade);
    let way = heading + UP * mix(before, slope, smoothing(PITCH_SMOOTHING));
    (*boid).position = footing.place;
    (*boid).velocity = unit(way) * min(max(length(level) * length(way), pace.least), pace.top);
    return footing.normal;
}

fn find_footing(travel: vec3<f32>, level: ptr<function, vec3<f32>>, pace: Pace) -> Footing {
    var wanted: Footing;
    var here: Footing;
    var away = vec3(0.0);
    var tried = travel;
    // Ahead, here, and then aside. A loop, so that the cast is compiled only once.
    for (var turn = 0u; turn < 3u; turn++) {
        let found = ground_ahead(me.position, tried);
        let is_step = can_step(me.position, tried, found);
        if turn == 0u {
            if is_step {
                return found;
            }
            wanted = found;
            away = way_back(travel, found);
            tried = vec3(0.0);
        } else if turn == 1u {
            here = found;
            if !here.is_there {
                return wanted;
            }
            if abs(here.place.y - me.position.y) > rise_in(vec3(0.0)) / 2.0 {
                return here;
            }
            let stride = max(length(travel), rise_in(vec3(0.0))) * max(here.normal.y, 0.1);
            let downhill = flattened(unit(levelled(here.normal))) * stride;
            tried = select(downhill, travel - away * dot(travel, away) * 1.1, is_gentle(here));
        } else if !is_gentle(here) && found.is_there {
            return found;
        } else if is_step && dot(away, unit(travel)) > -0.99 {
            *level -= away * dot(*level, away) * 1.1;
            return found;
        }
    }
    *level *= select(WALK_CREEP, -1.0, (pace.least > 0.0) | !IS_3D);
    return here;
}
