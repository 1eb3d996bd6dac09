//! Ethereum JSON-RPC over HTTP. One thread does the I/O; methods run on a pool of workers, reads
//! side by side and writes one at a time.

mod blocks;
mod calls;
mod chain;
mod error;
mod filters;
mod guard;
mod logs;
mod node_interface;
mod params;
mod testing;
mod transactions;

use std::io;
use std::net::TcpListener;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use jsonrpsee::RpcModule;
use jsonrpsee::server::{BatchRequestConfig, HttpResponse, Server, ServerConfig};
use serde::Serialize;
use tokio::sync::watch;

use crate::ledger::{Ledger, Snapshot};
use error::RpcError;
use filters::Filters;
pub(crate) use guard::Guard;
use params::Params;

/// Enough that a few slow calls leave room for others, and few enough to bound their memory.
pub(crate) const WORKERS: usize = 8;
const MAX_REQUEST_BYTES: u32 = 5 << 20;
const MAX_RESPONSE_BYTES: u32 = 160 << 20;
const MAX_BATCH: u32 = 1_000;
const MAX_REQUESTS_AT_ONCE: u32 = 4_096;

/// What the methods work on. A lock is still good after a panic, since a change is worked out in
/// full before any of it is applied. Whoever needs two locks takes the ledger's first.
pub(crate) struct Shared {
    ledger: RwLock<Ledger>,
    filters: Mutex<Filters>,
    snapshots: Mutex<Vec<Option<Snapshot>>>,
    /// Signals each new transaction.
    included: watch::Sender<()>,
}

impl Shared {
    pub(crate) fn new(ledger: Ledger) -> Self {
        let (filters, snapshots) = Default::default();
        Self { ledger: RwLock::new(ledger), filters, snapshots, included: watch::Sender::new(()) }
    }

    fn read(&self) -> RwLockReadGuard<'_, Ledger> {
        self.ledger.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn write(&self) -> RwLockWriteGuard<'_, Ledger> {
        self.ledger.write().unwrap_or_else(PoisonError::into_inner)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Methods(RpcModule<Shared>);

impl Methods {
    fn add<T>(&mut self, name: &'static str, method: fn(&Shared, Params) -> Result<T, RpcError>)
    where
        T: Serialize + Clone + 'static,
    {
        let registered = self.0.register_blocking_method(name, move |params, shared, _| {
            method(&shared, Params::parse(&params)?)
        });
        registered.expect("each method has its own name");
    }

    /// A method whose answer never changes, and so waits for no worker.
    fn constant(&mut self, name: &'static str, answer: impl Serialize) {
        let answer = serde_json::json!(answer);
        self.0.register_method(name, move |_, _, _| answer.clone()).expect("each method has its own name");
    }
}

/// A refusal by HTTP status leaves the request's body unread, which ends the connection. A client
/// that is not told sends its next request there, and loses it.
fn announce_closing(mut response: HttpResponse) -> HttpResponse {
    if !response.status().is_success() {
        response.headers_mut().insert("connection", "close".parse().expect("a plain word"));
    }
    response
}

/// Serves on the current runtime for as long as that lives.
pub(crate) fn serve(listener: TcpListener, shared: Arc<Shared>, guard: Guard) -> io::Result<()> {
    let mut methods = Methods(RpcModule::from_arc(shared));
    for register in [
        chain::register,
        blocks::register,
        transactions::register,
        calls::register,
        filters::register,
        testing::register,
    ] {
        register(&mut methods);
    }

    let config = ServerConfig::builder()
        .http_only()
        .max_request_body_size(MAX_REQUEST_BYTES)
        .max_response_body_size(MAX_RESPONSE_BYTES)
        .set_batch_request_config(BatchRequestConfig::Limit(MAX_BATCH))
        .max_connections(MAX_REQUESTS_AT_ONCE)
        .build();
    listener.set_nonblocking(true)?;
    let middleware =
        tower::ServiceBuilder::new().map_response(announce_closing).layer(guard).layer(guard::cors());
    let server =
        Server::builder().set_config(config).set_http_middleware(middleware).build_from_tcp(listener)?;
    // The server stops when its handle is dropped, so a task holds that.
    tokio::spawn(server.start(methods.0).stopped());
    Ok(())
}
