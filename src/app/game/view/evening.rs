//! The light of a place, which fades from gold to night as the day runs out.

use bevy::{asset::AssetEventSystems, light::CascadeShadowConfig, prelude::*};

use super::{
    lantern::Lit,
    material::{Evening, PlaceMaterial},
    sculpt::rgb,
};
use crate::app::{
    game::{
        land::noise::noise,
        rules::{LIGHT_REACH, Round},
        settings::Settings,
        state::Screen,
    },
    shared::window::{Nightfall, UsualSky},
};

/// A free flight stays at this hour.
const FREE_HOUR: f32 = 0.3;

/// The share of the day that is gone, and the colours then: of the zenith, the middle of the sky,
/// the horizon, sunlight and shade.
const HOURS: [(f32, [u32; 5]); 4] = [
    (0.0, [0x6f9cc8, 0xf2c68c, 0xffd978, 0xffd08a, 0x9a92a8]),
    (0.5, [0x6269ab, 0xe08f8c, 0xffab62, 0xff9a5c, 0x8d7fa3]),
    (0.8, [0x3a4186, 0x8563a0, 0xe07c7c, 0x8c4448, 0x726ea0]),
    (1.0, [0x1c2456, 0x364282, 0x5a619e, 0x000000, 0x505a8e]),
];

/// The light that casts a valley's shadows.
#[derive(Component)]
pub struct Sun;

pub fn plugin(app: &mut App) {
    // After whatever makes a material in `Update`, so that none is drawn unlit for a frame.
    app.add_systems(Update, hide_usual_sky).add_systems(
        PostUpdate,
        fade.run_if(resource_exists::<Round>)
            .before(TransformSystems::Propagate)
            .before(AssetEventSystems),
    );
}

pub fn sun() -> impl Bundle {
    // WebGL2 has only one cascade.
    let cascades = CascadeShadowConfig {
        bounds: vec![1900.0],
        overlap_proportion: 0.2,
        minimum_distance: 100.0,
    };
    let light = DirectionalLight {
        // It lights only the birds, which are to stay silhouettes.
        illuminance: 150.0,
        shadow_maps_enabled: true,
        shadow_depth_bias: 1.5,
        ..default()
    };
    (Sun, light, cascades)
}

/// A level with land has a sky of its own. Any other darkens the one that its scene has.
fn hide_usual_sky(
    round: Option<Res<Round>>,
    mut nightfall: ResMut<Nightfall>,
    mut usual: Query<&mut Visibility, With<UsualSky>>,
) {
    nightfall.0 = round.as_ref().map_or(0.0, |round| 1.0 - round.daylight());
    let has_land = round.is_some_and(|round| round.level.land().is_some());
    for mut visibility in &mut usual {
        visibility.set_if_neq(if has_land {
            Visibility::Hidden
        } else {
            Visibility::Inherited
        });
    }
}

fn fade(
    round: Res<Round>,
    settings: Res<Settings>,
    time: Res<Time<Real>>,
    mut materials: ResMut<Assets<PlaceMaterial>>,
    mut suns: Query<(&mut DirectionalLight, &mut Transform), With<Sun>>,
    screen: Option<Res<State<Screen>>>,
    (lit, mut farewell): (Res<Lit>, Local<f32>),
) {
    if screen.is_some_and(|screen| *screen == Screen::Farewell) {
        farewell.smooth_nudge(&1.0, 0.4, time.delta_secs());
    } else {
        *farewell = 0.0;
    }
    let hour = if round.level.is_free() {
        FREE_HOUR
    } else {
        1.0 - round.daylight()
    };
    let mut evening = evening_of(&round, hour.lerp(1.0, *farewell));
    evening.lantern_strength = lit.0;
    if !settings.reduced_motion {
        evening.seconds = time.elapsed_secs_wrapped();
    }
    for (mut light, mut transform) in &mut suns {
        light.color = Srgba::from_vec3(evening.sunlight).into();
        *transform = Transform::IDENTITY.looking_to(-evening.to_sun, Vec3::Y);
    }
    for (_, material) in materials.iter_mut() {
        material.evening = evening.clone();
        material.variant.has_shadows = !suns.is_empty();
    }
}

fn evening_of(round: &Round, hour: f32) -> Evening {
    let level = &round.level;
    let [mut zenith, mut middle, mut horizon, sunlight, ambient] = colors_at(hour);
    // Each level's own sky gives way to the one night.
    let stage = &level.scene.stage;
    let own = (1.0 - hour / 0.8).max(0.0);
    let [usual_zenith, _, usual_horizon, ..] = colors_at(0.0);
    let zenith_shift = (stage.sky.to_srgba().to_vec3() - usual_zenith) * own;
    let horizon_shift = (stage.horizon.to_srgba().to_vec3() - usual_horizon) * own;
    zenith += zenith_shift;
    middle += (zenith_shift + horizon_shift) / 2.0;
    horizon += horizon_shift;

    let seed = level.land().map_or(0, |land| land.seed);
    let luck = |which: f32| noise(Vec2::X * which, seed);
    let across = luck(1.0) * 0.26;
    let is_valley = level.valley().is_some();
    Evening {
        zenith,
        middle,
        horizon,
        sunlight,
        ambient,
        stars: ((hour - 0.62) / 0.38).max(0.0),
        floor: level.land().map_or(-1e4, |land| land.floor()),
        clouds: luck(2.0) * 9.0,
        sun: Vec2::new(
            across,
            if is_valley { 0.125 } else { 0.17_f32 }.lerp(-0.06, hour),
        ),
        sun_radius: if is_valley { 0.036 } else { 0.022 },
        // Higher than its disc, or a bird's shadow would fall too far off to place it.
        to_sun: Vec3::new(across * 1.6, 0.55_f32.lerp(0.3, hour), -1.0).normalize(),
        lantern: round.light,
        lantern_reach: LIGHT_REACH * 1.5,
        ..default()
    }
}

fn colors_at(hour: f32) -> [Vec3; 5] {
    let later = HOURS[1..3].iter().filter(|(at, _)| *at < hour).count() + 1;
    let (start, before) = HOURS[later - 1];
    let (end, after) = HOURS[later];
    let share = (hour - start) / (end - start);
    std::array::from_fn(|part| rgb(before[part]).lerp(rgb(after[part]), share))
}
