//! Marching cubes without a case table: the isosurface's contour is traced over a cell's six faces.
//!
//! Two cells resolve their common face from the same four values, so their contours agree and the surface has no
//! cracks. The three bits of i are the coordinates of corner i.

use smallvec::SmallVec;

/// Each face lists its corners anticlockwise, as seen from outside.
const FACES: [[usize; 4]; 6] = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

/// An edge of a cell: three times its lower corner, plus its axis.
pub(super) type Edge = usize;

/// Calls `emit` with the edges that each piece of surface crosses, anticlockwise from its front, and
/// with whether the piece may cross one face twice. A diagonal of such a piece could lie in that
/// face, where the next cell might put the same one.
pub(super) fn trace(levels: [f32; 8], mut emit: impl FnMut(&[Edge], bool)) {
    let (mut next_edge, mut has_saddle) = ([None; 24], false);
    for face in FACES {
        let level = |corner: usize| f64::from(levels[face[corner % 4]]);
        let is_inside = |corner: usize| level(corner) < 0.0;
        let edge = |side: usize| {
            let (from, to) = (face[side % 4], face[(side + 1) % 4]);
            3 * from.min(to) + (from ^ to).trailing_zeros() as usize
        };
        for entry in (0..4).filter(|&side| !is_inside(side) && is_inside(side + 1)) {
            let is_saddle = !is_inside(entry + 2) && is_inside(entry + 3);
            has_saddle |= is_saddle;
            // The asymptotic decider: whether the bilinear interpolant joins the two inner corners (Nielson and
            // Hamann, 1991).
            let is_joined = is_saddle && level(entry + 1) * level(entry + 3) > level(entry) * level(entry + 2);
            let exit =
                if is_joined { Some(entry + 3) } else { (entry + 1..entry + 4).find(|&side| !is_inside(side + 1)) };
            next_edge[edge(entry)] = exit.map(edge);
        }
    }
    for start in 0..next_edge.len() {
        let (mut contour, mut here) = (SmallVec::<[Edge; 12]>::new(), start);
        while let Some(next) = next_edge[here].take() {
            contour.push(here);
            here = next;
        }
        if !contour.is_empty() {
            emit(&contour, has_saddle && contour.len() > 4);
        }
    }
}
