//! Resolves an animation channel's target, by its path or by `KHR_animation_pointer`.

use super::lookup;
use super::schema::{self, Document, Property};
use crate::scene::{MapSlot, MaterialProperty, NodeProperty};

pub enum Destination {
    /// A property of these nodes of the file.
    Nodes(Vec<usize>, NodeTarget),
    /// A property for each component of the keys.
    Material(usize, Vec<MaterialProperty>),
    /// This and the next multiply to a material's emitted radiance.
    EmissiveFactor(usize),
    EmissiveStrength(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum NodeTarget {
    Translation,
    Rotation,
    Scale,
    Weights,
    LightColor,
    Number(NodeProperty),
}

/// Returns `None` for a target that cannot be animated.
pub fn destination(target: &schema::Target, document: &Document) -> Result<Option<Destination>, String> {
    let part = match target.path {
        Property::Translation => NodeTarget::Translation,
        Property::Rotation => NodeTarget::Rotation,
        Property::Scale => NodeTarget::Scale,
        Property::Weights => NodeTarget::Weights,
        Property::Other => return target.pointer().map_or(Ok(None), |pointer| resolve_pointer(pointer, document)),
    };
    target.node.iter().try_for_each(|&node| lookup(&document.nodes, "node", node).map(drop))?;
    let mesh_of = |node: usize| document.meshes.get(document.nodes[node].mesh? as usize);
    let morphs = |node| mesh_of(node).is_some_and(|mesh| mesh.primitives.iter().any(|it| !it.targets.is_empty()));
    let nodes = target.node.filter(|&node| part != NodeTarget::Weights || morphs(node));
    Ok(Some(Destination::Nodes(nodes.into_iter().collect(), part)))
}

fn resolve_pointer(pointer: &str, document: &Document) -> Result<Option<Destination>, String> {
    let steps: Vec<_> = pointer.split('/').collect();
    let (["", "extensions", "KHR_lights_punctual", kind, index, rest @ ..] | ["", kind, index, rest @ ..]) = &steps[..]
    else {
        return Ok(None);
    };
    let Ok(index) = index.parse::<usize>() else { return Ok(None) };
    let holders = |holds: &dyn Fn(&schema::Node) -> bool, part: Option<NodeTarget>| {
        let nodes = (0..document.nodes.len()).filter(|&node| holds(&document.nodes[node]));
        part.map(|part| Destination::Nodes(nodes.collect(), part))
    };
    Ok(match *kind {
        "nodes" => lookup(&document.nodes, "node", index)
            .map(|_| of_node(rest))?
            .map(|part| Destination::Nodes(vec![index], part)),
        "meshes" => {
            lookup(&document.meshes, "mesh", index)?;
            let part = of_node(rest).filter(|_| rest.first() == Some(&"weights"));
            holders(&|node| node.mesh == Some(index as u32) && node.weights.is_none(), part)
        }
        "cameras" => {
            lookup(&document.cameras, "camera", index)?;
            holders(&|node| node.camera == Some(index as u32), of_camera(rest).map(NodeTarget::Number))
        }
        "lights" => {
            lookup(&document.extensions.punctual.lights, "light", index)?;
            let light = |node: &schema::Node| Some(node.extensions.as_ref()?.punctual.as_ref()?.light);
            holders(&|node| light(node) == Some(index), of_light(rest))
        }
        "materials" => lookup(&document.materials, "material", index).map(|_| of_material(index, rest))?,
        _ => None,
    })
}

fn of_node(steps: &[&str]) -> Option<NodeTarget> {
    Some(match steps {
        ["translation"] => NodeTarget::Translation,
        ["rotation"] => NodeTarget::Rotation,
        ["scale"] => NodeTarget::Scale,
        ["weights"] => NodeTarget::Weights,
        ["weights", target] => NodeTarget::Number(NodeProperty::MorphWeight(target.parse().ok()?)),
        ["extensions", "KHR_node_visibility", "visible"] => NodeTarget::Number(NodeProperty::Visible),
        _ => return None,
    })
}

fn of_camera(steps: &[&str]) -> Option<NodeProperty> {
    Some(match steps {
        ["perspective", "yfov"] => NodeProperty::CameraFov,
        ["perspective" | "orthographic", "znear"] => NodeProperty::CameraNear,
        ["orthographic", "zfar"] => NodeProperty::CameraFar,
        ["orthographic", "ymag"] => NodeProperty::CameraHeight,
        _ => return None,
    })
}

fn of_light(steps: &[&str]) -> Option<NodeTarget> {
    Some(NodeTarget::Number(match steps {
        ["color"] => return Some(NodeTarget::LightColor),
        ["intensity"] => NodeProperty::LightIntensity,
        ["range"] => NodeProperty::LightRange,
        ["spot", "innerConeAngle"] => NodeProperty::SpotInner,
        ["spot", "outerConeAngle"] => NodeProperty::SpotOuter,
        _ => return None,
    }))
}

fn of_material(index: usize, steps: &[&str]) -> Option<Destination> {
    use MaterialProperty::*;
    let each = |property: &dyn Fn(u8) -> MaterialProperty, count| (0..count).map(property).collect();
    let properties = match steps {
        ["extensions", "KHR_materials_pbrSpecularGlossiness", ..] => return None,
        ["emissiveFactor"] => return Some(Destination::EmissiveFactor(index)),
        [.., "emissiveStrength"] => return Some(Destination::EmissiveStrength(index)),
        [.., texture, "extensions", "KHR_texture_transform", name] => match (slot(texture)?, *name) {
            (slot, "offset") => each(&|axis| UvOffset(slot, axis), 2),
            (slot, "rotation") => vec![UvRotation(slot)],
            (slot, "scale") => each(&|axis| UvScale(slot, axis), 2),
            _ => return None,
        },
        ["normalTexture", "scale"] => vec![NormalScale],
        [.., "clearcoatNormalTexture", "scale"] => vec![ClearcoatNormalScale],
        ["occlusionTexture", "strength"] => vec![OcclusionStrength],
        [.., "baseColorFactor"] => each(&BaseColor, 4),
        [.., "specularColorFactor"] => each(&SpecularColor, 3),
        [.., "sheenColorFactor"] => each(&SheenColor, 3),
        [.., "attenuationColor"] => each(&AttenuationColor, 3),
        [.., "diffuseTransmissionColorFactor"] => each(&DiffuseTransmissionColor, 3),
        [.., name] => vec![number(name)?],
        [] => return None,
    };
    Some(Destination::Material(index, properties))
}

/// No two of glTF's extensions give a number or a texture the same name.
fn number(name: &str) -> Option<MaterialProperty> {
    use MaterialProperty::*;
    Some(match name {
        "metallicFactor" => Metallic,
        "roughnessFactor" => Roughness,
        "alphaCutoff" => AlphaCutoff,
        "specularFactor" => Specular,
        "ior" => Ior,
        "transmissionFactor" => Transmission,
        "diffuseTransmissionFactor" => DiffuseTransmission,
        "thicknessFactor" => Thickness,
        "attenuationDistance" => AttenuationDistance,
        "dispersion" => Dispersion,
        "anisotropyStrength" => Anisotropy,
        "anisotropyRotation" => AnisotropyRotation,
        "iridescenceFactor" => Iridescence,
        "iridescenceIor" => IridescenceIor,
        "iridescenceThicknessMinimum" => IridescenceThickness(0),
        "iridescenceThicknessMaximum" => IridescenceThickness(1),
        "sheenRoughnessFactor" => SheenRoughness,
        "clearcoatFactor" => Clearcoat,
        "clearcoatRoughnessFactor" => ClearcoatRoughness,
        _ => return None,
    })
}

fn slot(texture: &str) -> Option<MapSlot> {
    use MapSlot::*;
    Some(match texture.strip_suffix("Texture")? {
        "baseColor" => BaseColor,
        "metallicRoughness" => MetallicRoughness,
        "normal" => Normal,
        "occlusion" => Occlusion,
        "emissive" => Emissive,
        "specular" => Specular,
        "specularColor" => SpecularColor,
        "clearcoat" => Clearcoat,
        "clearcoatRoughness" => ClearcoatRoughness,
        "clearcoatNormal" => ClearcoatNormal,
        "sheenColor" => SheenColor,
        "sheenRoughness" => SheenRoughness,
        "iridescence" => Iridescence,
        "iridescenceThickness" => IridescenceThickness,
        "anisotropy" => Anisotropy,
        "transmission" => Transmission,
        "thickness" => Thickness,
        "diffuseTransmission" => DiffuseTransmission,
        "diffuseTransmissionColor" => DiffuseTransmissionColor,
        _ => return None,
    })
}
