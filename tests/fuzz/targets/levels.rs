#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| (qic_abi_tests::fuzz::LEVELS.run)(input));
