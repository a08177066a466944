// The program's obstacles and zones.

#import bevy_pbr::forward_io::VertexOutput

struct Paint {
    color: vec4<f32>,
    // All zero for no shading.
    to_sun: vec4<f32>,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> paint: Paint;

@fragment
fn fragment(in: VertexOutput) -> @location(0) vec4<f32> {
    let sunlit = 0.36 + 0.8 * saturate(dot(normalize(in.world_normal), paint.to_sun.xyz));
    return vec4(paint.color.rgb * mix(1.0, sunlit, paint.to_sun.w), paint.color.a);
}
