// Influences: fields that attract, repel, stir or blow.

fn influence_force(prop: Prop, position: vec3<f32>) -> vec3<f32> {
    let offset = prop.centre - position;
    let away = length(offset);
    var direction = select(prop.direction, unit(offset), prop.kind == ATTRACT);
    direction = select(direction, unit(cross(offset, prop.direction)), prop.kind == VORTEX);
    let past_calm = select(1.0, saturate(away / max(prop.inner, TINY) - 1.0), prop.inner > 0.0);
    let fade = pow(max(1.0 - away / prop.reach, 1e-30), prop.falloff);
    return direction * prop.strength * past_calm * fade;
}
