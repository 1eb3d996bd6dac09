//! The routes by which a browser follows a session or a batch, and begins a session of one file.

use std::{sync::Arc, time::Duration};

use alloy::primitives::{Address, B256};
use axum::{
    Extension, Json,
    extract::{FromRequestParts, State},
    http::{StatusCode, header, request},
    response::{AppendHeaders, IntoResponse, Response},
};
use roster_contracts::MAX_SESSION_SECONDS;
use serde::Deserialize;
use serde_json::json;

use super::{
    API, AppState,
    guard::{Caller, text},
    reply::{JsonBody, Query, Segment},
};
use crate::{
    error::{Code, Problem, Result},
    parts::Parts,
    plan::Op,
    relayer::Ask,
    sessions::{Entry, Kind, Request, Status},
};

/// Short enough for proxies and tunnels to leave the request alone.
const LONG_POLL: Duration = Duration::from_secs(25);
const COOKIE: &str = "roster_download";

/// The session in the URL, if the request holds its secret.
pub(super) struct Owned(pub(super) Arc<Entry>);

impl FromRequestParts<Arc<Parts>> for Owned {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut request::Parts, app: &Arc<Parts>) -> Result<Self> {
        let Segment(id) = Segment::from_request_parts(parts, app).await?;
        let entry = app.sessions.get(id).await?;
        let bearer = text(&parts.headers, "authorization").and_then(|value| value.strip_prefix("Bearer "));
        let mut cookies = text(&parts.headers, "cookie").unwrap_or_default().split(';');
        let secret =
            bearer.or_else(|| cookies.find_map(|pair| pair.trim().strip_prefix(COOKIE)?.strip_prefix('=')));
        entry.admit(secret.and_then(|secret| secret.parse().ok()))?;
        Ok(Self(entry))
    }
}

/// A browser saves a file by navigating, which cannot send a header, and a secret in the URL could be passed on.
pub(super) fn download_cookie(url: &str, secret: Option<B256>, caller: &Caller) -> String {
    let (value, seconds) =
        secret.map_or((String::new(), 0), |secret| (secret.to_string(), MAX_SESSION_SECONDS));
    let secure = if caller.site.starts_with("https:") { "; Secure" } else { "" };
    format!("{COOKIE}={value}; Path={url}; Max-Age={seconds}; HttpOnly; SameSite=Strict{secure}")
}

pub(super) fn content_url(entry: &Entry) -> String {
    let route = if entry.terms.kind == Kind::Batch { "batches" } else { "sessions" };
    format!("{API}/{route}/{}/content", entry.terms.id)
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(super) struct Single {
    kind: Kind,
    group: Address,
    path: String,
    hash: B256,
    size: Option<u64>,
    previous_hash: Option<B256>,
    account: Option<Address>,
}

pub(super) async fn begin(
    State(app): AppState,
    Extension(caller): Extension<Caller>,
    JsonBody(asked): JsonBody<Single>,
) -> Result<Response> {
    let Single { kind, group, path, hash, size, previous_hash, account } = asked;
    let op = match (kind, size) {
        // On this route `previousHash` alone says what the member has seen.
        (Kind::Upload, Some(size)) => Op::Upload { path, hash, size, previous_hash, replace: true },
        (Kind::Upload, None) => return Err(Code::BadRequest.because("An upload needs a size.")),
        (Kind::Download, _) => Op::Read { path, hash },
        (Kind::Delete, _) => Op::Delete { path, hash },
        (Kind::Batch, _) => return Err(Code::BadRequest.because("A batch is begun at /batches.")),
    };
    let request = Request { kind, group, ops: vec![op], account, after: None };
    let (entry, secret) = app.opener.begin(request, caller.occasion(&app.settings)).await?;
    begun(&app, &caller, &entry, secret)
}

/// The answer that hands a new session to its browser.
pub(super) fn begun(app: &Parts, caller: &Caller, entry: &Entry, secret: B256) -> Result<Response> {
    let (terms, mut body) = (&entry.terms, json!(entry.status()));
    body["link"] = app.relayer.link(&terms.ask, &app.settings.authenticator_for(terms.ask.origin()))?.into();
    (body["secret"], body["taken"]) = (json!(secret), terms.ops.len().into());
    let (present, absent) =
        if matches!(terms.ask, Ask::Batch(_)) { ("batch", "session") } else { ("session", "batch") };
    (body[present], body[absent]) = (json!(terms.ask)[present].take(), json!(null));
    let cookie =
        (terms.effects.reads.len() == 1).then(|| download_cookie(&content_url(entry), Some(secret), caller));
    Ok((StatusCode::CREATED, AppendHeaders(cookie.map(|cookie| (header::SET_COOKIE, cookie))), Json(body))
        .into_response())
}

#[derive(Deserialize)]
pub(super) struct Poll {
    after: Option<u64>,
}

pub(super) async fn status(
    State(app): AppState,
    Owned(entry): Owned,
    Query(poll): Query<Poll>,
) -> Json<Status> {
    if let Some(revision) = poll.after {
        app.tasks.stop.run_until_cancelled(entry.changed_from(revision, LONG_POLL)).await;
    }
    Json(entry.status())
}

pub(super) async fn cancel(State(app): AppState, Owned(entry): Owned) -> Result<Json<Status>> {
    app.tasks.clone().detach(async move { entry.cancel().await.map(|()| Json(entry.status())) }).await
}
