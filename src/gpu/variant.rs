//! The values of the shaders' `override` constants, which compile out what a flock does not use.

use super::{
    carried::{Column, Layout},
    passes::Pass,
    rule::Program,
    shader::{column_constant, falloff_constant},
};
use crate::{
    flock::{Flock, boid_state::Carried, motion::Motion},
    rules::RuleKind,
    spatial::Sight,
    surroundings::nearby::Contents,
};

/// In place of the falloff of a rule that is off.
const RULE_OFF: u32 = 3;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    is_3d: bool,
    sees_across: bool,
    falloffs: [u32; RuleKind::COUNT],
    field_of_view: bool,
    layers: bool,
    detailed: bool,
    pub nearest: u32,
    pub carried: Layout,
    spread: bool,
    wanders: bool,
    noisy: bool,
    turn_limit: bool,
    flies: bool,
    altitude: bool,
    roost: bool,
    pub regroups: bool,
    bodies: bool,
    travel: u32,
    edges: u32,
    pub props: Contents,
    pub reacts: bool,
    pub logs: bool,
    /// The key of the game's own rule.
    pub rule: Option<u64>,
}

impl Variant {
    pub fn new(flock: &Flock, props: Contents, rule: Option<&Program>) -> Self {
        let mut carried = Layout::of(flock, props);
        carried.has_keepsakes = rule.is_some_and(|rule| rule.uses_keepsake);
        Self {
            is_3d: flock.is_3d(),
            sees_across: flock.world.period().is_some(),
            falloffs: RuleKind::ALL.map(|kind| {
                let rule = flock.rule(kind);
                if rule.reach() > 0.0 {
                    rule.falloff
                } else {
                    RULE_OFF
                }
            }),
            field_of_view: flock.field_of_view < 360.0,
            layers: flock.layers.thickness > 0.0,
            detailed: Sight::new(flock, 0).is_detailed(),
            nearest: flock.nearest,
            carried,
            spread: Motion::new(flock, 0).is_spread(),
            wanders: flock.wander != 0.0,
            noisy: flock.noise > 0.0,
            turn_limit: Motion::new(flock, 0).widest_turn().is_some(),
            flies: flock.flies(),
            altitude: flock.altitude.is_on(),
            roost: flock.roost.is_on(),
            regroups: flock.regroups(),
            bodies: flock.body > 0.0,
            travel: flock.ground.travel as u32,
            edges: flock.world.edges as u32,
            props,
            reacts: false,
            logs: false,
            rule: rule.map(|rule| rule.key),
        }
    }

    /// In plain pairs of neighbours. A line of sight may have to be followed for each.
    pub fn cost_of_pair(&self) -> u64 {
        if self.props.screens { 16 } else { 1 }
    }

    /// Only what a pass depends on, so that it is not compiled again for the rest.
    pub fn for_pass(self, pass: Pass) -> Self {
        match pass {
            Pass::StepByGrid | Pass::StepAllPairs => self,
            Pass::ChooseStay => Self { rule: None, ..self },
            Pass::Scatter => Self {
                carried: self.carried,
                ..Self::default()
            },
            Pass::React => Self {
                is_3d: self.is_3d,
                spread: self.spread,
                sees_across: self.sees_across && self.props.screens,
                props: if self.props.screens {
                    self.props
                } else {
                    Contents::default()
                },
                ..Self::default()
            },
            Pass::BeCaught => Self {
                logs: self.logs,
                ..Self::default()
            },
            _ => Self::default(),
        }
    }

    pub fn constants(&self) -> Vec<(String, u32)> {
        let switches = [
            ("IS_3D", self.is_3d.into()),
            ("SEES_ACROSS", self.sees_across.into()),
            ("FIELD_OF_VIEW", self.field_of_view.into()),
            ("LAYERS", self.layers.into()),
            ("DETAILED", self.detailed.into()),
            ("NEAREST", self.nearest),
            ("CARRIED_COLUMNS", self.carried.columns().count() as u32),
            ("SPREAD", self.spread.into()),
            ("WANDERS", self.wanders.into()),
            ("NOISY", self.noisy.into()),
            ("TURN_LIMIT", self.turn_limit.into()),
            ("FLIES", self.flies.into()),
            ("ALTITUDE", self.altitude.into()),
            ("ROOST", self.roost.into()),
            ("REGROUPS", self.regroups.into()),
            ("BODIES", self.bodies.into()),
            ("TRAVEL", self.travel),
            ("EDGES", self.edges),
            ("WALLS", self.props.walls.into()),
            ("MESHES", self.props.meshes.into()),
            ("TERRAINS", self.props.terrains.into()),
            ("SCREENS", self.props.screens.into()),
            ("ROUTES", self.props.routes.into()),
            ("ZONES", self.props.zones.into()),
            ("PULLS", self.props.pulls.into()),
            ("AIMS", self.props.aims.into()),
            ("REACTS", self.reacts.into()),
            ("LOGS", self.logs.into()),
        ];
        let switches = switches.map(|(name, value)| (name.to_owned(), value));
        let falloffs =
            RuleKind::ALL.map(|kind| (falloff_constant(kind), self.falloffs[kind as usize]));
        let columns = Carried::ALL.into_iter().filter_map(|carried| {
            Some((
                column_constant(carried),
                self.carried.first_column(carried)? as u32,
            ))
        });
        let keepsake = self.carried.place_of(Column::Keepsake(0));
        switches
            .into_iter()
            .chain(keepsake.map(|place| ("KEEPSAKE".to_owned(), place as u32)))
            .chain(falloffs)
            .chain(columns)
            .collect()
    }
}
