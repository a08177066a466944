// Steers a boid by the props around it.

// The sum of the pulls on a boid, and the one that matters most.
struct Pulls {
    total: vec3<f32>,
    // It has no weight if there is none.
    aim: Aim,
    force: vec3<f32>,
    // The table of its route, or 0.
    route: u32,
}

// `flocking` is what the neighbour rules and wandering have added.
fn prop_forces(slot: u32, pace: Pace, flocking: vec3<f32>) -> vec3<f32> {
    var pulls: Pulls;
    if PULLS {
        pulls = find_pulls(slot, pace);
    }
    var total = pulls.total;
    var aim = pulls.aim;
    if WALLS && AIMS && aim.weight > 0.0 {
        var detour: Detour;
        if ROUTES && pulls.route != 0u {
            detour = follow_route(pulls.route, aim, pace);
        }
        if detour.remaining == 0.0 {
            detour = find_detour(aim);
        }
        if detour.remaining > 0.0 {
            aim.offset = detour.offset;
            aim.remaining = detour.remaining;
            aim.velocity = vec3(0.0);
            total += aim_force(aim, pace, detour.normal) - pulls.force;
            total += threading(detour) * keenness(aim);
        }
    }
    if WALLS {
        total += avoidance_force(aim, pace);
    }
    if AIMS {
        total -= given_up(flocking, pace) * calm_of(aim, pace);
    }
    return total;
}

fn find_pulls(slot: u32, pace: Pace) -> Pulls {
    var corner = 0u;
    if PATH_PROGRESS != NOT_CARRIED {
        corner = keep_progress(slot);
    }
    let members = members_at(me.position);
    var pulls: Pulls;
    for (var member = members.x; member < members.y; member++) {
        let prop = prop_in_bins(member);
        let offset = offset_across(me.position, prop.pose.centre, prop.period);
        if prop.kind < ATTRACT || prop.kind > PATH || length(offset) >= prop.reach {
            continue;
        }
        // Without a value it would keep that of the last turn of the loop.
        var aim = Aim();
        var force = vec3(0.0);
        if prop.kind < GOAL {
            force = influence_force(prop, offset);
            aim = influence_aim(prop, offset, force, pace);
        } else if AIMS {
            if prop.kind == GOAL {
                aim = goal_aim(prop, offset);
            } else if PATH_PROGRESS != NOT_CARRIED && has_leg_to(prop.corners, corner) {
                aim = path_aim(prop, corner, pace);
            }
            force = aim_force(aim, pace, vec3(0.0));
        }
        pulls.total += force;
        if AIMS && aim.weight > pulls.aim.weight {
            pulls.aim = aim;
            pulls.force = force;
            pulls.route = prop.table;
        }
    }
    return pulls;
}
