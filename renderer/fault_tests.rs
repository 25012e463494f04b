//! Tests of running out of device memory, and of going on with another device.

use crate::graph::testing::with_gpu;
use crate::simulation::{Cloth, Emitter};
use crate::{Canvas, CanvasFormat, Error, Gpu, GpuError, Image, Renderer, Scene, View};

/// Textured, masked, blended, skinned and morphed, under the sky's shadows, with simulations.
fn busy_scene() -> (Scene, View) {
    let mut scene = Scene::new();
    scene.load(concat!(env!("CARGO_MANIFEST_DIR"), "/fuzz/seeds/gltf/model.gltf")).unwrap();
    let material = scene.iter().next().unwrap().0;
    let sheet = scene.add(crate::shapes::quad([0.5; 2]));
    scene.add(Cloth::new(sheet, material));
    scene.add(Emitter::new(100.0, [1.0; 2]));
    let view = View::framing(&scene);
    (scene, view)
}

fn draw(renderer: &mut Renderer, gpu: &Gpu, (scene, view): &(Scene, View)) -> Result<Image, Error> {
    let canvas = Canvas::new(gpu, [48; 2], CanvasFormat::Srgb8)?;
    renderer.render(scene, view, &canvas)?;
    renderer.read(&canvas)
}

#[test]
fn each_allocation_can_fail_and_the_next_frame_is_right() {
    let stage = busy_scene();
    with_gpu(|gpu| {
        let expected = draw(&mut Renderer::new(gpu).unwrap(), gpu, &stage).unwrap();
        for allowed in 0.. {
            let mut renderer = Renderer::new(gpu).unwrap();
            *gpu.device.allocations_left.lock() = Some(allowed);
            let first = draw(&mut renderer, gpu, &stage);
            if gpu.device.allocations_left.lock().take().is_some() {
                assert!(first.unwrap() == expected && allowed > 20, "a frame makes only {allowed} allocations");
                break;
            }
            assert!(matches!(first, Err(Error::Gpu(GpuError::OutOfMemory(_)))), "allocation {allowed}: {first:?}");
            assert!(draw(&mut renderer, gpu, &stage).unwrap() == expected, "after allocation {allowed}: {first:?}");
            drop(renderer);
            let memory = gpu.memory();
            assert_eq!((memory.used_bytes, memory.descriptor_pools), (0, 0), "after allocation {allowed}");
        }
    });
}

/// This is the recovery from a lost device, which takes all that was uploaded with it.
#[test]
fn a_scene_outlives_its_device() {
    let (stage, mut pictures) = (busy_scene(), Vec::new());
    for _ in 0..2 {
        with_gpu(|gpu| pictures.push(draw(&mut Renderer::new(gpu).unwrap(), gpu, &stage).unwrap()));
    }
    assert!(pictures[0] == pictures[1]);
}
