// Reactions: chasing, fleeing and avoiding the nearest boid of another flock.

const CHASE = 0u;
const FLEE = 1u;

fn reaction_to(offset: vec3<f32>, their_velocity: vec3<f32>, boid: Boid) -> vec3<f32> {
    let pace = pace_of(boid.id);
    let sprint = sprint_of(pace);
    let fastest = max(max(sprint, length(their_velocity)), TINY);
    let ahead = offset + their_velocity * (0.5 * length(offset) / fastest);
    if reaction.attitude == CHASE {
        return limited(hunting(boid, ahead, pace), pace.force);
    }
    let leading = change_for(pace, -unit(ahead) * sprint, boid.velocity, vec3(0.0));
    if reaction.attitude == FLEE {
        let direct = -unit(offset) * sprint - boid.velocity;
        return limited(select(direct, leading, reaction.lead != 0u), pace.force);
    }
    return -unit(offset) * pace.force * (1.0 - length(offset) / reaction.radius);
}
