use std::collections::BTreeMap;

use crate::math::Affine;
use crate::scene::{Skinning, stretch_and_motion};
use crate::shaders::PosedCopy;

/// What copies must have in common to be posed by one dispatch.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct DispatchKey {
    pub mesh: u32,
    pub page: usize,
    pub skinning: Option<Skinning>,
    pub is_morphed: bool,
}

/// The skinning and morphing that the device has yet to do, in the layout that `deform.comp` reads.
#[derive(Default)]
pub(crate) struct SkinningJobs {
    /// Each dispatch has the mesh slot of any one of its copies, and the list of them all.
    pub groups: BTreeMap<DispatchKey, (u32, Vec<PosedCopy>)>,
    pub rows: Vec<[f32; 4]>,
    pub weights: Vec<f32>,
}

impl SkinningJobs {
    pub fn clear(&mut self) {
        self.groups.clear();
        self.rows.clear();
        self.weights.clear();
    }

    pub fn add(
        &mut self,
        key: DispatchKey,
        slot: u32,
        first_vertex: u32,
        matrices: &[Affine],
        weights: impl Iterator<Item = f32>,
    ) {
        let copy =
            PosedCopy { first_vertex, first_row: self.rows.len() as u32, first_weight: self.weights.len() as u32 };
        self.groups.entry(key).or_insert((slot, Vec::new())).1.push(copy);
        self.weights.extend(weights);
        for matrix in matrices {
            if key.skinning == Some(Skinning::DualQuaternion) {
                let (stretch, motion) = stretch_and_motion(matrix);
                self.rows.extend(rows(&Affine { linear: stretch, ..Affine::IDENTITY }));
                self.rows.extend([motion.real, motion.dual].map(|part| <[f32; 4]>::from(part.coords.cast())));
            } else {
                self.rows.extend(rows(matrix));
            }
        }
    }
}

fn rows(Affine { linear, translation }: &Affine) -> [[f32; 4]; 3] {
    [0, 1, 2]
        .map(|row| [linear[(row, 0)], linear[(row, 1)], linear[(row, 2)], translation[row]].map(|value| value as f32))
}
