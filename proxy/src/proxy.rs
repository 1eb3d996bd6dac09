//! A running proxy: a server on a thread of its own, and the ways to steer it.

use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::http::HeaderValue;
use axum::routing::post;
use axum::serve::ListenerExt;
use tokio::runtime::Handle;
use tokio::sync::oneshot;
use tower_http::cors::{AllowOrigin, CorsLayer};
use url::Url;

use crate::dealer::Order;
use crate::provider::Provider;
use crate::{Behaviour, Counts, Fault, control, gateway};

const MAX_REQUEST_BYTES: usize = 16 << 20;

/// A provider on a free loopback port, in front of one node. It stops when dropped.
///
/// It does not depend on the runtime that started it, so a test may block while it serves.
pub struct Proxy {
    address: SocketAddr,
    provider: Arc<Provider>,
    runtime: Handle,
    /// Dropping the sender stops the thread.
    server: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

impl Proxy {
    /// Starts a proxy for the node at a plain `http://` URL. It answers as soon as this returns.
    pub fn start(node: &str, behaviour: Behaviour) -> io::Result<Self> {
        let node = Url::parse(node).ok().filter(|url| url.scheme() == "http");
        let node = node.ok_or_else(|| io::Error::other("the node's URL must begin with http://"))?;
        let provider = Arc::new(Provider::new(node).map_err(io::Error::other)?);
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        listener.set_nonblocking(true)?;
        let address = listener.local_addr()?;

        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let handle = runtime.handle().clone();
        let entered = handle.enter();
        // Without this, an answer in two writes waits for the client's delayed acknowledgement.
        let listener =
            tokio::net::TcpListener::from_std(listener)?.tap_io(|stream| drop(stream.set_nodelay(true)));
        handle.spawn(axum::serve(listener, routes(provider.clone())).into_future());
        drop(entered);

        let (stop, stopped) = oneshot::channel();
        let thread = std::thread::Builder::new().name("proxy".into()).spawn(move || {
            let _ = runtime.block_on(stopped);
        })?;
        let proxy = Self { address, provider, runtime: handle, server: Some((stop, thread)) };
        proxy.set(behaviour);
        Ok(proxy)
    }

    /// Where it listens. Any path outside `/control` may follow, as a provider's key would.
    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    /// Replaces the behaviour, and [catches up](Self::catch_up).
    pub fn set(&self, behaviour: Behaviour) {
        self.provider.dealer().set(behaviour);
        self.catch_up();
    }

    /// [Sets](Self::set) a changed copy of the behaviour.
    pub fn change(&self, change: impl FnOnce(&mut Behaviour)) {
        let mut behaviour = self.provider.dealer().behaviour.clone();
        change(&mut behaviour);
        self.set(behaviour);
    }

    /// Has a fault befall the next calls of a method, or of any with `"*"`.
    ///
    /// An ordered [`Fault::Lag`] is [`Behaviour::lag_blocks`] behind however old those blocks are.
    pub fn next(&self, fault: Fault, method: &str, times: u64) {
        self.after(0, fault, method, times);
    }

    /// As [`Self::next`], once `after` such calls have gone by.
    pub fn after(&self, after: u64, fault: Fault, method: &str, times: u64) {
        self.provider.dealer().orders.push(Order { fault, method: Some(method.into()), times, after });
    }

    /// Gives the lagging nodes every block so far, as waiting would.
    pub fn catch_up(&self) {
        let (provider, (done, finished)) = (self.provider.clone(), mpsc::channel());
        self.runtime.spawn(async move {
            provider.catch_up().await;
            let _ = done.send(());
        });
        let _ = finished.recv();
    }

    /// What has been asked since the start or the last reset.
    pub fn counts(&self) -> Counts {
        self.provider.dealer().counts.clone()
    }

    /// Counts from zero again.
    pub fn reset_counts(&self) {
        self.provider.dealer().counts = Counts::default();
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.server.take() {
            drop(stop);
            // A panic there has been printed already.
            let _ = thread.join();
        }
    }
}

fn routes(provider: Arc<Provider>) -> Router {
    Router::new()
        .nest("/control", control::routes())
        .fallback(post(gateway::serve))
        .layer(DefaultBodyLimit::max(MAX_REQUEST_BYTES))
        .layer(CorsLayer::permissive().allow_origin(AllowOrigin::predicate(|origin, _| is_loopback(origin))))
        .with_state(provider)
}

fn is_loopback(origin: &HeaderValue) -> bool {
    let url = origin.to_str().ok().and_then(|text| Url::parse(text).ok());
    url.is_some_and(|url| matches!(url.host_str(), Some("localhost" | "127.0.0.1" | "[::1]")))
}
