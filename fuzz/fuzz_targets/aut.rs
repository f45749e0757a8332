//! Any bytes are read alike whole and in pieces, and what is read refines itself.

#![no_main]

use lockstep_engine::formats::aut;
use lockstep_engine::{Budget, Named, Options, Relation, Verdict, compare};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = aut::Options::default();
    let whole = aut::read(bytes, &options).map(|parsed| parsed.system);
    let mut reader = aut::Reader::new(&options);
    let pieces = bytes.chunks(7).try_for_each(|chunk| reader.feed(chunk)).and_then(|()| reader.finish());
    assert_eq!(whole.as_ref().ok(), pieces.ok().map(|parsed| parsed.system).as_ref());
    let Ok(system) = whole else { return };
    let rewritten = aut::read(aut::to_string(&system).0.as_bytes(), &options).expect("what is written can be read");
    assert_eq!(rewritten.system.transitions.len(), system.transitions.len());
    let named = Named { name: String::new(), system: system.into() };
    let budget = Budget { max_states: 2000, ..Budget::default() };
    for relation in [Relation::Trace, Relation::Progressive, Relation::Backward] {
        let report = compare([&named, &named], relation, Options::default(), &budget, &mut |_| true);
        assert!(report.verdict == Verdict::Holds || report.exhausted.is_some());
    }
});
