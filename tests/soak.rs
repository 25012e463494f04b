//! Memory stays flat while objects come and go and the picture changes size.
//!
//! This is a program of its own so that no other test shares its memory. `SOAK_FRAMES` sets the length.
#![cfg(target_os = "linux")]

use std::collections::VecDeque;

use ashlar::{
    Camera, Canvas, CanvasFormat, Gpu, Light, MapSlot, Material, Node, Renderer, Scene, Texture, View, noise, shapes,
};

/// The frames after which sizes and counts repeat.
const CYCLE: u32 = 100;

fn resident_bytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    1024 * line.trim().trim_end_matches(" kB").parse::<u64>().unwrap()
}

#[test]
fn device_memory_descriptor_pools_and_process_memory_stay_flat() {
    let frames = std::env::var("SOAK_FRAMES").map_or(6 * CYCLE, |count| count.parse().unwrap());
    let gpu = Gpu::headless().unwrap();
    let (mut renderer, mut scene) = (Renderer::new(&gpu).unwrap(), Scene::new());
    let (view, mut present) = (View::new(Camera::look_at([0.0, 3.0, 6.0], [0.0; 3])), VecDeque::new());
    let mut canvas = Canvas::new(&gpu, [8; 2], CanvasFormat::Srgb8).unwrap();
    let mut peaks = [[0; 3]; 3];
    for frame in 0..frames {
        let random = |seed| noise::random(frame % CYCLE, seed);
        let texture = scene.add(Texture::from_color_fn([8 + (56.0 * random(0)) as u32; 2], |[u, v]| [u, v, 0.0, 1.0]));
        let material = scene.add(Material::default().with_map(MapSlot::BaseColor, texture));
        let mesh = scene.add(shapes::Tessellation::new(4 + (20.0 * random(1)) as u32).sphere(0.5));
        let mut node = Node::mesh(mesh, material).at([2, 3, 4].map(|seed| 2.0 * f64::from(random(seed)) - 1.0));
        node.light = Some(Light::point(1.0).with_range(2.0));
        present.push_back((scene.add(node), mesh, material, texture));
        while present.len() > 5 + frame as usize % 25 {
            let (node, mesh, material, texture) = present.pop_front().unwrap();
            (scene.remove(node).and(scene.remove(mesh)).and(scene.remove(material)).and(scene.remove(texture)))
                .unwrap();
        }
        if frame % 5 == 0 {
            canvas =
                Canvas::new(&gpu, [5, 6].map(|seed| 16 + (48.0 * random(seed)) as u32), CanvasFormat::Srgb8).unwrap();
        }
        let record = |frame: &mut ashlar::Frame| {
            frame.update(&scene)?;
            frame.draw(&view, canvas.target())?;
            frame.pick(&view, canvas.target().size(), [8, 8]).map(drop)
        };
        renderer.submit(record).unwrap();

        let memory = gpu.memory();
        let (peak, now) = (
            &mut peaks[(3 * frame / frames) as usize],
            [memory.reserved_bytes, memory.descriptor_pools.into(), resident_bytes()],
        );
        *peak = [0, 1, 2].map(|kind| peak[kind].max(now[kind]));
    }
    // The first third is for warming up.
    let [_, [device, pools, process], last] = peaks;
    println!("the most device bytes, descriptor pools and process bytes in each third: {peaks:?}");
    assert!(device > 0 && pools > 0);
    assert!(last[0] <= device && last[1] <= pools && last[2] <= process + process / 50, "{peaks:?}");
}
