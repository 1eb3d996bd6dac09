//! What the two pages need to know before they can ask anything else.

use axum::{Extension, Json, extract::State};
use roster_client::{keys::DEV_CHAIN_ID, time};
use serde_json::{Value, json};

use super::{AppState, RPC, guard::Caller};
use crate::sample;

pub(super) async fn workspace(State(app): AppState, Extension(caller): Extension<Caller>) -> Json<Value> {
    let origin = caller.session_origin(&app.settings);
    Json(json!({
        "chainId": app.relayer.store.client().chain_id(),
        "store": app.relayer.store.address(),
        "sessionAuth": app.relayer.store.session_auth(),
        "requester": app.relayer.account,
        "authenticatorUrl": app.settings.authenticator_for(&origin),
        "origin": origin,
        "rpcUrl": RPC,
        "maxFileBytes": app.settings.limits.file_bytes,
        "sessionSeconds": app.settings.session_seconds,
        "now": time::clock(),
        "sample": app.sample.get().map(|group| json!({ "group": group, "ownerKey": sample::OWNER.key() })),
    }))
}

pub(super) async fn authenticator(State(app): AppState, Extension(caller): Extension<Caller>) -> Json<Value> {
    let chain_id = app.relayer.store.client().chain_id();
    let mut chain = json!({ "chainId": chain_id, "name": chain_name(chain_id), "rpcUrl": RPC, "stores": [app.relayer.store.address()] });
    chain["workspaces"] = json!([caller.session_origin(&app.settings)]);
    if app.settings.sample {
        chain["sampleKey"] = json!(sample::MEMBER.key());
    }
    Json(json!({ "version": 1, "chains": [chain] }))
}

fn chain_name(chain_id: u64) -> String {
    match chain_id {
        DEV_CHAIN_ID => "Local dev chain".into(),
        42161 => "Arbitrum One".into(),
        42170 => "Arbitrum Nova".into(),
        421614 => "Arbitrum Sepolia".into(),
        other => format!("Chain {other}"),
    }
}
