//! Shader variants and arrays of descriptors, on a real driver.

use ash::vk;

use super::*;
use crate::gpu::{Access, Descriptor, Gpu, GpuOptions, Image, ImageDesc, PipelineKey, RasterState, SamplerDesc};
use crate::graph::testing::{compute, filled};
use crate::graph::{Graph, Load, Pipeline};

/// Runs `test` on a device without these capabilities, and fails on any finding of the validation layer.
fn without(disabled: &[&str], test: impl FnOnce(&Gpu)) {
    let disable = disabled.iter().map(|&name| name.into()).collect();
    let gpu = Gpu::new(&GpuOptions { validate: true, pipeline_cache: None, disable, ..GpuOptions::default() }).unwrap();
    test(&gpu);
    assert_eq!(gpu.validation().findings(), [""; 0]);
}

/// The ones are `large_points`, and the tens `depth_clamp`.
fn variant_that_runs(gpu: &Gpu) -> u32 {
    let [report] = compute(gpu, |graph| {
        let report = filled(graph, &[u32::MAX]);
        graph.pass("report", ReportVariant { report }).for_each(1, (), ());
        [report]
    });
    report[0]
}

#[test]
fn the_device_runs_the_first_variant_that_it_supports() {
    for (disabled, expected) in [(&[][..], 11), (&["depth_clamp"], 1), (&["large_points"], 0), (&["all"], 0)] {
        without(disabled, |gpu| assert_eq!(variant_that_runs(gpu), expected, "without {disabled:?}"));
    }
}

#[test]
fn a_variant_can_have_its_own_bindings_and_extensions() {
    without(&[], |gpu| {
        if !gpu.device.capabilities.int64_atomics {
            return eprintln!("skipped: the device lacks int64_atomics");
        }
        let [report, sum] = compute(gpu, |graph| {
            let (report, sum) = (filled(graph, &[0]), filled(graph, &[0u64]));
            graph.pass("report", ReportVariantInt64Atomics { report, sum }).for_each(4, (), ());
            [report, sum.cast()]
        });
        // Four invocations each add three quarters of 2³².
        assert_eq!((report, sum), (vec![100], vec![0, 3]));
    });
}

#[test]
fn a_variant_that_the_device_cannot_run_is_an_error() {
    without(&["int64_atomics"], |gpu| {
        let key = PipelineKey { program: &REPORT_VARIANT_INT64_ATOMICS, constants: Default::default(), raster: None };
        let error = gpu.device.pipelines([&key].into_iter()).unwrap_err();
        assert!(error.to_string().contains("lacks int64_atomics"), "{error}");
    });
}

#[test]
#[cfg(feature = "shader-reload")]
fn a_reload_replaces_the_variant_that_runs() {
    without(&["depth_clamp"], |gpu| {
        assert_eq!(variant_that_runs(gpu), 1);
        let replace = |program| {
            gpu.device.replace_modules(vec![(program, REPORT_VARIANT_LARGE_POINTS_DEPTH_CLAMP.modules)]).unwrap();
            variant_that_runs(gpu)
        };
        assert_eq!([&REPORT_VARIANT, &REPORT_VARIANT_LARGE_POINTS].map(replace), [1, 11]);
    });
}

/// Draws three pixels from textures that hold 7, 8 and 9.
fn read_textures(gpu: &Gpu, draw: impl FnOnce(&mut Graph, [std::sync::Arc<Image>; 3], ImageId)) -> Vec<u32> {
    let desc = ImageDesc::new([1; 2], vk::Format::R32_UINT);
    let usage = vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST;
    let images = [(); 3].map(|()| Image::new(&gpu.device, "a texture", desc, usage).unwrap());
    let [pixels] = compute(gpu, |graph| {
        for (image, value) in images.iter().zip(7u32..) {
            let image = graph.import_image(image);
            graph.upload_image(image, &value.to_ne_bytes()).unwrap();
            graph.export(image, Access::TEXTURE);
        }
        let (target, pixels) = (graph.image("target", ImageDesc { size: [3, 1], ..desc }), graph.buffer("pixels", 3));
        draw(graph, images.clone(), target);
        graph.read_back_image(target, pixels.cast());
        [pixels]
    });
    pixels
}

#[test]
fn a_sized_array_of_textures_is_bound_in_order() {
    without(&["all"], |gpu| {
        let sampler = gpu.device.sampler(SamplerDesc::NEAREST).unwrap();
        let pixels = read_textures(gpu, |graph, images, target| {
            let textures = images.map(|image| graph.import_image(&image).sampled(sampler));
            graph.pass("sized", ReadTextureArray { textures }).color(target, Load::DontCare).fullscreen((), ());
        });
        assert_eq!(pixels, [9, 8, 7]);
    });
}

#[test]
fn a_bindless_array_of_textures_needs_descriptor_indexing() {
    let layout = READ_TEXTURE_ARRAY_DESCRIPTOR_INDEXING.sets[Program::MATERIAL_SET];
    without(&["descriptor_indexing"], |gpu| {
        let error = crate::gpu::DescriptorPools::new(&gpu.device).write(layout, &[]).err().unwrap();
        assert!(error.to_string().contains("lacks descriptor_indexing"), "{error}");
    });
    without(&[], |gpu| {
        if !gpu.device.capabilities.descriptor_indexing {
            return eprintln!("skipped: the device lacks descriptor_indexing");
        }
        let sampler = gpu.device.sampler(SamplerDesc::NEAREST).unwrap();
        let pixels = read_textures(gpu, |graph, images, target| {
            let descriptors = images.map(|image| {
                let view = image.view(image.desc.whole(), vk::ImageViewType::TYPE_2D).unwrap();
                Descriptor::image(view, Access::TEXTURE.layout, sampler)
            });
            let too_many = vec![descriptors[0]; gpu.device.capabilities.max_bindless_textures as usize + 1];
            assert!(graph.descriptor_pools().write(layout, &too_many).is_err());

            let set = std::sync::Arc::new(graph.descriptor_pools().write(layout, &descriptors).unwrap());
            graph.retire(set.clone());
            let pass = graph.pass("bindless", ReadTextureArrayDescriptorIndexing {}).color(target, Load::DontCare);
            pass.pipelines([Pipeline { constants: (), state: RasterState::default() }]).record(move |pass| {
                pass.use_pipeline(0).bind_material(&set);
                pass.draw(3, 1);
            });
        });
        assert_eq!(pixels, [9, 8, 7]);
    });
}
