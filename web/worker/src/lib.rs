//! The jobs that the page gives to its workers, and what runs them there.

pub mod course;
mod device;
pub mod examine;
pub mod histories;
mod import;
pub mod jobs;
mod limits;
mod protocol;
mod systems;
pub mod views;
mod workspace;

pub use device::Device;
pub use limits::Limits;
pub use protocol::{Job, Message, Payload, Request};
pub use workspace::Workspace;

use serde_wasm_bindgen::{Error, from_value, to_value};
use std::cell::RefCell;
use wasm_bindgen::{JsError, JsValue};

/// A lesson shows several models at once, and each keeps its caches.
const WORKSPACES_KEPT: usize = 4;
/// Beyond this part of its memory, a worker keeps only the model that it is asked about.
const ROOMY_SHARE: u64 = 4;

type Runner = fn(Payload, &mut Workspace) -> Result<Payload, Error>;

const fn entry<J: Job>() -> (&'static str, Runner) {
    (J::NAME, |job, workspace| Payload::new(&job.read::<J>()?.run(workspace)))
}

/// What a first visit needs. They are also in the small engine that it starts with, and say so by [`Job::IS_FIRST`].
pub const FIRST_JOBS: &[(&str, Runner)] = &[entry::<jobs::Compile>(), entry::<jobs::FixAll>(), entry::<jobs::Check>()];

/// Every kind of job.
pub const JOBS: &[(&str, Runner)] = &[
    entry::<course::TabulateVerdicts>(),
    entry::<course::Mark>(),
    entry::<course::Draft>(),
    entry::<jobs::Compile>(),
    entry::<jobs::Check>(),
    entry::<examine::Examine>(),
    entry::<histories::Sheets>(),
    entry::<histories::ExerciseSheet>(),
    entry::<histories::ReviewPoints>(),
    entry::<histories::AsHistory>(),
    entry::<jobs::FixAll>(),
    entry::<jobs::Attack>(),
    entry::<jobs::Grow>(),
    entry::<jobs::NameSizes>(),
    entry::<jobs::Import>(),
    entry::<jobs::Unfold>(),
    entry::<jobs::Illustrate>(),
    entry::<jobs::Export>(),
    entry::<views::Explain>(),
    entry::<views::StepTurn>(),
    entry::<views::PlayTurn>(),
    entry::<views::SimulationTurn>(),
    entry::<views::Transcribe>(),
];

thread_local! {
    static HOST: RefCell<Host> = RefCell::default();
}

/// Takes a [`Request`] for one of `jobs`, and gives a `Result<Job::Reply, String>`.
pub fn answer(jobs: &[(&str, Runner)], request: JsValue) -> Result<JsValue, JsError> {
    Ok(HOST.with_borrow_mut(|host| host.answer(jobs, request))?)
}

pub fn report_panics() {
    std::panic::set_hook(Box::new(|info| {
        console_error_panic_hook::hook(info);
        Message::Panic { message: info.to_string() }.post();
    }));
}

/// What a worker remembers between jobs.
#[derive(Default)]
struct Host {
    /// The most recently used comes last.
    workspaces: Vec<Workspace>,
}

impl Host {
    fn answer(&mut self, jobs: &[(&str, Runner)], request: JsValue) -> Result<JsValue, Error> {
        let Request { name, source, job, device } = from_value(request)?;
        device.adopt();
        let source = source.as_string().unwrap_or_default();
        let (_, run) = jobs
            .iter()
            .find(|(known, _)| *known == name)
            .ok_or_else(|| Error::new(format!("no job is named {name}")))?;
        let known = self.workspaces.iter().position(|workspace| workspace.source() == source);
        let mut workspace = known.map_or_else(|| Workspace::new(source), |index| self.workspaces.remove(index));
        let others_kept =
            if u64::from(memory_bytes()) < Device::current().unasked / ROOMY_SHARE { WORKSPACES_KEPT - 1 } else { 0 };
        self.workspaces.drain(..self.workspaces.len().saturating_sub(others_kept));
        let reply = run(job, &mut workspace);
        self.workspaces.push(workspace);
        to_value(&reply?)
    }
}

fn memory_bytes() -> u32 {
    let memory = js_sys::WebAssembly::Memory::from(wasm_bindgen::memory());
    js_sys::ArrayBuffer::from(memory.buffer()).byte_length()
}
