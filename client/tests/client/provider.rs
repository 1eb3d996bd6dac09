//! A provider in front of a node, which bends requests and answers as real ones do.

use std::sync::{Arc, Mutex};

use alloy::transports::http::reqwest;
use axum::{
    Json, Router,
    http::StatusCode,
    response::{IntoResponse, Response},
};
use roster_client::Client;
use serde_json::{Value, json};

use crate::world::connect;

pub(crate) enum Then {
    /// Pass the request on, as the rule left it.
    Forward,
    /// Pass it on, and change the result.
    Edit(fn(&mut Value)),
    /// Pass it on, and lose the answer.
    Drop,
    /// Pass it on, and refuse it with these words all the same.
    Disown(&'static str),
    /// Give this result, and pass nothing on.
    Answer(Value),
    Error(Value),
    Status(u16),
}

pub(crate) fn refusal(code: i64, message: &str) -> Then {
    Then::Error(json!({ "code": code, "message": message }))
}

/// A client with the dev key whose every request meets `rule(method, params)` first. A batch's method is `batch`.
pub(crate) async fn through(
    upstream: String,
    rule: impl FnMut(&str, &mut Value) -> Then + Send + 'static,
) -> Client {
    let (rule, http) = (Arc::new(Mutex::new(rule)), reqwest::Client::builder().no_proxy().build().unwrap());
    let handle = move |Json(mut request): Json<Value>| async move {
        let then = match request["method"].as_str().map(str::to_owned) {
            Some(method) => rule.lock().unwrap()(&method, &mut request["params"]),
            None => rule.lock().unwrap()("batch", &mut request),
        };
        let forward =
            async || http.post(&upstream).json(&request).send().await.unwrap().json::<Value>().await.unwrap();
        match then {
            Then::Forward => Json(forward().await).into_response(),
            Then::Edit(edit) => {
                let mut answer = forward().await;
                edit(&mut answer["result"]);
                Json(answer).into_response()
            }
            Then::Drop => {
                forward().await;
                StatusCode::BAD_GATEWAY.into_response()
            }
            Then::Disown(message) => {
                forward().await;
                let error = json!({ "code": -32000, "message": message });
                Json(json!({ "jsonrpc": "2.0", "id": request["id"], "error": error })).into_response()
            }
            Then::Answer(result) => {
                Json(json!({ "jsonrpc": "2.0", "id": request["id"], "result": result })).into_response()
            }
            Then::Error(error) => {
                Json(json!({ "jsonrpc": "2.0", "id": request["id"], "error": error })).into_response()
            }
            Then::Status(status) => Response::builder().status(status).body("no".into()).unwrap(),
        }
    };
    connect(&serve(Router::new().fallback(handle)).await).await
}

/// Serves until the test ends, and returns the origin.
pub(crate) async fn serve(router: Router) -> String {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let origin = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(async { axum::serve(listener, router).await });
    origin
}
