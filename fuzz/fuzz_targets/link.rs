//! Any text is decoded or refused, and any model comes back from its link.

#![no_main]

use lockstep_engine::formats::link::{self, Link};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(decoded) = link::decode(text) {
        assert_eq!(link::decode(&link::encode(&decoded).expect("what was read fits")), Ok(decoded));
    }
    let (model, parameter) = text.split_once('\n').unwrap_or((text, ""));
    let made = Link::new(model).with(parameter, parameter);
    let fragment = link::encode(&made).expect("a short model fits");
    assert_eq!(link::decode(&fragment).as_ref(), Ok(&made));
    // A link that lost its end is never taken for another model.
    let cut = &fragment[..text.len() % fragment.len()];
    assert!(link::decode(cut).ok().is_none_or(|decoded| decoded == made));
});
