#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| gassert_fuzz::formats(text));
