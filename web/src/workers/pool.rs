//! A queue of jobs, and the workers that take them in order. Workers start when they are first needed.

use super::engine::Engine;
use super::process::Process;
use super::{Failure, News};
use crate::task::sleep;
use futures::channel::oneshot;
use futures::future::{self, Either};
use lockstep_worker::{Device, Payload};
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::pin::pin;
use std::rc::Rc;
use std::time::Duration;
use wasm_bindgen::JsValue;

/// A job that nobody awaits any more gets this long to end by itself, which saves its worker and the caches there.
const GRACE: Duration = Duration::from_millis(150);
/// Ending a worker is the only way to give its memory back, so one that holds more of its share than this is ended.
const MOST_KEPT: f64 = 0.75;

type Outcome = Result<Payload, Failure>;

struct Order {
    request: JsValue,
    least: Engine,
    seconds: f64,
    listener: Box<dyn Fn(News)>,
    reply: oneshot::Sender<Outcome>,
}

pub struct Pool {
    vacancies: Cell<usize>,
    queue: RefCell<VecDeque<Order>>,
    idle: RefCell<Vec<Process>>,
}

impl Pool {
    pub fn new(size: usize) -> Pool {
        Pool { vacancies: Cell::new(size), queue: RefCell::default(), idle: RefCell::default() }
    }

    pub fn submit(
        self: &Rc<Pool>,
        request: JsValue,
        least: Engine,
        seconds: f64,
        listener: Box<dyn Fn(News)>,
    ) -> oneshot::Receiver<Outcome> {
        let (reply, receiver) = oneshot::channel();
        self.queue.borrow_mut().push_back(Order { request, least, seconds, listener, reply });
        if self.vacancies.get() > 0 {
            self.vacancies.set(self.vacancies.get() - 1);
            wasm_bindgen_futures::spawn_local(self.clone().drain());
        }
        receiver
    }

    fn next_order(&self) -> Option<Order> {
        let mut queue = self.queue.borrow_mut();
        std::iter::from_fn(|| queue.pop_front()).find(|order| !order.reply.is_canceled())
    }

    async fn drain(self: Rc<Pool>) {
        let mut spare = self.idle.borrow_mut().pop();
        while let Some(mut order) = self.next_order() {
            let outcome = order.run(&mut spare).await;
            let _ = order.reply.send(outcome);
        }
        let most = Device::current().unasked as f64 * MOST_KEPT;
        self.idle.borrow_mut().extend(spare.filter(|process| process.bytes <= most));
        self.vacancies.set(self.vacancies.get() + 1);
    }
}

impl Order {
    /// Puts the worker back in `spare` only if the job succeeded.
    async fn run(&mut self, spare: &mut Option<Process>) -> Outcome {
        let engine = Engine::best(self.least);
        let mut process = match spare.take().filter(|process| process.engine == engine) {
            Some(process) => process,
            None => Process::start(engine).await?,
        };
        let outcome = match future::select(pin!(self.run_on(&mut process)), pin!(engine.outgrown())).await {
            Either::Left((outcome, _)) => Some(outcome),
            Either::Right(_) => None,
        };
        let answer = match outcome {
            Some(outcome) => outcome?,
            None => {
                process = Process::start(Engine::Full).await?;
                self.run_on(&mut process).await?
            }
        };
        *spare = Some(process);
        Ok(answer)
    }

    async fn run_on(&mut self, process: &mut Process) -> Outcome {
        let Order { request, seconds, listener, reply, .. } = self;
        let reply = RefCell::new(reply);
        // The listener's signals may be gone once the job is no longer wanted.
        let tell = |news| {
            if !reply.borrow().is_canceled() {
                listener(news);
            }
        };
        let abandoned = async {
            future::poll_fn(|context| reply.borrow_mut().poll_canceled(context)).await;
            sleep(GRACE).await;
        };
        let overdue = async {
            match Duration::try_from_secs_f64(*seconds * 1.25 + 2.0) {
                Ok(limit) => sleep(limit).await,
                Err(_) => future::pending().await,
            }
        };
        tell(News::Started);
        let (abandoned, overdue) = (pin!(abandoned), pin!(overdue));
        match future::select(pin!(process.run(request, &tell)), future::select(abandoned, overdue)).await {
            Either::Left((outcome, _)) => outcome,
            Either::Right(_) => Err(Failure::Overran),
        }
    }
}
