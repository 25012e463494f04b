//! A chi-squared test that BSDF sampling agrees with its pdf.

use crate::gpu::{Gpu, SamplerDesc};
use crate::graph::testing::{compute, with_gpu};
use crate::passes::Ibl;
use crate::shaders::{BsdfHistogram, BsdfHistogramConstants, BsdfHistogramPush};

const CELLS: u32 = 32 * 16;

/// Returns the observed count of directions in each cell, and the count that the pdf predicts.
fn sample_histogram(gpu: &Gpu, push: BsdfHistogramPush) -> Vec<[f64; 2]> {
    let [histogram, probabilities] = compute(gpu, |graph| {
        let (ibl, bilinear) = (Ibl::new(graph).unwrap(), graph.device().sampler(SamplerDesc::BILINEAR).unwrap());
        let dfg_lut = graph.import_image(&ibl.dfg_lut).sampled(bilinear);
        let (histogram, probabilities) = (graph.zeros("tallies", CELLS), graph.buffer("chances", CELLS));
        let constants = BsdfHistogramConstants {
            has_clearcoat: true,
            has_sheen: true,
            has_iridescence: false,
            has_anisotropy: true,
            has_transmission: true,
            has_diffuse_transmission: true,
            has_volume: true,
        };
        graph.pass("tally", BsdfHistogram { dfg_lut, histogram, probabilities }).for_each(CELLS, constants, push);
        [histogram, probabilities.cast()]
    });
    let total = f64::from(histogram.iter().sum::<u32>());
    histogram
        .into_iter()
        .zip(probabilities)
        .map(|(observed, probability)| [observed.into(), total * f64::from(f32::from_bits(probability))])
        .collect()
}

/// Returns Pearson's chi-squared statistic, in standard deviations above its mean. Sparse cells are pooled.
fn chi_squared_score(cells: &[[f64; 2]]) -> f64 {
    let (mut large, small): (Vec<[f64; 2]>, Vec<_>) = cells.iter().partition(|[_, expected]| *expected >= 5.0);
    large.push(small.iter().fold([0.0; 2], |sum, cell| [sum[0] + cell[0], sum[1] + cell[1]]));
    let statistic: f64 =
        large.iter().map(|[observed, expected]| (observed - expected).powi(2) / expected.max(5.0)).sum();
    let freedom = large.len() as f64 - 1.0;
    (statistic - freedom) / (2.0 * freedom).sqrt()
}

#[test]
fn the_samples_of_each_lobe_match_its_pdf() {
    with_gpu(|gpu| {
        let lobes = (0..=6).map(|lobe| (lobe, 1.0)).chain([(2, 1.5), (2, 1.0 / 1.5), (6, 1.5)]);
        for (lobe, eta) in lobes {
            for (roughness, cosine) in [(0.6, 0.8), (0.9, 0.3)] {
                let misfit =
                    chi_squared_score(&sample_histogram(gpu, BsdfHistogramPush { lobe, eta, roughness, cosine }));
                assert!(misfit < 4.5, "lobe {lobe} at {eta}, {roughness} and {cosine} is off by {misfit}");
            }
        }
        // The test can tell a roughness of 0.6 from one of 0.62.
        let [sampled, predicted] = [0.6, 0.62]
            .map(|roughness| sample_histogram(gpu, BsdfHistogramPush { lobe: 1, eta: 1.0, roughness, cosine: 0.8 }));
        assert!(
            chi_squared_score(&Vec::from_iter(
                sampled.iter().zip(predicted).map(|(sampled, predicted)| [sampled[0], predicted[1]])
            )) > 4.5
        );
    });
}
