//! Keeps a bake of each solid for each flock, and turns it into a prop.
//!
//! Solids and flocks that are alike share one bake. While a new one is being made, the last stays
//! in use.

use bevy::{math::Affine3A, platform::collections::HashMap, prelude::*};

use super::{
    frame::Frame,
    placement::{Placement, usual_margin},
    pose::Pose,
    prop::{Kind, Prop},
    shape::Form,
    table::Table,
};
use crate::{
    background::{Job, Shared, WeakJob, Worker},
    solids::{
        baked::{Baked, Recipe},
        source::Source,
        spots::Lattice,
    },
};

/// What a solid model or a terrain is made from. `sources/` keeps it up to date.
#[derive(Component, Clone, Default, PartialEq)]
pub(crate) enum Supply {
    #[default]
    Pending,
    Ready(Shared<Source>),
    Failed(String),
}

/// On a solid model that was given its [`Supply`], and has no file or meshes.
#[derive(Component)]
pub(crate) struct Supplied;

/// The settings that solid models and terrains share.
pub(super) struct Solid<'a> {
    pub scale: Vec3,
    pub margin: f32,
    pub blocks_sight: bool,
    pub is_perch: bool,
    pub flocks: &'a [String],
}

/// Why a solid is no wall to a flock.
pub(super) enum Lack {
    Pending,
    Failed(String),
    /// There is nothing of it to meet.
    Empty,
}

type Outcome = Result<Option<Shared<Baked>>, String>;

struct Order {
    source: Shared<Source>,
    recipe: Recipe,
    job: Job<Outcome>,
}

#[derive(Default)]
struct Slot {
    done: Option<Order>,
    baking: Option<Order>,
    is_used: bool,
}

#[derive(Resource, Default)]
pub(super) struct Bakes {
    /// By flock and solid.
    slots: HashMap<(Entity, Entity), Slot>,
    /// By the address of their source, which the slots that hold them keep in use.
    shared: HashMap<usize, Vec<(Recipe, WeakJob<Outcome>)>>,
    /// Set whenever a solid is asked for whose present source has yet to be baked.
    pub is_behind: bool,
}

impl Bakes {
    pub fn prop(
        &mut self,
        worker: Worker,
        solid: &Solid,
        supply: &Supply,
        at: &Placement,
    ) -> Result<Prop, Lack> {
        let source = match supply {
            Supply::Pending => return Err(Lack::Pending),
            Supply::Failed(why) => return Err(Lack::Failed(why.clone())),
            Supply::Ready(source) => source,
        };
        let is_3d = at.flock.is_3d();
        let frame_of =
            |place: Affine3A| Frame::of(place * Affine3A::from_scale(solid.scale), is_3d);
        let frame = frame_of(at.flock_from_entity).ok_or(Lack::Empty)?;
        let mut shape = frame.shape;
        match **source {
            Source::Heights(_) => shape = Affine3A::IDENTITY,
            _ if source.ignores_depth() => shape.translation.z = 0.0,
            _ => {}
        }
        let reach = at.margin(solid.margin);
        // A field that is much finer than a step would take long to bake, and gain nothing.
        let margin = match reach.max(usual_margin(at.flock) / 2.0) {
            // The flock stands still, and any will do.
            0.0 => at.flock.world.size.x / 16.0,
            margin => margin,
        };
        let scale = frame.scale.map(without_last_bits);
        let mut recipe = Recipe::new(shape, scale, margin, is_3d);
        if solid.is_perch {
            let up = frame.rotation.conjugate() * Vec3::Y;
            recipe.lattice = Some(Lattice {
                up: Vec3::AXES[up.abs().max_position()] * up.signum() + 0.0,
                spacing: at.flock.perch_spacing_and_height().0 / scale,
            });
        }
        if !recipe.stretch.to_array().iter().all(|it| it.is_normal()) {
            return Err(Lack::Empty);
        }
        let baked = self.baked(worker, (at.flock_entity, at.entity), source, recipe)?;
        let pose_of = |frame: Frame| Pose {
            centre: frame.centre,
            rotation: frame.rotation,
            form: Form::baked(
                baked.half_size(frame.scale),
                frame.scale,
                baked.is_terrain(),
            ),
        };
        let before = at.flock_from_earlier.and_then(frame_of).map(pose_of);
        let placed = at.posed(Kind::Solid, pose_of(frame), before);
        Ok(Prop {
            reach,
            blocks_sight: solid.blocks_sight,
            table: Some(Table::Baked(baked)),
            ..placed
        })
    }

    fn baked(
        &mut self,
        worker: Worker,
        key: (Entity, Entity),
        source: &Shared<Source>,
        recipe: Recipe,
    ) -> Result<Shared<Baked>, Lack> {
        let slot = self.slots.entry(key).or_default();
        slot.is_used = true;
        let will_do = |order: &Order| order.source == *source && order.recipe.serves(&recipe);
        // One that is under way is finished first, or a solid that keeps changing would get none.
        if slot.baking.is_none() && !slot.done.as_ref().is_some_and(will_do) {
            let known = self.shared.entry(source.address()).or_default();
            slot.baking = Some(Order::place(worker, source, recipe, known));
        }
        if let Some(order) = slot.baking.take_if(|order| order.job.result().is_some()) {
            slot.done = Some(order);
        }
        let done = slot.done.as_ref();
        let done = done.filter(|order| order.recipe.is_3d == recipe.is_3d);
        self.is_behind |= done.is_none_or(|order| order.source != *source);
        match done.and_then(|order| order.job.result()) {
            None => Err(Lack::Pending),
            Some(Err(why)) => Err(Lack::Failed(format!("a solid cannot be used: {why}"))),
            Some(Ok(baked)) => baked.clone().ok_or(Lack::Empty),
        }
    }

    /// Drops what has not been asked for since the last call.
    pub fn sweep(&mut self) {
        self.slots
            .retain(|_, slot| std::mem::take(&mut slot.is_used));
        self.shared.retain(|_, known| {
            known.retain(|(_, job)| job.upgrade().is_some());
            !known.is_empty()
        });
    }
}

/// A turning solid's scale differs in those from step to step, and a bake must not depend on the
/// step that it was made in, or a resumed flight would differ.
fn without_last_bits(scale: f32) -> f32 {
    const LAST: u32 = 0xfff;
    f32::from_bits((scale.to_bits() + LAST / 2) & !LAST)
}

impl Order {
    /// Joins one of the known jobs if that will do.
    fn place(
        worker: Worker,
        source: &Shared<Source>,
        wanted: Recipe,
        known: &mut Vec<(Recipe, WeakJob<Outcome>)>,
    ) -> Self {
        let mut suitable = known.iter().filter(|(recipe, _)| recipe.serves(&wanted));
        let found = suitable.find_map(|(recipe, job)| {
            Some((*recipe, job.upgrade().filter(|job| worker.can_share(job))?))
        });
        let (recipe, job) = found.unwrap_or_else(|| {
            let source = source.clone();
            let job = worker.start(move |threads| async move {
                Ok(Baked::new(&source, &wanted, threads)?.map(Shared::new))
            });
            known.push((wanted, job.downgrade()));
            (wanted, job)
        });
        Self {
            source: source.clone(),
            recipe,
            job,
        }
    }
}
