#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| satcore_fuzz::flatzinc(bytes));
