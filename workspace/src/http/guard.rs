//! What every request passes: who is asking and under which name, how often, and from which site.

use std::net::{IpAddr, SocketAddr};

use axum::{
    Extension,
    extract::{ConnectInfo, Request, State},
    http::{HeaderMap, HeaderValue, header},
    middleware::Next,
    response::Response,
};
use roster_client::origin::is_loopback;
use url::Url;

use super::AppState;
use crate::{
    Settings,
    error::{Code, Result},
    lanes::CALLER,
    limits::subscriber,
    sessions::Occasion,
};

/// Who made a request.
#[derive(Clone)]
pub(super) struct Caller {
    pub(super) address: IpAddr,
    /// The origin under which the caller knows this server.
    pub(super) site: String,
}

impl Caller {
    /// The origin that a phone is shown and answers.
    pub(super) fn session_origin(&self, settings: &Settings) -> String {
        settings.public_origin().unwrap_or_else(|| self.site.clone())
    }

    pub(super) fn occasion(&self, settings: &Settings) -> Occasion {
        Occasion {
            origin: self.session_origin(settings),
            caller: Some(self.address),
            seconds: settings.session_seconds,
        }
    }
}

/// Refuses names that are not the server's, so that a site cannot point its own at a server on loopback.
pub(super) async fn identify(
    State(app): AppState,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    mut request: Request,
    next: Next,
) -> Result<Response> {
    let headers = request.headers();
    let host = text(headers, header::HOST.as_str()).or(request.uri().authority().map(|name| name.as_str()));
    let site = host.and_then(|host| site_named(host, &app.settings)).ok_or_else(|| {
        Code::WrongHost
            .because("This server does not answer to that name. Start it with --public-url to give it one.")
    })?;
    let address = app.settings.behind_proxy.then(|| forwarded_for(headers)).flatten().unwrap_or(peer.ip());
    let address = subscriber(address);
    request.extensions_mut().insert(Caller { address, site });
    Ok(CALLER.scope(address, next.run(request)).await)
}

fn site_named(host: &str, settings: &Settings) -> Option<String> {
    let under = |scheme: &str| Url::parse(&format!("{scheme}://{host}")).ok();
    let public = settings.public_url.as_ref().filter(|url| under(url.scheme()).as_ref() == Some(*url));
    let url = public.cloned().or_else(|| under("http").filter(is_loopback))?;
    Some(url.origin().ascii_serialization())
}

/// The last entry is the proxy's own word; the earlier ones are whatever the caller sent.
fn forwarded_for(headers: &HeaderMap) -> Option<IpAddr> {
    let line = headers.get_all("x-forwarded-for").iter().next_back()?.to_str().ok()?;
    line.rsplit(',').next()?.trim().parse().ok()
}

pub(super) async fn own_origin(
    State(app): AppState,
    Extension(caller): Extension<Caller>,
    request: Request,
    next: Next,
) -> Result<Response> {
    let is_ours =
        |origin: &HeaderValue| *origin == caller.site || *origin == caller.session_origin(&app.settings);
    if !request.headers().get(header::ORIGIN).is_none_or(is_ours) {
        return Err(Code::WrongOrigin.because("Only the workspace's own page may ask this."));
    }
    Ok(next.run(request).await)
}

pub(super) async fn count(
    State(app): AppState,
    Extension(caller): Extension<Caller>,
    request: Request,
    next: Next,
) -> Result<Response> {
    app.rates.count_requests(caller.address, 1)?;
    Ok(next.run(request).await)
}

/// Unless a route says otherwise, as only the pages do, nothing that the server sends may run or be cached.
pub(super) async fn harden(mut response: Response) -> Response {
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, "default-src 'none'; frame-ancestors 'none'; sandbox"),
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
    ] {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

pub(super) fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok()
}
