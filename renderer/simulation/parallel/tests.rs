use std::array::from_fn;

use nalgebra::Vector3;

use super::*;
use crate::graph::testing::{compute, filled, with_gpu};
use crate::math::noise;
use crate::shaders::{BroadPhaseProxy, SampleNoise};

fn random_below(limit: u32, index: u32) -> u32 {
    (noise::random(index, limit) * limit as f32) as u32
}

#[test]
fn prefix_sums_match_the_cpus() {
    with_gpu(|gpu| {
        for count in [1, 17, 2047, 2049, 100_003, 2048 * 2048 + 5] {
            let values: Vec<_> = (0..count).map(|index| random_below(100, index)).collect();
            let [sums] = compute(gpu, |graph| {
                let values = filled(graph, &values);
                prefix_sum(graph, values);
                [values]
            });
            let expected = values.iter().scan(0, |sum, value| Some(std::mem::replace(sum, *sum + value)));
            assert!(sums.into_iter().eq(expected), "of {count} values");
        }
    });
}

#[test]
fn sorts_match_the_cpus_stable_one() {
    with_gpu(|gpu| {
        for (count, key_bits) in [(1, 4), (33, 4), (1000, 12), (70_001, 32)] {
            let key = |index| random_below(5000, index).wrapping_mul(0x9e37_79b9) >> (32 - key_bits);
            let mut entries: Vec<_> = (0..count).map(|index| [key(index), index]).collect();
            let [sorted] = compute(gpu, |graph| {
                let entries = filled(graph, &entries);
                [sort(graph, entries, key_bits).cast()]
            });
            entries.sort_by_key(|[key, _]| *key);
            assert!(sorted == entries.as_flattened(), "of {count} entries");
        }
    });
}

/// Most are small, a few are large or fast, and some lie far from the rest.
fn scattered_proxies(count: u32) -> Vec<BroadPhaseProxy> {
    let proxy = |index: u32| {
        let vector = |seed: u32| Vector3::from(from_fn(|axis| noise::random(index, seed + axis as u32) - 0.5));
        let position = vector(0) * 0.25 * (count as f32).cbrt() + Vector3::repeat((index % 7 / 6 * 500) as f32);
        let padded_radius = if index.is_multiple_of(97) { 0.5 } else { 0.05 + 0.01 * (index % 5) as f32 };
        let displacement = if index.is_multiple_of(5) { 0.4 * vector(3) } else { Vector3::zeros() };
        BroadPhaseProxy {
            position: position.into(),
            swept_radius: padded_radius + displacement.norm(),
            displacement: displacement.into(),
            padded_radius,
        }
    };
    (0..count).map(proxy).collect()
}

fn neighbors_by_trying_all(proxies: &[BroadPhaseProxy], index: usize) -> Vec<u32> {
    let apart = |a: [f32; 3], b: [f32; 3]| (Vector3::from(a) - Vector3::from(b)).norm();
    let is_near = |a: &BroadPhaseProxy, b: &BroadPhaseProxy| {
        apart(a.position, b.position) < a.padded_radius + b.padded_radius + apart(a.displacement, b.displacement)
    };
    let others = (0..proxies.len()).filter(|&other| other != index && is_near(&proxies[index], &proxies[other]));
    others.map(|other| other as u32).collect()
}

#[test]
fn the_hash_finds_what_trying_every_pair_finds_and_drops_only_whole_lists() {
    with_gpu(|gpu| {
        for (count, capacity) in [(1, 8), (101, 10_000), (3001, 100_000), (3001, 1000)] {
            let proxies = scattered_proxies(count);
            let [lists, neighbors] = compute(gpu, |graph| {
                let (proxies, lists) = (filled(graph, &proxies), graph.buffer("lists", count));
                [lists.cast(), find_neighbors(graph, proxies, 0.15, lists, capacity)]
            });
            let mut total = 0;
            for (index, &[first, end]) in lists.as_chunks().0.iter().enumerate() {
                let expected = neighbors_by_trying_all(&proxies, index);
                total += expected.len() as u32;
                let kept = if total <= capacity { &expected[..] } else { &[] };
                assert_eq!(&neighbors[first as usize..end as usize], kept, "proxy {index} of {count}");
            }
            assert!(total >= count - 1);
        }
    });
}

#[test]
fn noise_is_the_same_on_the_device() {
    with_gpu(|gpu| {
        let points: Vec<[f32; 4]> =
            (0..1001).map(|index| from_fn(|axis| 40.0 * noise::random(index, axis as u32) - 20.0)).collect();
        let [samples] = compute(gpu, |graph| {
            let (points, samples) = (filled(graph, &points), graph.buffer("samples", 1001));
            graph.pass("sample noise", SampleNoise { points, samples }).for_each(1001, (), ());
            [samples.cast()]
        });
        for ((&[x, y, z, _], found), seed) in points.iter().zip(samples.chunks(9)).zip(0..) {
            let point = [x, y, z];
            let plain = [noise::value, noise::gradient, noise::simplex].map(|noise| noise(point, seed));
            let sums = [noise::fractal(point, seed, 4), noise::ridged(point, seed, 4)];
            let expected = [&[noise::random(7, seed)][..], &plain, &sums, &noise::curl(point, seed)].concat();
            for (kind, (&bits, expected)) in found.iter().zip(expected).enumerate() {
                let found = f32::from_bits(bits);
                assert!((found - expected).abs() < 5e-4, "kind {kind} at {point:?} is {found}, not {expected}");
            }
        }
    });
}
