//! Boids in a level: meshes, terrain, routes, sight, perches, herds and bodies.

mod bodies;
mod cases;
mod crossing;
mod files;
mod herds;
mod in_a_game;
mod perches;
mod routes;
mod shapes;
mod sight;
mod terrain;
