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

fn members_at(point: vec3<f32>) -> vec2<u32> {
    return members_of(bin_of(point));
}

// Its place among the props.
fn number_of(member: u32) -> u32 {
    return word(params.bin_members + member);
}

fn prop_in_bins(member: u32) -> Prop {
    return load_prop(number_of(member));
}

// The bins between two points.
struct BinBox {
    low: vec3<u32>,
    size: vec3<u32>,
    count: u32,
}

fn bins_between(begin: vec3<f32>, end: vec3<f32>) -> BinBox {
    let low = bin_of(min(begin, end));
    let size = bin_of(max(begin, end)) - low + 1u;
    return BinBox(low, size, size.x * size.y * size.z);
}

fn bin_in(bins: BinBox, number: u32) -> vec3<u32> {
    let size = bins.size;
    return bins.low + vec3(number % size.x, number / size.x % size.y, number / (size.x * size.y));
}

// A prop may be in many of those bins, and is met in only one.
fn is_first_bin(prop: Prop, bins: BinBox, number: u32) -> bool {
    return all(max(prop.first_bin, bins.low) == bin_in(bins, number));
}
