//! Runs the Rust in the manual. `docs/embedding.md` is a doctest, and every other block stands here word for word.
#![allow(unused_variables, reason = "an example names what it makes")]

use std::f64::consts::{PI, TAU};
use std::fs;

use ashlar::animation::*;
use ashlar::geometry::*;
use ashlar::*;

use crate::{in_checkout, programs};

#[test]
fn every_block_is_here() {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let here = words(include_str!("manual.rs"));
    let pages = fs::read_dir(in_checkout("docs")).unwrap().map(|entry| entry.unwrap().path());
    for page in pages.chain([in_checkout("README.md")]).filter(|it| it.is_file() && !it.ends_with("embedding.md")) {
        for rest in fs::read_to_string(&page).unwrap().split("```rust\n").skip(1) {
            let block = rest.split("```").next().unwrap();
            assert!(here.contains(&words(block)), "{} has a block that is not run:\n{block}", page.display());
        }
    }
}

/// It changes the current folder, so no other test here may use a relative path.
#[test]
fn every_block_runs() {
    let folder = programs::folder_with_model();
    std::env::set_current_dir(&folder).unwrap();
    let model = fs::read_to_string("model.gltf").unwrap().replace("rise", "Walk").replace("slide", "Run");
    let model = model.replace("Lit", "Navy").replace(r#""scenes":["#, r#""scenes":[{},"#);
    fs::write("plant.glb", &model).unwrap();
    for name in ["helmet.glb", "fox.glb", "sofa.glb"] {
        fs::write(name, model.replace(r#""scenes":[{},"#, r#""scenes":["#)).unwrap();
    }
    let pages = [readme, files, animation, inverse_kinematics, surfaces, meshes, rays, looks, path_tracing, simulation];
    pages.into_iter().try_for_each(|page| page()).unwrap();
    assert!(["helmet.png", "part.obj", "room.mtl"].iter().all(|name| fs::exists(name).unwrap()));
    std::env::set_current_dir(in_checkout("")).unwrap();
}

#[rustfmt::skip]
fn readme() -> Result<()> {
    use ashlar::{Gpu, Renderer, Scene, View};

    let mut scene = Scene::new();
    scene.load("helmet.glb")?;
    let mut renderer = Renderer::new(&Gpu::headless()?)?;
    renderer.render_image(&scene, &View::framing(&scene), [1280, 720])?.save("helmet.png")?;
    Ok(())
}

#[rustfmt::skip]
fn files() -> Result<()> {
    let (mut scene, mesh) = (Scene::new(), shapes::sphere(1.0));
    let mut options = LoadOptions::default();
    (options.scene, options.strict) = (Some(1), true);
    let model = scene.load_with("plant.glb", &options)?;
    let sofa = scene.load("sofa.glb")?;
    println!("{:?}", sofa.variants);
    scene.select_variant(&sofa, Some("Navy"))?;
    scene.select_variant(&sofa, None)?; // The file's own materials again.
    mesh.save_obj("part.obj")?;
    let warnings = scene.save_obj("room.obj")?;        // and room.mtl, room-map-0.png, …
    Ok(())
}

#[rustfmt::skip]
fn animation() -> Result<()> {
    let (mut scene, mut mesh, seconds) = (Scene::new(), shapes::cylinder(0.1, 2.0), 0.1);
    let (material, [hip, knee, ankle]) = (scene.add(Material::default()), [1.0, 0.0, -1.0].map(|y| [0.0, y, 0.0]));
    let fox = scene.load("fox.glb")?;
    let mut player = Player::new(scene.clip(&fox, "Walk")?);
    // Each frame:
    scene.animate([&mut player], seconds)?;
    // When it should run:
    player.layers[0].cross_fade(scene.clip(&fox, "Run")?, 0.3);
    let mut skeleton = Skeleton::default();
    let thigh = skeleton.add_bone("thigh", None, hip, knee)?;
    skeleton.add_bone("shin", Some(thigh), knee, ankle)?;
    skeleton.bind(&mut mesh, 4.0)?;
    let node = Node::mesh(scene.add(mesh), material);
    let node = scene.add(node);
    let skin = scene.add_skeleton(node, &skeleton)?;
    Ok(())
}

#[rustfmt::skip]
fn inverse_kinematics() -> Result<()> {
    let mut scene = Scene::new();
    let hip = scene.add(Node::new().at([0.0, 2.0, 0.0]));
    let knee = scene.add_child(hip, Node::new().at([0.0, -1.0, 0.0]))?;
    let ankle = scene.add_child(knee, Node::new().at([0.0, -1.0, 0.0]))?;
    let (foothold, in_front_of_the_knee) = ([0.0, 0.5, 0.0], [0.0, 1.0, 3.0]);
    let mut leg = IkChain::new(&scene, hip, ankle)?;
    leg.set_limit(knee, Some(JointLimit::Hinge { axis: [1.0, 0.0, 0.0], range: [0.0, 2.6] }))?;
    // Each frame, after scene.animate:
    let outcome = scene.reach(&leg, foothold, IkSolver::TwoBone { pole: in_front_of_the_knee })?;
    assert!(outcome.arrived);
    Ok(())
}

#[rustfmt::skip]
fn surfaces() -> Result<()> {
    let (columns, heights) = (2, [0.0, 1.0, 2.0, 1.0]);
    let egg = shapes::parametric([48, 24], |[u, v]| {
        let radius = (PI * v).sin() * (0.6 + 0.2 * v);
        [radius * (TAU * u).sin(), (PI * v).cos(), radius * (TAU * u).cos()]
    })?;
    let dunes = shapes::height_field([20.0, 20.0], [128, 128], |[x, z]| x.sin() * z.cos())?;
    let survey = shapes::height_map([20.0, 20.0], columns, &heights)?;
    let gyroid = Implicit::new(|[x, y, z]| x.sin() * y.cos() + y.sin() * z.cos() + z.sin() * x.cos());
    let solid = Implicit::sphere([0.0; 3], 5.0).intersection(gyroid).smooth_union(Implicit::torus(5.0, 0.5), 0.8);
    let mesh = solid.mesh(&Bounds { min: [-6.0; 3], max: [6.0; 3] }, 0.1)?;
    Ok(())
}

#[rustfmt::skip]
fn meshes() -> Result<()> {
    let (mut mesh, mut patch) = (shapes::sphere(1.0), shapes::grid([1.0; 2], [4; 2]));
    let (positions, faces) = (shapes::quad([1.0; 2]).positions, vec![vec![0, 1, 2]]);
    mesh.weld(1e-4)?;                                  // joins what is near, and merges what is then equal
    mesh.orient()?;                                    // winds alike, and closed pieces outwards
    mesh.compute_normals(NormalWeight::Angle, 0.6)?;   // or Area; bends over 0.6 radians stay hard
    let (bounds, area, volume) = (mesh.bounds(), mesh.area()?, mesh.volume()?);
    let report = mesh.report()?;
    println!("{} holes, and these bad edges: {:?}", report.holes.len(), report.non_manifold_edges);
    mesh.split_vertices()?;                            // a vertex for each corner
    let mut mesh = shapes::torus(1.0, 0.3);
    (mesh.uvs, mesh.tangents) = Default::default();
    let mut surface = HalfEdgeMesh::new(&mesh)?;   // an error names the edge or vertex that is no manifold
    let (rims, pieces) = (surface.boundaries(), surface.components());
    let edge = surface.edges().next().unwrap();
    surface.flip(edge)?;
    let middle = surface.split(edge)?;
    let ring: Vec<VertexId> = surface.neighbors(middle).collect();
    surface.collapse(edge)?;
    let mesh = surface.to_mesh();
    let mut mesh = mesh;
    mesh.smooth_laplacian(10)?;                        // shrinks
    mesh.smooth_taubin(10)?;                           // keeps the volume
    let round = mesh.subdivided(2)?;                   // Loop
    let cage = PolygonMesh::new(&positions, faces)?;   // or from_mesh, which finds the quads again
    let (smooth, wires) = (cage.catmull_clark(3)?, cage.wireframe());
    let small = mesh.simplified_to_count(5000)?;
    let close = mesh.simplified_to_error(0.002)?;      // every old vertex is within 2 mm of it
    let hull = convex_hull(&mesh.positions)?;
    mesh.project_uvs(UvProjection::Box, None)?;        // or Planar, Cylindrical, Spherical; fitted to the bounds
    mesh.project_uvs(UvProjection::Planar, Some(Transform::at([0.0, 1.0, 0.0]).scaled(0.5)))?;
    patch.unwrap_uvs()?;
    println!("circles are stretched by up to {}", patch.uv_distortion()?.max_stretch);
    Ok(())
}

#[rustfmt::skip]
fn rays() -> Result<()> {
    let (scene, view, [x, y], size) = (Scene::new(), View::default(), [32.0; 2], [64; 2]);
    let ([mesh, moved_mesh], [eye, lamp, point]) = ([1.0, 2.0].map(shapes::sphere), [[3.0; 3], [-3.0; 3], [2.0; 3]]);
    let ray = view.ray([x, y], size);                  // or Ray::new, Ray::between
    let ground = ray.hit_plane([0.0; 3], [0.0, 1.0, 0.0]);   // hit_sphere, hit_box, hit_triangle

    let mut bvh = Bvh::new(&mesh)?;
    let hit = bvh.nearest_hit(&ray);                   // triangle, barycentrics, distance, position, normal
    let is_blocked = bvh.any_hit(&Ray::between(eye, lamp));
    let closest = bvh.closest_point(point, f64::INFINITY);
    bvh.refit(&moved_mesh)?;

    if let Some(hit) = scene.raycast(&ray)? {
        println!("{:?}, instance {}, at {:?}", hit.node, hit.instance, hit.position);
    }
    assert!(is_blocked);
    Ok(())
}

#[rustfmt::skip]
fn looks() -> Result<()> {
    let (mut scene, mut view) = (Scene::new(), View::default());
    let lamp = Light::spot(200.0, 0.2, 0.5).with_range(20.0).with_shadows(true);
    scene.add(Node::light(lamp).with_transform(Transform::at([0.0, 5.0, 2.0]).facing([0.0; 3])));
    view.shadow_distance = Some(150.0);
    let paint = Material::metal([0.6, 0.0, 0.0], 0.4).with_clearcoat(0.03);
    let velvet = Material::matte([0.1, 0.0, 0.2]).with_sheen([0.8, 0.4, 1.0], 0.5);
    let gem = Material::glass([1.0; 3], 0.0).with_thickness(0.02).with_attenuation([0.1, 0.8, 0.3], 0.01);
    let cartoon = Material::classic(Shading::Toon { bands: 2, highlight: Highlight::default() }, [0.9, 0.5, 0.1])
        .with_outline(0.004, [0.0; 3]);
    let mut mesh = shapes::sphere(1.0);
    mesh.levels_of_detail = true;   // Importers set it for a mesh that is placed 16 times or more.
    view.lod_error = 0.5;           // In pixels. 0 draws every triangle.
    let ball = Node::mesh(scene.add(mesh), scene.add(Material::default()));
    scene.add(ball);
    view.fog = Some(Fog::height([0.5, 0.6, 0.8], 0.0004, 0.0, 70.0));
    view.anti_aliasing = AntiAliasing::Taa;
    view.bloom = Some(Bloom::default());
    view.depth_of_field = Some(DepthOfField::new(2.0).with_aperture(0.05));
    view.auto_exposure = Some(AutoExposure::default());
    Renderer::new(&Gpu::headless()?)?.render_image(&scene, &view, [16; 2])?;
    Ok(())
}

#[rustfmt::skip]
fn path_tracing() -> Result<()> {
    let (scene, mut view, mut renderer) = (Scene::new(), View::default(), Renderer::new(&Gpu::headless()?)?);
    let size = [4, 4];
    view.path_tracing = Some(PathTracing::new(1024));
    renderer.render_image(&scene, &view, size)?;    // Returns once every pixel has its samples.
    Ok(())
}

#[rustfmt::skip]
fn simulation() -> Result<()> {
    let (gpu, mut scene, view, seconds) = (Gpu::headless()?, Scene::new(), View::default(), 0.1);
    let (mut renderer, canvas) = (Renderer::new(&gpu)?, Canvas::new(&gpu, [16; 2], CanvasFormat::Srgb8)?);
    let (ball_node, linen) = (scene.add(Node::new()), scene.add(Material::default()));
    let grid_mesh = scene.add(shapes::grid([1.0; 2], [4; 2]));
    use ashlar::simulation::{Cloth, Collider, Emitter};

    scene.add(Collider::plane());
    scene.add(Collider::sphere(0.5).at(ball_node));
    scene.add(Emitter::new(500.0, [1.0, 2.0]).with_speed([2.0, 4.0]).at([0.0, 1.0, 0.0]));
    let sheet = scene.add(Cloth::new(grid_mesh, linen).at([0.0, 1.5, 0.0]));

    scene.set_time(seconds)?; // before each frame
    renderer.render(&scene, &view, &canvas)?;
    Ok(())
}
