use ashlar::{
    AntiAliasing, Background, Canvas, CanvasFormat, Gpu, GpuOptions, Material, Tonemap, Transform, color, shapes,
};

use crate::support::*;

#[test]
fn each_curve_maps_grey_as_its_definition_says() {
    with_stage(|stage| {
        let cases = [
            (Tonemap::None, [(0.18, 0.18), (4.0, 1.0)]),
            (Tonemap::Reinhard, [(0.25, 0.2), (3.0, 0.75)]),
            // 0.04 less up to the knee, and then 1 - 0.24^2 / (x - 0.04 - 0.52).
            (Tonemap::Neutral, [(0.5, 0.46), (2.0, 0.96)]),
            // The rows of both matrices sum to 1, so grey meets only the rational function.
            (Tonemap::Aces, [(0.18, 0.1056), (1.0, 0.6191)]),
            // The sigmoid takes middle grey to a half, which is then decoded with a power of 2.2.
            (Tonemap::Agx, [(0.18, 0.5f32.powf(2.2)), (1e4, 1.0)]),
        ];
        for (curve, points) in cases {
            for (light, expected) in points {
                (stage.view.tonemap, stage.view.exposure, stage.view.background) =
                    (curve, 2.0, Background::Color([light / 2.0; 3]));
                let (pixel, expected) = (stage.draw_srgb()[0], 255.0 * color::srgb_from_linear(expected));
                assert!(
                    pixel[..3].iter().all(|&value| (f32::from(value) - expected).abs() < 1.5),
                    "{curve:?} of {light} is {pixel:?}"
                );
            }
        }
    });
}

/// Grey passes through the curves' matrices and their desaturation unchanged.
#[test]
fn each_curve_maps_a_bright_orange_as_its_definition_says() {
    with_stage(|stage| {
        stage.view.background = Background::Color([2.0, 0.5, 0.1]);
        for (curve, expected) in [
            (Tonemap::Reinhard, [2.0 / 3.0, 1.0 / 3.0, 1.0 / 11.0]),
            // 0.04 less, scaled to a peak of 0.96, and then mixed with that peak by 0.15 / 1.15.
            (Tonemap::Neutral, [0.96, 0.3211, 0.1508]),
            // Hill's and Wrensch's fits, evaluated in double precision.
            (Tonemap::Aces, [0.9015, 0.4187, 0.1050]),
            (Tonemap::Agx, [0.8073, 0.4496, 0.2107]),
        ] {
            stage.view.tonemap = curve;
            let (pixel, expected) = (stage.draw_srgb()[0], expected.map(|it| 255.0 * color::srgb_from_linear(it)));
            assert!((0..3).all(|i| (f32::from(pixel[i]) - expected[i]).abs() < 1.5), "{curve:?} gives {pixel:?}");
        }
    });
}

#[test]
fn msaa_gives_half_a_pixel_of_a_very_bright_edge_half_its_value() {
    with_stage(|stage| {
        let edge = f64::from(pixel_center([0.0; 2])[0]);
        stage.add(shapes::quad([4.0; 2]), Material::unlit([1e6; 3]), Transform::at([edge + 2.0, 0.0, 0.0]));
        let row = stage.draw_srgb();
        assert!(row[31][0] == 0 && row[32][0].abs_diff(188) <= 1 && row[33][0] == 255, "{:?}", &row[31..34]);
        stage.view.anti_aliasing = AntiAliasing::None;
        assert!(stage.draw_srgb().iter().all(|pixel| matches!(pixel[0], 0 | 255)));
    });
}

#[test]
fn a_transparent_background_gives_straight_alpha() {
    with_stage(|stage| {
        stage.add(shapes::quad([1.0; 2]), Material::unlit(GREY).with_opacity(0.25), Transform::IDENTITY);
        stage.view.background = Background::Transparent;
        let pixels = stage.draw_srgb();
        let [red, _, _, alpha] = pixels[32 * 64 + 32];
        assert!(red.abs_diff(188) <= 1 && alpha == 64 && pixels[0] == [0; 4]);
    });
}

#[test]
fn impossible_canvases_are_refused() {
    with_gpu(|gpu| {
        let refusal = |size| Canvas::new(gpu, size, CanvasFormat::Srgb8).unwrap_err().to_string();
        assert!(refusal([0, 8]).contains("0x8 has no pixels"));
        assert!(refusal([8, 1 << 20]).contains("is 1048576, but the device allows at most"));

        let mut stage = Stage::new(gpu);
        assert!(stage.renderer.read(&stage.canvas).unwrap_err().to_string().contains("nothing has been drawn"));
        with_gpu(|other| {
            let foreign = Canvas::new(other, [8; 2], CanvasFormat::Srgb8).unwrap();
            assert!(
                stage
                    .renderer
                    .render(&stage.scene, &stage.view, &foreign)
                    .unwrap_err()
                    .to_string()
                    .contains("another Gpu")
            );
        });
    });
}

#[test]
fn a_damaged_pipeline_cache_is_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let draw_and_read_cache = || {
        let mut options = GpuOptions::default();
        (options.validate, options.pipeline_cache) = (true, Some(folder.path().into()));
        let gpu = Gpu::new(&options).unwrap();
        let (mut stage, validation) = (Stage::new(&gpu), gpu.validation());
        stage.wall(Material::unlit(RED));
        stage.draw().expect([0.0; 2], RED);
        drop((stage, gpu));
        assert_eq!(validation.findings(), [""; 0]);
        let files: Vec<_> = folder.path().read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
        assert_eq!(files.len(), 1);
        (files[0].clone(), std::fs::read(&files[0]).unwrap())
    };
    let (file, mut contents) = draw_and_read_cache();
    *contents.last_mut().unwrap() ^= 1;
    std::fs::write(file, &contents).unwrap();
    assert_ne!(draw_and_read_cache().1, contents);
}
