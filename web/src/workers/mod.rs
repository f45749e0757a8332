//! The engine's workers. Each kind of work has its own, so that none waits behind another.
//!
//! Dropping the future of a job stops it.

mod engine;
mod pool;
mod process;

use engine::Engine;
use leptos::prelude::window;
use lockstep_engine::base::budget::Progress;
use lockstep_worker::{Device, Job, Payload, Request};
use pool::Pool;
use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;
use wasm_bindgen::JsValue;

#[derive(Clone, Copy)]
pub enum Lane {
    Compiling,
    /// Long searches, on several workers.
    Checking,
    /// One worker that takes jobs in order, and keeps their caches.
    Viewing,
}

/// Why a job has no reply. It displays as a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    Refused(String),
    OutOfMemory,
    /// It went on far past its time limit.
    Overran,
    Crashed(String),
    Unavailable(String),
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Failure::Refused(reason) => out.write_str(reason),
            Failure::OutOfMemory => out.write_str("The browser ran out of memory. A smaller workload may fit."),
            Failure::Overran => out.write_str("The time ran out."),
            Failure::Crashed(cause) => write!(out, "The engine failed, through a fault of its own: {cause}"),
            Failure::Unavailable(cause) => write!(out, "The engine could not be loaded: {cause}"),
        }
    }
}

/// What a job tells before its reply.
pub enum News {
    Started,
    Progress(Progress),
    Partial(Payload),
}

thread_local! {
    static LAST_SOURCE: RefCell<(String, JsValue)> = RefCell::new((String::new(), "".into()));
    static POOLS: [Rc<Pool>; 3] = [1, Device::current().checkers, 1].map(|size| Rc::new(Pool::new(size)));
}

/// Fits the workers to this device. It must come before the first job.
pub fn measure_device() {
    let navigator = window().navigator();
    let memory = js_sys::Reflect::get(&navigator, &"deviceMemory".into()).ok().and_then(|memory| memory.as_f64());
    let is_handheld = window().match_media("(pointer: coarse)").ok().flatten().is_some_and(|query| query.matches());
    Device::new(navigator.hardware_concurrency() as usize, memory, is_handheld).adopt();
}

impl Lane {
    /// Queues the job at once, whether or not its future is polled.
    pub fn ask<J: Job>(self, source: &str, job: J) -> impl Future<Output = Result<J::Reply, Failure>> + use<J> {
        self.ask_watching(source, job, Box::new(drop))
    }

    pub fn ask_watching<J: Job>(
        self,
        source: &str,
        job: J,
        listener: Box<dyn Fn(News)>,
    ) -> impl Future<Output = Result<J::Reply, Failure>> + use<J> {
        let (seconds, least) = (job.seconds(), if J::IS_FIRST { Engine::Starter } else { Engine::Full });
        let reply = Payload::new(&job)
            .and_then(|job| {
                serde_wasm_bindgen::to_value(&Request {
                    name: J::NAME.into(),
                    source: shared(source),
                    job,
                    device: Device::current(),
                })
            })
            .map(|request| POOLS.with(|pools| pools[self as usize].submit(request, least, seconds, listener)));
        async move {
            let reply = reply?.await.unwrap_or_else(|_| Err(Failure::Crashed("its worker is gone".into())))?;
            reply.read::<Result<J::Reply, String>>()?.map_err(Failure::Refused)
        }
    }
}

/// One copy of a text for all the jobs about it, of which there may be hundreds.
fn shared(source: &str) -> JsValue {
    LAST_SOURCE.with_borrow_mut(|last| {
        if last.0 != source {
            *last = (source.into(), source.into());
        }
        last.1.clone()
    })
}

impl From<serde_wasm_bindgen::Error> for Failure {
    fn from(error: serde_wasm_bindgen::Error) -> Failure {
        Failure::Crashed(error.to_string())
    }
}
