//! Every setting's field and builder, and every choice's variant and word.

use bevy::{prelude::*, reflect::GetPath};
use bevy_murmur::{
    BoidState, Bounds, ClearView, Integrator, Layers, Place, Placed, Reduce, Response, Scenery,
    Shape, Stage, Start, WorldAxis, prelude::*,
};

/// A test for each type: that a builder sets its field, which has this type and reflected name.
macro_rules! settings {
    ($($test:ident: $name:ident {$($field:ident: $type:ty, $builder:ident($value:expr);)*})*) => {$(
        #[test]
        fn $test() {$(
            let expected: $type = $value.into();
            let built: $name = $name::default().$builder($value);
            assert_eq!(built.$field, expected, stringify!($field));
            assert_eq!(built.path::<$type>(stringify!($field)).unwrap(), &expected);
            let mut assigned = $name::default();
            assigned.$field = expected;
            assert_ne!(assigned, $name::default(), stringify!($field));
        )*}
    )*};
}

fn gulls() -> Vec<String> {
    vec!["gulls".into()]
}

fn one<T: Default>() -> Vec<Placed<T>> {
    vec![Placed::default()]
}

settings! {
    bounds: Bounds {
        size: Vec3, with_size(Vec3::ONE);
        edges: Edges, with_edges(Edges::Open);
        see_across: bool, with_see_across(false);
        bounce_loss: bool, with_bounce_loss(true);
        margin: f32, with_margin(0.75_f32);
        turn_force: f32, with_turn_force(0.75_f32);
    }
    clear_view: ClearView {
        radius: f32, with_radius(0.75_f32);
        weight: f32, with_weight(0.75_f32);
        cone: f32, with_cone(0.75_f32);
        gain: f32, with_gain(0.75_f32);
    }
    emitter: Emitter {
        rate: f32, with_rate(0.75_f32);
        radius: f32, with_radius(0.75_f32);
        heading: Vec3, with_heading(Vec3::ONE);
        most: u32, with_most(7_u32);
        flocks: Vec<String>, with_flocks(gulls());
    }
    flight_path: FlightPath {
        points: Vec<Vec3>, with_points([Vec3::X, Vec3::Y]);
        looped: bool, with_looped(true);
        width: f32, with_width(0.75_f32);
        weight: f32, with_weight(0.75_f32);
        flocks: Vec<String>, with_flocks(gulls());
    }
    flock: Flock {
        name: String, with_name("gulls");
        boids: u32, with_boids(7_u32);
        seed: u64, with_seed(7_u64);
        engine: Engine, with_engine(Engine::Tree);
        max_force: f32, with_max_force(0.75_f32);
        force_spread: f32, with_force_spread(0.75_f32);
        noise: f32, with_noise(0.75_f32);
        wander: f32, with_wander(0.75_f32);
        field_of_view: f32, with_field_of_view(0.75_f32);
        nearest: u32, with_nearest(7_u32);
        crowd_limit: u32, with_crowd_limit(7_u32);
        inertia: f32, with_inertia(0.75_f32);
        integrator: Integrator, with_integrator(Integrator::Verlet);
        dt: f32, with_dt(0.75_f32);
        world: Bounds, with_world(Bounds::default().with_margin(1.0));
        speed: Speed, with_speed(Speed::around(7.0));
        separation: Rule, with_separation(Rule::new(1.0, 2.0));
        alignment: Rule, with_alignment(Rule::new(1.0, 2.0));
        cohesion: Rule, with_cohesion(Rule::new(1.0, 2.0));
        view: ClearView, with_view(ClearView::default().with_weight(1.0));
        layers: Layers, with_layers(Layers::default().with_thickness(1.0));
        start: Start, with_start(Start::default().with_radius(1.0));
        look: Look, with_look(Look::default().with_size(1.0));
        reactions: Vec<Reaction>, with_reactions([Reaction::default()]);
    }
    flock_scene: FlockScene {
        description: String, with_description("Gulls");
        flock: Flock, with_flock(Flock::new_2d(1.0, 2.0));
        stage: Stage, with_stage(Stage::default().with_zoom(2.0));
        other_flocks: Vec<Flock>, with_other_flocks(vec![Flock::default()]);
        obstacles: Vec<Placed<Obstacle>>, with_obstacles(one::<Obstacle>());
        influences: Vec<Placed<Influence>>, with_influences(one::<Influence>());
        goals: Vec<Placed<Goal>>, with_goals(one::<Goal>());
        leaders: Vec<Placed<Leader>>, with_leaders(one::<Leader>());
        paths: Vec<Placed<FlightPath>>, with_paths(one::<FlightPath>());
        zones: Vec<Placed<Zone>>, with_zones(one::<Zone>());
        emitters: Vec<Placed<Emitter>>, with_emitters(one::<Emitter>());
        game: String, with_game("lives = 3");
    }
    goal: Goal {
        weight: f32, with_weight(0.75_f32);
        arrival: f32, with_arrival(0.75_f32);
        reach: f32, with_reach(0.75_f32);
        flocks: Vec<String>, with_flocks(gulls());
    }
    influence: Influence {
        push: Push, with_push(Push::Wind);
        strength: f32, with_strength(0.75_f32);
        reach: f32, with_reach(0.75_f32);
        falloff: f32, with_falloff(0.75_f32);
        calm: f32, with_calm(0.75_f32);
        direction: Vec3, with_direction(Vec3::ONE);
        flocks: Vec<String>, with_flocks(gulls());
    }
    layers: Layers {
        thickness: f32, with_thickness(0.75_f32);
        axis: WorldAxis, with_axis(WorldAxis::X);
    }
    leader: Leader {
        weight: f32, with_weight(0.75_f32);
        behind: f32, with_behind(0.75_f32);
        reach: f32, with_reach(0.75_f32);
        flocks: Vec<String>, with_flocks(gulls());
    }
    look: Look {
        shape: Silhouette, with_shape(Silhouette::Fish);
        size: f32, with_size(0.75_f32);
        color_by: ColorBy, with_color_by(ColorBy::Speed);
        color: Color, with_color(Srgba::RED);
        palette: Palette, with_palette(Palette::Ink);
        crowded: u32, with_crowded(7_u32);
        trail: f32, with_trail(0.75_f32);
        banking: f32, with_banking(0.75_f32);
        depth_shade: f32, with_depth_shade(0.75_f32);
        depth_color: Color, with_depth_color(Srgba::RED);
        lit: bool, with_lit(true);
    }
    obstacle: Obstacle {
        region: Region, with_region(Region::plane());
        containing: bool, with_containing(true);
        margin: f32, with_margin(0.75_f32);
        flocks: Vec<String>, with_flocks(gulls());
    }
    place: Place {
        position: Vec3, with_position(Vec3::ONE);
        angle: f32, with_angle(0.75_f32);
        spin: f32, with_spin(0.75_f32);
        axis: Vec3, with_axis(Vec3::ONE);
        sway: Vec3, with_sway(Vec3::ONE);
        period: f32, with_period(0.75_f32);
    }
    reaction: Reaction {
        attitude: Attitude, with_attitude(Attitude::Avoid);
        flock: String, with_flock("hawks");
        radius: f32, with_radius(0.75_f32);
        weight: f32, with_weight(0.75_f32);
    }
    region: Region {
        shape: Shape, with_shape(Shape::Box);
        radius: f32, with_radius(0.75_f32);
        size: Vec3, with_size(Vec3::ONE);
        length: f32, with_length(0.75_f32);
    }
    rule: Rule {
        radius: f32, with_radius(0.75_f32);
        weight: f32, with_weight(0.75_f32);
        falloff: u32, with_falloff(2_u32);
        reduce: Reduce, with_reduce(Reduce::Sum);
        response: Response, with_response(Response::Full);
    }
    speed: Speed {
        min: f32, with_min(0.75_f32);
        cruise: f32, with_cruise(0.75_f32);
        max: f32, with_max(0.75_f32);
        start: f32, with_start(0.75_f32);
        spread: f32, with_spread(0.75_f32);
    }
    stage: Stage {
        sky: Color, with_sky(Srgba::RED);
        horizon: Color, with_horizon(Srgba::RED);
        scenery: Scenery, with_scenery(Scenery::Sea);
        outline: bool, with_outline(false);
        zoom: f32, with_zoom(0.75_f32);
        focus: Vec3, with_focus(Vec3::ONE);
        yaw: f32, with_yaw(0.75_f32);
        pitch: f32, with_pitch(0.75_f32);
    }
    start: Start {
        radius: f32, with_radius(0.75_f32);
        position: Vec3, with_position(Vec3::ONE);
        heading: Vec3, with_heading(Vec3::ONE);
    }
    zone: Zone {
        region: Region, with_region(Region::plane());
        action: ZoneAction, with_action(ZoneAction::Hold);
        flocks: Vec<String>, with_flocks(gulls());
    }
}

#[test]
fn choices_show_their_words_and_keep_their_numbers_and_defaults() {
    macro_rules! choices {
        ($($name:ident = $default:ident: $($variant:ident $word:literal)*;)*) => {$(
            assert_eq!($name::default(), $name::$default);
            for (number, (variant, word)) in [$(($name::$variant, $word)),*].iter().enumerate() {
                assert_eq!(variant.to_string(), *word);
                assert_eq!(*variant as usize, number);
            }
        )*};
    }
    choices! {
        Attitude = Flee: Chase "chase" Flee "flee" Avoid "avoid";
        ColorBy = Heading: Flock "flock" Heading "heading" Speed "speed" Neighbors "neighbors";
        Edges = Wrap: Wrap "wrap" Bounce "bounce" Steer "steer" Open "open";
        Engine = Auto: Auto "auto" Grid "grid" Tree "tree" Brute "brute" Gpu "gpu"
            GpuBrute "gpu-brute";
        Integrator = SemiImplicit: SemiImplicit "semi-implicit" Explicit "explicit" Verlet "verlet";
        Palette = Twilight: Twilight "twilight" Lagoon "lagoon" Ember "ember" Frost "frost"
            Ink "ink";
        Push = Attract: Attract "attract" Repel "repel" Vortex "vortex" Wind "wind";
        Reduce = Mean: Mean "mean" Sum "sum";
        Response = Steer: Direct "direct" Steer "steer" Full "full";
        Scenery = Plain: Plain "plain" Dusk "dusk" Sea "sea";
        Shape = Sphere: Sphere "sphere" Box "box" Capsule "capsule" Plane "plane";
        Silhouette = Dart: Dart "dart" Chevron "chevron" Dot "dot" Ball "ball" Bird "bird"
            Fish "fish";
        WorldAxis = Z: X "x" Y "y" Z "z";
        ZoneAction = Count: Count "count" Remove "remove" Hold "hold";
    }
}

#[test]
fn constructors_set_what_they_are_given() {
    let flat = Flock::new_2d(3.0, 4.0);
    assert!(!flat.is_3d() && flat.world.size == Vec3::new(3.0, 4.0, 0.0));
    assert_eq!(flat.world.edges, Edges::Wrap);
    let deep = Flock::new_3d(3.0, 4.0, 5.0).with_edges(Edges::Bounce);
    assert!(deep.is_3d() && deep.world.size == Vec3::new(3.0, 4.0, 5.0));
    assert_eq!(deep.world.edges, Edges::Bounce);

    let Rule {
        radius,
        weight,
        reduce,
        response,
        ..
    } = Rule::new(3.0, 4.0);
    assert_eq!(
        (radius, weight, reduce, response),
        (3.0, 4.0, Reduce::Mean, Response::Steer)
    );
    let Speed {
        min,
        cruise,
        max,
        start,
        ..
    } = Speed::around(10.0);
    assert_eq!([min, cruise, max, start], [5.0, 10.0, 12.0, 10.0]);
    let Look {
        shape,
        size,
        color,
        color_by,
        ..
    } = Look::plain(Silhouette::Dot, 3.0, Srgba::RED);
    assert_eq!(
        (shape, size, color_by),
        (Silhouette::Dot, 3.0, ColorBy::Flock)
    );
    assert_eq!(color, Color::from(Srgba::RED));
    let Reaction {
        attitude,
        flock,
        radius,
        ..
    } = Reaction::new(Attitude::Chase, "gulls", 3.0);
    assert_eq!(
        (attitude, flock.as_str(), radius),
        (Attitude::Chase, "gulls", 3.0)
    );
    let BoidLimits {
        max_speed,
        max_force,
        ..
    } = BoidLimits::new(3.0, 4.0);
    assert_eq!([max_speed, max_force], [3.0_f32, 4.0]);
    let Influence {
        push,
        strength,
        reach,
        ..
    } = Influence::new(Push::Repel, 3.0, 4.0);
    assert_eq!((push, strength, reach), (Push::Repel, 3.0, 4.0));

    let ball = Region::sphere(3.0);
    assert_eq!(Obstacle::solid(ball), Obstacle::default().with_region(ball));
    assert_eq!(
        Obstacle::container(ball),
        Obstacle::solid(ball).with_containing(true)
    );
    let Zone { region, action, .. } = Zone::new(ball, ZoneAction::Hold);
    assert_eq!((region, action), (ball, ZoneAction::Hold));
    let Placed { item, place, .. } = Placed::at(Vec3::X, "anything");
    assert_eq!(
        (item, place),
        ("anything", Place::default().with_position(Vec3::X))
    );
}

#[test]
fn settings_answer_questions() {
    assert!(Engine::Gpu.is_gpu() && Engine::GpuBrute.is_gpu());
    assert!(!Engine::Auto.is_gpu() && !Engine::Grid.is_gpu() && !Engine::Tree.is_gpu());

    let world = Flock::new_2d(100.0, 100.0).world;
    let ends = [Vec3::X * -45.0, Vec3::X * 45.0];
    assert_eq!(world.offset(ends[0], ends[1]), Vec3::X * -10.0);
    assert_eq!(
        world.with_see_across(false).offset(ends[0], ends[1]),
        Vec3::X * 90.0
    );

    assert_eq!(Region::sphere(3.0).distance(Vec3::X * 5.0), 2.0);
    assert_eq!(Region::cuboid(Vec3::splat(4.0)).distance(Vec3::ZERO), -2.0);
    assert_eq!(Region::capsule(1.0, 10.0).distance(Vec3::Y * 8.0), 2.0);
    assert_eq!(Region::plane().distance(Vec3::new(9.0, -2.0, 9.0)), -2.0);

    let place = Place::default()
        .with_position(Vec3::X)
        .with_sway(Vec3::Y)
        .with_period(4.0);
    let moved: Transform = place.with_spin(90.0).transform(1_u64);
    assert!(moved.translation.abs_diff_eq(Vec3::X + Vec3::Y, 1e-4));
    assert!((moved.rotation * Vec3::X).abs_diff_eq(Vec3::Y, 1e-4));

    let outline: Vec<Vec2> = Silhouette::Bird.outline();
    assert!(outline.len() >= 3 && outline.iter().all(|corner| corner.x.abs() < 0.501));

    let mut boid = BoidState::new(Vec3::ZERO, Vec3::X);
    let red = Flock::default().with_look(Look::plain(Silhouette::Dot, 1.0, Srgba::RED));
    assert_eq!(red.color_of(&boid), Srgba::RED);
    let opposite = BoidState::new(Vec3::ZERO, Vec3::NEG_X);
    assert_ne!(
        Flock::default().color_of(&boid),
        Flock::default().color_of(&opposite)
    );
    boid.tint = Some(Srgba::BLUE);
    assert_eq!(red.color_of(&boid), Srgba::BLUE);
}
