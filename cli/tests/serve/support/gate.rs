//! Stands between a server and its node, so that the node can go away at a chosen request.

use std::sync::Arc;

use axum::{Json, Router, extract::State, http::StatusCode};
use serde_json::{Value, json};
use tokio::{net::TcpListener, sync::watch};

/// Where the connection breaks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cut {
    /// The node never gets a request for this method.
    Before(&'static str),
    /// The node carries it out, and the answer is lost.
    After(&'static str),
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Open,
    Armed(Cut),
    /// This many more requests for the method pass, and the next waits until the gate is opened.
    Holding(&'static str, u32),
    /// A block is made before each request.
    Restless,
    Closed,
}

pub(crate) struct Gate {
    pub(crate) url: String,
    node: String,
    http: reqwest::Client,
    mode: watch::Sender<Mode>,
}

impl Gate {
    pub(crate) async fn before(node: String) -> Arc<Self> {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}/providers-secret", listener.local_addr().unwrap());
        let gate =
            Arc::new(Self { url, node, http: super::browser::http(), mode: watch::Sender::new(Mode::Open) });
        tokio::spawn(
            axum::serve(listener, Router::new().fallback(pass).with_state(gate.clone())).into_future(),
        );
        gate
    }

    pub(crate) fn open(&self) {
        self.mode.send_replace(Mode::Open);
    }

    pub(crate) fn close(&self) {
        self.mode.send_replace(Mode::Closed);
    }

    pub(crate) fn close_at(&self, cut: Cut) {
        self.mode.send_replace(Mode::Armed(cut));
    }

    pub(crate) fn hold_after(&self, method: &'static str, count: u32) {
        self.mode.send_replace(Mode::Holding(method, count));
    }

    /// A real chain never rests.
    pub(crate) fn keep_mining(&self) {
        self.mode.send_replace(Mode::Restless);
    }

    /// How many requests wait for the gate to open.
    pub(crate) fn held(&self) -> usize {
        self.mode.receiver_count()
    }

    pub(crate) async fn closed(&self) {
        super::eventually("the gate closes", async || *self.mode.borrow() == Mode::Closed).await;
    }
}

async fn pass(State(gate): State<Arc<Gate>>, Json(request): Json<Value>) -> Result<Json<Value>, StatusCode> {
    let mode = *gate.mode.borrow();
    match mode {
        Mode::Holding(method, _) if request["method"] != method => {}
        Mode::Holding(_, 0) => drop(gate.mode.subscribe().wait_for(|mode| *mode == Mode::Open).await),
        Mode::Holding(method, left) => gate.hold_after(method, left - 1),
        Mode::Restless => {
            let mine = json!({ "jsonrpc": "2.0", "id": 1, "method": "evm_mine", "params": [] });
            gate.http.post(&gate.node).json(&mine).send().await.unwrap();
        }
        _ => {}
    }
    let forward = async || gate.http.post(&gate.node).json(&request).send().await?.json::<Value>().await;
    match mode {
        Mode::Armed(Cut::Before(method)) if request["method"] == method => gate.close(),
        Mode::Armed(Cut::After(method)) if request["method"] == method => {
            forward().await.unwrap();
            gate.close();
        }
        Mode::Closed => {}
        _ => return forward().await.map(Json).map_err(|_| StatusCode::BAD_GATEWAY),
    }
    Err(StatusCode::BAD_GATEWAY)
}
