//! Times whole frames of generated scenes on the fastest device: `cargo bench --bench frames [NAME...]`.

use std::time::Instant;

use ashlar::{
    Camera, Canvas, CanvasFormat, Gpu, Handle, Light, Material, Mesh, Node, Renderer, Result, Scene, Transform, View,
    noise, shapes,
};

const SIZE: [u32; 2] = [1280, 720];
const UNTIMED_FRAMES: usize = 3;
const TIMED_FRAMES: usize = 15;

/// Fills a scene, and returns where the camera is. What hangs from the given node turns.
type Build = fn(&mut Scene, Handle<Node>) -> Result<[f64; 3]>;

const SCENES: [(&str, Build); 6] = [
    ("still", still),
    ("moving", moving),
    ("streets", streets),
    ("rings", rings),
    ("lamps", lamps),
    ("blended", blended),
];

fn main() -> Result<()> {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let gpu = Gpu::headless()?;
    println!("{}, {}x{}, default settings", gpu.info().name, SIZE[0], SIZE[1]);
    println!("scene     first ms  frame ms  record ms   draws  triangles   culled");
    let mut chosen = SCENES.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|it| it == name));
    chosen.try_for_each(|&(name, build)| time(&gpu, name, build))
}

fn time(gpu: &Gpu, name: &str, build: Build) -> Result<()> {
    let mut scene = Scene::new();
    let carousel = scene.add(Node::new());
    let eye = Transform::at(build(&mut scene, carousel)?);
    let (mut renderer, canvas) = (Renderer::new(gpu)?, Canvas::new(gpu, SIZE, CanvasFormat::Srgb8)?);
    let mut times = Vec::new();
    for frame in 0..1 + UNTIMED_FRAMES + TIMED_FRAMES {
        let (start, angle) = (Instant::now(), 0.005 * frame as f64);
        scene.get_mut(carousel)?.transform = Transform::IDENTITY.rotated([0.0, 1.0, 0.0], -angle);
        let eye = eye.rotated_about([0.0; 3], [0.0, 1.0, 0.0], angle).translation;
        renderer.render(&scene, &View::new(Camera::look_at(eye, [0.0; 3])), &canvas)?;
        let recorded = start.elapsed();
        renderer.finish()?;
        times.push([start.elapsed(), recorded].map(|time| 1e3 * time.as_secs_f64()));
    }
    let [frame, record] = [0, 1].map(|figure| {
        let mut timed: Vec<_> = times[1 + UNTIMED_FRAMES..].iter().map(|time| time[figure]).collect();
        timed.sort_by(f64::total_cmp);
        timed[TIMED_FRAMES / 2]
    });
    let (first, stats) = (times[0][0], renderer.stats());
    println!("{name:8}{first:10.0}{frame:10.2}{record:11.3}{:8}{:11}{:9}", stats.draws, stats.triangles, stats.culled);
    Ok(())
}

/// A point within `reach` of the origin along each axis.
fn scattered(index: u32, reach: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|axis| (2.0 * f64::from(noise::random(index, axis)) - 1.0) * reach[axis as usize])
}

fn color(index: u32) -> [f32; 3] {
    [3, 4, 5].map(|seed| 0.1 + 0.8 * noise::random(index, seed))
}

fn scatter(
    scene: &mut Scene,
    parent: Handle<Node>,
    mesh: Mesh,
    opacity: f32,
    count: u32,
    reach: [f64; 3],
) -> Result<()> {
    let mesh = scene.add(mesh);
    let plain = (0..16).map(|index| Material::dielectric(color(index), 0.4));
    let materials: Vec<_> =
        plain.map(|it| scene.add(if opacity < 1.0 { it.with_opacity(opacity) } else { it })).collect();
    for index in 0..count {
        scene.add_child(parent, Node::mesh(mesh, materials[index as usize % 16]).at(scattered(index, reach)))?;
    }
    Ok(())
}

/// A root for what stands still, with a floor under it.
fn ground(scene: &mut Scene, height: f64) -> Handle<Node> {
    let floor = Node::mesh(scene.add(shapes::plane([600.0; 2])), scene.add(Material::matte([0.5; 3])));
    scene.add(floor.at([0.0, height, 0.0]));
    scene.add(Node::new())
}

fn still(scene: &mut Scene, _: Handle<Node>) -> Result<[f64; 3]> {
    let root = scene.add(Node::new());
    scatter(scene, root, shapes::cuboid([1.0; 3]), 1.0, 100_000, [200.0; 3]).map(|()| [0.0, 0.0, 1.0])
}

fn moving(scene: &mut Scene, carousel: Handle<Node>) -> Result<[f64; 3]> {
    scatter(scene, carousel, shapes::cuboid([1.0; 3]), 1.0, 20_000, [60.0; 3]).map(|()| [0.0, 0.0, 1.0])
}

fn streets(scene: &mut Scene, _: Handle<Node>) -> Result<[f64; 3]> {
    let root = ground(scene, -0.5);
    scatter(scene, root, shapes::Tessellation::new(24).sphere(0.5), 1.0, 10_000, [200.0, 0.0, 200.0])?;
    let stone = scene.add(Material::matte([0.6; 3]));
    for block in 0..900 {
        let house = scene.add(shapes::cuboid([9.0, 12.0 + 20.0 * noise::random(block, 0), 9.0]));
        let [x, z] = [block % 30, block / 30].map(|place| 14.0 * (f64::from(place) - 14.5));
        scene.add(Node::mesh(house, stone).at([x, 0.0, z]));
    }
    Ok([70.0, 2.0, 56.0])
}

fn rings(scene: &mut Scene, _: Handle<Node>) -> Result<[f64; 3]> {
    let (root, mut ring) = (ground(scene, -0.2), shapes::Tessellation::new(96).torus(0.6, 0.2));
    ring.levels_of_detail = true;
    scatter(scene, root, ring, 1.0, 1_000, [40.0, 0.0, 40.0]).map(|()| [0.0, 8.0, 40.0])
}

fn lamps(scene: &mut Scene, carousel: Handle<Node>) -> Result<[f64; 3]> {
    let root = ground(scene, -0.5);
    for index in 0..500 {
        let mut lamp = Light::point(3.0).with_range(2.5);
        lamp.color = color(index);
        let [x, _, z] = scattered(index + 1_000, [20.0; 3]);
        scene.add_child(carousel, Node::light(lamp).at([x, 0.9, z]))?;
    }
    let ball = shapes::Tessellation::new(16).sphere(0.5);
    scatter(scene, root, ball, 1.0, 400, [20.0, 0.0, 20.0]).map(|()| [0.0, 12.0, 20.0])
}

fn blended(scene: &mut Scene, _: Handle<Node>) -> Result<[f64; 3]> {
    let (root, ball) = (scene.add(Node::new()), shapes::Tessellation::new(12).sphere(0.5));
    scatter(scene, root, ball, 0.4, 3_000, [15.0; 3]).map(|()| [0.0, 0.0, 45.0])
}
