//! A sparse solver for Hermitian, positive definite systems. It factors A into L D L* a row at a
//! time, by the method of Davis, "Algorithm 849: A Concise Sparse Cholesky Factorization Package", 2005.

use nalgebra::Complex;

/// A sparse column: pairs of a row and a value, in any order. Entries in the same row add up.
pub(super) type Column = Vec<(usize, Complex<f64>)>;

/// Solves A x = `rhs`, given the columns of A's upper triangle. Returns `None` if A is not positive definite.
pub(super) fn solve(upper: &[Column], mut rhs: Vec<Complex<f64>>) -> Option<Vec<Complex<f64>>> {
    let (lower, diagonal) = factor(upper)?;
    for (column, entries) in lower.iter().enumerate() {
        let known = rhs[column];
        entries.iter().for_each(|&(row, value)| rhs[row] -= value * known);
    }
    for (column, entries) in lower.iter().enumerate().rev() {
        let later: Complex<f64> = entries.iter().map(|&(row, value)| value.conj() * rhs[row]).sum();
        rhs[column] = rhs[column] / diagonal[column] - later;
    }
    Some(rhs)
}

fn factor(upper: &[Column]) -> Option<(Vec<Column>, Vec<f64>)> {
    let (mut lower, mut diagonal) = (vec![Column::new(); upper.len()], Vec::new());
    let (mut work, mut reached_by) = (vec![Complex::default(); upper.len()], vec![usize::MAX; upper.len()]);
    let mut filled = Vec::new();
    for (row, entries) in upper.iter().enumerate() {
        reached_by[row] = row;
        for &(mut column, value) in entries {
            work[column] += value;
            // An entry fills in the columns above it in the elimination tree, where a column's parent is its first row.
            while std::mem::replace(&mut reached_by[column], row) != row {
                filled.push(column);
                column = lower[column].first().map_or(row, |entry| entry.0);
            }
        }
        filled.sort_unstable();
        let mut pivot: f64 = std::mem::take(&mut work[row]).re;
        for column in filled.drain(..) {
            let known = std::mem::take(&mut work[column]);
            lower[column].iter().for_each(|&(later, value)| work[later] -= value * known);
            lower[column].push((row, known.conj() / diagonal[column]));
            pivot -= known.norm_sqr() / diagonal[column];
        }
        diagonal.push(Some(pivot).filter(|&pivot| pivot > 0.0)?);
    }
    Some((lower, diagonal))
}
