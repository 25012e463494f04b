use std::f64::consts::PI;

use ashlar::{
    Alpha, Environment, Filter, Image, Map, MapSlot, Material, Mesh, Texture, Topology, Transform, Wrap, shapes,
};

use crate::support::*;

/// Red, green, blue and white quarters, in reading order.
fn quarters(stage: &mut Stage) -> Map {
    let pixels = vec![[255, 0, 0, 255], [0, 255, 0, 0], [0, 0, 255, 0], [255; 4]];
    let mut map = Map::from(stage.scene.add(Texture::new(Image::from_rgba8([2, 2], pixels).unwrap())));
    map.sampler.magnify = Filter::Nearest;
    map
}

#[test]
fn every_white_material_vanishes_in_even_light() {
    with_stage(|stage| {
        stage.scene.set_environment(Environment::Uniform(GREY));
        let ball = stage.add(shapes::sphere(0.95), Material::default(), Transform::IDENTITY);
        for roughness in [0.0, 0.4, 1.0] {
            for material in [Material::metal(WHITE, roughness), Material::dielectric(WHITE, roughness)] {
                *stage.material(ball) = material;
                let picture = stage.draw();
                assert!(picture.0.iter().all(|pixel| (pixel[1] - 0.5).abs() < 0.005), "at roughness {roughness}");
            }
        }
        *stage.material(ball) = Material::dielectric(BLACK, 0.0);
        stage.draw().expect_within([0.0; 2], [0.04 * 0.5; 3], 0.0005);
    });
}

#[test]
fn a_rough_metal_under_light_from_every_side_keeps_its_energy() {
    with_stage(|stage| {
        stage.wall(Material::metal(WHITE, 1.0));
        // Suns of equal solid angle over the hemisphere. Each gives pi lux where 2 pi / 24 would
        // make a radiance of 1.
        for index in 0..24 {
            let (z, angle) = ((f64::from(index) + 0.5) / 24.0, f64::from(index) * PI * (3.0 - 5f64.sqrt()));
            stage.sun_from([(1.0 - z * z).sqrt() * angle.cos(), (1.0 - z * z).sqrt() * angle.sin(), z]);
        }
        stage.view.exposure = 2.0 / 24.0;
        stage.draw().expect_within([0.0; 2], WHITE, 0.02);
    });
}

#[test]
fn textures_are_upright_and_obey_their_transform_wrap_and_uv_set() {
    with_each_renderer(|stage| {
        let mut map = quarters(stage);
        let mut mesh = shapes::quad([2.0; 2]);
        mesh.uvs[1] = mesh.uvs[0].iter().map(|&[u, v]| [v, u]).collect();
        let wall = stage.add(mesh, Material::unlit(WHITE), Transform::IDENTITY);
        let mut expect_top_row = |map: Map, [left, right]: [[f32; 3]; 2]| {
            stage.material(wall).set_map(MapSlot::BaseColor, Some(map));
            let picture = stage.draw_still();
            picture.expect([-0.5, 0.5], left);
            picture.expect([0.5, 0.5], right);
        };
        expect_top_row(map, [RED, GREEN]);
        map.transform.offset = [0.5, 0.0];
        expect_top_row(map, [GREEN, RED]);
        expect_top_row(map.with_sampler(map.sampler.with_wrap(Wrap::Clamp)), [GREEN, GREEN]);
        map.uv_set = 1;
        expect_top_row(map, [GREEN, WHITE]);
        // u is 1.25 and 1.75, and v is 1.25.
        (map.uv_set, map.transform.offset) = (0, [1.0; 2]);
        for (wrap, expected) in [
            ([Wrap::Mirror, Wrap::Repeat], [GREEN, RED]),
            ([Wrap::Repeat, Wrap::Mirror], [BLUE, WHITE]),
            ([Wrap::Clamp, Wrap::Repeat], [GREEN, GREEN]),
        ] {
            map.sampler.wrap = wrap;
            expect_top_row(map, expected);
        }
    });
}

#[test]
fn a_distant_chequerboard_is_half_as_bright_in_linear_light() {
    with_stage(|stage| {
        let square = |[u, v]: [f32; 2]| ((u * 64.0) as u32 + (v * 64.0) as u32) as f32 % 2.0;
        let texture = stage.scene.add(Texture::from_color_fn([64; 2], |uv| [square(uv), square(uv), square(uv), 1.0]));
        stage.wall(Material::unlit(WHITE).with_map(MapSlot::BaseColor, Map::from(texture).tiled([8.0; 2])));
        stage.draw().expect_within([0.1, 0.1], GREY, 0.01);
    });
}

#[test]
fn collapsed_or_missing_uvs_read_one_texel() {
    with_stage(|stage| {
        let flat = stage.scene.add(Texture::from_data_fn([4, 4], |_| [0.5, 0.5, 1.0, 1.0]));
        let grey = stage.scene.add(Texture::from_color_fn([4, 4], |_| [0.5, 0.5, 0.5, 1.0]));
        let material = Material::matte(WHITE).with_map(MapSlot::Normal, flat).with_map(MapSlot::BaseColor, grey);
        stage.sun_from([0.0, 0.0, 1.0]);
        let along_a_line = vec![[0.0, 0.3], [1.0, 0.3], [0.0, 0.3], [1.0, 0.3]];
        for uvs in [vec![[0.5; 2]; 4], vec![[0.0; 2]; 4], vec![[-700.3, 41.0]; 4], along_a_line, Vec::new()] {
            let mut mesh = shapes::quad([2.0; 2]);
            mesh.uvs[0].clone_from(&uvs);
            mesh.tangents.clear();
            let wall = stage.add(mesh, material.clone(), Transform::IDENTITY);
            assert!(stage.draw().0.iter().all(|pixel| (pixel[0] - 0.5).abs() < 0.01), "with {uvs:?}");
            stage.scene.remove(wall).unwrap();
        }
    });
}

#[test]
fn vertex_colours_are_interpolated_and_multiply_the_base_colour() {
    with_each_renderer(|stage| {
        let color = |x: f32, y: f32| [0.5 + 0.25 * x, 0.5 + 0.25 * y, 0.5];
        let mut mesh = shapes::quad([2.0; 2]);
        mesh.colors = mesh.positions.iter().map(|&[x, y, _]| color(x, y)).map(|[r, g, b]| [r, g, b, 1.0]).collect();
        stage.add(mesh, Material::unlit(GREY), Transform::IDENTITY);
        let picture = stage.draw_still();
        for point in [[0.6, -0.2], [-0.7, 0.4], [0.1, 0.8], [-0.3, -0.8]] {
            let [x, y] = pixel_center(point);
            picture.expect(point, color(x, y).map(|channel| 0.5 * channel));
        }
    });
}

#[test]
fn a_mask_cuts_holes() {
    with_each_renderer(|stage| {
        let map = quarters(stage);
        stage.wall(Material::unlit(WHITE).with_map(MapSlot::BaseColor, map).with_alpha(Alpha::Mask(0.5)));
        stage.add(shapes::quad([2.0; 2]), Material::unlit(GREY), Transform::at([0.0, 0.0, -1.0]));
        let picture = stage.draw_still();
        picture.expect([-0.5, 0.5], RED);
        picture.expect([0.5, 0.5], GREY);
    });
}

#[test]
fn a_normal_map_tilts_alike_with_and_without_tangents_on_both_sides() {
    for (has_normals, has_tangents) in [(true, true), (true, false), (false, false)] {
        with_each_renderer(|stage| {
            // The normal (0.48, 0.6, 0.64).
            let tilt = stage.scene.add(Texture::from_data_fn([2, 2], |_| [0.74, 0.8, 0.82, 1.0]));
            let mut mesh = shapes::quad([2.0; 2]);
            mesh.tangents.retain(|_| has_tangents);
            mesh.normals.retain(|_| has_normals);
            let material = Material::matte(WHITE).with_map(MapSlot::Normal, tilt).with_double_sided(true);
            let wall = stage.add(mesh, material, Transform::IDENTITY);
            stage.sun_from([2.0, 1.0, 2.0]);
            let mirrored = Transform::IDENTITY.stretched([-1.0, 1.0, 1.0]);
            let turned_away = Transform::IDENTITY.rotated([0.0, 1.0, 0.0], PI);
            for (transform, [x, y]) in
                [(Transform::IDENTITY, [0.48, 0.6]), (mirrored, [-0.48, 0.6]), (turned_away, [0.48, -0.6])]
            {
                stage.node(wall).transform = transform;
                stage.draw_still().expect_within([0.1; 2], [(2.0 * x + y + 2.0 * 0.64) / 3.0; 3], 0.01);
            }
        });
    }
}

#[test]
fn occlusion_dims_only_the_environment_and_emission_adds() {
    with_stage(|stage| {
        let shade = stage.scene.add(Texture::from_data_fn([1, 1], |_| [0.2, 0.0, 0.0, 1.0]));
        stage.wall(Material::matte(GREY).with_map(MapSlot::Occlusion, shade).with_emissive(RED));
        stage.scene.set_environment(Environment::Uniform(WHITE));
        stage.sun_from([0.0, 0.0, 1.0]);
        stage.draw().expect([0.0; 2], [1.6, 0.6, 0.6]);
    });
}

#[test]
fn backs_are_drawn_only_when_asked_for() {
    with_each_renderer(|stage| {
        let wall = stage.wall(Material::matte(GREY));
        stage.node(wall).transform = Transform::IDENTITY.rotated([0.0, 1.0, 0.0], PI);
        stage.sun_from([0.0, 0.0, 1.0]);
        stage.draw_still().expect([0.0; 2], BLACK);
        stage.material(wall).double_sided = true;
        stage.draw_still().expect([0.0; 2], GREY);
    });
}

#[test]
fn blending_goes_far_to_near_and_inside_before_outside() {
    with_stage(|stage| {
        for (z, color) in [(0.0, GREEN), (0.5, RED), (-0.5, BLUE)] {
            stage.add(shapes::quad([0.9; 2]), Material::unlit(color).with_opacity(0.5), Transform::at([-0.5, 0.0, z]));
        }
        let mut cuboid = shapes::cuboid([0.9; 3]);
        let color = |position: &[f32; 3]| if position[2] > 0.0 { [1.0, 0.0, 0.0, 1.0] } else { [0.0, 1.0, 0.0, 1.0] };
        cuboid.colors = cuboid.positions.iter().map(color).collect();
        let glass = stage.add(
            cuboid,
            Material::unlit(WHITE).with_opacity(0.5).with_double_sided(true),
            Transform::at([0.5, 0.0, 0.0]),
        );
        let picture = stage.draw();
        picture.expect([-0.5, 0.0], [0.5, 0.25, 0.125]);
        picture.expect([0.5, 0.0], [0.5, 0.25, 0.0]);
        stage.node(glass).transform.scale = [1.0, 1.0, -1.0];
        stage.draw().expect([0.5, 0.0], [0.25, 0.5, 0.0]);
    });
}

#[test]
fn lines_and_points_without_normals_show_their_colour() {
    with_stage(|stage| {
        let [x, y] = pixel_center([0.5, 0.5]);
        let mut line = Mesh::new(vec![[-1.0, -y, 0.0], [1.0, -y, 0.0]], vec![0, 1]);
        let mut point = Mesh::new(vec![[x, y, 0.0]], vec![0]);
        (line.topology, point.topology) = (Topology::Lines, Topology::Points);
        stage.add(line, Material::matte(RED), Transform::IDENTITY);
        stage.add(point, Material::matte(GREEN), Transform::IDENTITY);
        let picture = stage.draw();
        picture.expect([0.0, -y], RED);
        picture.expect([x, y], GREEN);
        picture.expect([0.0; 2], BLACK);
    });
}

#[test]
fn a_mesh_with_more_vertices_than_16_bits_count_is_whole() {
    with_each_renderer(|stage| {
        stage.add(shapes::quad([0.2; 2]), Material::unlit(RED), Transform::at([0.0, 0.0, 1.0]));
        stage.add(
            shapes::grid([2.2; 2], [300; 2]),
            Material::unlit(GREEN),
            Transform::IDENTITY.rotated([1.0, 0.0, 0.0], PI / 2.0),
        );
        let picture = stage.draw_still();
        picture.expect([0.0; 2], RED);
        assert!(picture.0.iter().all(|pixel| pixel[0] + pixel[1] == 1.0));
    });
}

/// A 4x4 KTX2 file whose levels are each one solid UASTC block.
#[cfg(feature = "images")]
pub fn ktx2(levels: &[[u8; 3]]) -> Vec<u8> {
    let (count, descriptor) = (levels.len() as u32, 80 + 24 * levels.len() as u32);
    let header = [0, 1, 4, 4, 0, 0, 1, count, 0, descriptor, 44, 0, 0, 0, 0, 0, 0];
    let index = (0..count).flat_map(|level| [descriptor + 44 + 16 * level, 0, 16, 0, 16, 0]);
    let format = [44, 0, 2 | 40 << 16, 166 | 1 << 8 | 2 << 16, 0x303, 16, 0, 127 << 16, 0, 0, u32::MAX];
    let words = header.into_iter().chain(index).chain(format).flat_map(u32::to_le_bytes);
    let block = |&[r, g, b]: &[u8; 3]| {
        // ETC is transcoded from hints alone: differential mode, intensity table 0, selector 1 and a 5-bit colour.
        let [r5, g5, b5] = [r, g, b].map(|value| u128::from(value >> 3));
        let etc_hints = 1 | 1 << 4 | r5 << 6 | g5 << 11 | b5 << 16;
        (0x17 | u128::from(u32::from_le_bytes([r, g, b, 255])) << 5 | etc_hints << 37).to_le_bytes()
    };
    b"\xabKTX 20\xbb\r\n\x1a\n".iter().copied().chain(words).chain(levels.iter().flat_map(block)).collect()
}

#[test]
#[cfg(feature = "images")]
fn a_ktx2_file_shows_its_own_mipmaps_or_made_ones() {
    let (first, last) = ([188, 0, 255], [0, 255, 0]);
    for (levels, far) in [(&[first, last, last][..], GREEN), (&[first], [0.503, 0.0, 1.0])] {
        with_stage(|stage| {
            let texture = stage.scene.add(ashlar::Texture::from_encoded("a.ktx2", ktx2(levels)).unwrap());
            let wall = stage.wall(Material::unlit(WHITE).with_map(MapSlot::BaseColor, texture));
            stage.draw().expect_within([0.0; 2], [0.503, 0.0, 1.0], 0.01);
            let mut map = *stage.material(wall).map(MapSlot::BaseColor).unwrap();
            map.transform.scale = [200.0; 2];
            stage.material(wall).set_map(MapSlot::BaseColor, Some(map));
            stage.draw().expect_within([0.0; 2], far, 0.01);
        });
    }
}
