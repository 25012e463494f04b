//! Damages the fuzzer's seeds at random.

#[path = "../../fuzz/targets/load.rs"]
mod load;

use fastrand::Rng;

const WORDS: [&str; 9] = ["0", "-1", "1", "7", "1e39", "4294967296", "nan", "", "99999999999999999999"];

fn damage(bytes: &mut Vec<u8>, random: &mut Rng) {
    let at = random.usize(..bytes.len());
    let digit = bytes[at..].iter().position(u8::is_ascii_digit).map(|offset| at + offset);
    match (random.u8(..8), digit) {
        (0, _) => bytes.truncate(at + 1),
        (1, _) => bytes.copy_within(at.., random.usize(..=at)),
        (2..=4, Some(digit)) => bytes[digit] = random.digit(10) as u8,
        (5, Some(digit)) => drop(bytes.splice(digit..=digit, WORDS[random.usize(..WORDS.len())].bytes().chain([b' ']))),
        _ => bytes[at] = random.u8(..),
    }
}

#[test]
fn a_damaged_file_is_loaded_or_refused() {
    for format in ["gltf", "obj", "ply", "stl"] {
        for seed in crate::seeds(format).read_dir().unwrap() {
            let (whole, mut random) = (std::fs::read(seed.unwrap().path()).unwrap(), Rng::with_seed(8));
            for round in 0..400 {
                let mut bytes = whole.clone();
                (0..=round % 3).for_each(|_| damage(&mut bytes, &mut random));
                load::must_load_or_refuse(&format!("model.{format}"), &bytes);
            }
        }
    }
}
