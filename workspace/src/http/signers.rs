//! The routes by which a signer reads and answers a request. Any site may call them, and none needs a secret.

use alloy::primitives::{Address, B256, Bytes};
use axum::{Extension, Json, extract::State, http::StatusCode, response::IntoResponse};
use roster_client::Change;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    AppState,
    guard::Caller,
    reply::{JsonBody, Segment},
};
use crate::{
    error::{Code, Result},
    plan::Op,
    relayer::Ask,
    sessions::{self, Entry, Kind, Request},
};

const MAX_SIGN_OUTS: usize = 200;

/// Only until it is approved, since its id is public from then on, and its notes and names are not.
pub(super) async fn batch(State(app): AppState, Segment(id): Segment<B256>) -> Result<Json<Value>> {
    let entry = app.sessions.get(id).await?;
    entry.expect(sessions::State::Pending)?;
    if matches!(entry.terms.ask, Ask::Session(_)) {
        return Err(Code::NotFound.because("This request is no batch: its link holds all of it."));
    }
    let (mut body, later) = (to_sign(&entry), app.sessions.later_parts(&entry));
    if !later.is_empty() {
        body["more"] = later.iter().map(|part| to_sign(part)).collect();
    }
    if let Some(names) = entry.names.get() {
        body["names"] = json!(names);
    }
    Ok(Json(body))
}

fn to_sign(entry: &Entry) -> Value {
    let mut body = json!(entry.terms.ask);
    if let Some(notes) = entry.terms.effects.notes_text() {
        (body["notes"], body["salt"]) = (notes.into(), json!(entry.terms.secret_hash));
    }
    body
}

pub(super) async fn outcome(State(app): AppState, Segment(id): Segment<B256>) -> Result<Json<Value>> {
    Ok(receipt(&*app.sessions.get(id).await?))
}

#[derive(Deserialize)]
pub(super) struct Approval {
    id: B256,
    signer: Address,
    signature: Bytes,
}

pub(super) async fn approve(
    State(app): AppState,
    JsonBody(Approval { id, signer, signature }): JsonBody<Approval>,
) -> Result<Json<Value>> {
    let (entry, tasks) = (app.sessions.get(id).await?, app.tasks.clone());
    tasks
        .detach(
            async move { app.approver.approve(&entry, signer, signature).await.map(|()| receipt(&entry)) },
        )
        .await
}

#[derive(Deserialize)]
pub(super) struct Decline {
    id: B256,
}

pub(super) async fn decline(
    State(app): AppState,
    JsonBody(decline): JsonBody<Decline>,
) -> Result<Json<Value>> {
    let entry = app.sessions.get(decline.id).await?;
    entry.decline().await?;
    Ok(receipt(&entry))
}

#[derive(Deserialize)]
pub(super) struct SignOut {
    group: Address,
    account: Address,
    keys: Vec<Address>,
}

/// Begins a batch for the phone itself. Nobody gets its secret.
pub(super) async fn sign_out(
    State(app): AppState,
    Extension(caller): Extension<Caller>,
    JsonBody(SignOut { group, account, keys }): JsonBody<SignOut>,
) -> Result<impl IntoResponse> {
    if !(1..=MAX_SIGN_OUTS).contains(&keys.len()) {
        return Err(Code::BadRequest.because(format!("Name 1 to {MAX_SIGN_OUTS} keys.")));
    }
    let ops = keys.into_iter().map(|key| Op::Call { data: Change::Revoke(key).calldata() }).collect();
    let request = Request { kind: Kind::Batch, group, ops, account: Some(account), after: None };
    let (entry, _) = app.opener.begin(request, caller.occasion(&app.settings)).await?;
    Ok((StatusCode::CREATED, receipt(&entry)))
}

fn receipt(entry: &Entry) -> Json<Value> {
    Json(json!({ "id": entry.terms.id, "state": entry.state() }))
}
