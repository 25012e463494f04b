//! A primitive's joints, weights and morph targets.

use gltf::json::mesh::Semantic;
use gltf::json::validation::Checked::Valid;

use super::primitive::Vertices;
use super::schema::Primitive;
use crate::geometry::{Influences, MorphOffset, MorphTarget};
use crate::import::support::{Warnings, Within};

const MORPHED: [&str; 3] = ["POSITION", "NORMAL", "TANGENT"];

/// The accessors of a primitive's skinning attributes and morph targets.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Deformers {
    /// Each set is a `JOINTS_n` accessor and its `WEIGHTS_n` accessor.
    sets: Vec<(usize, Option<usize>)>,
    /// Each target has an accessor for each of [`MORPHED`].
    targets: Vec<[Option<usize>; 3]>,
    morphs_others: bool,
}

impl Deformers {
    pub fn of(primitive: &Primitive) -> Self {
        let attribute = |semantic| primitive.attributes.get(&Valid(semantic)).map(|index| index.value());
        let set = |set| Some((attribute(Semantic::Joints(set))?, attribute(Semantic::Weights(set))));
        let targets = primitive.targets.iter();
        Self {
            sets: (0..).map_while(set).collect(),
            targets: targets.clone().map(|target| MORPHED.map(|name| target.get(name).copied())).collect(),
            morphs_others: targets.flat_map(|target| target.keys()).any(|name| !MORPHED.contains(&name.as_str())),
        }
    }

    pub fn influences(&self, vertices: &Vertices, warnings: &mut Warnings) -> Result<Vec<Influences>, String> {
        let mut sets = Vec::new();
        for (number, &(joints, weights)) in self.sets.iter().enumerate() {
            if weights.is_none() {
                warnings.add(format_args!("JOINTS_{number} has no weights, and was ignored"));
                continue;
            }
            let joints = vertices.read(Some(joints), |joints, used| joints.into_integers().floats::<4>(used));
            let weights = vertices.read(weights, |weights, used| weights.into_normalized().floats::<4>(used));
            sets.push((joints.within(|| format!("JOINTS_{number}"))?, weights.within(|| format!("WEIGHTS_{number}"))?));
        }
        let (mut has_too_many, mut has_none) = (false, false);
        let influences = (0..sets.first().map_or(0, |(joints, _)| joints.len())).map(|vertex| {
            let pairs = sets.iter().flat_map(|(joints, weights)| joints[vertex].into_iter().zip(weights[vertex]));
            let count = pairs.clone().filter(|&(_, weight)| weight > 0.0 && weight.is_finite()).count();
            (has_too_many, has_none) = (has_too_many || count > Influences::MAX_JOINTS, has_none || count == 0);
            // A number that names no joint becomes one that no skin has, and is refused with its skin.
            Influences::new(pairs.map(|(joint, weight)| (if joint >= 0.0 { joint as u32 } else { u32::MAX }, weight)))
        });
        let influences = influences.collect();
        if has_too_many {
            warnings.add("some vertices have more than eight joints, of which the strongest were kept");
        }
        if has_none {
            warnings.add("some vertices have no weight, and follow their first joint");
        }
        Ok(influences)
    }

    pub fn morph_targets(&self, vertices: &Vertices, warnings: &mut Warnings) -> Result<Vec<MorphTarget>, String> {
        if self.morphs_others {
            warnings
                .add("its morph targets change more than positions, normals and tangents, and the rest was ignored");
        }
        let read = |(number, accessors): (usize, &[Option<usize>; 3])| {
            let part = |part: usize| {
                vertices.floats::<3>(accessors[part]).within(|| format!("morph target {number}, {}", MORPHED[part]))
            };
            let parts = [part(0)?, part(1)?, part(2)?];
            let offsets = (0..parts.iter().map(Vec::len).max().unwrap_or(0)).map(|vertex| {
                let [position, normal, tangent] =
                    parts.each_ref().map(|part| part.get(vertex).copied().unwrap_or_default());
                MorphOffset { vertex: vertex as u32, position, normal, tangent }
            });
            let mut target = MorphTarget::new("", offsets);
            if target.offsets.extract_if(.., |offset| !offset.is_finite()).count() > 0 {
                warnings.add(format_args!("some offsets of morph target {number} are not finite, and were left out"));
            }
            Ok(target)
        };
        self.targets.iter().enumerate().map(read).collect()
    }
}
