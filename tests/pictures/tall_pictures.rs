//! Pictures tall enough that cascades grow, and that AO and depth of field run below full resolution.
//! They are narrow, to be quick, and their odd sizes do not divide by the factor of the reduction.

use ashlar::{
    AntiAliasing, Camera, Canvas, CanvasFormat, DepthOfField, Environment, Gpu, Material, Mesh, Projection, Transform,
    shapes,
};

use crate::support::*;

const COLUMNS: u32 = 97;

/// A stage whose picture spans y from -1 to 1 at z = 0.
struct TallStage {
    stage: Stage,
    rows: u32,
}

impl TallStage {
    fn new(gpu: &Gpu, rows: u32) -> Self {
        let mut stage = Stage::new(gpu);
        stage.canvas = Canvas::new(gpu, [COLUMNS, rows], CanvasFormat::LinearFloat).unwrap();
        stage.view.anti_aliasing = AntiAliasing::None;
        Self { stage, rows }
    }

    /// A pixel's width in metres.
    fn pixel(&self) -> f32 {
        2.0 / self.rows as f32
    }

    /// The point at z = 0 that is this many pixels from the top left corner.
    fn point(&self, [x, y]: [f32; 2]) -> [f64; 3] {
        [(x - 0.5 * COLUMNS as f32) * self.pixel(), 1.0 - y * self.pixel(), 0.0].map(f64::from)
    }

    /// Draws, and gives each pixel the weight that `weigh` finds for its green.
    fn draw(&mut self, weigh: impl Fn(f32) -> f32) -> Weights {
        let center = |index: u32| [index % COLUMNS, index / COLUMNS].map(|at| at as f32 + 0.5);
        Weights(self.stage.draw().0.iter().zip(0..).map(|(pixel, index)| (center(index), weigh(pixel[1]))).collect())
    }
}

/// Each pixel's centre and weight.
struct Weights(Vec<([f32; 2], f32)>);

impl Weights {
    fn sum(&self, term: impl Fn([f32; 2], f32) -> f32) -> f32 {
        self.0.iter().map(|&(at, weight)| f64::from(term(at, weight))).sum::<f64>() as f32
    }

    fn total(&self) -> f32 {
        self.sum(|_, weight| weight)
    }

    /// How far the centroid is from `expected`, along each axis.
    fn displacement(&self, expected: [f32; 2]) -> [f32; 2] {
        [0, 1].map(|axis| self.sum(|at, weight| (at[axis] - expected[axis]) * weight) / self.total())
    }
}

/// A wall with a square pit, from -1 to 1, whose four sides slope at 45 degrees.
fn pitted_wall() -> Mesh {
    let square = |half: f32| [[-half, -half, 0.0], [half, -half, 0.0], [half, half, 0.0], [-half, half, 0.0]];
    let positions = [&square(1.0)[..], &square(80.0), &[[0.0, 0.0, -1.0]]].concat();
    let side = |(from, to): (u32, u32)| [from, to, 8, from, from + 4, to + 4, from, to + 4, to];
    Mesh::new(positions, [(0, 1), (1, 2), (2, 3), (3, 0)].into_iter().flat_map(side).collect())
}

#[test]
fn ambient_occlusion_stays_in_its_pit_at_every_resolution() {
    const HALF_WIDTH: f32 = 30.0;
    const ALBEDO: f32 = 0.01;
    let long_lens = Projection::Perspective { fov: 2.0 * (1f64 / 50.0).atan(), near: 1.0 };
    with_gpu(|gpu| {
        for (rows, is_perspective) in [(600, false), (601, false), (601, true), (1201, false), (1201, true)] {
            let tall = &mut TallStage::new(gpu, rows);
            // An error of scale is greatest far from the first texel.
            let center = [55.0, rows as f32 - 60.0];
            let place = Transform::at(tall.point(center)).scaled((HALF_WIDTH * tall.pixel()).into());
            tall.stage.add(pitted_wall(), Material::matte([ALBEDO; 3]), place);
            tall.stage.scene.set_environment(Environment::Uniform([1.0 / ALBEDO; 3]));
            if is_perspective {
                tall.stage.view.camera = Camera::look_at([0.0, 0.0, 50.0], [0.0; 3]).with_projection(long_lens);
            }
            let hidden = tall.draw(|light| if light > 0.998 { 0.0 } else { 1.0 - light });
            let case = format!("{rows} rows, perspective {is_perspective}");

            let displacement = hidden.displacement(center);
            // By reciprocity, the sides' mean form factor to the opening is its area over theirs.
            let (mean, expected) = (hidden.total() / (2.0 * HALF_WIDTH).powi(2), 1.0 - 0.5f32.sqrt());
            let is_outside = |at: [f32; 2]| (0..2).any(|axis| (at[axis] - center[axis]).abs() > HALF_WIDTH + 3.0);
            let leaked = hidden.sum(|at, weight| if is_outside(at) { weight } else { 0.0 }) / hidden.total();
            let texel = rows.div_ceil(600) as f32;
            assert!(displacement.iter().all(|pixels| pixels.abs() < 0.4 * texel), "{case}: off by {displacement:?}");
            assert!((mean / expected - 1.0).abs() < 0.25, "{case}: {mean} of the sky is hidden");
            assert!(leaked < 0.02, "{case}: {leaked} of it is on the open wall");
        }
    });
}

#[test]
fn a_shadow_keeps_its_place_and_its_penumbra_halves_above_512_rows() {
    // A low sun stretches the shadow map's texels along y, so that the penumbra spans several pixels.
    const SUN: [f64; 3] = [0.0, 5.0, 1.0];
    let (lit, size) = (26f32.sqrt().recip(), [0.1, 1.0]);
    with_gpu(|gpu| {
        let penumbrae = [512, 513, 1201].map(|rows| {
            let tall = &mut TallStage::new(gpu, rows);
            let center = [52.0, 0.6 * rows as f32];
            let [x, y, _] = tall.point(center);
            tall.stage.wall(Material::matte(WHITE));
            tall.stage.add(shapes::quad(size), Material::matte(WHITE), Transform::at([x, y + SUN[1], SUN[2]]));
            tall.stage.sun_from(SUN);
            let shadow = tall.draw(|light| if light > 0.998 * lit { 0.0 } else { 1.0 - light / lit });

            // The cascade is under 4 m wide. The normal offset moves a shadow by under two texels.
            let texel = 4.0 / if rows > 512 { 2048.0 } else { 1024.0 };
            let [across, along] = shadow.displacement(center).map(|pixels| pixels * tall.pixel());
            let area = shadow.total() * tall.pixel().powi(2);
            let penumbra = shadow.sum(|[x, _], it| if x == center[0] + 0.5 { it * (1.0 - it) } else { 0.0 });
            assert!(across.abs() < 0.5 * texel && along.abs() < 2.0 * texel / lit, "{rows} rows: {across}, {along}");
            assert!((area / (size[0] * size[1]) - 1.0).abs() < texel / size[0], "{rows} rows: an area of {area}");
            penumbra * tall.pixel()
        });
        for fine in &penumbrae[1..] {
            assert!((penumbrae[0] / fine - 2.0).abs() < 0.2, "{penumbrae:?}");
        }
    });
}

#[test]
fn a_circle_of_confusion_keeps_its_place_size_and_energy_at_every_resolution() {
    const SOURCE: f32 = 6.0;
    with_gpu(|gpu| {
        for (rows, radius, focus) in [(540, 10.0, 2.0), (601, 20.0, 2.0), (601, 20.0, 6.0), (1201, 30.0, 2.0)] {
            let tall = &mut TallStage::new(gpu, rows);
            let center = [51.0, (rows / 6 * 6) as f32 - 57.0];
            let place = Transform::at(tall.point(center)).scaled((SOURCE * tall.pixel()).into());
            tall.stage.add(shapes::quad([4.0; 2]), Material::unlit(BLACK), Transform::at([0.0, 0.0, -1e-3]));
            tall.stage.add(shapes::quad([1.0; 2]), Material::unlit([50.0; 3]), place);
            // A thin lens spreads a point at z = 3 over a radius of A/2 |z - f| / f.
            let aperture = 2.0 * radius * tall.pixel() * focus / (3.0f32 - focus).abs();
            tall.stage.view.depth_of_field = Some(DepthOfField::new(focus).with_aperture(aperture));
            let disc = tall.draw(|light| light);
            let case = format!("{rows} rows, focus at {focus}");

            let (displacement, energy) = (disc.displacement(center), disc.total() / (50.0 * SOURCE * SOURCE));
            // The second moments of a disc and of a square add.
            let moment = disc.sum(|[x, y], light| ((x - center[0]).powi(2) + (y - center[1]).powi(2)) * light);
            let found = (2.0 * (moment / disc.total() - SOURCE * SOURCE / 6.0)).sqrt();
            assert!(displacement.iter().all(|pixels| pixels.abs() < 0.1), "{case}: off by {displacement:?}");
            assert!((energy - 1.0).abs() < 0.02, "{case}: {energy} of the light is left");
            assert!((found / radius - 1.0).abs() < 0.02, "{case}: a radius of {found}");
        }
    });
}
