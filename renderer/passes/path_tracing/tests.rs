use crate::gpu::{Gpu, SamplerDesc};
use crate::graph::testing::{compute, with_gpu};
use crate::passes::Ibl;
use crate::shaders::{TallyDirections, TallyDirectionsConstants, TallyPush};

const CELLS: u32 = 32 * 16;

/// How many directions fell in each cell, and how many its density promises.
fn tally(gpu: &Gpu, push: TallyPush) -> Vec<[f64; 2]> {
    let [tallies, chances] = compute(gpu, |graph| {
        let (ibl, bilinear) = (Ibl::new(graph).unwrap(), graph.device().sampler(SamplerDesc::BILINEAR).unwrap());
        let dfg_lut = graph.import_image(&ibl.dfg_lut).sampled(bilinear);
        let (tallies, chances) = (graph.zeros("tallies", CELLS), graph.buffer("chances", CELLS));
        let constants = TallyDirectionsConstants {
            has_clearcoat: true,
            has_sheen: true,
            has_iridescence: false,
            has_anisotropy: true,
            has_transmission: true,
            has_diffuse_transmission: true,
            has_volume: true,
        };
        graph.pass("tally", TallyDirections { dfg_lut, tallies, chances }).for_each(CELLS, constants, push);
        [tallies, chances.cast()]
    });
    let total = f64::from(tallies.iter().sum::<u32>());
    tallies
        .into_iter()
        .zip(chances)
        .map(|(seen, chance)| [seen.into(), total * f64::from(f32::from_bits(chance))])
        .collect()
}

/// Pearson's statistic, as standard deviations above its mean. Cells that expect few are pooled.
fn misfit(cells: &[[f64; 2]]) -> f64 {
    let (mut large, small): (Vec<[f64; 2]>, Vec<_>) = cells.iter().partition(|[_, expected]| *expected >= 5.0);
    large.push(small.iter().fold([0.0; 2], |sum, cell| [sum[0] + cell[0], sum[1] + cell[1]]));
    let statistic: f64 = large.iter().map(|[seen, expected]| (seen - expected).powi(2) / expected.max(5.0)).sum();
    let freedom = large.len() as f64 - 1.0;
    (statistic - freedom) / (2.0 * freedom).sqrt()
}

#[test]
fn each_lobe_picks_directions_by_its_stated_density() {
    with_gpu(|gpu| {
        let lobes = (0..=6).map(|lobe| (lobe, 1.0)).chain([(2, 1.5), (2, 1.0 / 1.5), (6, 1.5)]);
        for (lobe, eta) in lobes {
            for (roughness, cosine) in [(0.6, 0.8), (0.9, 0.3)] {
                let misfit = misfit(&tally(gpu, TallyPush { lobe, eta, roughness, cosine }));
                assert!(misfit < 4.5, "lobe {lobe} at {eta}, {roughness} and {cosine} is off by {misfit}");
            }
        }
        // The test can tell a roughness of 0.6 from one of 0.62.
        let [picked, stated] =
            [0.6, 0.62].map(|roughness| tally(gpu, TallyPush { lobe: 1, eta: 1.0, roughness, cosine: 0.8 }));
        assert!(
            misfit(&Vec::from_iter(picked.iter().zip(stated).map(|(picked, stated)| [picked[0], stated[1]]))) > 4.5
        );
    });
}
