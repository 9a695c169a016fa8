//! Work on other threads, and how a request fails.

use std::{
    any::Any,
    sync::{Mutex, MutexGuard, PoisonError},
};

use futures::FutureExt;
use tower_lsp_server::jsonrpc::{Error, Result};

/// Runs `work` off the task that handles messages. A panic in it becomes an error.
pub(crate) fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> impl Future<Output = Result<T>> {
    tokio::task::spawn_blocking(work).map(|result| {
        result.map_err(|error| {
            error.try_into_panic().map_or(Error::request_cancelled(), |panic| fault(&*panic))
        })
    })
}

pub(crate) fn fault(panic: &(dyn Any + Send)) -> Error {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no reason given");
    Error { message: format!("a fault in gassert: {text}").into(), ..Error::internal_error() }
}

/// The error for a request that is valid and cannot be met. Editors show its message.
pub(crate) fn refusal(why: impl Into<String>) -> Error {
    const REQUEST_FAILED: i64 = -32803;
    Error { code: REQUEST_FAILED.into(), message: why.into().into(), data: None }
}

/// A panic ends one request, and must not spoil a lock for the next.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
