#![no_main]

mod load;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| load::must_load_or_refuse("model.ply", bytes));
