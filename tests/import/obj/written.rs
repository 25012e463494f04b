//! Saves scenes, and reads them back.

use ashlar::{
    Alpha, Image, Map, MapSlot, Material, Mesh, Node, Pixels, Ray, Scene, Texture, Topology, Transform, shapes,
};

use crate::{Folder, Loaded, assert_close, corners};

fn saved_and_loaded(scene: &Scene, folder: &Folder) -> Loaded {
    assert_eq!(scene.save_obj(folder.path("my model.obj")).unwrap(), [""; 0]);
    let loaded = folder.load("my model.obj");
    assert_eq!(loaded.model.warnings, [""; 0]);
    loaded
}

fn scene_with(material: impl FnOnce(&mut Scene) -> Material) -> Scene {
    let mut scene = Scene::new();
    let material = material(&mut scene);
    let node = Node::mesh(scene.add(shapes::cuboid([2.0; 3])), scene.add(material));
    scene.add(node);
    scene
}

#[test]
fn a_mesh_reads_back_equal() {
    let folder = Folder::new();
    let mut torus = shapes::Tessellation::new(14).torus(1.1, 0.3);
    torus.colors = torus.uvs[0].iter().map(|&[u, v]| [u, v, 0.3, 1.0]).collect();
    let mut dots = Mesh::new(vec![[1e-20, 0.1, -3e12], [7.0, 8.0, 1e13]], vec![1, 0]);
    dots.topology = Topology::Points;
    for mesh in [torus, shapes::axes(0.7), dots] {
        assert_eq!(mesh.save_obj(folder.path("mesh.obj")).unwrap(), [""; 0]);
        let loaded = folder.load("mesh.obj");
        let read = loaded.mesh();
        assert_eq!((read.topology, corners(read, &read.positions)), (mesh.topology, corners(&mesh, &mesh.positions)));
        if !mesh.uvs[0].is_empty() {
            assert_eq!(corners(read, &read.normals), corners(&mesh, &mesh.normals));
            assert_eq!(corners(read, &read.uvs[0]), corners(&mesh, &mesh.uvs[0]));
        }
        assert_eq!(read.colors.is_empty(), mesh.colors.is_empty());
        for (&ours, &theirs) in read.indices.iter().zip(&mesh.indices).filter(|_| !mesh.colors.is_empty()) {
            assert_close(read.colors[ours as usize], mesh.colors[theirs as usize].map(f64::from));
        }
    }
}

#[test]
fn instances_keep_their_places_and_their_fronts_far_from_the_origin() {
    let mut scene = scene_with(|_| Material::default());
    let mirrored = Transform::at([5.0, 0.0, 0.0]).rotated([1.0, 2.0, 3.0], 0.4).stretched([-1.0, 2.0, 0.5]);
    let cube = scene.iter::<Node>().next().unwrap().0;
    let node = scene.get_mut(cube).unwrap();
    *node = node.clone().with_name("a # b\nf 1").at([6e6, 0.0, 1.0]).with_instances([Transform::IDENTITY, mirrored]);
    let loaded = saved_and_loaded(&scene, &Folder::new());
    assert_eq!(loaded.meshes().len(), 2);
    for x in [0.3, 5.2] {
        let ray = Ray::new([6e6 + x, 9.0, 1.1], [0.0, -1.0, 0.0]);
        let [before, after] = [&scene, &loaded.scene].map(|scene| scene.raycast(&ray).unwrap().unwrap());
        assert_close(after.position, before.position);
        assert_close(after.normal, before.normal);
        let mesh = loaded.scene.get(loaded.scene.get(after.node).unwrap().parts[0].mesh).unwrap();
        assert_close(corners(mesh, &mesh.normals)[3 * after.triangle], before.normal);
    }
}

#[test]
fn materials_read_back_equal() {
    let glass = Material::dielectric([0.1, 0.2, 0.3], 0.05).with_opacity(0.4).with_emissive([3.0, 0.0, 0.5]);
    for material in [Material::metal([1.0, 0.7, 0.3], 0.25), glass, Material::matte([0.5, 0.0, 1.0])] {
        let material = material.with_name("old oak").with_double_sided(true);
        assert_eq!(*saved_and_loaded(&scene_with(|_| material.clone()), &Folder::new()).material(), material);
    }
}

#[test]
fn maps_go_into_files_beside_it() {
    let scene = scene_with(|scene| {
        let texture = scene.add(Texture::from_data_fn([2, 1], |[u, _]| [1.0, 0.8, 0.4, u.round()]));
        let slots = [MapSlot::BaseColor, MapSlot::MetallicRoughness, MapSlot::Normal];
        let material = Material::metal([1.0; 3], 0.5).with_alpha(Alpha::Mask(0.5));
        slots.into_iter().fold(material, |material, slot| material.with_map(slot, Map::from(texture).tiled([2.0, 3.0])))
    });
    let folder = Folder::new();
    let loaded = saved_and_loaded(&scene, &folder);
    let placings = |material: &Material| Vec::from_iter(material.maps().map(|(slot, map)| (slot, map.transform)));
    assert_eq!(placings(loaded.material()), placings(scene.iter().next().unwrap().1));
    assert_eq!(loaded.material().alpha, Alpha::Mask(0.5));
    let roughness = Image::open(folder.path("my model-map-1.png")).unwrap();
    assert_eq!(roughness.pixels(), Pixels::Rgba8(&[[102, 102, 102, 255]; 2]));
}

#[test]
fn what_is_lost_or_broken_is_named() {
    let (folder, scene) = (Folder::new(), scene_with(|_| Material::unlit([1.0; 3]).with_name("sign")));
    assert!(scene.save_obj(folder.path("a.obj")).unwrap()[0].contains("material 'sign'"));
    let mut posed = scene_with(|_| Material::default().with_alpha(Alpha::Mask(0.1)).with_name("leaf"));
    let (node, part) = posed.iter::<ashlar::Node>().find_map(|(node, it)| Some((node, *it.parts.first()?))).unwrap();
    posed.get_mut(node).unwrap().morph_weights = vec![1.0];
    posed.get_mut(part.mesh).unwrap().morph_targets = vec![ashlar::MorphTarget::default()];
    let warnings = posed.save_obj(folder.path("a.obj")).unwrap().join("\n");
    assert!(warnings.contains("its pose") && warnings.contains("material 'leaf'"), "{warnings}");
    assert!(scene.save_obj(folder.path("a.mtl")).unwrap_err().to_string().contains("must end in .obj"));
    assert!(scene.save_obj(folder.path("absent").join("a.obj")).unwrap_err().to_string().contains("absent"));
    let broken = Mesh::new(vec![[f32::NAN; 3]], vec![0; 3]).save_obj(folder.path("b.obj"));
    assert!(broken.unwrap_err().to_string().contains("not finite") && !folder.path("b.mtl").exists());
}
