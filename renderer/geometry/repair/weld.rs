//! Welds and splits vertices.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::geometry::corner::Corner;
use crate::geometry::triangle::{Point, widen};
use crate::geometry::welded::{bits, deduplicate};
use crate::geometry::{Mesh, MeshError, MorphOffset};

impl Mesh {
    /// Moves each vertex onto an earlier one within `tolerance`, and merges those that are then equal
    /// in every attribute. Primitives that collapse and vertices that nothing uses are dropped.
    ///
    /// To merge across seams or hard edges, clear the attribute that differs first.
    pub fn weld(&mut self, tolerance: f64) -> Result<(), MeshError> {
        self.validate()?;
        MeshError::check_length("tolerance", tolerance)?;
        if tolerance > 0.0 {
            let points: Vec<_> = self.positions.iter().copied().map(widen).collect();
            self.positions =
                weld_targets(&points, tolerance).into_iter().map(|target| self.positions[target]).collect();
        }
        let position = |vertex: u32| self.positions[vertex as usize];
        let is_whole =
            |corners: &&[u32]| (0..corners.len()).all(|a| (0..a).all(|b| position(corners[a]) != position(corners[b])));
        self.indices = self.indices.chunks(self.topology.corner_count()).filter(is_whole).flatten().copied().collect();
        self.merge_equal_vertices();
        Ok(())
    }

    /// Merges the vertices that are equal in every bit, and that joints and morph targets move alike.
    pub(crate) fn merge_equal_vertices(&mut self) {
        let mut morphs = FxHashMap::<u32, Vec<_>>::default();
        for (number, target) in self.morph_targets.iter().enumerate() {
            for &MorphOffset { vertex, position, normal, tangent } in &target.offsets {
                morphs.entry(vertex).or_default().push((number, [position, normal, tangent].map(bits)));
            }
        }
        let key = |vertex: &u32| {
            let (Corner { normal, uvs_and_color }, index) = (Corner::of(self, *vertex), *vertex as usize);
            let joints = self.influences.get(index).into_iter().flat_map(|influences| influences.iter());
            let joints: SmallVec<[_; 4]> = joints.map(|(joint, weight)| (joint, weight.to_bits())).collect();
            let tangent = self.tangents.get(index).copied().map(bits);
            (bits(self.positions[index]), bits(normal), bits(uvs_and_color), tangent, joints, morphs.get(vertex))
        };
        let (indices, firsts) = deduplicate(self.indices.iter().map(key));
        self.keep_vertices(&Vec::from_iter(firsts.into_iter().map(|corner| self.indices[corner as usize])));
        self.indices = indices;
    }

    /// Gives each corner a vertex of its own.
    pub fn split_vertices(&mut self) -> Result<(), MeshError> {
        self.validate()?;
        let own = (0..self.indices.len() as u32).collect();
        let shared = std::mem::replace(&mut self.indices, own);
        self.keep_vertices(&shared);
        Ok(())
    }

    fn keep_vertices(&mut self, vertices: &[u32]) {
        fn gather<T: Copy>(attribute: &mut Vec<T>, vertices: &[u32]) {
            *attribute = vertices.iter().filter_map(|&vertex| attribute.get(vertex as usize).copied()).collect();
        }
        gather(&mut self.positions, vertices);
        gather(&mut self.normals, vertices);
        gather(&mut self.tangents, vertices);
        gather(&mut self.colors, vertices);
        gather(&mut self.influences, vertices);
        self.uvs.iter_mut().for_each(|uvs| gather(uvs, vertices));
        for target in &mut self.morph_targets {
            let mut old = std::mem::take(&mut target.offsets);
            old.sort_by_key(|offset| offset.vertex);
            for (&from, vertex) in vertices.iter().zip(0..) {
                let own = old[old.partition_point(|it| it.vertex < from)..].iter().take_while(|it| it.vertex == from);
                target.offsets.extend(own.map(|&offset| MorphOffset { vertex, ..offset }));
            }
        }
    }
}

/// Returns each point's weld target: the first point within `tolerance` that is not itself moved. So no point moves
/// farther than that, even in a long chain of close points. A spatial hash finds the candidates.
pub(in crate::geometry) fn weld_targets(points: &[Point], tolerance: f64) -> Vec<usize> {
    // No two single-precision values are closer than this, and it keeps the quotients finite.
    let cell_size = 2.0 * tolerance.max(1e-46);
    let mut cells: FxHashMap<[u64; 3], SmallVec<[usize; 2]>> = FxHashMap::default();
    let key = |cell: Point| cell.map(|place| (place.floor() + 0.0).to_bits().swap_bytes()).into();
    let target = |(index, point): (usize, &Point)| {
        let cell = point / cell_size;
        let around = (0..8).map(|corner| cell + Point::from_fn(|axis, _| f64::from(corner >> axis & 1) - 0.5));
        let staying = around.filter_map(|cell| cells.get(&key(cell))).flatten().copied();
        staying.filter(|&other| (points[other] - point).norm() <= tolerance).min().unwrap_or_else(|| {
            cells.entry(key(cell)).or_default().push(index);
            index
        })
    };
    points.iter().enumerate().map(target).collect()
}
