//! The shape of the ground, and what covers it.

use ashlar::color::hex;
use ashlar::noise::Octaves;
use ashlar::{Map, MapSlot, Material, Node, Sampler, Scene, Texture, Wrap, noise, shapes};
use rayon::prelude::*;

use crate::support::paint::{mix, opaque, scaled, smoothstep};

/// The terrain's side length, in metres.
pub const SIDE: f32 = 2400.0;
const TEXELS: usize = 1536;
const CELLS: u32 = 384;

/// A height field above the lake's level, finer than the mesh. The normal map carries the extra detail.
pub struct Land {
    heights: Vec<f32>,
    seed: u32,
}

pub struct Ground {
    pub height: f32,
    /// The height's gradient along X and Z.
    slope: [f32; 2],
}

impl Land {
    pub fn new(seed: u32) -> Self {
        let place =
            |texel: usize| [texel % TEXELS, texel / TEXELS].map(|index| 2.0 * index as f32 / TEXELS as f32 - 1.0);
        Self { heights: (0..TEXELS * TEXELS).into_par_iter().map(|texel| height(place(texel), seed)).collect(), seed }
    }

    /// `uv` runs from 0 to 1 along X and Z.
    pub fn at(&self, uv: [f32; 2]) -> Ground {
        let [column, row] = uv.map(|share| ((share * TEXELS as f32) as usize).clamp(1, TEXELS - 2));
        let texel = row * TEXELS + column;
        let slope = |step| (self.heights[texel + step] - self.heights[texel - step]) * TEXELS as f32 / (2.0 * SIDE);
        Ground { height: self.heights[texel], slope: [1, TEXELS].map(slope) }
    }

    /// Returns the tree density, from 0 in the open to 1 in dense forest.
    pub fn woodedness(&self, uv @ [u, v]: [f32; 2]) -> f32 {
        let Ground { height, slope: [x, z] } = self.at(uv);
        let patches = smoothstep(-0.05, 0.2, noise::fractal([9.0 * u, 9.0 * v, 3.0], self.seed, 3));
        patches * smoothstep(2.5, 7.0, height) * smoothstep(140.0, 60.0, height) * smoothstep(1.0, 0.6, x.hypot(z))
    }

    pub fn add_to(&self, scene: &mut Scene) {
        let mut mesh = shapes::grid([SIDE; 2], [CELLS; 2]);
        mesh.positions.iter_mut().zip(&mesh.uvs[0]).for_each(|(position, &uv)| position[1] = self.at(uv).height);
        // The mesh keeps the grid's level normals and tangents, so the map holds the whole slope.
        let normals = Texture::from_data_fn([TEXELS as u32; 2], |uv| {
            let [x, z] = self.at(uv).slope;
            opaque([-x, z, 1.0].map(|part| 0.5 + 0.5 * part / x.hypot(z).hypot(1.0)))
        });
        let colors = Texture::from_color_fn([TEXELS as u32; 2], |uv| opaque(self.cover(uv)));
        let [normals, colors] = [normals, colors]
            .map(|it| Map::from(scene.add(it)).with_sampler(Sampler::default().with_wrap(Wrap::Clamp)));
        let material =
            Material::matte([1.0; 3]).with_map(MapSlot::BaseColor, colors).with_map(MapSlot::Normal, normals);
        let ground = Node::mesh(scene.add(mesh), scene.add(material));
        scene.add(ground);
    }

    /// Colours the ground: sand at the shore, then grass, rock where it is steep or high, and snow where that can lie.
    fn cover(&self, uv @ [u, v]: [f32; 2]) -> [f32; 3] {
        let Ground { height, slope: [x, z] } = self.at(uv);
        let (steepness, mottle) = (x.hypot(z), noise::fractal([40.0 * u, 40.0 * v, 1.0], self.seed, 4));
        let grass = mix(mix(hex(0x5c7d35), hex(0x959447), 0.5 + mottle), hex(0x334726), self.woodedness(uv));
        let rock = scaled(hex(0x7a7066), 1.0 + 0.5 * mottle);
        let soil = mix(hex(0xc4b48e), grass, smoothstep(1.0, 3.5, height + 2.0 * mottle));
        let bare = mix(soil, rock, smoothstep(0.95, 1.3, steepness + height / 300.0 + 0.2 * mottle));
        mix(
            bare,
            [0.9; 3],
            smoothstep(165.0, 185.0, height + 70.0 * mottle - 30.0 * steepness) * smoothstep(1.7, 1.2, steepness),
        )
    }
}

/// The land is a basin, ringed by domain-warped ridged noise. `x` and `z` run from -1 to 1.
fn height([x, z]: [f32; 2], seed: u32) -> f32 {
    let [bent_x, bent_z] =
        [(x, 5.0), (z, 9.0)].map(|(it, layer)| it + 0.09 * noise::simplex([2.0 * x, 2.0 * z, layer], seed));
    let remoteness = (1.25 * bent_x).hypot(0.75 * (bent_z - 0.2));
    let ridges = noise::ridged([1.15 * bent_x, 1.15 * bent_z, 0.0], seed, Octaves { gain: 0.45, ..8.into() });
    let hills = noise::fractal([3.5 * x, 3.5 * z, 2.0], seed, 7);
    smoothstep(0.12, 1.0, remoteness) * (70.0 + 380.0 * ridges * ridges.sqrt()) + 30.0 * hills - 14.0
}
