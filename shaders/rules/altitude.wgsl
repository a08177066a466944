// A preferred height, which rises and falls in a slow swell.

struct Altitude {
    // Radians for each unit along x and z, the phase, and the height.
    waves: array<vec4<f32>, 3>,
    pull: f32,
    damping: f32,
    height: f32,
}

fn altitude_force() -> vec3<f32> {
    let altitude = params.altitude;
    let wanted = altitude.height
        + wave_lift(altitude.waves[0])
        + wave_lift(altitude.waves[1])
        + wave_lift(altitude.waves[2]);
    return UP * (altitude.pull * (wanted - me.position.y) - altitude.damping * me.velocity.y);
}

fn wave_lift(wave: vec4<f32>) -> f32 {
    // A driver's sine need only be exact within half a turn of zero.
    let turns = (dot(wave.xy, me.position.xz) + wave.z) / TAU;
    return wave.w * sin((turns - round(turns)) * TAU);
}
