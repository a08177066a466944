//! Builds a round's place, once, from its level.

use bevy::{
    camera::visibility::NoFrustumCulling, ecs::system::SystemParam, light::NotShadowCaster,
    prelude::*,
};

use super::{
    evening, ground,
    material::{PlaceMaterial, Surface},
    models::{Site, buildings, dangers, plants},
    roosting, scatter,
    sculpt::Sculpt,
};
use crate::app::game::{
    land::{Kind, Land, Thing},
    rules::{Round, Turning},
    settings::Settings,
};

/// On a round's scene, once its place is built.
#[derive(Component)]
struct Built;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, build.run_if(resource_exists::<Round>));
}

#[derive(SystemParam)]
struct Builder<'w, 's> {
    round: Res<'w, Round>,
    meshes: ResMut<'w, Assets<Mesh>>,
    materials: ResMut<'w, Assets<PlaceMaterial>>,
    commands: Commands<'w, 's>,
}

impl Builder<'_, '_> {
    fn add(&mut self, sculpt: Sculpt, surface: Surface, more: impl Bundle) {
        if sculpt.is_empty() {
            return;
        }
        let material = PlaceMaterial::new(surface, !self.round.level.scene.flock.is_3d());
        self.commands.spawn((
            Mesh3d(self.meshes.add(sculpt.into_mesh())),
            MeshMaterial3d(self.materials.add(material)),
            ChildOf(self.round.scene),
            more,
        ));
    }
}

fn build(mut builder: Builder, built: Query<(), With<Built>>, settings: Res<Settings>) {
    let scene = builder.round.scene;
    if built.contains(scene) {
        return;
    }
    let mut root = builder.commands.entity(scene);
    root.insert(Built).insert_if_new(Visibility::default());
    let level = builder.round.level.clone();
    let mut site = Site::new(level.land(), !level.scene.flock.is_3d());
    for index in 0..level.plan.roosts.len() {
        roosting::build(&mut site, &builder.round, index, &mut builder.commands);
    }
    if let Some(land) = level.land() {
        for thing in &land.things {
            build_thing(&mut site, land, thing, &mut builder);
        }
        if land.is_valley() {
            scatter::woods(&mut site, &level, land, settings.quality().tree_tries());
            builder.add(ground::valley(land), Surface::Ground, ());
            builder.commands.spawn((evening::sun(), ChildOf(scene)));
        } else {
            scatter::grass(&mut site, land);
            ground::ridges(&mut site.solid, land);
            builder.add(ground::skyline(land), Surface::Ground, ());
        }
        builder.add(sky(), Surface::Sky, (NoFrustumCulling, NotShadowCaster));
    }
    builder.add(site.solid, Surface::Thing, ());
    builder.add(site.veil, Surface::Veil, NotShadowCaster);
}

fn build_thing(site: &mut Site, land: &Land, thing: &Thing, builder: &mut Builder) {
    site.stand_at(land.stance(thing));
    match thing.kind {
        Kind::Tree => plants::tree(site, thing),
        Kind::Barn => buildings::barn(site, thing),
        Kind::Net => dangers::net(site, thing),
        Kind::Fire => dangers::fire(site, thing),
        Kind::Field => plants::field(site, thing),
        Kind::Reeds => plants::reeds(site, thing),
        Kind::Mill => {
            buildings::mill_tower(site, thing);
            let mut bodies = land.bodies_of(thing).into_iter();
            if let Some(mut body) = bodies.find(|body| body.spin != 0.0) {
                if site.is_flat {
                    body.transform.translation.z = -20.0;
                }
                let mut sails = Sculpt::new(land.seed);
                buildings::mill_sails(&mut sails, thing.width());
                builder.add(sails, Surface::Thing, (Turning(body), body.transform));
            }
        }
    }
}

/// One triangle over the whole view.
fn sky() -> Sculpt {
    let mut sculpt = Sculpt::new(0);
    sculpt.polygon([(-1.0, -1.0), (3.0, -1.0), (-1.0, 3.0)].map(|(x, y)| Vec3::new(x, y, 0.0)));
    sculpt
}
