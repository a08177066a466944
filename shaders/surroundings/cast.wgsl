// Where a line first meets a wall, exactly, as the walls stand when the step begins.

fn buries(prop: Prop, point: vec3<f32>) -> bool {
    let pose = start_of(prop);
    if is_baked(prop) {
        let up = unturned(pose, vec3(0.0, 1.0, 0.0));
        return baked_buries(prop.table, to_local(pose, point), up, pose.form_numbers.xyz);
    }
    return prop.kind == SOLID && contains(pose, point);
}
