//! The routes by which a browser begins and follows a session, and by which a signer answers it.

use std::{sync::Arc, time::Duration};

use alloy::primitives::{Address, B256, Bytes};
use axum::{
    Extension, Json,
    extract::{FromRequestParts, State},
    http::{StatusCode, header, request::Parts},
    response::{AppendHeaders, IntoResponse},
};
use roster_contracts::{MAX_SESSION_SECONDS, interface::Session};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{
    API, AppState,
    guard::{Caller, text},
    reply::{JsonBody, Query, Segment},
};
use crate::{
    App,
    error::{Problem, Result},
    sessions::{Entry, Kind, Occasion, Request, SessionJson, Signed, Status},
};

/// Short enough for proxies and tunnels to leave the request alone.
const LONG_POLL: Duration = Duration::from_secs(25);
const COOKIE: &str = "roster_download";

/// The session in the URL, if the request holds its secret.
pub(super) struct Owned(pub(super) Arc<Entry>);

impl FromRequestParts<Arc<App>> for Owned {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self> {
        let Segment(id) = Segment::from_request_parts(parts, app).await?;
        let entry = app.sessions.get(id)?;
        let bearer = text(&parts.headers, "authorization").and_then(|value| value.strip_prefix("Bearer "));
        let mut cookies = text(&parts.headers, "cookie").unwrap_or_default().split(';');
        let secret =
            bearer.or_else(|| cookies.find_map(|pair| pair.trim().strip_prefix(COOKIE)?.strip_prefix('=')));
        entry.admit(secret.and_then(|secret| secret.parse().ok()))?;
        Ok(Self(entry))
    }
}

/// A browser saves a file by navigating, which cannot send a header, and a secret in the URL could be passed on.
pub(super) fn download_cookie(id: B256, secret: Option<B256>, caller: &Caller) -> String {
    let (value, seconds) =
        secret.map_or((String::new(), 0), |secret| (secret.to_string(), MAX_SESSION_SECONDS));
    let secure = if caller.site.starts_with("https:") { "; Secure" } else { "" };
    format!(
        "{COOKIE}={value}; Path={API}/sessions/{id}/content; Max-Age={seconds}; HttpOnly; SameSite=Strict{secure}"
    )
}

#[derive(Serialize)]
struct Begun {
    #[serde(flatten)]
    status: Status,
    link: String,
    #[serde(with = "SessionJson")]
    session: Session,
    secret: B256,
}

pub(super) async fn begin(
    State(app): AppState,
    Extension(caller): Extension<Caller>,
    JsonBody(request): JsonBody<Request>,
) -> Result<impl IntoResponse> {
    let origin = caller.session_origin(&app.settings);
    let occasion = Occasion { origin, caller: Some(caller.address), seconds: app.settings.session_seconds };
    let (entry, secret) = app.begin(request, occasion).await?;
    let terms = &entry.terms;
    let cookie = (terms.kind == Kind::Download).then(|| download_cookie(terms.id, Some(secret), &caller));
    let begun =
        Begun { status: entry.status(), link: app.link(terms)?, session: terms.session.clone(), secret };
    Ok((StatusCode::CREATED, AppendHeaders(cookie.map(|cookie| (header::SET_COOKIE, cookie))), Json(begun)))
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
        app.stop.run_until_cancelled(entry.changed_from(revision, LONG_POLL)).await;
    }
    Json(entry.status())
}

pub(super) async fn cancel(State(app): AppState, Owned(entry): Owned) -> Result<Json<Status>> {
    app.detach(|_| async move { entry.cancel().await.map(|()| Json(entry.status())) }).await
}

#[derive(Deserialize)]
pub(super) struct Approval {
    id: B256,
    signer: Address,
    signature: Bytes,
}

pub(super) async fn approve(
    State(app): AppState,
    JsonBody(approval): JsonBody<Approval>,
) -> Result<Json<Value>> {
    let Approval { id, signer, signature } = approval;
    let entry = app.sessions.get(id)?;
    app.detach(|app| async move {
        app.approve(&entry, Signed { signer, signature }).await.map(|()| receipt(&entry))
    })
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
    let entry = app.sessions.get(decline.id)?;
    entry.decline().await?;
    Ok(receipt(&entry))
}

fn receipt(entry: &Entry) -> Json<Value> {
    Json(json!({ "id": entry.terms.id, "state": entry.state() }))
}
