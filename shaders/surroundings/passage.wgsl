// A boid's whole step among props: past walls, over the world's edge, and through zones.

// The way that a boid went: one leg, or one on each side of the world's edge.
struct Trail {
    legs: array<Leg, 2>,
    count: u32,
}

fn follow_step(slot: u32, boid: ptr<function, Boid>, pace: Pace) {
    my_skin = skin_at((*boid).position);
    var trail: Trail;
    trail.legs[0] = Leg(me.position, 0.0, me.position, 1.0);
    trail.count = 1u;
    var origin = me.position;
    // Once in the open, and again if an edge has moved the boid. A loop, so that the collision is
    // compiled only once.
    for (var turn = 0u; turn < 2u; turn++) {
        if WALLS {
            is_boxed = turn == 1u;
            past_walls(origin, boid, pace);
        }
        let unconfined = (*boid).position;
        confine(boid);
        if turn == 1u || all((*boid).position == unconfined) {
            break;
        }
        let share = share_inside(me.position, unconfined);
        let exit = mix(me.position, unconfined, share);
        var entry = exit;
        if EDGES == EDGES_WRAP {
            entry = clamped_to_world(exit + ((*boid).position - unconfined));
            if WALLS && is_edge_closed(entry) {
                (*boid).position = unconfined;
                continue;
            }
            origin = entry;
        }
        trail = Trail(array(Leg(me.position, 0.0, exit, share), Leg(entry, share, entry, 1.0)), 2u);
    }
    trail.legs[trail.count - 1u].to = (*boid).position;
    if ZONES && visit_zones(slot, trail) {
        (*boid).id = GONE;
    }
}

fn is_edge_closed(entry: vec3<f32>) -> bool {
    let members = members_at(entry);
    for (var member = members.x; member < members.y; member++) {
        if buries(prop_in_bins(member), entry) {
            return true;
        }
    }
    return would_escape(me.position, entry, 0.0);
}
