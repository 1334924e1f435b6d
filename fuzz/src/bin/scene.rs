//! Any text as a scene, beside our fixtures.

#![no_main]

use arcrail::scene::Scene;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/fixtures/formats");

libfuzzer_sys::fuzz_target!(|text: &str| {
    arcrail_fuzz::use_one_thread();
    // A path in the text must not lead out of the fixtures. An escape could spell one that does.
    if !["\"/", "..", "\\"].iter().any(|way_out| text.contains(way_out)) {
        arcrail_fuzz::check(Scene::parse(text, FIXTURES));
    }
});
