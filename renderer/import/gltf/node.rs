//! Nodes, and the lights, cameras and instances that they hold.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4};

use gltf::json::camera::Type;
use gltf::json::validation::Checked::Valid;

use super::asset::Asset;
use super::hierarchy::Tree;
use super::schema::{self, Document, InstanceAttributes};
use super::{label, lookup, matrix};
use crate::import::support::{Warnings, Within};
use crate::math::{Projection, Transform};
use crate::scene::{Handle, Light, LightKind, Node, Part, Scene, VariantMapping};

/// Adds the nodes of `tree`, and returns an entry for each of the file's nodes.
pub fn add_all(
    scene: &mut Scene,
    asset: &Asset,
    tree: &Tree,
    parts: &[Vec<VariantMapping>],
    warnings: &mut Warnings,
) -> Result<Vec<Option<Handle<Node>>>, String> {
    let mut handles = vec![None; asset.document.nodes.len()];
    for (number, &index) in tree.order.iter().chain(&tree.external_joints).enumerate() {
        let json = &asset.document.nodes[index];
        let place = || label("node", index, Some(&json.name));
        let mut own_warnings = Warnings::default();
        let (outer, transform) = transforms(json).within(place)?;
        let is_shown = number < tree.order.len();
        let held = is_shown.then(|| contents(json, asset, parts, &mut own_warnings)).transpose().within(place)?;
        let node = Node { transform, ..held.unwrap_or_else(|| Node::new().with_name(&*json.name)) };
        node.check().within(place)?;
        warnings.add_within(own_warnings, place);

        let mut parent = tree.parents[index].and_then(|parent| handles[parent as usize]);
        for node in outer.map(|outer| Node::new().with_transform(outer)).into_iter().chain([node]) {
            parent = Some(match parent {
                Some(parent) => scene.add_child(parent, node).within(place)?,
                None => scene.add(node),
            });
        }
        handles[index] = parent;
    }
    Ok(handles)
}

/// For each of the file's cameras the first node that holds it, and then any further such nodes.
pub fn cameras_in_order(
    scene: &mut Scene,
    document: &Document,
    handles: &[Option<Handle<Node>>],
    warnings: &mut Warnings,
) -> Vec<Handle<Node>> {
    let (mut first, mut further) = (vec![None; document.cameras.len()], Vec::new());
    for (camera, handle) in document.nodes.iter().zip(handles).filter_map(|(node, &handle)| node.camera.zip(handle)) {
        // A joint from outside the scene is loaded without what it holds.
        if scene.get(handle).is_ok_and(|node| node.camera.is_none()) {
            continue;
        }
        match &mut first[camera as usize] {
            Some(_) => further.push(handle),
            vacant => *vacant = Some(handle),
        }
    }
    let holder = |(index, handle): (usize, Option<_>)| {
        handle.unwrap_or_else(|| {
            warnings.add(format_args!("camera {index} is in no node of the scene, and was put at the origin"));
            scene.add(Node { camera: Some(projection(&document.cameras[index], warnings)), ..Node::new() })
        })
    };
    first.into_iter().enumerate().map(holder).chain(further).collect()
}

/// The node's transform, and that of an extra parent if it needs one.
fn transforms(json: &schema::Node) -> Result<(Option<Transform>, Transform), String> {
    let separate = Transform {
        translation: json.translation,
        rotation: json.rotation.as_deref().copied().unwrap_or(Transform::IDENTITY.rotation),
        scale: json.scale.as_deref().copied().unwrap_or([1.0; 3]),
    };
    // Some exporters write an identity matrix beside the transform that they mean.
    match json.matrix.as_deref().filter(|columns| !matrix::is_identity(columns)) {
        Some(columns) => matrix::decompose(columns).ok_or_else(|| "its matrix is too large to use".into()),
        None => Ok((None, separate)),
    }
}

fn contents(
    json: &schema::Node,
    asset: &Asset,
    parts: &[Vec<VariantMapping>],
    warnings: &mut Warnings,
) -> Result<Node, String> {
    let mut node = Node::new().with_name(&*json.name);
    if let Some(mesh) = json.mesh {
        asset.load.charge(parts[mesh as usize].len(), size_of::<Part>())?;
        node.parts = parts[mesh as usize].iter().map(|mapping| mapping.default).collect();
        let mesh = &asset.document.meshes[mesh as usize];
        node.morph_weights = json.weights.as_deref().unwrap_or(&mesh.weights).to_vec();
        node.morph_weights
            .resize(mesh.primitives.iter().map(|primitive| primitive.targets.len()).max().unwrap_or(0), 0.0);
    }
    if let Some(camera) = json.camera {
        node.camera = Some(projection(lookup(&asset.document.cameras, "camera", camera as usize)?, warnings));
    }
    let Some(extensions) = &json.extensions else { return Ok(node) };
    node.visible = extensions.visibility.as_ref().and_then(|visibility| visibility.visible).unwrap_or(true);
    if let Some(punctual) = &extensions.punctual {
        node.light = light(lookup(&asset.document.extensions.punctual.lights, "light", punctual.light)?, warnings);
    }
    if let Some(instancing) = &extensions.instancing
        && let Some(mut instances) = instances(&instancing.attributes, asset).within(|| "its instances")?
    {
        if !instances.iter().all(Transform::is_finite) {
            warnings.add("some instances are not finite, and were left out");
            instances.retain(Transform::is_finite);
        }
        if instances.is_empty() {
            node.parts.clear();
        }
        node.instances = instances;
    }
    Ok(node)
}

fn projection(json: &gltf::json::Camera, warnings: &mut Warnings) -> Projection {
    let projection = match (json.type_, &json.perspective, &json.orthographic) {
        (Valid(Type::Perspective), Some(lens), _) if lens.znear <= 0.0 => {
            warnings.add("its camera's znear is not positive, and was replaced");
            Ok(Projection::perspective(lens.yfov.into()))
        }
        (Valid(Type::Perspective), Some(lens), _) => {
            Ok(Projection::perspective(lens.yfov.into()).with_near(lens.znear.into()))
        }
        (Valid(Type::Orthographic), _, Some(lens)) => {
            let height = 2.0 * f64::from(lens.ymag.abs());
            Ok(Projection::Orthographic { height, near: lens.znear.into(), far: lens.zfar.into() })
        }
        _ => Err("it has no settings for its type".into()),
    };
    projection.and_then(|projection| projection.check().map(|()| projection)).unwrap_or_else(|cause| {
        warnings.add(format_args!("its camera was given an ordinary lens: {cause}"));
        Projection::default()
    })
}

fn light(json: &schema::Light, warnings: &mut Warnings) -> Option<Light> {
    let kind = match json.kind.as_str() {
        "directional" => LightKind::Directional,
        "point" => LightKind::Point,
        "spot" => {
            let outer =
                warnings.clamp("outerConeAngle", json.spot.outer_cone_angle.unwrap_or(FRAC_PI_4), 0.0..=FRAC_PI_2);
            let inner = warnings.clamp("innerConeAngle", json.spot.inner_cone_angle.unwrap_or(0.0), 0.0..=outer);
            LightKind::Spot { inner, outer }
        }
        other => {
            warnings.add(format_args!("its light's type '{other}' is not supported, and the light was left out"));
            return None;
        }
    };
    Some(Light {
        casts_shadows: kind == LightKind::Directional,
        color: json.color.unwrap_or([1.0; 3]).map(|value| warnings.clamp("its light's colour", value, 0.0..=f32::MAX)),
        // Exporters write a range of 0 for a light that has none.
        range: json.range.filter(|&range| range > 0.0 && range.is_finite() && kind != LightKind::Directional),
        kind,
        ..Light::point(warnings.clamp("its light's intensity", json.intensity.unwrap_or(1.0), 0.0..=f32::MAX))
    })
}

/// Reads `EXT_mesh_gpu_instancing`. Returns `None` if no attribute says where the instances are.
fn instances(attributes: &InstanceAttributes, asset: &Asset) -> Result<Option<Vec<Transform>>, String> {
    let vectors = |index| asset.accessor(index)?.floats::<3>(None);
    let translations = attributes.translation.map(vectors).transpose()?;
    let scales = attributes.scale.map(vectors).transpose()?;
    let rotations =
        attributes.rotation.map(|index| asset.accessor(index)?.into_normalized().floats(None)).transpose()?;

    let counts = [translations.as_ref().map(Vec::len), rotations.as_ref().map(Vec::len), scales.as_ref().map(Vec::len)];
    let Some(&count) = counts.iter().flatten().next() else { return Ok(None) };
    if let Some(other) = counts.iter().flatten().find(|&&other| other != count) {
        return Err(format!("one accessor has {count} elements, and another {other}"));
    }
    asset.load.charge(count, size_of::<Transform>())?;
    let instance = |index: usize| Transform {
        translation: translations.as_ref().map_or([0.0; 3], |values| values[index].map(f64::from)),
        rotation: rotations.as_ref().map_or(Transform::IDENTITY.rotation, |values| values[index].map(f64::from)),
        scale: scales.as_ref().map_or([1.0; 3], |values| values[index].map(f64::from)),
    };
    Ok(Some((0..count).map(instance).collect()))
}
