//! OIT, alpha testing, alpha to coverage and specular anti-aliasing.

use ashlar::{
    Alpha, AntiAliasing, Background, Map, MapSlot, Material, Texture, Transform, Transparency, noise, shapes,
};

use crate::support::*;

#[test]
fn oit_orders_crossing_surfaces_on_both_sides() {
    with_stage(|stage| {
        (stage.view.transparency, stage.view.background) = (Transparency::OrderIndependent, Background::Color(GREEN));
        for (color, turn) in [(RED, 0.6), (BLUE, -0.6)] {
            let pane = Material::unlit(color).with_opacity(0.5);
            stage.add(shapes::quad([2.0; 2]), pane, Transform::IDENTITY.rotated([0.0, 1.0, 0.0], turn));
        }
        stage.add(shapes::quad([2.0, 0.5]), Material::unlit(WHITE), Transform::at([0.0, 0.7, 0.0]));
        for anti_aliasing in [AntiAliasing::Msaa, AntiAliasing::None] {
            stage.view.anti_aliasing = anti_aliasing;
            let picture = stage.draw();
            picture.expect([-0.4, 0.0], [0.5, 0.25, 0.25]);
            picture.expect([0.4, 0.0], [0.25, 0.25, 0.5]);
            picture.expect([-0.4, 0.7], [1.0, 0.5, 0.5]);
        }
    });
}

#[test]
fn without_crossings_oit_agrees_with_sorting_and_shows_no_seams() {
    with_stage(|stage| {
        for (index, color) in [RED, GREEN, BLUE, WHITE].into_iter().cycle().take(12).enumerate() {
            let place = Transform::at([0.0, 0.0, -0.2 * index as f64]).rotated([1.0, 0.0, 0.0], 1.3);
            stage.add(shapes::grid([4.0; 2], [9; 2]), Material::unlit(color).with_opacity(0.4), place);
        }
        let sorted = stage.draw();
        stage.view.transparency = Transparency::OrderIndependent;
        let unordered = stage.draw();
        let errors = sorted.0.as_flattened().iter().zip(unordered.0.as_flattened()).map(|(a, b)| (a - b).abs());
        assert!(errors.fold(0.0, f32::max) < 0.015);
    });
}

#[test]
fn alpha_to_coverage_smooths_a_masks_edge_and_keeps_its_area() {
    with_stage(|stage| {
        let disc = Texture::from_color_fn([128; 2], |[u, v]| [1.0, 1.0, 1.0, 0.9 - (u - 0.5).hypot(v - 0.5)]);
        let disc = stage.scene.add(disc);
        stage.wall(Material::unlit(WHITE).with_map(MapSlot::BaseColor, disc).with_alpha(Alpha::Mask(0.5)));
        for is_on in [false, true] {
            stage.view.alpha_to_coverage = is_on;
            let picture = stage.draw();
            let area = picture.0.iter().map(|pixel| pixel[0]).sum::<f32>() / picture.0.len() as f32;
            let partial = picture.0.iter().filter(|pixel| pixel[0] > 0.1 && pixel[0] < 0.9).count();
            assert!((area - std::f32::consts::PI * 0.16).abs() < 0.015, "the area is {area}");
            assert!(if is_on { partial > 80 } else { partial == 0 }, "{partial} pixels are partly covered");
        }
    });
}

#[test]
fn a_mask_has_one_edge_in_colour_shadow_and_picking() {
    with_each_renderer(|stage| {
        let ramp = stage.scene.add(Texture::from_color_fn([64, 1], |[u, _]| [1.0, 1.0, 1.0, u]));
        let mut map = Map::from(ramp).tiled([0.5, 1.0]);
        (map.uv_set, map.transform.offset, map.sampler.mipmap) = (1, [0.25, 0.0], None);
        let mut mesh = shapes::quad([2.0, 0.5]);
        mesh.uvs[1] = mesh.uvs[0].iter().map(|&[u, v]| [1.0 - u, v]).collect();
        mesh.colors = vec![[1.0, 1.0, 1.0, 0.8]; 4];
        let mut leaf = Material::matte(BLACK).with_map(MapSlot::BaseColor, map).with_alpha(Alpha::Mask(0.3));
        leaf.base_color[3] = 0.9;
        let leaf = stage.add(mesh, leaf, Transform::at([0.0, 0.5, 1.0]));
        let wall = stage.wall(Material::matte(WHITE));
        stage.sun_from([0.0, 1.0, 1.0]);

        // Alpha is 0.9 * 0.8 * (0.5 - x / 4), which falls to the cutoff at x = 1/3.
        let picture = stage.draw_still();
        for (x, light, node) in [(0.26, 0.0, leaf), (0.41, 0.5f32.sqrt(), wall)] {
            picture.expect([x, 0.5], [light; 3]);
            picture.expect([x, -0.5], [light; 3]);
            let pixel = [((x + 1.0) * 0.5 * SIZE as f32) as u32, SIZE / 4];
            let pick = stage.renderer.pick(&stage.scene, &stage.view, [SIZE; 2], pixel).unwrap();
            assert_eq!(pick.unwrap().node, Some(node), "at {x}");
        }
    });
}

#[test]
fn a_distant_mask_keeps_its_coverage() {
    with_stage(|stage| {
        // Anisotropic filters differ from driver to driver, and some blur.
        stage.renderer.set_anisotropy(1);
        // Plain averaging would leave an alpha of 0.3, and so nothing at all.
        let is_leaf = |[u, v]: [f32; 2]| noise::random((u * 512.0) as u32, (v * 512.0) as u32) < 0.3;
        let leaves = stage.scene.add(Texture::from_color_fn([512; 2], |uv| [1.0, 1.0, 1.0, is_leaf(uv).into()]));
        stage.wall(Material::unlit(WHITE).with_map(MapSlot::BaseColor, leaves).with_alpha(Alpha::Mask(0.5)));
        let area = stage.draw().0.iter().map(|pixel| pixel[0]).sum::<f32>() / (SIZE * SIZE) as f32;
        assert!((area - 0.3).abs() < 0.06, "the area is {area}");
    });
}

#[test]
fn alpha_that_is_not_coverage_does_not_weigh_a_mipmaps_colours() {
    with_stage(|stage| {
        let stripes = stage.scene.add(Texture::from_color_fn([2, 2], |[u, _]| [u.round(); 4]));
        stage.wall(Material::unlit(WHITE).with_map(MapSlot::BaseColor, Map::from(stripes).tiled([256.0; 2])));
        stage.draw().expect_within([0.0; 2], GREY, 0.01);
    });
}

#[test]
fn a_small_highlight_holds_steadier_with_specular_anti_aliasing() {
    with_stage(|stage| {
        let ball = stage.add(shapes::sphere(0.2), Material::metal(WHITE, 0.1), Transform::IDENTITY);
        stage.sun_from([0.3, 0.2, 1.0]);
        let mut flicker = |is_on| {
            stage.view.specular_anti_aliasing = is_on;
            let totals = [0.0, 0.25, 0.5, 0.75].map(|pixels| {
                stage.node(ball).transform.translation = [pixels * 2.0 / f64::from(SIZE); 3];
                stage.draw().0.iter().map(|pixel| pixel[0]).sum::<f32>()
            });
            totals.into_iter().fold(0.0, f32::max) / totals.into_iter().fold(f32::MAX, f32::min)
        };
        let (off, on) = (flicker(false), flicker(true));
        assert!(off > 10.0 && on < 2.0, "its light varies {off} times without, and {on} times with");
    });
}
