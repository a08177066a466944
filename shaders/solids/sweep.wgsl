// A straight move past a solid, and where that stops it.

struct Sweep {
    origin: vec3<f32>,
    gap: f32,
    travel: vec3<f32>,
    body: f32,
}

struct Hit {
    // The normal, and in w the room at the end of the move.
    surface: vec4<f32>,
    // FAR if there is none.
    share: f32,
    is_back: bool,
}

const NO_HIT = Hit(vec4(0.0, 0.0, 0.0, FAR), FAR, false);

fn overlap(sweep: Sweep, away: f32, normal: vec3<f32>) -> Hit {
    if away >= sweep.body + sweep.gap {
        return NO_HIT;
    }
    let share = 1.0 + max(away, 0.0) / (sweep.body + sweep.gap);
    return Hit(vec4(normal, away - sweep.body), share, false);
}

// A span is the shares at which a move enters and leaves.
fn clipped(span: vec2<f32>, beyond: f32, rate: f32) -> vec2<f32> {
    let is_level = abs(rate) < 1e-20;
    let share = -beyond / select(rate, 1.0, is_level);
    let leaving = vec2(span.x, min(span.y, share));
    let cut = select(leaving, vec2(max(span.x, share), span.y), rate < 0.0);
    return select(cut, vec2(span.x, select(span.y, -1.0, beyond > 0.0)), is_level);
}
