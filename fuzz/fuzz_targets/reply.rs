#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| ga_smt::read_reply(text));
