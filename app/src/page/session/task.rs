//! Background work that is cancelled with its owner, so that it cannot deliver a stale result.

use futures::channel::{mpsc, oneshot};
use futures::future::{AbortHandle, abortable};
use futures::{FutureExt, StreamExt};
use leptos::prelude::*;
use leptos::task::spawn_local;

/// A running future, which is cancelled when this is dropped.
pub struct Task(AbortHandle);

impl Task {
    pub fn spawn(work: impl Future<Output = ()> + 'static) -> Self {
        let (work, handle) = abortable(work.boxed_local());
        spawn_local(work.map(drop));
        Self(handle)
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.0.abort();
    }
}

/// Does `work` for the values of `input`, one at a time, for as long as the calling view exists. Of
/// those that came meanwhile it takes only the last, as a drag is faster than the engine.
pub fn for_latest<T: Clone + Send + Sync + 'static>(
    input: Memo<T>,
    mut work: impl AsyncFnMut(T) + 'static,
) {
    let (sender, mut changes) = mpsc::unbounded();
    Effect::new(move |_| sender.unbounded_send(input.get()).ok());
    StoredValue::new(Task::spawn(async move {
        while let Some(mut latest) = changes.next().await {
            while let Some(Some(later)) = changes.next().now_or_never() {
                latest = later;
            }
            work(latest).await;
        }
    }));
}

/// Waits until the browser is about to paint.
pub async fn next_frame() {
    let (sender, due) = oneshot::channel();
    request_animation_frame(move || {
        sender.send(()).ok();
    });
    due.await.ok();
}
