//! Meshes, textures and materials.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::boundary::{AshlarStatus, Outcome, choice, given, guard, invalid, required_values, text, values};
use super::objects::{AshlarItem, AshlarObject, item};
use super::scene::{add, present, with_scene};
use crate::{Alpha, Image, MapSlot, Material, Mesh, Scene, Shading, Texture, Topology, shapes};

/// Arrays of `count` vertices. All but the positions may be null.
#[repr(C)]
pub struct AshlarVertices {
    pub count: usize,
    /// Three floats each.
    pub positions: *const f32,
    /// Three floats each.
    pub normals: *const f32,
    /// Two floats each.
    pub uvs: *const f32,
    /// Four floats each, linear.
    pub colors: *const f32,
}

pub const ASHLAR_TOPOLOGY_TRIANGLES: u32 = 0;
pub const ASHLAR_TOPOLOGY_LINES: u32 = 1;
pub const ASHLAR_TOPOLOGY_POINTS: u32 = 2;

/// # Safety
/// As the module says.
unsafe fn copied(vertices: Option<&AshlarVertices>) -> Outcome<Mesh> {
    let &AshlarVertices { count, positions, normals, uvs, colors } = given(vertices, "the list of vertices")?;
    // SAFETY: passed on to the caller.
    unsafe {
        let mut mesh =
            Mesh::new(required_values(positions.cast(), count, "the array of positions")?.into(), Vec::new());
        (mesh.normals, mesh.uvs[0]) = (values(normals.cast(), count).into(), values(uvs.cast(), count).into());
        mesh.colors = values(colors.cast(), count).into();
        Ok(mesh)
    }
}

/// Copies a mesh into the scene. `topology` is one of `ASHLAR_TOPOLOGY_*`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_mesh_add(
    scene: AshlarObject,
    topology: u32,
    vertices: Option<&AshlarVertices>,
    indices: *const u32,
    index_count: usize,
    mesh: Option<&mut MaybeUninit<AshlarItem>>,
) -> AshlarStatus {
    add(scene, mesh, |_| {
        let topology = choice!(topology, "the topology", Topology {
            ASHLAR_TOPOLOGY_TRIANGLES => Triangles,
            ASHLAR_TOPOLOGY_LINES => Lines,
            ASHLAR_TOPOLOGY_POINTS => Points,
        })?;
        // SAFETY: as the module says.
        let mesh = unsafe {
            Mesh {
                topology,
                indices: required_values(indices, index_count, "the array of indices")?.into(),
                ..copied(vertices)?
            }
        };
        mesh.validate()?;
        Ok(mesh)
    })
}

/// Replaces some of a mesh's vertices, from number `first`. `positions` must be given. Another array
/// that is null leaves its attribute alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_mesh_write(
    scene: AshlarObject,
    mesh: AshlarItem,
    first: usize,
    vertices: Option<&AshlarVertices>,
) -> AshlarStatus {
    fn replace<T: Copy>(old: &mut [T], new: &[T]) {
        old.iter_mut().zip(new).for_each(|(old, new)| *old = *new);
    }
    guard(|| {
        // SAFETY: as the module says.
        let new = unsafe { copied(vertices) }?;
        new.validate()?;
        with_scene(scene, |scene| {
            let old = scene.vertices_mut(item(mesh)?, first..first.saturating_add(new.positions.len()))?;
            if new.normals.len() > old.normals.len()
                || new.uvs[0].len() > old.uvs[0].len()
                || new.colors.len() > old.colors.len()
            {
                return Err(invalid("the new vertices have an attribute that the mesh lacks"));
            }
            replace(old.positions, &new.positions);
            replace(old.normals, &new.normals);
            replace(old.uvs[0], &new.uvs[0]);
            replace(old.colors, &new.colors);
            Ok(())
        })
    })
}

/// Adds a sphere.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_mesh_sphere(
    scene: AshlarObject,
    radius: f32,
    mesh: Option<&mut MaybeUninit<AshlarItem>>,
) -> AshlarStatus {
    add(scene, mesh, |_| checked(shapes::sphere(radius)))
}

/// Adds a box.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_mesh_cuboid(
    scene: AshlarObject,
    width: f32,
    height: f32,
    depth: f32,
    mesh: Option<&mut MaybeUninit<AshlarItem>>,
) -> AshlarStatus {
    add(scene, mesh, |_| checked(shapes::cuboid([width, height, depth])))
}

/// Adds a sheet that faces +Y, with up to 4,096 cells along X and along Z.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_mesh_grid(
    scene: AshlarObject,
    width: f32,
    depth: f32,
    columns: u32,
    rows: u32,
    mesh: Option<&mut MaybeUninit<AshlarItem>>,
) -> AshlarStatus {
    add(scene, mesh, |_| match columns.max(rows) {
        ..=4096 => checked(shapes::grid([width, depth], [columns, rows])),
        cells => Err(invalid(format!("a grid has at most 4096 cells along a side, not {cells}"))),
    })
}

fn checked(mesh: Mesh) -> Outcome<Mesh> {
    Ok(mesh.validate().map(|()| mesh)?)
}

/// Adds a texture from an image's file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_texture_load(
    scene: AshlarObject,
    path: *const c_char,
    texture: Option<&mut MaybeUninit<AshlarItem>>,
) -> AshlarStatus {
    // SAFETY: as the module says.
    add(scene, texture, |_| Ok(Texture::open(unsafe { text(path, "the path") }?)?))
}

/// # Safety
/// As the module says.
unsafe fn image(size @ [width, height]: [u32; 2], pixels: *const u8) -> Outcome<Image> {
    // SAFETY: passed on to the caller.
    let pixels = unsafe { required_values(pixels.cast(), width as usize * height as usize, "the array of pixels") }?;
    Image::from_rgba8(size, pixels.into()).map_err(|cause| invalid(cause.to_string()))
}

/// Copies a texture, of four bytes for each pixel, into the scene. It can be written again in part.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_texture_add(
    scene: AshlarObject,
    width: u32,
    height: u32,
    pixels: *const u8,
    texture: Option<&mut MaybeUninit<AshlarItem>>,
) -> AshlarStatus {
    // SAFETY: as the module says.
    add(scene, texture, |_| Ok(Texture::live(unsafe { image([width, height], pixels) }?)))
}

/// Replaces a rectangle of a texture from `ashlar_texture_add`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ashlar_texture_write(
    scene: AshlarObject,
    texture: AshlarItem,
    left: u32,
    top: u32,
    width: u32,
    height: u32,
    pixels: *const u8,
) -> AshlarStatus {
    // SAFETY: as the module says.
    let pixels = || unsafe { image([width, height], pixels) };
    guard(|| with_scene(scene, |scene| Ok(scene.write_texels(item(texture)?, [left, top], &pixels()?)?)))
}

pub const ASHLAR_ALPHA_OPAQUE: u32 = 0;
pub const ASHLAR_ALPHA_MASK: u32 = 1;
pub const ASHLAR_ALPHA_BLEND: u32 = 2;

/// A surface, in glTF's terms, with linear colours. Start from `ashlar_material_default`.
#[repr(C)]
pub struct AshlarMaterial {
    pub base_color: [f32; 4],
    pub metallic: f32,
    pub roughness: f32,
    pub emissive: [f32; 3],
    pub transmission: f32,
    pub ior: f32,
    pub clearcoat: f32,
    /// One of `ASHLAR_ALPHA_*`.
    pub alpha: u32,
    pub alpha_cutoff: f32,
    /// In pixels.
    pub line_width: f32,
    pub point_size: f32,
    pub double_sided: bool,
    pub unlit: bool,
    /// Textures, or zero.
    pub base_color_map: AshlarItem,
    pub metallic_roughness_map: AshlarItem,
    pub normal_map: AshlarItem,
    pub emissive_map: AshlarItem,
}

/// Light grey plastic.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_material_default() -> AshlarMaterial {
    let Material { base_color, metallic, roughness, emissive, transmission, ior, line_width, point_size, .. } =
        Material::default();
    let (clearcoat, alpha, alpha_cutoff, double_sided, unlit) = (0.0, ASHLAR_ALPHA_OPAQUE, 0.5, false, false);
    let [base_color_map, metallic_roughness_map, normal_map, emissive_map] = [0; 4];
    AshlarMaterial {
        base_color,
        metallic,
        roughness,
        emissive,
        transmission,
        ior,
        clearcoat,
        alpha,
        alpha_cutoff,
        line_width,
        point_size,
        double_sided,
        unlit,
        base_color_map,
        metallic_roughness_map,
        normal_map,
        emissive_map,
    }
}

fn material_of(scene: &Scene, described: Option<&AshlarMaterial>) -> Outcome<Material> {
    let (from, mut to) = (given(described, "the material")?, Material::default());
    (to.base_color, to.metallic, to.roughness, to.emissive) =
        (from.base_color, from.metallic, from.roughness, from.emissive);
    (to.transmission, to.ior, to.clearcoat.strength) = (from.transmission, from.ior, from.clearcoat);
    (to.line_width, to.point_size, to.double_sided) = (from.line_width, from.point_size, from.double_sided);
    to.alpha = choice!(from.alpha, "the alpha mode", Alpha {
        ASHLAR_ALPHA_OPAQUE => Opaque,
        ASHLAR_ALPHA_MASK => Mask(from.alpha_cutoff),
        ASHLAR_ALPHA_BLEND => Blend,
    })?;
    to.shading = if from.unlit { Shading::Unlit } else { Shading::Physical };
    let maps = [
        (MapSlot::BaseColor, from.base_color_map),
        (MapSlot::MetallicRoughness, from.metallic_roughness_map),
        (MapSlot::Normal, from.normal_map),
        (MapSlot::Emissive, from.emissive_map),
    ];
    for (slot, texture) in maps.into_iter().filter(|&(_, texture)| texture != 0) {
        to.set_map(slot, Some(present::<Texture>(scene, texture)?.into()));
    }
    to.check().map(|()| to).map_err(|cause| invalid(format!("the material: {cause}")))
}

/// Copies a material into the scene.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_material_add(
    scene: AshlarObject,
    described: Option<&AshlarMaterial>,
    material: Option<&mut MaybeUninit<AshlarItem>>,
) -> AshlarStatus {
    add(scene, material, |scene| material_of(scene, described))
}

/// Replaces a material, for every node that uses it.
#[unsafe(no_mangle)]
pub extern "C" fn ashlar_material_set(
    scene: AshlarObject,
    material: AshlarItem,
    described: Option<&AshlarMaterial>,
) -> AshlarStatus {
    guard(|| {
        with_scene(scene, |scene| {
            material_of(scene, described).and_then(|new| Ok(*scene.get_mut(item(material)?)? = new))
        })
    })
}
