//! The workspace page at `/` and the authenticator at `/authenticator/`, built into the binary.

use std::{borrow::Cow, path::Path};

use axum::{
    extract::State,
    http::{HeaderName, Method, Uri, header},
    response::{IntoResponse, Redirect, Response},
};

use super::AppState;
use crate::error::{Code, Result};

#[derive(rust_embed::Embed)]
#[folder = "../web/dist"]
struct Built;

/// `wasm-unsafe-eval` lets a worker hash large files; it allows no `eval`.
const POLICY: &str = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'; style-src 'self'; \
    img-src 'self' data: blob:; font-src 'self'; manifest-src 'self'; base-uri 'none'; form-action 'none'; \
    frame-ancestors 'none'";

struct Page {
    folder: &'static str,
    connects_to: &'static str,
    permissions: &'static str,
}

const WORKSPACE: Page = Page { folder: "workspace", connects_to: "'self'", permissions: "camera=()" };
/// It answers whichever site a QR code names.
const AUTHENTICATOR: Page = Page {
    folder: "authenticator",
    connects_to: "'self' https: http://localhost:* http://127.0.0.1:*",
    permissions: "camera=(self)",
};

pub(super) async fn serve(State(app): AppState, method: Method, uri: Uri) -> Result<Response> {
    if uri.path() == "/authenticator" {
        return Ok(Redirect::temporary("/authenticator/").into_response());
    }
    let missing = || Code::NotFound.because("There is nothing at this address.");
    let (page, name) = match uri.path().strip_prefix("/authenticator/") {
        Some(name) => (AUTHENTICATOR, name),
        None => (WORKSPACE, uri.path().strip_prefix('/').ok_or_else(missing)?),
    };
    let name = if name.is_empty() { "index.html" } else { name };
    if !matches!(method, Method::GET | Method::HEAD) || !name.split('/').all(is_plain) {
        return Err(missing());
    }
    let file = format!("{}/{name}", page.folder);
    let bytes = read(app.settings.pages.as_deref(), &file).await.ok_or_else(missing)?;
    // The names under assets/ hold a hash of the content.
    let caching =
        if name.starts_with("assets/") { "public, max-age=31536000, immutable" } else { "no-cache" };
    let policy = format!("{POLICY}; connect-src {}", page.connects_to);
    let headers = [
        (header::CONTENT_TYPE, content_type(name)),
        (header::CACHE_CONTROL, caching),
        (header::CONTENT_SECURITY_POLICY, &policy),
        (HeaderName::from_static("permissions-policy"), page.permissions),
        // A site that opened the page could otherwise swap the request just before the tap.
        (HeaderName::from_static("cross-origin-opener-policy"), "same-origin-allow-popups"),
    ];
    Ok((headers, bytes).into_response())
}

fn is_plain(segment: &str) -> bool {
    let allowed = |c: char| c.is_ascii_alphanumeric() || "._-".contains(c);
    !segment.is_empty() && !segment.starts_with('.') && segment.chars().all(allowed)
}

async fn read(folder: Option<&Path>, file: &str) -> Option<Cow<'static, [u8]>> {
    match folder {
        Some(folder) => tokio::fs::read(folder.join(file)).await.ok().map(Cow::Owned),
        None => Built::get(file).map(|built| built.data),
    }
}

fn content_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("js" | "mjs") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("txt") => "text/plain; charset=utf-8",
        Some("json") => "application/json",
        Some("webmanifest") => "application/manifest+json",
        Some("wasm") => "application/wasm",
        Some("svg") => "image/svg+xml",
        Some("png") => "image/png",
        Some("woff2") => "font/woff2",
        _ => "application/octet-stream",
    }
}
