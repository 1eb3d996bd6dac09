//! A connection ends when an answer leaves its request's body unread. Unless the answer says so, the caller or a reverse
//! proxy sends the next request down that connection, and loses it.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    task::Poll,
};

use axum::{
    body::{Body, HttpBody},
    extract::Request,
    http::{HeaderValue, header::CONNECTION},
    middleware::Next,
    response::Response,
};
use futures::{StreamExt, stream};

pub(super) async fn announce_closing(request: Request, next: Next) -> Response {
    if request.body().is_end_stream() {
        return next.run(request).await;
    }
    let is_read = Arc::new(AtomicBool::new(false));
    let reached = is_read.clone();
    let end = stream::poll_fn(move |_| {
        reached.store(true, Ordering::Release);
        Poll::Ready(None)
    });
    let mut response =
        next.run(request.map(|body| Body::from_stream(body.into_data_stream().chain(end)))).await;
    if !is_read.load(Ordering::Acquire) {
        response.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
    }
    response
}
