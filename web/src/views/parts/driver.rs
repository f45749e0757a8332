//! Takes a view's commands to the worker one after another, and keeps the screen and the link up to date.

use super::Stage;
use crate::glue;
use crate::task::spawn_scoped;
use crate::ui::sentence;
use crate::views::{busy, placeholder};
use futures::StreamExt;
use futures::channel::mpsc::{UnboundedSender, unbounded};
use leptos::prelude::*;
use lockstep_worker::Job;
use lockstep_worker::views::Turn;
use std::sync::Arc;

/// `C` is the view's command, and `F` its screen.
pub struct Driver<C: 'static, F: 'static> {
    pub stage: Stage,
    screen: RwSignal<Option<Arc<F>>>,
    failure: RwSignal<Option<String>>,
    /// How many turns have no reply yet.
    waiting: RwSignal<usize>,
    turns: StoredValue<UnboundedSender<Option<C>>>,
}

impl<C, F> Clone for Driver<C, F> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C, F> Copy for Driver<C, F> {}

impl<C: Send + Sync, F: Send + Sync> Driver<C, F> {
    /// The screen is asked for anew when the position changes from outside, or what `report` reads does.
    pub fn new<R: 'static>(stage: Stage, report: impl Fn() -> R + Clone + 'static, position_of: fn(&F) -> &str) -> Self
    where
        Turn<C, R>: Job<Reply = F>,
    {
        let (context, (turns, mut queue)) = (stage.context, unbounded());
        let (screen, failure, waiting) = (RwSignal::new(None::<Arc<F>>), RwSignal::new(None), RwSignal::new(0));
        let driver = Driver { stage, screen, failure, waiting, turns: StoredValue::new(turns) };
        let shown = move || screen.get_untracked().map(|screen| position_of(&screen).to_owned());
        Effect::new(move || {
            let position = context.position.get();
            if Some(position) != shown() {
                driver.queue(None);
            }
        });
        let room = stage.room();
        let settle = move || _ = stage.root.try_get_untracked().flatten().inspect(|root| glue::settle(root));
        Effect::new(move || {
            screen.track();
            room.track();
            request_animation_frame(settle);
        });
        let watched = report.clone();
        Effect::watch(watched, move |_, _, _| driver.queue(None), false);
        spawn_scoped(async move {
            while let Some(command) = queue.next().await {
                let is_command = command.is_some();
                let position = shown().filter(|_| is_command).unwrap_or_else(|| context.position.get_untracked());
                match context.ask(Turn { check: context.index, position, command, report: untrack(&report) }).await {
                    Ok(reply) => {
                        let position = position_of(&reply).to_owned();
                        screen.set(Some(Arc::new(reply)));
                        failure.set(None);
                        if is_command {
                            context.set_position(position);
                            stage.keep_focus();
                        }
                    }
                    Err(cause) => failure.set(Some(sentence(cause))),
                }
                *waiting.write() -= 1;
            }
        });
        driver
    }

    fn queue(self, command: Option<C>) {
        if self.turns.read_value().unbounded_send(command).is_ok() {
            *self.waiting.write() += 1;
        }
    }

    pub fn send(self, command: C) {
        self.queue(Some(command));
    }

    /// Gives `handle` the view's keys, as [`Stage::on_keys`] does. Those that come before the first screen wait for it.
    pub fn on_keys(self, handle: impl Fn(&F, &str) -> bool + Copy + 'static) {
        let early = StoredValue::new(Vec::<String>::new());
        self.stage.on_keys(move |key| match self.screen.get_untracked() {
            Some(screen) => handle(&screen, key),
            None => {
                early.write_value().push(key.into());
                false
            }
        });
        Effect::new(move || {
            if let Some(screen) = self.screen() {
                let keys = std::mem::take(&mut *early.write_value());
                keys.iter().for_each(|key| _ = handle(&screen, key));
            }
        });
    }

    /// The latest screen; reactive.
    pub fn screen(self) -> Option<Arc<F>> {
        self.screen.get()
    }

    /// A part of the view that each screen patches in place, so that the focus stays where it is.
    pub fn part(self, draw: impl Fn(&F) -> AnyView + Send + Sync + 'static) -> AnyView {
        (move || self.screen().map(|screen| untrack(|| draw(&screen)))).into_any()
    }

    /// The view: `content` once there is a screen, and until then `wait`.
    pub fn view(self, class: &'static str, wait: &'static str, content: AnyView) -> AnyView {
        let Driver { stage, screen, failure, waiting, .. } = self;
        let has_screen = Memo::new(move |_| screen.read().is_some());
        shell(stage, class, wait, (has_screen, failure, waiting), content)
    }
}

fn shell(
    stage: Stage,
    class: &'static str,
    wait: &'static str,
    (has_screen, failure, waiting): (Memo<bool>, RwSignal<Option<String>>, RwSignal<usize>),
    content: AnyView,
) -> AnyView {
    let lack = move || match (failure.get(), has_screen.get()) {
        (Some(cause), true) => Some(super::notice(Some(&cause))),
        (Some(cause), false) => Some(placeholder(cause)),
        (None, true) => None,
        (None, false) => Some(busy(wait)),
    };
    let is_busy = move || (waiting.get() > 0).to_string();
    view! {
        <div class="stage" node_ref=stage.root tabindex="-1" aria-busy=is_busy>
            {move || lack().map(crate::ui::afresh)}
            <div class=class hidden=move || !has_screen.get()>{content}</div>
        </div>
    }
    .into_any()
}
