//! The panel in someone else's game.

use bevy::{prelude::*, window::FileDragAndDrop};
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, PrimaryEguiContext, egui};
use bevy_murmur::{Inspector, prelude::*};

use crate::{host::*, support::*};

#[test]
fn the_inspector_outlives_cameras_and_opens_a_dropped_file_among_a_games_own_flocks() {
    let mut game = Game::with(
        |plugins| plugins.set(WindowPlugin::default()),
        |app| _ = app.add_plugins(InspectorPlugin),
    );
    let flock = game.spawn(Flock::default().with_boids(3));
    let (folder, window) = (
        Program::new(),
        game.0
            .world_mut()
            .query_filtered::<Entity, With<Window>>()
            .single(game.0.world())
            .unwrap(),
    );
    for round in 0..4 {
        let camera = if round % 2 == 0 {
            game.spawn(Camera2d)
        } else {
            game.spawn(Camera3d::default())
        };
        game.frames(3);
        assert!(
            game.0
                .world()
                .entity(camera)
                .contains::<PrimaryEguiContext>()
        );
        folder.write("dropped.toml", format!("boids = {}", 20 + round));
        game.0
            .world_mut()
            .write_message(FileDragAndDrop::DroppedFile {
                window,
                path_buf: folder.path("dropped.toml"),
            });
        game.frames(3);
        assert_eq!(
            game.0.world().get::<FlockState>(flock).unwrap().boids(),
            20 + round
        );
        game.0.world_mut().despawn(camera);
        game.frames(2);
    }
}

/// Small letters fit in egui's font atlas, and large ones make it take a new image.
#[test]
fn letters_are_drawn_in_the_first_frame_that_has_them() {
    #[derive(Resource)]
    struct Size(f32);

    fn write(mut contexts: EguiContexts, size: Res<Size>) -> Result {
        let painter = contexts.ctx_mut()?.debug_painter();
        let font = egui::FontId::proportional(size.0);
        let corner = egui::Align2::LEFT_TOP;
        painter.text(egui::Pos2::ZERO, corner, "4.7", font, egui::Color32::RED);
        Ok(())
    }

    let mut game = Game::with(
        |plugins| plugins,
        |app| {
            app.add_plugins(InspectorPlugin)
                .insert_resource(Size(10.0))
                .add_systems(EguiPrimaryContextPass, write);
        },
    );
    game.0.world_mut().resource_mut::<Inspector>().enabled = false;
    let camera = game.camera(false, PrimaryEguiContext);
    game.frames(5);
    for size in [12.0, 14.0, 16.0, 18.0, 80.0, 120.0, 160.0] {
        game.0.insert_resource(Size(size));
        let first = game.next_frame(camera).red_light();
        let settled = game.picture(camera).red_light();
        assert!(settled > 5.0, "nothing is written at size {size}");
        assert_eq!(first, settled, "size {size}");
    }
}
