//! What the page and a worker say to each other.

use crate::{Device, Workspace};
use js_sys::Uint8Array;
use lockstep_engine::base::budget::Progress;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_wasm_bindgen::Error;
use wasm_bindgen::prelude::*;

/// A question for the engine about one model. A new kind is also listed in `JOBS`.
///
/// A worker may be replaced between any two jobs, so a job carries all that it needs, and whatever it leaves in the
/// [`Workspace`] is only a cache.
pub trait Job: Serialize + DeserializeOwned + 'static {
    /// Unique among jobs.
    const NAME: &'static str;
    /// Whether it is among `FIRST_JOBS`. Looking it up in that list would link the jobs' code into the app.
    const IS_FIRST: bool = false;
    type Reply: Serialize + DeserializeOwned + 'static;

    /// How long it may take. The page ends a worker that goes far past this.
    fn seconds(&self) -> f64 {
        f64::INFINITY
    }

    /// An error is a sentence for the user.
    fn run(self, workspace: &mut Workspace) -> Result<Self::Reply, String>;
}

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub name: String,
    /// A string, which the requests that wait for a worker can share.
    #[serde(with = "serde_wasm_bindgen::preserve")]
    pub source: JsValue,
    pub job: Payload,
    pub device: Device,
}

/// From a worker to the page. A job sends any number of the first two, and then one of the others.
#[derive(Serialize, Deserialize)]
pub enum Message {
    Progress(Progress),
    /// A part of the result, for a job that has several.
    Partial(Payload),
    Reply {
        /// A `Result<Job::Reply, String>`.
        reply: Payload,
        /// The size of the worker's memory, which never shrinks.
        bytes: f64,
    },
    Panic {
        message: String,
    },
    Trap {
        message: String,
    },
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = postMessage)]
    fn post_message(message: JsValue);
}

impl Message {
    pub fn post(&self) {
        if let Ok(message) = serde_wasm_bindgen::to_value(self) {
            post_message(message);
        }
    }
}

/// A job, a reply or a part of one, as bytes. Reading those takes far less code than reading JavaScript objects.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub struct Payload(#[serde(with = "serde_wasm_bindgen::preserve")] Uint8Array);

impl Payload {
    pub fn new(value: &impl Serialize) -> Result<Payload, Error> {
        Ok(Payload(postcard::to_allocvec(value).map_err(Error::new)?.as_slice().into()))
    }

    pub fn read<T: DeserializeOwned>(&self) -> Result<T, Error> {
        postcard::from_bytes(&self.0.to_vec()).map_err(Error::new)
    }
}
