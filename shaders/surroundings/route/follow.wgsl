// How a boid follows a route: by the nearest node that it can see.

const NO_WAY = 1e30;
const MOST_TOLL = 4.0;
const HOME_STRETCH = 8.0;

// `table` has the first node and the spacing, the counts, and then the nodes.
fn follow_route(table: u32, aim: Aim, pace: Pace) -> Detour {
    let origin = floats(table).xyz;
    let spacing = floats(table).w;
    let counts = surroundings[table + 1u].xyz;
    let in_nodes = (me.position - origin) / spacing;
    let nearest = floor(clamp(in_nodes + 0.5, vec3(0.0), vec3<f32>(counts - 1u)));
    let clearance = clearance_from(me.position, spacing, false);
    var detour = Detour();
    var cost = NO_WAY;
    // The corners of its cell, and then the goal. A loop, so that the cast is compiled only once.
    for (var turn = 0u; turn <= 8u; turn++) {
        let corner = vec3<f32>((vec3(turn) >> vec3(0u, 1u, 2u)) & vec3(1u));
        let node = nearest + signs_of(in_nodes - nearest) * corner;
        var offset = aim.offset;
        var cell = Cell();
        if turn < 8u {
            if any(node < vec3(0.0)) || any(node >= vec3<f32>(counts)) {
                continue;
            }
            let at = vec3<u32>(node);
            cell = load_cell(table + 2u, (at.z * counts.y + at.y) * counts.x + at.x);
            offset = origin + node * spacing - me.position;
        } else if min(length(aim.offset), cost) >= HOME_STRETCH * spacing {
            break;
        }
        var line = offset;
        if TRAVEL != FREE {
            offset = levelled(offset);
            line = offset + UP * length(offset) * params.grade;
        }
        if cell.distance >= NO_WAY {
            continue;
        }
        if length(offset) >= clearance && cast_line(me.position, line, false).share != FAR {
            continue;
        }
        if turn == 8u {
            return Detour();
        }
        cost = cell.distance;
        let narrowness = f32(cell.tag) / 3.0;
        let to_node = offset * select(narrowness, 1.0, length(offset) > 2.0 * spacing);
        let ahead = cell.direction * max(2.0 * spacing, 4.0 * pace.cruise * params.usual_dt);
        let remaining = max(length(aim.offset), cost / MOST_TOLL);
        detour = Detour(ahead + to_node, remaining, vec3(0.0), narrowness);
        turn = 7u;
    }
    return detour;
}
