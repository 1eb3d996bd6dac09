//! Who may reach the node from a browser.
//!
//! Everyone knows the dev key, so any page that could send a request could rewrite the chain. Pages
//! on loopback may; others are turned away by their `Origin`, or, when they point a name of their
//! own at this machine, by the `Host` that this leaves in the request.

use std::future::{Ready, ready};
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use futures::future::Either;
use jsonrpsee::server::{HttpBody, HttpRequest, HttpResponse};
use tower::{Layer, Service};
use tower_http::cors::{AllowHeaders, AllowMethods, AllowOrigin, CorsLayer};
use url::{Host, Origin, Url};

use crate::config::Config;
use crate::node::StartError;

#[derive(Clone)]
pub(crate) struct Guard {
    origins: Arc<[Origin]>,
    hosts: Arc<[String]>,
}

impl Guard {
    pub(crate) fn new(config: &Config) -> Result<Self, StartError> {
        let parse = |text: &String| web_origin(text).ok_or_else(|| StartError::Origin(text.clone()));
        let origins = config.allowed_origins.iter().map(parse).collect::<Result<_, _>>()?;
        Ok(Self { origins, hosts: config.allowed_hosts.as_slice().into() })
    }

    fn objection<B>(&self, request: &HttpRequest<B>) -> Option<&'static str> {
        let header = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
        if header("host").is_some_and(|host| !self.allows_host(host)) {
            return Some("This node does not answer to that host name. See --allow-host.\n");
        }
        if header("origin").is_some_and(|origin| !self.allows_origin(origin)) {
            return Some("This node does not answer pages from that origin. See --allow-origin.\n");
        }
        None
    }

    fn allows_host(&self, authority: &str) -> bool {
        match web_origin(&format!("http://{authority}")) {
            Some(Origin::Tuple(_, Host::Domain(name), _)) => {
                is_localhost(&name) || self.hosts.iter().any(|allowed| allowed.eq_ignore_ascii_case(&name))
            }
            // Nobody can rebind an IP address.
            other => other.is_some(),
        }
    }

    fn allows_origin(&self, origin: &str) -> bool {
        web_origin(origin).is_some_and(|origin| match &origin {
            Origin::Tuple(_, Host::Domain(name), _) if is_localhost(name) => true,
            Origin::Tuple(_, Host::Ipv4(ip), _) if ip.is_loopback() => true,
            Origin::Tuple(_, Host::Ipv6(ip), _) if ip.is_loopback() => true,
            _ => self.origins.contains(&origin),
        })
    }
}

fn web_origin(text: &str) -> Option<Origin> {
    Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https")).map(|url| url.origin())
}

fn is_localhost(name: &str) -> bool {
    name == "localhost" || name.ends_with(".localhost")
}

/// Goes inside the guard, so it may welcome whoever got that far.
pub(super) fn cors() -> CorsLayer {
    CorsLayer::new()
        .allow_origin(AllowOrigin::mirror_request())
        .allow_methods(AllowMethods::mirror_request())
        .allow_headers(AllowHeaders::mirror_request())
        .allow_private_network(true)
        .max_age(Duration::from_secs(600))
}

#[derive(Clone)]
pub(crate) struct Guarded<S> {
    guard: Guard,
    inner: S,
}

impl<S> Layer<S> for Guard {
    type Service = Guarded<S>;

    fn layer(&self, inner: S) -> Guarded<S> {
        Guarded { guard: self.clone(), inner }
    }
}

impl<S: Service<HttpRequest<B>, Response = HttpResponse>, B> Service<HttpRequest<B>> for Guarded<S> {
    type Response = HttpResponse;
    type Error = S::Error;
    type Future = Either<S::Future, Ready<Result<HttpResponse, S::Error>>>;

    fn poll_ready(&mut self, context: &mut Context) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(context)
    }

    fn call(&mut self, request: HttpRequest<B>) -> Self::Future {
        let Some(objection) = self.guard.objection(&request) else {
            return Either::Left(self.inner.call(request));
        };
        let mut forbidden = HttpResponse::new(HttpBody::from(objection));
        *forbidden.status_mut() = 403.try_into().expect("403 is a status");
        Either::Right(ready(Ok(forbidden)))
    }
}
