use ashlar::{AntiAliasing, Background, Canvas, CanvasFormat, ColorSpace, Gpu, Pixels, Tonemap, color};

use crate::support::*;

/// The mean of the codes that an even `radiance` gets, each as a share of the highest.
fn mean_code(gpu: &Gpu, stage: &mut Stage, format: CanvasFormat, radiance: [f32; 3]) -> [f32; 3] {
    stage.view.background = Background::Color(radiance);
    let canvas = Canvas::new(gpu, [32; 2], format).unwrap();
    stage.renderer.render(&stage.scene, &stage.view, &canvas).unwrap();
    let pixels = match stage.renderer.read(&canvas).unwrap().pixels() {
        Pixels::Rgba8(pixels) => pixels.iter().map(|pixel| pixel.map(|code| f32::from(code) / 255.0)).collect(),
        Pixels::Float(pixels) => pixels.to_vec(),
        _ => panic!("a canvas holds bytes or floats"),
    };
    [0, 1, 2].map(|channel| pixels.iter().map(|pixel| pixel[channel]).sum::<f32>() / 1024.0)
}

#[track_caller]
fn assert_close(actual: [f32; 3], expected: [f32; 3], tolerance: f32) {
    assert!((0..3).all(|i| (actual[i] - expected[i]).abs() <= tolerance), "{actual:?} is not {expected:?}");
}

#[test]
fn dithering_shows_the_shades_between_two_codes() {
    with_gpu(|gpu| {
        let stage = &mut Stage::new(gpu);
        for method in [AntiAliasing::Msaa, AntiAliasing::Fxaa] {
            stage.view.anti_aliasing = method;
            // The steps in the mean, as light rises through four codes in fifths of one.
            let mut largest_step = |dither, first_code: f32| {
                stage.view.dither = dither;
                let radiances = (0..=20).map(|step| color::linear_from_srgb((first_code + 0.2 * step as f32) / 255.0));
                let means: Vec<_> = radiances.map(|x| mean_code(gpu, stage, CanvasFormat::Srgb8, [x; 3])[0]).collect();
                means.windows(2).map(|pair| 255.0 * (pair[1] - pair[0]).abs()).fold(0.0, f32::max)
            };
            assert!(largest_step(false, 60.0) > 0.99);
            for first_code in [3.0, 60.0, 200.0] {
                let step = largest_step(true, first_code);
                assert!(step < 0.4, "{method:?} steps by {step} codes above {first_code}");
            }
        }
        assert_eq!(mean_code(gpu, stage, CanvasFormat::Srgb8, RED), RED);
    });
}

#[test]
fn display_p3_holds_the_primaries_of_srgb_where_css_has_them() {
    with_gpu(|gpu| {
        let stage = &mut Stage::new(gpu);
        let cases = [(RED, [0.9175, 0.2003, 0.1386]), (GREEN, [0.4584, 0.9853, 0.2983]), (WHITE, WHITE)];
        for (radiance, expected) in cases {
            assert_close(mean_code(gpu, stage, CanvasFormat::DisplayP3, radiance), expected, 0.003);
        }
    });
}

#[test]
fn hdr10_has_the_pq_codes_of_its_luminances() {
    with_gpu(|gpu| {
        let stage = &mut Stage::new(gpu);
        // PQ is 0.5081 at 100 nits, 0.5807 at 203 and 0.7518 at 1,000.
        for (radiance, code) in [(0.0, 0.0), (100.0 / 203.0, 0.5081), (1.0, 0.5807), (1e4, 0.7518)] {
            assert_close(mean_code(gpu, stage, CanvasFormat::Hdr10, [radiance; 3]), [code; 3], 0.001);
        }
        // In BT.2020, red is 62.74, 6.91 and 1.64 of 100 nits.
        stage.view.hdr_levels.white = 100.0;
        assert_close(mean_code(gpu, stage, CanvasFormat::Hdr10, RED), [0.4620, 0.2716, 0.1755], 0.002);

        // A curve leaves midtones as on any display, and takes highlights past white to the peak.
        (stage.view.tonemap, stage.view.hdr_levels.white) = (Tonemap::Neutral, 200.0);
        let mut code = |radiance| mean_code(gpu, stage, CanvasFormat::Hdr10, [radiance; 3]);
        assert_close(code(0.54), [0.5081; 3], 0.001);
        assert!((0.62..0.68).contains(&code(2.5)[0]));
        assert_close(code(1e4), [0.7518; 3], 0.001);

        let narrow = Canvas::new(gpu, [4; 2], CanvasFormat::Srgb8).unwrap().target().clone();
        assert!(narrow.with_color_space(ColorSpace::Hdr10).unwrap_err().to_string().contains("too few bits"));
    });
}
