//! The model or sprite sheet that a flock is drawn as.

use bevy::prelude::*;

use crate::settings::{ANY, SHARE, choice, range, settings};

choice! {
    /// How a body is bent, as the built-in shapes are.
    pub enum Bend {
        /// Not at all.
        #[default]
        None = "none",
        /// Its wings beat, as a bird's do.
        Flap = "flap",
        /// Its tail swings, as a fish's does.
        Swim = "swim",
    }
}

settings! {
    /// A glTF model or a sprite sheet that takes the place of a flock's built-in shape.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::prelude::*;
    /// let gulls = Flock::new_3d(900.0, 300.0, 900.0).with_model("gull.glb");
    ///
    /// // This one faces +z, and has a clip called Run.
    /// let fox = BoidModel::from("fox.glb").with_turn(Vec3::Y * 180.0).with_cruise("Run");
    ///
    /// let bee = BoidModel::from("bee.png").with_columns(4).with_cruise("0-2").with_rest("3");
    /// ```
    ///
    /// It is scaled to the [look's size](field@crate::Look::size) from nose to tail. A file that
    /// cannot be used shows in [`FlockState::problem`](crate::FlockState::problem), and the flock
    /// keeps its built-in shape.
    ///
    /// A model must face -z, and many face +z: a `turn` of `Vec3::Y * 180.0` turns those round. A 2D
    /// flock carries a model upright on its plane, so one that is laid flat is a herd.
    ///
    /// With no file, `turn` and `bend` apply to a `BoidMesh`, and the sheet's settings to a
    /// `BoidImage`.
    ///
    /// # Clips
    ///
    /// Each boid has its own phase, and blends between up to four clips. A sprite sheet switches
    /// between them. Those that you do not name are guessed.
    ///
    /// | clip | plays | is guessed from |
    /// | --- | --- | --- |
    /// | `cruise` | otherwise, at a rate that follows speed | fly, flap, swim, walk, trot, or any clip |
    /// | `hurry` | an eighth above cruising speed, when speeding up hard, or in a climb; its rate follows speed | fast, run, sprint, gallop, dash |
    /// | `glide` | when braking hard, or in a dive | soar, coast |
    /// | `rest` | below an eighth of cruising speed | idle, stand, perch, survey |
    ///
    /// Clips are baked when the model loads, at up to 30 frames a second. Vertices times frames may be
    /// about four million, and a clip has at least eight frames.
    ///
    /// # Limits
    ///
    /// Draco, meshopt and other compressed files cannot be read, and textures need Bevy's feature for
    /// their format. A 2D camera shows a model from above, unlit and with its textures reduced to a
    /// colour for each vertex.
    pub struct BoidModel {
        /// A .glb or .gltf model, or an image; empty for the built-in shape.
        file: String as impl Into<String> = String::new(), ANY;
        /// Turns it about x, y and z, until a model faces -z or an image faces +x.
        turn: Vec3 = Vec3::ZERO, range(-360.0, 360.0).unit("degrees");
        /// How much of the look's colour it takes on.
        tint: f32 = 0.0, SHARE, if |model| model.has_file();
        /// Makes a model with no clips flap or swim.
        bend: Bend = Bend::None, ANY;
        /// The usual clip: a name, or a sheet's frames such as "0-3". Empty is a guess.
        cruise: String as impl Into<String> = String::new(), ANY, if |model| model.has_clips();
        /// The clip for going fast, speeding up or climbing.
        hurry: String as impl Into<String> = String::new(), ANY, if |model| model.has_clips();
        /// The clip for slowing down or descending.
        glide: String as impl Into<String> = String::new(), ANY, if |model| model.has_clips();
        /// The clip for standing still.
        rest: String as impl Into<String> = String::new(), ANY, if |model| model.has_clips();
        /// How fast clips play at cruising speed; at 1, a sheet shows 12 frames a second.
        rate: f32 = 1.0, range(0.0, 100.0).usual(0.0, 4.0), if |model| model.has_clips();
        /// How many frames a sprite sheet has across.
        columns: u32 = 1, range(1.0, 256.0).usual(1.0, 16.0), if |model| !model.is_gltf();
        /// How many frames a sprite sheet has down.
        rows: u32 = 1, range(1.0, 256.0).usual(1.0, 16.0), if |model| !model.is_gltf();
    }
}

impl From<&str> for BoidModel {
    fn from(file: &str) -> Self {
        Self::default().with_file(file)
    }
}

impl BoidModel {
    pub(crate) fn has_file(&self) -> bool {
        !self.file.is_empty()
    }

    /// Whether it may have clips. The simulation never reads the file.
    pub(crate) fn has_clips(&self) -> bool {
        self.has_file() || self.columns > 1 || self.rows > 1
    }

    #[cfg(feature = "render")]
    pub(crate) fn file_and_scene(&self) -> (&str, Option<usize>) {
        file_and_scene(&self.file)
    }

    pub(crate) fn is_gltf(&self) -> bool {
        self.has_extension(&["glb", "gltf"])
    }

    pub(crate) fn has_extension(&self, extensions: &[&str]) -> bool {
        let (file, _) = file_and_scene(&self.file);
        let own = file.rsplit_once('.').map_or("", |(_, extension)| extension);
        extensions.iter().any(|it| it.eq_ignore_ascii_case(own))
    }
}

/// The file, and the number of a glTF scene if it is named as in `fox.glb#Scene1`.
pub(crate) fn file_and_scene(path: &str) -> (&str, Option<usize>) {
    let labelled = path.rsplit_once("#Scene");
    match labelled.and_then(|(file, scene)| Some((file, scene.parse().ok()?))) {
        Some((file, scene)) => (file, Some(scene)),
        None => (path, None),
    }
}
