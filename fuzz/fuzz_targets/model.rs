//! Any text is parsed, compiled, checked for a moment and explained, with no panic and no invalid evidence.

#![no_main]

use lockstep_engine::base::text;
use lockstep_engine::edit::ide;
use lockstep_engine::{Budget, Checker, Model, Options, Verdict, explain};

const SHORT_RUN: Budget = Budget { max_states: 150, max_bytes: 32 << 20 };

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(decoded) = text::decode(bytes) else { return };
    let source = &*decoded.text;
    ide::highlight(source);
    let model = match Model::compile(source, &[]) {
        Ok(model) => model,
        Err(faults) => {
            assert!(!faults.is_empty() && faults.iter().all(|fault| source.get(fault.span.range()).is_some()));
            return;
        }
    };
    for index in 0..model.checks().len().min(8) {
        let [reduced, plain] = [true, false].map(|reduce| {
            let mut reports = 0;
            Checker::with_options(model.clone(), Options { reduce, validate: true }).run(index, &SHORT_RUN, &mut |_| {
                reports += 1;
                reports < 8
            })
        });
        assert!(!reduced.notes.iter().chain(&plain.notes).any(|note| note.contains("validation")));
        let is_decided = reduced.verdict != Verdict::Unknown && plain.verdict != Verdict::Unknown;
        assert!(!is_decided || (reduced.verdict == Verdict::Holds) == (plain.verdict == Verdict::Holds));
        assert!(!is_decided || reduced.value == plain.value);
        explain::explain(&model, index, &reduced).to_text(80);
    }
});
