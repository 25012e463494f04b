//! `ashlar shaders`. It builds the pipelines of scenes and views that use every pass.
//!
//! Every program is reached through a scene, so it is specialised as it would be in a real frame.

use ashlar::animation::{Joint, Skin, Skinning};
use ashlar::simulation::{
    Attractor, Ball, Cloth, ClothSolver, Collider, Emitter, ParticleLook, Spheres, Sprite, Turbulence,
};
use ashlar::{
    Alpha, AntiAliasing, AutoExposure, Bloom, Canvas, CanvasFormat, DepthOfField, Environment, Fog, Gpu, Grid, Handle,
    Image, Influences, Light, MapSlot, Material, Mesh, MorphOffset, MorphTarget, Node, Parallax, PathTracing,
    PipelineInfo, PrepassProduct, Renderer, Scene, Shading, Shadows, Texture, Transparency, View, shapes,
};
use serde_json::{Value, json};

use crate::device::{self, DeviceFlags};
use crate::{Result, console};

#[derive(clap::Args)]
pub struct Arguments {
    /// Print a JSON list
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    device: DeviceFlags,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut options = arguments.device.options();
    (options.shader_statistics, options.dry_run, options.pipeline_cache) = (true, true, None);
    let gpu = Gpu::new(&options)?;
    let (pipelines, log) = (build_all(&gpu)?, gpu.validation());
    drop(gpu);
    device::check_findings(&log)?;

    if arguments.json {
        let entry = |it: &PipelineInfo| json!({ "name": it.name, "vgprs": it.vgprs, "spills": it.spills, "bindings": it.bindings });
        return console::print(pipelines.iter().map(entry).collect::<Value>());
    }
    let entry = |it: &PipelineInfo| {
        let figure = |name, value: Option<u64>| value.map_or(String::new(), |value| format!("\n    {value} {name}"));
        let (registers, spills) = (figure("vector registers", it.vgprs), figure("spills", it.spills));
        format!("{}{registers}{spills}\n    {}", it.name, it.bindings.join(", "))
    };
    console::print(pipelines.iter().map(entry).collect::<Vec<_>>().join("\n"))
}

/// A surface's pipeline is named after the material that first needed it.
fn build_all(gpu: &Gpu) -> ashlar::Result<Vec<PipelineInfo>> {
    let (mut renderer, canvas) = (Renderer::new(gpu)?, Canvas::new(gpu, [64; 2], CanvasFormat::Srgb8)?);
    let (mut scene, mut firsts) = (Scene::new(), Vec::<(String, &str)>::new());
    let (ball, materials) = (scene.add(shapes::sphere(1.0)), materials(&mut scene));
    let material = scene.add(Material::default());
    let subject = scene.add(Node::mesh(ball, material));
    let mut warm_up = |scene: &Scene, view: &View| {
        renderer.submit(|frame| frame.update_for(scene, view).and_then(|()| frame.warm_up(view, canvas.target())))
    };
    for (name, described) in &materials {
        *scene.get_mut(material)? = described.clone();
        warm_up(&scene, &View::default())?;
        firsts.extend(gpu.pipelines()?.into_iter().map(|pipeline| (pipeline.name, *name)));
    }

    *scene.get_mut(material)? = materials[0].1.clone();
    scene.get_mut(subject)?.selected = true;
    let pane = scene.add(Material::default().with_opacity(0.5));
    let glass = scene.add(Material::glass([0.5; 3], 0.2));
    [pane, glass].into_iter().for_each(|material| _ = scene.add(Node::mesh(ball, material)));
    let live = scene.add(Texture::live(Image::from_rgba8([2; 2], vec![[255; 4]; 4])?));
    let screen = scene.add(Material::unlit([1.0; 3]).with_map(MapSlot::BaseColor, live));
    scene.add(Node::mesh(ball, screen));
    scene.add(Node::light(Light::point(1.0).with_range(5.0)));
    add_simulations(&mut scene, ball, material, Turbulence::new(0.0, 1.0));
    scene.set_time(0.1)?;
    views(gpu).iter().try_for_each(|view| warm_up(&scene, view))?;
    renderer.submit(|frame| {
        // A viewport is composited into its target.
        frame.draw(&View::default(), &canvas.target().viewport([0; 2], [32; 2])?)?;
        frame.pick(&View::default(), [64; 2], [32; 2]).map(drop)
    })?;
    // This is tall enough for GTAO to downsample the prepass's depth.
    let tall = Canvas::new(gpu, [64, 1080], CanvasFormat::Srgb8)?;
    renderer.submit(|frame| {
        frame.draw_with(&View::framing(&scene), tall.target(), |passes| {
            let products =
                [PrepassProduct::Depth, PrepassProduct::Normals, PrepassProduct::Motion, PrepassProduct::Ids];
            products.into_iter().for_each(|product| _ = passes.prepass(product));
            Ok(())
        })
    })?;
    for (scene, view) in [deformed_meshes(), simulations_among_obstacles()?, every_lobe_traced(), cube_map_traced()] {
        renderer
            .submit(|frame| frame.update_for(&scene, &view).and_then(|()| frame.warm_up(&view, canvas.target())))?;
    }

    let mut pipelines = gpu.pipelines()?;
    for pipeline in pipelines.iter_mut().filter(|pipeline| pipeline.name.split(' ').next() == Some("surface")) {
        if let Some((_, material)) = firsts.iter().find(|(name, _)| *name == pipeline.name) {
            pipeline.name = pipeline.name.replacen("surface", &format!("surface: {material}"), 1);
        }
    }
    Ok(pipelines)
}

fn materials(scene: &mut Scene) -> Vec<(&'static str, Material)> {
    let mut textured = |material: Material, slots: &[MapSlot]| {
        let mut texture = || scene.add(Texture::from_data_fn([2; 2], |_| [0.5, 0.5, 1.0, 1.0]));
        slots.iter().fold(material, |material, &slot| material.with_map(slot, texture()))
    };
    let slots =
        [MapSlot::BaseColor, MapSlot::MetallicRoughness, MapSlot::Normal, MapSlot::Occlusion, MapSlot::Emissive];
    let (standard, grey) = (textured(Material::default().with_emissive([1.0; 3]), &slots), [0.5; 3]);
    vec![
        ("standard textured", standard.clone()),
        ("plain", Material::default()),
        ("unlit", textured(Material::unlit(grey), &slots[..1])),
        ("masked", standard.clone().with_alpha(Alpha::Mask(0.5)).with_double_sided(true)),
        ("blended", standard.clone().with_opacity(0.5)),
        ("clearcoat", standard.clone().with_clearcoat(0.1)),
        ("sheen", standard.clone().with_sheen(grey, 0.5)),
        ("anisotropic", standard.clone().with_anisotropy(0.5, 0.0)),
        ("iridescent", standard.clone().with_iridescence(1.3, 400.0)),
        ("translucent", standard.clone().with_diffuse_transmission(0.5, grey)),
        ("glass", Material::glass(grey, 0.2).with_thickness(1.0)),
        ("steep parallax", textured(standard, &[MapSlot::Height]).with_parallax(Parallax::Steep(0.05))),
        ("mirror", Material::classic(Shading::Mirror, grey).with_outline(0.01, grey)),
    ]
}

fn add_simulations(scene: &mut Scene, mesh: Handle<Mesh>, material: Handle<Material>, turbulence: Turbulence) {
    let sprites = [Sprite::additive([[1.0; 4]]), Sprite::blended([[1.0; 4]]).with_softness(0.1)];
    let debris = ParticleLook::Mesh { mesh, materials: vec![material] };
    for look in sprites.map(ParticleLook::from).into_iter().chain([debris]) {
        let mut emitter = Emitter::new(100.0, [1.0; 2]).with_look(look);
        emitter.dynamics.turbulence = turbulence;
        scene.add(emitter);
    }
    let sheet = scene.add(shapes::grid([1.0; 2], [4; 2]));
    for solver in [ClothSolver::Xpbd, ClothSolver::MassSpring] {
        let mut cloth = Cloth::new(sheet, material).with_solver(solver);
        (cloth.self_collision, cloth.dynamics.turbulence) = (true, turbulence);
        scene.add(cloth);
    }
    // With this many, the prefix sums of the neighbour search span several blocks.
    let balls = (0..2048u16).map(|number| Ball::new([number.into(), 0.0, 0.0], 0.1, material));
    let mut spheres = Spheres::new(mesh, balls);
    spheres.dynamics.turbulence = turbulence;
    scene.add(spheres);
}

/// The solvers are specialised to the forces and to the number of colliders.
fn simulations_among_obstacles() -> ashlar::Result<(Scene, View)> {
    let mut scene = Scene::new();
    let (ball, material) = (scene.add(shapes::sphere(1.0)), scene.add(Material::default()));
    add_simulations(&mut scene, ball, material, Turbulence::new(1.0, 1.0));
    for collider in [Collider::plane(), Collider::sphere(1.0), Collider::cuboid([1.0; 3]), Collider::capsule(0.5, 1.0)]
    {
        scene.add(collider);
    }
    scene.add(Attractor::new(1.0, 1.0));
    scene.set_time(0.1)?;
    Ok((scene, View::default()))
}

/// A mesh with normals and tangents under each kind of skinning and under none, with and without morphing.
fn deformed_meshes() -> (Scene, View) {
    let mut scene = Scene::new();
    let mut mesh = shapes::quad([1.0; 2]);
    mesh.influences = vec![Influences::new([(0, 0.5), (1, 0.5)]); mesh.positions.len()];
    mesh.morph_targets = vec![MorphTarget::new("dent", [MorphOffset::new(0, [0.1; 3])])];
    let (mesh, material) = (scene.add(mesh), scene.add(Material::default()));
    let inverse_bind = std::array::from_fn(|column| std::array::from_fn(|row| f64::from(row == column)));
    let joints = [0.0, 1.0].map(|y| Joint { node: scene.add(Node::new().at([0.0, y, 0.0])), inverse_bind });
    for skinning in [None, Some(Skinning::Rigid), Some(Skinning::Linear), Some(Skinning::DualQuaternion)] {
        let skin = skinning.map(|skinning| {
            let mut skin = Skin::new(joints.into());
            skin.skinning = skinning;
            scene.add(skin)
        });
        for morph_weights in [vec![], vec![0.5]] {
            let mut node = Node::mesh(mesh, material);
            (node.skin, node.morph_weights) = (skin, morph_weights);
            scene.add(node);
        }
    }
    // The path tracer refits the BVH of each posed mesh.
    let mut view = View::default();
    view.path_tracing = Some(PathTracing::new(1));
    (scene, view)
}

/// The largest path tracer: every lobe and kind of light, maps, alpha and a clip plane.
fn every_lobe_traced() -> (Scene, View) {
    let (mut scene, mut view) = (Scene::new(), View::default());
    let ball = scene.add(shapes::sphere(1.0));
    for (_, material) in materials(&mut scene) {
        let material = scene.add(material);
        scene.add(Node::mesh(ball, material));
    }
    // Neighbouring pixels share reservoirs only where there are more lights than candidates.
    for light in [Light::directional(1.0), Light::point(1.0), Light::spot(1.0, 0.3, 0.5)].repeat(32) {
        scene.add(Node::light(light));
    }
    scene.set_environment(Environment::Panorama(Texture::from_color_fn([8, 4], |_| [1.0; 4])));
    (view.path_tracing, view.clip_planes[0]) = (Some(PathTracing::new(1)), Some([1.0, 0.0, 0.0, 0.0]));
    (scene, view)
}

fn cube_map_traced() -> (Scene, View) {
    let (mut scene, mut view) = (Scene::new(), View::default());
    let (ball, material) = (scene.add(shapes::sphere(1.0)), scene.add(Material::default()));
    scene.add(Node::mesh(ball, material));
    let faces = std::array::from_fn(|_| Texture::from_color_fn([4; 2], |_| [1.0; 4]));
    scene.set_environment(Environment::Cube(Box::new(faces)));
    view.path_tracing = Some(PathTracing::new(1));
    (scene, view)
}

fn views(gpu: &Gpu) -> [View; 5] {
    let has = |capability| gpu.info().capabilities.contains(&capability);
    let [mut many_samples, mut one_sample, mut temporal, mut editor, mut traced] = [View::default(); 5];
    for view in [&mut many_samples, &mut one_sample] {
        (view.bloom, view.depth_of_field) = (Some(Bloom::default()), Some(DepthOfField::new(1.0)));
        (view.auto_exposure, view.fog) = (Some(AutoExposure::default()), Some(Fog::exponential([0.5; 3], 0.1)));
        view.shadows = Shadows::All;
        if has("fragment_stores_and_atomics") {
            view.transparency = Transparency::OrderIndependent;
        }
    }
    (one_sample.anti_aliasing, temporal.anti_aliasing) = (AntiAliasing::Fxaa, AntiAliasing::Taa);
    (editor.grid, editor.wireframe) = (Some(Grid::default()), has("fill_mode_non_solid").then_some([1.0; 4]));
    traced.path_tracing.insert(PathTracing::new(1)).denoise = true;
    [many_samples, one_sample, temporal, editor, traced]
}
