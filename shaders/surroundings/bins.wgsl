// A coarse grid over props, so that a boid meets only the few near it.

fn bin_of(point: vec3<f32>) -> vec3<u32> {
    let scaled = (point - params.bin_origin) * params.bins_per_unit;
    return vec3<u32>(clamp(scaled, vec3(0.0), vec3<f32>(params.bins - 1u)));
}

// The first member of a bin, and the one after its last.
fn members_of(bin: vec3<u32>) -> vec2<u32> {
    let at = params.bin_starts + (bin.z * params.bins.y + bin.y) * params.bins.x + bin.x;
    return vec2(word(at), word(at + 1u));
}

fn prop_in_bins(member: u32) -> Prop {
    return load_prop(word(params.bin_members + member));
}
