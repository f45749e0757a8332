//! Every claim of a fork's explanation, held against all the executions of the specification.

use super::Case;
use crate::generate::pick;
use crate::{example, seeds};
use lockstep_engine::Side;
use lockstep_engine::check::run::{Run, Step, StepKind};
use lockstep_engine::explain::why::{Aspect, Claim, Clash, Operation, Reading};
use lockstep_engine::explain::{Explanation, explain};
use std::collections::BTreeSet;

/// A thread, and how many calls it has made before.
type Id = (u32, usize);

/// An execution of the specification: its state, and the operations that took effect, with their results.
#[derive(Clone)]
struct Execution {
    run: Run,
    calls: Vec<usize>,
    order: Vec<(Id, String)>,
}

impl Execution {
    fn take(&self, step: &Step) -> Execution {
        let (mut next, thread) = (self.clone(), step.step.thread);
        next.run.take(step.step).unwrap();
        next.calls[thread as usize] += usize::from(step.kind == StepKind::Call);
        let returning = next.run.options_of(thread).into_iter().find(|next| next.kind == StepKind::Return);
        if let Some(returning) = returning.filter(|_| step.action.is_none()) {
            next.order.push(((thread, next.calls[thread as usize] - 1), returning.result.unwrap()));
        }
        next
    }

    fn place(&self, operation: &Operation) -> Option<usize> {
        self.order.iter().position(|(id, _)| *id == (operation.thread, operation.number))
    }

    fn has(&self, claim: &Claim) -> bool {
        match claim {
            Claim::Before(a, b) => self.place(a).is_some_and(|a| self.place(b).is_none_or(|b| a < b)),
            Claim::Gives(operation, result) => self.place(operation).is_some_and(|at| self.order[at].1 == *result),
            Claim::Among(aspect, readings) => readings.iter().any(|reading| match (aspect, reading) {
                (Aspect::Variable(thread, name), Reading::Value(value)) => {
                    self.run.evaluate(name, *thread).is_ok_and(|shown| shown.text == *value)
                }
                (Aspect::Progress(operation), Reading::Returning(result)) => {
                    (self.run.options_of(operation.thread).iter())
                        .any(|step| step.kind == StepKind::Return && step.result.as_ref() == Some(result))
                }
                (Aspect::Progress(operation), Reading::At(offset, ..)) => {
                    self.run.snapshot().threads[operation.thread as usize].at.unwrap().0.start == *offset
                }
                _ => false,
            }),
        }
    }

    /// Whether no later step can make the claim true.
    fn breaks(&self, claim: &Claim) -> bool {
        match claim {
            Claim::Before(_, operation) | Claim::Gives(operation, _) => {
                self.place(operation).is_some() && !self.has(claim)
            }
            Claim::Among(..) => !self.has(claim),
        }
    }
}

/// With all that hidden steps lead to. States that differ in a dead variable stay apart.
fn closure(mut waiting: Vec<Execution>) -> Vec<Execution> {
    let (mut seen, mut all) = (BTreeSet::new(), Vec::new());
    while let Some(one) = waiting.pop() {
        let frames: Vec<_> = one.run.snapshot().threads.into_iter().map(|thread| thread.frames).collect();
        if seen.insert((one.run.key(), format!("{frames:?}"), one.order.clone())) {
            waiting.extend(one.run.options().iter().filter(|step| step.action.is_none()).map(|step| one.take(step)));
            all.push(one);
        }
    }
    all
}

struct Oracle<'o> {
    told: &'o Explanation,
    /// The visible actions of each episode.
    actions: Vec<Vec<String>>,
}

impl Oracle<'_> {
    fn through(&self, from: Vec<Execution>, episode: usize) -> Vec<Execution> {
        self.actions[episode].iter().fold(closure(from), |all, action| {
            let next = |one: &Execution| -> Vec<_> {
                one.run
                    .options()
                    .iter()
                    .filter(|step| step.action.as_ref() == Some(action))
                    .map(|step| one.take(step))
                    .collect()
            };
            closure(all.iter().flat_map(next).collect())
        })
    }

    /// The executions through `episode` that allow all that follows it.
    fn serving(&self, from: Vec<Execution>, episode: usize) -> Vec<Execution> {
        let futures = self.told.after(Some(episode));
        let serves = |one: &Execution| futures.iter().all(|next| !self.serving(vec![one.clone()], *next).is_empty());
        self.through(from, episode).into_iter().filter(serves).collect()
    }

    fn verify(&self, from: Vec<Execution>, episode: usize, context: &str) {
        let at_fork = self.through(from, episode);
        for future in self.told.after(Some(episode)) {
            for one in &at_fork {
                let ends = self.serving(vec![one.clone()], future);
                for claim in &self.told.episodes[future].claims {
                    let is_true = match claim {
                        Claim::Among(..) => ends.is_empty() || one.has(claim),
                        _ => ends.iter().all(|end| end.has(claim)),
                    };
                    assert!(is_true, "{claim:?}\n{context}");
                }
            }
            self.verify(at_fork.clone(), future, context);
        }
    }

    /// The conclusion must follow from the claims alone.
    fn verify_clash(&self, start: Execution, context: &str) {
        let claims: Vec<&Vec<Claim>> =
            self.told.after(Some(0)).into_iter().map(|at| &self.told.episodes[at].claims).collect();
        match self.told.clash.as_ref().unwrap() {
            Clash::Settled { returned, operation, settling, other } => {
                let returns =
                    |thread| self.actions[0].iter().filter(|it| it.starts_with(&format!("ret({thread},"))).count();
                let is_past = |it: &Operation| {
                    self.actions[0].iter().filter(|a| a.starts_with(&format!("call({},", it.thread))).count()
                        > it.number
                };
                assert!(returned.number < returns(returned.thread), "{context}");
                let ours = |claim: Claim| claims[*settling].contains(&claim);
                assert!(operation == returned || ours(Claim::Before(operation.clone(), returned.clone())), "{context}");
                let contradicts = |claim: &Claim| match claim {
                    Claim::Before(first, second) if second == operation => {
                        !is_past(first) || ours(Claim::Before(second.clone(), first.clone()))
                    }
                    Claim::Gives(one, theirs) if one == operation => (claims[*settling].iter())
                        .any(|claim| matches!(claim, Claim::Gives(same, result) if same == one && result != theirs)),
                    _ => false,
                };
                assert!(claims[*other].iter().any(contradicts), "{context}");
            }
            Clash::Claims => {
                let is_refuted = |one: &Execution| claims.iter().copied().flatten().any(|claim| one.breaks(claim));
                assert!(self.through(vec![start], 0).iter().all(is_refuted), "{context}");
            }
            Clash::Cases => {}
        }
    }
}

/// The clash, if the check fails by a fork that is shown whole.
fn verified(text: &str) -> Option<Clash> {
    let case = Case::of(text);
    let told = explain(&case.model, 0, &case.report);
    let context = format!("{text}\n{}", told.to_text(100));
    told.clash.as_ref().filter(|_| !context.contains("leaves out"))?;
    let actions = |episode: usize| {
        let steps = Run::new(&case.model, 0, Side::Left).unwrap().replay(&told.moves_through(episode));
        steps[steps.len() - told.episodes[episode].moves.len()..]
            .iter()
            .filter_map(|step| step.action.clone())
            .collect()
    };
    let oracle = Oracle { told: &told, actions: (0..told.episodes.len()).map(actions).collect() };
    let run = Run::new(&case.model, 0, Side::Right).unwrap();
    let start = Execution { calls: vec![0; run.thread_count() as usize], run, order: Vec::new() };
    assert!(oracle.serving(vec![start.clone()], 0).is_empty(), "{context}");
    oracle.verify(vec![start.clone()], 0, &context);
    oracle.verify_clash(start, &context);
    if case.model.has_atomic_specification(0) && !matches!(told.clash, Some(Clash::Settled { .. })) {
        assert!(context.contains(": refuted by"), "{context}");
    }
    told.clash
}

/// Objects that decide late, against specifications that decide early, in one step or in several.
fn late_and_early(random: &mut fastrand::Rng) -> String {
    let (late, early) = [
        (
            [
                pick(random, &["a[me % 2] = v", "let i = faa(n, 1); a[i % 2] = v", "x = v; y = v"]),
                pick(
                    random,
                    &[
                        "let p = a[0]; let q = a[1]; return max(p, q)",
                        "let p = a[0]; return p + a[1]",
                        "let p = y; return max(p, x)",
                        "let p = a[1]; let q = a[0]; return choose({p, q})",
                    ],
                ),
            ],
            [
                pick(random, &["x = max(x, v)", "x = x + v", "x = v", "x = choose({x, v})"]),
                pick(random, &["return x", "let p = x; return p"]),
            ],
        ),
        (
            ["x = v", pick(random, &["return choose({0, 1})", "let p = x; return choose({0, p})"])],
            [
                pick(
                    random,
                    &[
                        "x = choose({0, v})",
                        "let k = choose(0..4); y = 1; x = k % 2",
                        "top = new { bit: choose({0, 1}) }",
                    ],
                ),
                pick(
                    random,
                    &["return x", "let k = choose(0..4); let p = k % 2; await y == 1; return p", "return top.bit"],
                ),
            ],
        ),
    ][usize::from(random.usize(..4) == 0)];
    let object = |name: &str, [put, get]: [&str; 2]| {
        format!(
            "object {name} {{\n shared x = 0; shared y = 0; shared n = 0; shared a[2] = 0; shared top = new {{ bit: 0 }}\n \
             method put(v) {{ {put} }}\n method get() {{ {get} }}\n}}\n"
        )
    };
    let threads = pick(
        random,
        &[
            "threads 2 { put(me + 1) }; thread { get() }",
            "thread { put(1); get() }; thread { get() }",
            "threads 2 { put(2 - me) }; thread { get(); get() }",
            "thread { put(2) }; thread { put(1); get() }; thread { get() }",
            "thread { put(1); put(1) }; thread { put(2) }; thread { get() }",
        ],
    );
    let kind = pick(random, &["atomic ", "atomic ", ""]);
    format!(
        "{}{kind}{}workload W {{ {threads} }}\ncheck A strongly refines B under W",
        object("A", late),
        object("B", early)
    )
}

#[test]
fn every_claim_about_a_fork_is_true_and_the_claims_clash() {
    let random = seeds(900).map(|(_, mut random)| late_and_early(&mut random));
    let related = seeds(200).map(|(_, mut random)| {
        crate::generate::with_atomic_specification(&mut random) + "check A strongly refines B under W"
    });
    let clashes: Vec<Clash> =
        BTreeSet::from_iter(random.chain(related)).iter().filter_map(|text| verified(text)).collect();
    let count = |is_kind: fn(&Clash) -> bool| clashes.iter().filter(|clash| is_kind(clash)).count();
    let counts = [count(|it| matches!(it, Clash::Settled { .. })), count(|it| *it == Clash::Claims)];
    assert!(counts.iter().all(|count| *count >= 5), "{counts:?}");
}

#[test]
fn the_forks_of_the_literature_have_short_arguments() {
    for (file, check) in [
        ("herlihy-wing", "HerlihyWing strongly refines Queue under Three"),
        ("stack-leak", "AfekStack strongly refines Stack under Three"),
        ("counters", "Striped strongly refines Counter under Any"),
    ] {
        assert!(matches!(verified(&example(file, check)), Some(Clash::Settled { .. })), "{check}");
    }
}
