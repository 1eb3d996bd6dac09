//! One HTTP request: the faults that befall it whole, and its calls one by one.

use std::io;
use std::sync::Arc;

use axum::Json;
use axum::body::{Body, Bytes};
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use futures::{StreamExt, stream};
use serde_json::Value;

use crate::answer::Answering;
use crate::behaviour::pick;
use crate::dealer::{Hand, identity};
use crate::provider::Provider;
use crate::rpc::{Call, Failure, envelope};
use crate::{Behaviour, Fault};

pub(crate) async fn serve(State(provider): State<Arc<Provider>>, body: Bytes) -> Response {
    let is_batch = body.trim_ascii_start().starts_with(b"[");
    let calls: serde_json::Result<Vec<Call>> = if is_batch {
        serde_json::from_slice(&body)
    } else {
        serde_json::from_slice(&body).map(|call| vec![call])
    };
    let Some(calls) = calls.ok().filter(|calls| !calls.is_empty()) else {
        return refuse(&Value::Null, Failure::new(-32600, "invalid request"));
    };
    let request = identity(&calls);
    let (behaviour, mut hands) = {
        let mut dealer = provider.dealer();
        (dealer.behaviour.clone(), dealer.deal(request, &calls))
    };
    let response = respond(&provider, &behaviour, calls, &mut hands, is_batch).await;
    provider.dealer().settle(request, &hands);
    response
}

async fn respond(
    provider: &Provider,
    behaviour: &Behaviour,
    calls: Vec<Call>,
    hands: &mut [Hand],
    is_batch: bool,
) -> Response {
    let variety = hands[0].variety;
    if play(hands, Fault::DropTransaction) || play(hands, Fault::BadGateway) {
        return error_page(StatusCode::BAD_GATEWAY);
    }
    if play(hands, Fault::RateLimit) {
        return slow_down(if is_batch { &Value::Null } else { &calls[0].id }, variety);
    }
    match behaviour.max_batch.filter(|limit| is_batch && calls.len() > *limit) {
        Some(0) => return refuse(&Value::Null, Failure::new(-32600, "batch requests are not supported")),
        Some(_) => return refuse(&Value::Null, Failure::new(-32600, "batch too large")),
        None => {}
    }

    let (mut answers, mut status) = (Vec::new(), StatusCode::OK);
    for (call, hand) in calls.into_iter().zip(hands.iter_mut()) {
        let id = call.id.clone();
        let answer = Answering { provider, behaviour, hand }.answer(call).await;
        match &answer {
            Err(failure) if failure.status.is_server_error() => return error_page(failure.status),
            Err(failure) if !is_batch => status = failure.status,
            _ => {}
        }
        answers.push(envelope(&id, answer));
    }
    if answers.len() > 1 && play(hands, Fault::ShuffleBatch) {
        let by = 1 + variety as usize % (answers.len() - 1);
        answers.rotate_left(by);
    }
    let body = if is_batch { Value::Array(answers) } else { answers.remove(0) };
    if play(hands, Fault::CutAnswer) { cut(&body) } else { (status, Json(body)).into_response() }
}

fn play(hands: &mut [Hand], fault: Fault) -> bool {
    hands.iter_mut().any(|hand| hand.play(fault))
}

fn refuse(id: &Value, failure: Failure) -> Response {
    (failure.status, Json(envelope(id, Err(failure)))).into_response()
}

fn error_page(status: StatusCode) -> Response {
    (status, Html(format!("<html><body><h1>{status}</h1></body></html>"))).into_response()
}

fn slow_down(id: &Value, variety: u64) -> Response {
    const TOO_MANY: StatusCode = StatusCode::TOO_MANY_REQUESTS;
    let forms = [
        None,
        Some((TOO_MANY, 429, "Your app has exceeded its compute units per second capacity.")),
        Some((StatusCode::OK, -32005, "project ID request rate exceeded")),
    ];
    match pick(variety, forms) {
        None => (TOO_MANY, [(header::RETRY_AFTER, "0")], "Too Many Requests").into_response(),
        Some((status, code, message)) => refuse(id, Failure::new(code, message).with_status(status)),
    }
}

fn cut(body: &Value) -> Response {
    let mut bytes = body.to_string().into_bytes();
    bytes.truncate(bytes.len() / 2);
    let broken = stream::once(async {
        // The first half is written out only once the stream makes the server wait.
        tokio::task::yield_now().await;
        Err(io::Error::from(io::ErrorKind::ConnectionReset))
    });
    let body = Body::from_stream(stream::iter([Ok(bytes)]).chain(broken));
    ([(header::CONTENT_TYPE, "application/json")], body).into_response()
}
