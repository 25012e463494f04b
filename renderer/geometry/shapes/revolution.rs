//! Surfaces of revolution.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use nalgebra::Vector2;

use super::Tessellation;
use crate::geometry::Mesh;

/// A point of the profile curve that [`revolve`](super::revolve) sweeps. Two at one position make a crease.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ProfilePoint {
    /// The distance from the axis, and the height.
    pub position: [f32; 2],
    /// The unit normal: away from the axis, and up.
    pub normal: [f32; 2],
}

/// A smooth profile through `positions`, each a distance from the axis and a height. It has a
/// crease wherever a position is given twice in a row.
pub fn profile(positions: &[[f32; 2]]) -> Vec<ProfilePoint> {
    let direction = |from: [f32; 2], to: [f32; 2]| unit(Vector2::from(to) - Vector2::from(from));
    let point = |(index, &position): (usize, &[f32; 2])| {
        let (before, after) = (positions[index.saturating_sub(1)], *positions.get(index + 1).unwrap_or(&position));
        let along = unit(direction(before, position) + direction(position, after));
        ProfilePoint { position, normal: [-along.y, along.x] }
    };
    positions.iter().enumerate().map(point).collect()
}

/// A profile that is straight between `corners`, with a crease at each.
pub fn creased_profile(corners: &[[f32; 2]]) -> Vec<ProfilePoint> {
    profile(corners.array_windows::<2>().copied().collect::<Vec<_>>().as_flattened())
}

impl Tessellation {
    /// See [`sphere`](super::sphere).
    pub fn sphere(self, radius: f32) -> Mesh {
        self.revolve(&self.arc([0.0; 2], radius, 0.0, PI))
    }

    /// See [`cylinder`](super::cylinder).
    pub fn cylinder(self, radius: f32, height: f32) -> Mesh {
        let (top, bottom) = ([radius, 0.5 * height], [radius, -0.5 * height]);
        self.revolve(&profile(&[[0.0, top[1]], top, top, bottom, bottom, [0.0, bottom[1]]]))
    }

    /// See [`cone`](super::cone).
    pub fn cone(self, radius: f32, height: f32) -> Mesh {
        let rim = [radius, -0.5 * height];
        self.revolve(&profile(&[[0.0, 0.5 * height], rim, rim, [0.0, rim[1]]]))
    }

    /// See [`capsule`](super::capsule).
    pub fn capsule(self, radius: f32, height: f32) -> Mesh {
        let top = self.arc([0.0, 0.5 * height], radius, 0.0, FRAC_PI_2);
        let bottom = self.arc([0.0, -0.5 * height], radius, FRAC_PI_2, PI);
        self.revolve(&[top, bottom].concat())
    }

    /// See [`torus`](super::torus).
    pub fn torus(self, major: f32, minor: f32) -> Mesh {
        // Starting on the inside hides the texture's seam there.
        self.revolve(&self.arc([major, 0.0], minor, -FRAC_PI_2, TAU - FRAC_PI_2))
    }

    /// See [`ring`](super::ring).
    pub fn ring(self, inner: f32, outer: f32) -> Mesh {
        self.revolve(&profile(&[[inner, 0.0], [outer, 0.0]]))
    }

    /// See [`revolve`](super::revolve).
    pub fn revolve(self, profile: &[ProfilePoint]) -> Mesh {
        let mut mesh = Mesh::default();
        for (point, v) in profile.iter().zip(length_fractions(profile)) {
            self.push_circle(&mut mesh, point, v);
        }
        let stride = self.segments + 1;
        for (row, pair) in (0..).zip(profile.windows(2)).filter(|(_, pair)| pair[0].position != pair[1].position) {
            for above in row * stride..row * stride + self.segments {
                let below = above + stride;
                match (pair[0].is_pole(), pair[1].is_pole()) {
                    (false, false) => mesh.indices.extend([above, below, below + 1, above, below + 1, above + 1]),
                    (true, false) => mesh.indices.extend([above, below, below + 1]),
                    (false, true) => mesh.indices.extend([above, below, above + 1]),
                    (true, true) => {}
                }
            }
        }
        mesh
    }

    /// Adds the vertices that `point` sweeps. The last repeats the first, with a u of 1.
    fn push_circle(self, mesh: &mut Mesh, point: &ProfilePoint, v: f32) {
        let ProfilePoint { position: [radius, height], normal: [outward, upward] } = *point;
        // Each triangle at a pole has a tip of its own, midway between its other corners.
        let shift = if point.is_pole() { 0.5 } else { 0.0 };
        for column in 0..=self.segments {
            let u = (f64::from(column) + shift).min(self.segments.into()) / f64::from(self.segments);
            let [sin, cos] = sin_cos(TAU * (u - 0.5));
            mesh.positions.push([radius * sin, height, radius * cos]);
            mesh.normals.push([outward * sin, upward, outward * cos]);
            mesh.tangents.push([cos, 0.0, -sin, 1.0]);
            mesh.uvs[0].push([u as f32, v]);
        }
    }

    /// Part of a circle, between two angles that are measured from straight up, outwards.
    fn arc(self, center: [f32; 2], radius: f32, from: f64, to: f64) -> Vec<ProfilePoint> {
        let segments = self.segments_in(to - from);
        let point = |step: u32| {
            let normal = sin_cos(from + (to - from) * f64::from(step) / f64::from(segments));
            ProfilePoint { position: [0, 1].map(|axis| center[axis] + radius * normal[axis]), normal }
        };
        (0..=segments).map(point).collect()
    }
}

impl ProfilePoint {
    fn is_pole(&self) -> bool {
        self.position[0] == 0.0
    }
}

/// How far along the profile each point is, from 0 to 1.
fn length_fractions(profile: &[ProfilePoint]) -> Vec<f32> {
    let mut lengths = vec![0.0];
    let mut total = 0.0;
    for pair in profile.windows(2) {
        total += (Vector2::from(pair[1].position) - Vector2::from(pair[0].position)).cast::<f64>().norm();
        lengths.push(total);
    }
    lengths.into_iter().map(|length| (length / total.max(f64::MIN_POSITIVE)) as f32).collect()
}

/// The result is exact at right angles, so that poles lie on the axis and seams close.
fn sin_cos(angle: f64) -> [f32; 2] {
    [angle.sin(), angle.cos()].map(|value| if value.abs() < 1e-12 { 0.0 } else { value as f32 })
}

fn unit(vector: Vector2<f32>) -> Vector2<f32> {
    vector.try_normalize(0.0).unwrap_or_default()
}
