//! Each capability's fallback is taken when it is disabled, and gives the same picture or a clear error.

use ashlar::{
    AntiAliasing, Bloom, Capability, Gpu, GpuOptions, Map, MapSlot, Material, Mesh, Texture, Topology, Transform,
    Transparency, shapes,
};

use crate::support::*;

fn options(disabled: &[&str]) -> GpuOptions {
    let mut options = GpuOptions::default();
    (options.validate, options.pipeline_cache) = (true, None);
    options.disable = disabled.iter().map(|&name| name.into()).collect();
    options
}

/// Runs `test` on a device without these capabilities, and fails on any finding of the validation layer.
fn without<T>(disabled: &[&str], test: impl FnOnce(&mut Stage, &Gpu) -> T) -> T {
    let gpu = Gpu::new(&options(disabled)).unwrap();
    let (result, validation) = (test(&mut Stage::new(&gpu), &gpu), gpu.validation());
    drop(gpu);
    assert_eq!(validation.findings(), [""; 0]);
    result
}

fn has(gpu: &Gpu, capability: &str) -> bool {
    gpu.info().capabilities.contains(&capability)
}

#[test]
fn a_device_is_opened_with_all_that_it_supports_but_what_is_disabled() {
    let supported = Gpu::devices().unwrap().into_iter().find(|device| device.preferred).unwrap().capabilities;
    let enabled = |disabled| without(disabled, |_, gpu| gpu.info().capabilities.clone());
    assert!(supported.contains(&"large_points"));
    assert_eq!(enabled(&[]), supported);
    assert_eq!(enabled(&["large_points"]), Vec::from_iter(supported.into_iter().filter(|it| *it != "large_points")));
    assert_eq!(enabled(&["all"]), [""; 0]);

    let error = Gpu::new(&options(&["all", "warp_drive"])).unwrap_err().to_string();
    assert!(error.contains("'warp_drive'") && Capability::ALL.iter().all(|it| error.contains(it.name)), "{error}");
}

#[test]
fn without_depth_clamp_a_distant_caster_casts_the_same_shadow() {
    let [clamped, unclamped] = [&[][..], &["depth_clamp"]].map(|disabled| {
        without(disabled, |stage, gpu| {
            stage.wall(Material::matte(WHITE));
            stage.sun_from([1.0, 0.0, 1.0]);
            stage.add(shapes::quad([1.0; 2]), Material::matte(WHITE), Transform::at([500.0, 0.0, 500.0]));
            let picture = stage.draw();
            picture.expect([0.0; 2], BLACK);
            picture.expect([0.8, 0.0], [std::f32::consts::FRAC_1_SQRT_2; 3]);
            gpu.memory().used_bytes
        })
    });
    // The fallback's cascades hold 32-bit depth instead of 16-bit.
    assert!(unclamped > clamped, "{unclamped} and {clamped} bytes");
}

#[test]
fn without_large_points_a_point_is_one_pixel() {
    for (disabled, expected) in [(&[][..], 36.0), (&["large_points"], 1.0)] {
        without(disabled, |stage, _| {
            let mut dot = Mesh::new(vec![[0.01, 0.01, 0.0]], vec![0]);
            dot.topology = Topology::Points;
            let dot = stage.add(dot, Material::unlit(RED), Transform::IDENTITY);
            (stage.material(dot).point_size, stage.view.anti_aliasing) = (6.0, AntiAliasing::None);
            assert_eq!(stage.draw().0.iter().map(|pixel| pixel[0]).sum::<f32>(), expected);
        });
    }
}

#[test]
fn without_sampler_anisotropy_textures_are_filtered_trilinearly() {
    // Stripes along u, on a texture that is squeezed along u, survive only an anisotropic filter.
    let draw = |stage: &mut Stage, anisotropy| {
        stage.renderer.set_anisotropy(anisotropy);
        let stripes = Texture::from_color_fn([64; 2], |[_, v]| [(16.0 * v).floor() % 2.0, 0.0, 0.0, 1.0]);
        let map = Map::from(stage.scene.add(stripes)).tiled([16.0, 1.0]);
        stage.wall(Material::unlit(WHITE).with_map(MapSlot::BaseColor, map));
        stage.draw()
    };
    let trilinear = without(&[], |stage, _| draw(stage, 1));
    trilinear.expect_within([0.0; 2], [0.5, 0.0, 0.0], 0.02);
    without(&[], |stage, gpu| assert_eq!(draw(stage, 16) != trilinear, has(gpu, "sampler_anisotropy")));
    without(&["sampler_anisotropy"], |stage, _| assert!(draw(stage, 16) == trilinear));
}

#[test]
#[cfg(feature = "images")]
fn without_block_compression_a_ktx2_file_is_decoded_to_the_same_colour() {
    let formats = ["texture_compression_bc", "texture_compression_astc_ldr", "texture_compression_etc2"];
    // Each run takes away the format that the run before preferred.
    let runs = [0, 1, 2, 3].map(|count| {
        without(&formats[..count], |stage, gpu| {
            let file = crate::materials::ktx2(&[[188, 0, 255]; 3]);
            let texture = stage.scene.add(Texture::from_encoded("a.ktx2", file).unwrap());
            stage.wall(Material::unlit(WHITE).with_map(MapSlot::BaseColor, texture));
            stage.draw().expect_within([0.0; 2], [0.503, 0.0, 1.0], 0.03);
            (formats.iter().any(|format| has(gpu, format)), stage.renderer.stats().uploaded_bytes)
        })
    });
    // The three levels are 21 texels of 4 bytes, or 3 blocks of 16.
    let (_, decoded) = runs[3];
    for (is_compressed, uploaded) in runs {
        assert_eq!(decoded - uploaded, if is_compressed { 21 * 4 - 3 * 16 } else { 0 });
    }
}

#[test]
fn what_has_no_fallback_is_refused_by_the_name_of_its_feature() {
    without(&["fill_mode_non_solid", "fragment_stores_and_atomics"], |stage, _| {
        stage.wall(Material::unlit(RED).with_opacity(0.5));
        stage.view.wireframe = Some([1.0; 4]);
        assert!(stage.refusal().contains("fillModeNonSolid"));
        (stage.view.wireframe, stage.view.transparency) = (None, Transparency::OrderIndependent);
        assert!(stage.refusal().contains("fragmentStoresAndAtomics"));
        stage.view.transparency = Transparency::Sorted;
        stage.draw().expect([0.0; 2], [0.5, 0.0, 0.0]);
    });
}

#[test]
fn the_baseline_draws_the_same_picture() {
    let [full, baseline] = [&[][..], &["all"]].map(|disabled| {
        without(disabled, |stage, _| {
            stage.wall(Material::matte(GREY));
            stage.sun_from([1.0, 0.0, 1.0]);
            stage.add(shapes::sphere(0.3), Material::matte(RED), Transform::at([0.4, 0.0, 0.5]));
            stage.add(shapes::sphere(0.2), Material::glass(WHITE, 0.1), Transform::at([-0.5, 0.6, 0.5]));
            stage.add(shapes::quad([0.4; 2]), Material::unlit(BLUE).with_opacity(0.5), Transform::at([0.0, -0.7, 0.2]));
            stage.view.bloom = Some(Bloom::default());
            stage.draw()
        })
    });
    assert!(baseline.at([0.5, 0.0])[0] > 0.5);
    let errors = full.0.as_flattened().iter().zip(baseline.0.as_flattened()).map(|(a, b)| (a - b).abs());
    let worst = errors.fold(0.0, f32::max);
    assert!(worst < 0.02, "they differ by {worst}");
}
