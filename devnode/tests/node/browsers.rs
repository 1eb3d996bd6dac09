//! Which pages may reach the node.

use reqwest::{Method, Response};
use roster_devnode::{Config, Node, StartError};
use serde_json::json;

use crate::support::http::{Rpc, request};

async fn mine_with(rpc: &Rpc, header: &str, value: &str) -> Response {
    rpc.http
        .post(rpc.node.url())
        .header(header, value)
        .json(&request("evm_mine", json!([])))
        .send()
        .await
        .unwrap()
}

#[tokio::test]
async fn pages_on_loopback_and_allowed_origins_pass() {
    let rpc = Rpc::with(Config::default().with_allowed_origin("https://App.example/")).await;
    for origin in ["http://localhost:5173", "http://127.0.0.1", "http://[::1]:80", "https://app.example"] {
        let preflight = rpc.http.request(Method::OPTIONS, rpc.node.url()).header("origin", origin);
        let preflight = preflight
            .header("access-control-request-method", "POST")
            .header("access-control-request-headers", "content-type");
        let allowed = preflight.send().await.unwrap();
        assert_eq!(allowed.headers()["access-control-allow-headers"], "content-type");
        assert_eq!(mine_with(&rpc, "origin", origin).await.headers()["access-control-allow-origin"], origin);
    }
    assert_eq!(rpc.height().await, 4);
}

#[tokio::test]
async fn other_pages_change_nothing() {
    let rpc = Rpc::with(Config::default().with_allowed_origin("https://app.example")).await;
    for origin in
        ["https://other.example", "http://app.example", "http://localhost.other.example", "null", ""]
    {
        assert_eq!(mine_with(&rpc, "origin", origin).await.status(), 403, "{origin}");
    }
    assert_eq!(rpc.height().await, 0);
}

#[tokio::test]
async fn a_host_name_must_be_allowed() {
    let rpc = Rpc::with(Config::default().with_allowed_host("Chain")).await;
    for (host, status) in
        [("localhost:1", 200), ("192.0.2.1:8547", 200), ("chain:8547", 200), ("other.example", 403)]
    {
        assert_eq!(mine_with(&rpc, "host", host).await.status(), status, "{host}");
    }
}

#[tokio::test]
async fn an_allowed_origin_must_be_one() {
    assert!(matches!(
        Node::start(Config::default().with_allowed_origin("*")).await,
        Err(StartError::Origin(_))
    ));
}
