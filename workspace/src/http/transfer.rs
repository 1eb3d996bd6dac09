//! The routes that carry a file's bytes, as streams.

use std::fmt::Write;

use alloy::primitives::B256;
use axum::{Extension, Json, body::Body, extract::State, http::header, response::IntoResponse};
use futures::{StreamExt, TryStreamExt};
use roster_client::Resource;
use serde::Deserialize;
use serde_json::json;

use super::{
    API, AppState,
    guard::Caller,
    reply::{JsonBody, Query},
    sessions::{Owned, content_url, download_cookie},
};
use crate::{
    error::{Code, Result},
    sessions::{self, Bundle, Kind, Status},
};

const MAX_ZIP_BATCHES: usize = 200;
const MAX_NAME_BYTES: usize = 255;

#[derive(Deserialize)]
pub(super) struct Resumption {
    #[serde(default)]
    from: usize,
}

pub(super) async fn upload(
    State(app): AppState,
    Owned(entry): Owned,
    Query(Resumption { from }): Query<Resumption>,
    body: Body,
) -> Result<Json<Status>> {
    let body = body.into_data_stream().map_err(std::io::Error::other).boxed();
    let receive = app.tasks.clone().detach(async move {
        let was_approved = entry.state() == sessions::State::Approved;
        match app.uploads.receive(&entry, from, body).await {
            // Callers of `/sessions` learn from the status that the chain refuses a record.
            Err(_)
                if was_approved
                    && entry.terms.kind == Kind::Upload
                    && entry.state() == sessions::State::Failed => {}
            outcome => outcome?,
        }
        Ok(Json(entry.status()))
    });
    receive.await
}

pub(super) async fn download(
    State(app): AppState,
    Extension(caller): Extension<Caller>,
    Owned(entry): Owned,
) -> Result<impl IntoResponse> {
    let (terms, url) = (entry.terms.clone(), content_url(&entry));
    let (size, chunks) = app.tasks.clone().detach(async move { app.downloads.file(entry).await }).await?;
    let headers = as_attachment(&terms.effects.reads[0].path, &url, &caller);
    Ok((headers, [(header::CONTENT_LENGTH, size.to_string())], Body::from_stream(chunks)))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ZipRequest {
    secrets: Vec<B256>,
    name: String,
    root: String,
}

pub(super) async fn bundle(
    State(app): AppState,
    Extension(caller): Extension<Caller>,
    JsonBody(ZipRequest { secrets, name, root }): JsonBody<ZipRequest>,
) -> Result<impl IntoResponse> {
    if secrets.len() > MAX_ZIP_BATCHES || !(1..=MAX_NAME_BYTES).contains(&name.len()) {
        let message =
            format!("A ZIP has up to {MAX_ZIP_BATCHES} batches, and a name of 1 to {MAX_NAME_BYTES} bytes.");
        return Err(Code::BadRequest.because(message));
    }
    let parts = secrets.iter().map(|secret| app.sessions.by_secret(*secret)).collect::<Result<Vec<_>>>()?;
    Bundle::tie(&parts, name, Resource::exact(&root)?)?;
    let url = zip_url(parts[0].terms.id);
    Ok((
        [(header::SET_COOKIE, download_cookie(&url, Some(secrets[0]), &caller))],
        Json(json!({ "url": url })),
    ))
}

pub(super) async fn zip(
    State(app): AppState,
    Extension(caller): Extension<Caller>,
    Owned(entry): Owned,
) -> Result<impl IntoResponse> {
    let url = zip_url(entry.terms.id);
    let (name, chunks) = app.tasks.clone().detach(async move { app.downloads.zip(entry).await }).await?;
    Ok((as_attachment(&name, &url, &caller), Body::from_stream(chunks)))
}

fn zip_url(id: B256) -> String {
    format!("{API}/downloads/{id}")
}

/// Always an attachment of no known type, under the sandbox that `guard::harden` adds: never a page.
fn as_attachment(path: &str, url: &str, caller: &Caller) -> [(header::HeaderName, String); 4] {
    [
        (header::CONTENT_TYPE, "application/octet-stream".to_owned()),
        (header::CONTENT_DISPOSITION, attachment(path)),
        (header::ACCEPT_RANGES, "none".to_owned()),
        (header::SET_COOKIE, download_cookie(url, None, caller)),
    ]
}

/// RFC 6266: the exact name in percent-encoded UTF-8, after a plain one for clients that cannot read that.
fn attachment(path: &str) -> String {
    let name = path.rsplit('/').next().unwrap_or_default();
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "._-".contains(c);
    let plain: String = name.chars().map(|c| if is_plain(c) { c } else { '_' }).collect();
    let mut header = format!("attachment; filename=\"{plain}\"; filename*=UTF-8''");
    for byte in name.bytes() {
        if is_plain(byte.into()) {
            header.push(byte.into());
        } else {
            write!(header, "%{byte:02X}").expect("a string takes any text");
        }
    }
    header
}
