//! The routes that carry a file's bytes, as streams.

use std::fmt::Write;

use axum::{Extension, Json, body::Body, extract::State, http::header, response::IntoResponse};

use super::{
    AppState,
    guard::Caller,
    sessions::{Owned, download_cookie},
};
use crate::{error::Result, sessions::Status};

pub(super) async fn upload(State(app): AppState, Owned(entry): Owned, body: Body) -> Result<Json<Status>> {
    app.detach(|app| async move {
        app.upload(&entry, body.into_data_stream()).await.map(|()| Json(entry.status()))
    })
    .await
}

/// Always an attachment of no known type, under the sandbox that `guard::harden` adds: never a page.
pub(super) async fn download(
    State(app): AppState,
    Extension(caller): Extension<Caller>,
    Owned(entry): Owned,
) -> Result<impl IntoResponse> {
    let disposition = attachment(&entry.terms.session.resource);
    let spent_cookie = download_cookie(entry.terms.id, None, &caller);
    let (size, chunks) = app.detach(|app| async move { app.download(entry).await }).await?;
    let headers = [
        (header::CONTENT_TYPE, "application/octet-stream".to_owned()),
        (header::CONTENT_LENGTH, size.to_string()),
        (header::CONTENT_DISPOSITION, disposition),
        (header::ACCEPT_RANGES, "none".to_owned()),
        (header::SET_COOKIE, spent_cookie),
    ];
    Ok((headers, Body::from_stream(chunks)))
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
