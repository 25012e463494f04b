//! How simulated bodies are drawn. `tests/simulation` holds their motion to theory.

use ashlar::simulation::*;
use ashlar::{AntiAliasing, Camera, Fog, Material, Node, Projection, Texture, Transform, shapes};

use crate::support::{BLACK, BLUE, GREEN, Picture, RED, Stage, WHITE, with_stage};

/// Particles that stay where they are born, for a second.
fn still(count: u32, size: f32, look: impl Into<ParticleLook>) -> Emitter {
    let emitter = Emitter::new(0.0, [1.0; 2]).with_burst(Burst::new(0.0, count));
    let mut emitter = emitter.with_speed([0.0; 2]).with_sizes([size]).with_look(look);
    emitter.dynamics.gravity_scale = 0.0;
    emitter
}

/// A square in these colours.
fn square(stage: &mut Stage, colors: &[[f32; 4]]) -> Sprite {
    Sprite::blended(colors).with_sheet(stage.scene.add(Texture::from_color_fn([1, 1], |_| [1.0; 4])), [1, 1])
}

fn after(stage: &mut Stage, steps: u32) -> Picture {
    stage.scene.physics_mut().max_steps = 100;
    (0..steps).for_each(|_| stage.scene.step_simulations());
    stage.draw()
}

#[test]
fn additive_sprites_sum_change_with_age_and_vanish_at_death() {
    with_stage(|stage| {
        let mut sprite = square(stage, &[[0.2, 0.0, 0.0, 1.0], [0.0, 0.0, 0.2, 1.0]]);
        sprite.blend = SpriteBlend::Additive;
        stage.scene.add(still(5, 0.0, sprite).with_sizes([0.0, 4.0]));
        // They are born in the middle of the first step, on average.
        let (picture, age) = (after(stage, 15), 14.5 / 60.0);
        picture.expect([0.42, -0.42], [1.0 - age, 0.0, age]);
        picture.expect([0.55, 0.0], BLACK);
        after(stage, 46).expect([0.0; 2], BLACK);
    });
}

#[test]
fn blended_sprites_are_sorted_for_each_side_that_they_are_seen_from() {
    with_stage(|stage| {
        // The old ones are blue and have flown towards +Z, and the ring has wrapped round.
        let sprite =
            square(stage, &[[1.0, 0.0, 0.0, 1.0], [1.0, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0], [0.0, 0.0, 1.0, 1.0]]);
        let jet = Emitter::new(90.0, [1.0; 2]).with_shape(EmitterShape::Cone { radius: 0.0, angle: 0.0 });
        let mut jet = jet.with_sizes([1.0]).with_look(sprite).at(Transform::IDENTITY.rotated([1.0, 0.0, 0.0], 1.57));
        jet.dynamics.gravity_scale = 0.0;
        stage.scene.add(jet);
        after(stage, 90).expect([0.0; 2], BLUE);
        stage.view.camera = Camera::look_at([0.0, 0.0, -3.0], [0.0; 3]);
        stage.draw().expect([0.0; 2], RED);
    });
}

#[test]
fn a_sprite_is_exposed_and_fades_in_fog() {
    with_stage(|stage| {
        let sprite = square(stage, &[[0.8, 0.0, 0.0, 1.0]]);
        stage.scene.add(still(1, 1.0, sprite));
        // The sprite is 3 m away, so a quarter of what is seen there is fog.
        (stage.view.exposure, stage.view.fog) = (0.5, Some(Fog::linear(BLUE, 2.0, 6.0)));
        after(stage, 1).expect([0.0; 2], [0.5 * 0.75 * 0.8, 0.0, 0.5 * 0.25]);
    });
}

#[test]
fn a_sheet_plays_row_by_row() {
    with_stage(|stage| {
        let frame = |[u, v]: [f32; 2]| [f32::from(v < 0.5), f32::from(u > 0.5), f32::from(v > 0.5), 1.0];
        let sheet = stage.scene.add(Texture::from_color_fn([16, 16], frame));
        stage.scene.add(still(1, 1.0, Sprite::blended([[1.0; 4]]).with_sheet(sheet, [2, 2])));
        after(stage, 10).expect([0.0; 2], [1.0, 9.5 / 20.0, 0.0]);
        after(stage, 40).expect([0.0; 2], [0.0, 9.5 / 20.0, 1.0]);
    });
}

#[test]
fn soft_sprites_fade_in_front_of_a_wall_and_are_hidden_behind_it() {
    with_stage(|stage| {
        stage.wall(Material::unlit(BLACK));
        let sprite = square(stage, &[[1.0; 4]]).with_softness(0.8);
        stage.scene.add(still(1, 0.4, sprite.clone()).at([0.0, 0.0, 0.2]));
        stage.scene.add(still(1, 0.4, sprite).at([0.6, 0.0, -0.2]));
        for (projection, anti_aliasing) in
            [(stage.view.camera.projection, AntiAliasing::Msaa), (Projection::perspective(0.64), AntiAliasing::None)]
        {
            (stage.view.camera.projection, stage.view.anti_aliasing) = (projection, anti_aliasing);
            let picture = after(stage, 1);
            picture.expect([0.0; 2], [0.25; 3]);
            picture.expect([0.6, 0.0], BLACK);
        }
    });
}

#[test]
fn sprites_trail_their_velocity_or_keep_to_an_axis() {
    with_stage(|stage| {
        let sprite = square(stage, &[[1.0; 4]]);
        let streak = still(1, 0.2, sprite.clone().with_facing(SpriteFacing::Velocity(0.5))).with_speed([1.2; 2]);
        stage.scene.add(streak.with_shape(EmitterShape::Cone { radius: 0.0, angle: 0.0 }).at([-0.5, 0.0, 0.0]));
        // Leaning by sixty degrees halves its height.
        stage
            .scene
            .add(still(1, 0.8, sprite.with_facing(SpriteFacing::Axis([0.0, 1.0, 3f32.sqrt()]))).at([0.5, 0.0, 0.0]));
        let picture = after(stage, 1);
        [[-0.5, -0.62], [-0.5, 0.05], [0.85, 0.15]].into_iter().for_each(|point| picture.expect(point, WHITE));
        [[-0.5, -0.75], [-0.5, 0.17], [-0.35, -0.3], [0.5, 0.25]]
            .into_iter()
            .for_each(|point| picture.expect(point, BLACK));
    });
}

#[test]
fn mesh_particles_wear_their_materials_in_turn() {
    with_stage(|stage| {
        let mesh = stage.scene.add(shapes::cuboid([1.0; 3]));
        let materials = [RED, GREEN].map(|color| stage.scene.add(Material::unlit(color))).into();
        stage.scene.add(still(1, 0.4, ParticleLook::Mesh { mesh, materials }).at([0.5, 0.0, 0.0]));
        let young = after(stage, 20);
        young.expect([0.65, 0.15], RED);
        young.expect([0.75, 0.0], BLACK);
        after(stage, 20).expect([0.5, 0.0], GREEN);
        after(stage, 21).expect([0.5, 0.0], BLACK);
    });
}

#[test]
fn a_sphere_that_flies_into_view_is_drawn_until_it_is_hidden_or_removed() {
    with_stage(|stage| {
        stage.scene.physics_mut().gravity = [0.0; 3];
        let (mesh, red) = (stage.scene.add(shapes::sphere(1.0)), stage.scene.add(Material::unlit(RED)));
        let (holder, ball) = (stage.scene.add(Node::new()), Ball::new([-20.0, 0.0, 0.0], 0.3, red));
        let spheres = stage.scene.add(Spheres::new(mesh, [ball.with_velocity([60.0, 0.0, 0.0])]).at(holder));
        after(stage, 20).expect([0.25, 0.0], RED);
        // This moves the table of objects to a larger buffer.
        stage.scene.add(Node::mesh(mesh, red).with_instances([Transform::at([0.0, 9.0, 0.0]); 50]));
        stage.draw().expect([0.25, 0.0], RED);
        stage.draw().expect([0.35, 0.0], BLACK);
        for (visible, color) in [(false, BLACK), (true, RED)] {
            stage.node(holder).visible = visible;
            stage.draw().expect([0.0; 2], color);
        }
        stage.scene.remove(spheres).unwrap();
        stage.draw().expect([0.0; 2], BLACK);
    });
}

#[test]
fn cloth_is_lit_on_both_sides_by_its_new_normals_and_leaves_its_mesh_alone() {
    with_stage(|stage| {
        stage.view.ambient_occlusion = false;
        stage.sun_from([0.0, 0.0, 1.0]);
        let (mesh, white) = (stage.scene.add(shapes::grid([0.8; 2], [4, 4])), stage.scene.add(Material::matte(WHITE)));
        // Both start level, and swing down from their far and their near edge, so they show opposite sides.
        for (x, pins) in [(-0.5, 0..5), (0.5, 20..25)] {
            let mut cloth = Cloth::new(mesh, white).at([x, 0.0, 0.0]).with_pins(pins);
            (cloth.dynamics.drag, cloth.air_resistance, cloth.self_collision) = (8.0, 0.0, false);
            stage.scene.add(cloth);
        }
        stage.scene.add(Node::mesh(mesh, white).at([0.0, 0.95, 0.0]));
        after(stage, 0).expect([0.5, -0.4], BLACK);
        let picture = after(stage, 100);
        [-0.5, 0.5].into_iter().for_each(|x| picture.expect_within([x, -0.4], WHITE, 0.02));
        picture.expect([0.0, 0.5], BLACK);
    });
}

#[test]
fn a_shadow_follows_its_sphere_unless_the_anchors_node_casts_none() {
    with_stage(|stage| {
        stage.scene.physics_mut().gravity = [0.0; 3];
        stage.view.ambient_occlusion = false;
        stage.wall(Material::matte(WHITE));
        stage.sun_from([0.0, 1.0, 1.0]);
        let (mesh, red) = (stage.scene.add(shapes::sphere(1.0)), stage.scene.add(Material::unlit(RED)));
        let (holder, ball) = (stage.scene.add(Node::new()), Ball::new([-0.5, 0.5, 1.0], 0.2, red));
        stage.scene.add(Spheres::new(mesh, [ball.with_velocity([6.0, 0.0, 0.0])]).at(holder));
        for (steps, x) in [(0, -0.5), (10, 0.5)] {
            let picture = after(stage, steps);
            picture.expect([x, -0.5], BLACK);
            picture.expect_within([-x, -0.5], [0.5f32.sqrt(); 3], 0.01);
        }
        stage.node(holder).casts_shadows = false;
        stage.draw().expect_within([0.5, -0.5], [0.5f32.sqrt(); 3], 0.01);
    });
}

#[test]
fn a_node_that_takes_over_a_bodys_id_is_drawn_at_its_own_place() {
    with_stage(|stage| {
        let (mesh, red) = (stage.scene.add(shapes::sphere(0.2)), stage.scene.add(Material::unlit(RED)));
        let mut spheres = Spheres::new(mesh, [Ball::new([0.6, 0.0, 0.0], 1.0, red)]);
        spheres.dynamics.gravity_scale = 0.0;
        let spheres = stage.scene.add(spheres);
        after(stage, 1).expect([0.0; 2], BLACK);
        stage.scene.remove(spheres).unwrap();
        stage.draw();
        stage.scene.add(Node::mesh(mesh, red));
        stage.draw().expect([0.0; 2], RED);
    });
}
