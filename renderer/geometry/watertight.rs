//! A fast test of whether a mesh is watertight.

use super::welded::bits;
use super::{Mesh, Topology, widen};

impl Mesh {
    /// Whether a valid mesh is watertight and faces outwards: each edge is traversed once in each direction, and
    /// the signed volume is positive. Opposite edges cancel in a sum of 64-bit hashes, so this takes one pass and
    /// no memory.
    pub(crate) fn is_closed(&self) -> bool {
        if self.topology != Topology::Triangles || !self.morph_targets.is_empty() {
            return false;
        }
        let (mut edges, mut volume) = (0u64, 0.0);
        for corners in self.indices.as_chunks::<3>().0 {
            let positions = corners.map(|vertex| self.positions[vertex as usize]);
            let hashes =
                positions.map(|at| bits(at).into_iter().fold(1, |hash, word| mix_bits(hash ^ u64::from(word))));
            for edge in 0..3 {
                let (from, to) = (hashes[edge], hashes[(edge + 1) % 3]);
                // Reversing the edge negates this term.
                edges = edges.wrapping_add(from.wrapping_sub(to).wrapping_mul(mix_bits(from ^ to) | 1));
            }
            let [a, b, c] = positions.map(widen);
            volume += a.dot(&b.cross(&c));
        }
        edges == 0 && volume > 0.0
    }
}

fn mix_bits(word: u64) -> u64 {
    // This is multiplicative hashing, by the odd number nearest to 2^64 over the golden ratio.
    let product = u128::from(word) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

#[cfg(test)]
mod tests {
    use crate::geometry::shapes;

    #[test]
    fn a_box_is_closed_until_it_loses_a_triangle_or_is_turned_inside_out() {
        let whole = shapes::cuboid([1.0, 2.0, 3.0]);
        let (mut holed, mut inverted) = (whole.clone(), whole.clone());
        holed.indices.truncate(33);
        inverted.indices.reverse();
        assert_eq!(
            [whole, holed, inverted, shapes::quad([1.0; 2])].map(|it| it.is_closed()),
            [true, false, false, false]
        );
    }
}
