//! Where boids are not born: inside a mesh, or under it or under terrain. They would stay there, as
//! they never cross a triangle.

use std::sync::Arc;

use super::nearby::Nearby;
use crate::simulation::site::Site;

pub(super) fn site(nearby: &Nearby) -> Site {
    if !nearby.has.meshes && !nearby.has.terrains {
        return Site::Open;
    }
    let solids = nearby.props.iter().filter(|prop| prop.baked().is_some());
    let solids: Vec<_> = solids.map(|prop| (prop.extent(), prop.clone())).collect();
    Site::Partly(Arc::new(move |place| {
        solids.iter().all(|(extent, solid)| {
            let is_under = extent.distance_to(place.with_y(place.y.max(extent.low.y))) == 0.0;
            !is_under || (solid.wall(place).room >= 0.0 && !solid.buries(place))
        })
    }))
}
