//! Shows the library's warnings where there is no app to log them.

use std::fmt::Debug;

use bevy::log::{
    Level,
    tracing::{Event, Subscriber, field::Field, subscriber::with_default},
    tracing_subscriber::{Layer, layer::Context, prelude::*, registry},
};

use crate::app::shared::stderr::tell;

/// Puts on standard error each warning that `work` logs.
pub fn with_warnings<T>(work: impl FnOnce() -> T) -> T {
    with_default(registry().with(Warnings), work)
}

struct Warnings;

impl<S: Subscriber> Layer<S> for Warnings {
    fn on_event(&self, event: &Event, _: Context<S>) {
        if *event.metadata().level() == Level::WARN {
            event.record(&mut |_: &Field, text: &dyn Debug| tell(format!("warning: {text:?}")));
        }
    }
}
