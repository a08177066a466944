//! Finds out whether the neighbour rules may share one pass over the boids.
//!
//! A pass waits mostly for memory, so one for all rules costs little more than one for each. But a
//! system that a game has ordered after a rule must find that rule's force already added.

use bevy::{
    ecs::schedule::{
        FlattenedDependencies, NodeId, ScheduleBuildError, ScheduleBuildPass, ScheduleGraph,
        SystemKey, SystemSetKey, graph::DiGraph,
    },
    platform::{
        collections::{HashMap, HashSet},
        hash::FixedHasher,
    },
    prelude::*,
};
use indexmap::IndexSet;

use crate::rules::RuleKind;

/// Whether the rules' systems leave their work to the shared pass.
#[derive(Resource, Default)]
pub(super) struct SharesPass(pub bool);

/// Each holds just one system.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Responding {
    Rule(usize),
    SharedPass,
}

/// Sets [`SharesPass`] whenever the schedule is built, which is after any change to it.
#[derive(Debug, Default)]
pub(super) struct RuleOrder {
    /// The first of each set.
    systems: HashMap<SystemSetKey, SystemKey>,
}

impl ScheduleBuildPass for RuleOrder {
    type EdgeOptions = ();

    fn add_dependency(&mut self, _: NodeId, _: NodeId, _: Option<&()>) {}

    fn collapse_set(
        &mut self,
        set: SystemSetKey,
        systems: &IndexSet<SystemKey, FixedHasher>,
        _: &DiGraph<NodeId>,
    ) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.systems
            .extend(systems.first().map(|system| (set, *system)));
        std::iter::empty()
    }

    fn build(
        &mut self,
        world: &mut World,
        graph: &mut ScheduleGraph,
        order: FlattenedDependencies,
    ) -> Result<(), ScheduleBuildError> {
        let systems = std::mem::take(&mut self.systems);
        let count_after = |set: Responding| {
            let system = systems.get(&graph.system_sets.get_key(set.intern())?)?;
            Some(count_followers(order.graph(), *system))
        };
        let counts = count_after(Responding::Rule(0)).zip(count_after(Responding::SharedPass));
        // Between the two are then only the other rules, and the shared pass itself.
        let are_alone = counts.is_some_and(|(first, last)| first == last + RuleKind::COUNT);
        world.insert_resource(SharesPass(are_alone));
        Ok(())
    }
}

/// How many systems must run after one.
fn count_followers(order: &DiGraph<SystemKey>, system: SystemKey) -> usize {
    let mut followers = HashSet::new();
    let mut open = vec![system];
    while let Some(system) = open.pop() {
        open.extend(
            order
                .neighbors(system)
                .filter(|next| followers.insert(*next)),
        );
    }
    followers.len()
}

#[cfg(test)]
mod tests {
    use bevy::ecs::{schedule::ScheduleConfigs, system::ScheduleSystem};

    use super::*;
    use crate::{FlockStep, FlockSystems, MurmurPlugin, RuleSystems::*};

    fn own_rule(_: Commands) {}

    fn shares_pass_with(system: ScheduleConfigs<ScheduleSystem>) -> bool {
        let mut app = App::new();
        app.add_plugins((MinimalPlugins, MurmurPlugin::default()));
        app.world_mut().run_schedule(FlockStep);
        assert!(app.world().resource::<SharesPass>().0);
        app.add_systems(FlockStep, system.in_set(FlockSystems::Steer));
        app.world_mut().run_schedule(FlockStep);
        app.world().resource::<SharesPass>().0
    }

    #[test]
    fn rules_share_a_pass_unless_a_system_could_tell() {
        assert!(shares_pass_with(own_rule.into_configs()));
        assert!(shares_pass_with(own_rule.before(Separation)));
        assert!(shares_pass_with(own_rule.after(Surroundings)));
        assert!(shares_pass_with(own_rule.in_set(Surroundings)));
        assert!(!shares_pass_with(own_rule.after(Separation)));
        assert!(!shares_pass_with(own_rule.in_set(Cohesion)));
        assert!(!shares_pass_with(own_rule.after(View).before(Surroundings)));
    }
}
