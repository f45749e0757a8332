//! The work on one exercise: the answer, its mark, and keeping both.

use super::progress::{Progress, Saver, Slot};
use crate::route::{Place, ViewKind};
use crate::session::Session;
use crate::task::{TaskSlot, sleep};
use crate::ui::download;
use crate::workers::{Failure, Lane};
use leptos::prelude::*;
use lockstep_engine::base::diagnostic::Span;
use lockstep_engine::course::exercise::{Exercise, Kind, Marking, Outcome, Setback};
use lockstep_engine::explain::step::rewound;
use lockstep_worker::Limits;
use lockstep_worker::course::Mark;
use std::time::Duration;

const TYPING_PAUSE: Duration = Duration::from_millis(400);

#[derive(Clone, Copy)]
pub struct Attempt {
    pub exercise: StoredValue<Exercise>,
    pub kind: Kind,
    pub session: Session,
    pub answer: RwSignal<String>,
    pub hints: RwSignal<u32>,
    /// While `is_marking`, this is still the mark of the previous answer.
    pub marking: RwSignal<Option<Result<Marking, Failure>>>,
    pub is_marking: RwSignal<bool>,
    /// What is amiss with the run in Step.
    pub setback: RwSignal<Option<Setback>>,
    /// Why the latest work is not saved.
    pub unsaved: RwSignal<Option<&'static str>>,
    /// The answers to this exercise that other tabs have saved, by their keys.
    pub others: RwSignal<Vec<(String, Progress)>>,
    saver: StoredValue<Saver>,
    solved: RwSignal<bool>,
    marker: TaskSlot,
}

impl Attempt {
    pub fn resume(exercise: Exercise, slot: Slot) -> Attempt {
        let kind = exercise.kind;
        let Progress { answer, position, hints, solved } =
            slot.load().unwrap_or_else(|| Progress { answer: exercise.start().into(), ..Progress::default() });
        let session = match kind.edits_code() {
            true => Session::new(&answer, Place::default()),
            false => Session::for_one_check(&exercise.model, Place { check: None, view: ViewKind::Step, position }),
        };
        let name = slot.name();
        session.resume(move || name.clone());
        let saver = Saver::new(slot);
        let attempt = Attempt {
            exercise: StoredValue::new(exercise),
            kind,
            session,
            answer: RwSignal::new(answer),
            hints: RwSignal::new(hints),
            marking: RwSignal::new(None),
            is_marking: RwSignal::new(true),
            setback: RwSignal::new(None),
            unsaved: RwSignal::new(None),
            others: RwSignal::new(saver.others()),
            saver: StoredValue::new(saver),
            solved: RwSignal::new(solved),
            marker: TaskSlot::default(),
        };
        if kind.edits_code() {
            Effect::new(move || attempt.answer.set(session.text.get().to_string()));
        }
        let progress = Memo::new(move |_| attempt.progress());
        let work = Memo::new(move |_| progress.with(|progress| (progress.answer.clone(), progress.position.clone())));
        Effect::watch(move || work.get(), move |_, _, _| untrack(|| attempt.mark(Limits::automatic())), true);
        Effect::watch(
            move || progress.get(),
            move |progress, _, _| attempt.store(|saver| saver.save(progress.clone())),
            false,
        );
        let listener = window_event_listener(leptos::ev::storage, move |_| {
            attempt.others.set(attempt.saver.read_value().others())
        });
        on_cleanup(move || listener.remove());
        attempt
    }

    fn store(self, change: impl FnOnce(&mut Saver) -> Result<(), &'static str>) {
        self.unsaved.set(change(&mut self.saver.write_value()).err());
        self.others.set(self.saver.read_value().others());
    }

    /// Shows another tab's answer. The present one stays saved, and is then the other.
    pub fn switch_to(self, key: String, progress: Progress) {
        self.store(|saver| {
            saver.switch_to(key, progress.clone());
            Ok(())
        });
        self.show(progress.answer, progress.position);
    }

    pub fn discard(self, key: &str) {
        self.store(|saver| saver.discard(key, self.progress()));
    }

    fn progress(self) -> Progress {
        let position = if self.kind == Kind::Schedule { self.session.position.get() } else { String::new() };
        Progress { answer: self.answer.get(), position, hints: self.hints.get(), solved: self.solved.get() }
    }

    pub fn mark(self, limits: Limits) {
        let answer = self.answer.get();
        let position = (self.kind == Kind::Schedule).then(|| self.session.position.get());
        let (source, job) = (self.exercise.read_value().to_string(), Mark { answer: answer.clone(), position, limits });
        self.is_marking.set(true);
        self.marker.start(async move {
            if self.kind.edits_code() {
                sleep(TYPING_PAUSE).await;
            }
            let reply = Lane::Checking.ask(&source, job).await;
            if let Ok((marked, marking, _)) = &reply {
                if *marked != answer {
                    self.answer.set(marked.clone());
                }
                *self.solved.write() |= marking.outcome == Outcome::Passed;
            }
            self.setback.set(reply.as_ref().ok().and_then(|(.., setback)| setback.clone()));
            self.marking.set(Some(reply.map(|(_, marking, _)| marking)));
            self.is_marking.set(false);
        });
    }

    /// Takes back all but the first `kept` steps of the run.
    pub fn go_back(self, kept: usize) {
        self.session.position.update(|position| *position = rewound(position, kept));
    }

    /// In the editor, this can be undone.
    pub fn start_over(self) {
        self.show(self.exercise.read_value().start().to_owned(), String::new());
    }

    fn show(self, answer: String, position: String) {
        if self.kind.edits_code() {
            self.session.editor.edit([(Span::new(0, self.session.text.get().len()), answer)]);
        } else {
            self.session.position.set(position);
            self.answer.set(answer);
        }
    }

    pub fn download(self) {
        let name = format!("{} answer", self.exercise.read_value().title);
        download(&name, if self.kind.edits_code() { "lks" } else { "txt" }, &self.answer.get());
    }
}
