//! A running node: a ledger, and a JSON-RPC server on a thread of its own.

use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::Arc;
use std::thread::JoinHandle;

use tokio::sync::oneshot;

use crate::config::Config;
use crate::ledger::{DataDirError, Ledger};
use crate::rpc::{self, Guard, Shared};

/// A dev chain served over HTTP. It stops, and frees its port and data directory, when dropped.
///
/// It does not depend on the runtime that started it, so tests can share one, or block while it serves.
pub struct Node {
    address: SocketAddr,
    shared: Arc<Shared>,
    /// Dropping the sender stops the thread.
    server: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

/// Why a node did not start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StartError {
    /// The address is taken, or is not this machine's.
    #[error("cannot listen on {address}: {cause}")]
    Listen {
        /// The address that was asked for.
        address: SocketAddr,
        /// What the system said.
        cause: io::Error,
    },
    /// An allowed origin is no web origin.
    #[error("{0:?} is not a web origin such as https://app.example")]
    Origin(String),
    /// The data directory cannot be used.
    #[error(transparent)]
    DataDir(#[from] DataDirError),
    /// The system gave no thread or event queue.
    #[error("cannot start the server: {0}")]
    Runtime(io::Error),
}

impl Node {
    /// Starts a node. It answers requests as soon as this returns.
    pub async fn start(config: Config) -> Result<Self, StartError> {
        let guard = Guard::new(&config)?;
        let wanted = SocketAddr::new(config.host, config.port);
        let listen = |cause| StartError::Listen { address: wanted, cause };
        let listener = TcpListener::bind(wanted).map_err(listen)?;
        let address = listener.local_addr().map_err(listen)?;

        let (report, started) = oneshot::channel();
        let (stop, stopped) = oneshot::channel();
        let thread = std::thread::Builder::new()
            .name("devnode".into())
            .spawn(move || match launch(&config, listener, guard) {
                Ok((runtime, shared)) => {
                    // Either end being gone means the same: nobody holds the node.
                    let _ = report.send(Ok(shared));
                    let _ = runtime.block_on(stopped);
                    runtime.shutdown_background();
                }
                Err(error) => drop(report.send(Err(error))),
            })
            .map_err(StartError::Runtime)?;
        let shared = started.await.map_err(|lost| StartError::Runtime(io::Error::other(lost)))??;
        Ok(Self { address, shared, server: Some((stop, thread)) })
    }

    /// The address that the node listens on.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// The URL at which this machine reaches the node, such as `http://127.0.0.1:8547`.
    pub fn url(&self) -> String {
        let mut address = self.address;
        if address.ip().is_unspecified() {
            address.set_ip(if address.is_ipv4() {
                Ipv4Addr::LOCALHOST.into()
            } else {
                std::net::Ipv6Addr::LOCALHOST.into()
            });
        }
        format!("http://{address}")
    }
}

impl std::fmt::Debug for Node {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Node").field("address", &self.address).finish_non_exhaustive()
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.server.take() {
            drop(stop);
            // A panic there has been printed already.
            let _ = thread.join();
        }
        self.shared.write().close();
    }
}

/// Loads the chain, and sets up a server that runs when the runtime does.
fn launch(
    config: &Config,
    listener: TcpListener,
    guard: Guard,
) -> Result<(tokio::runtime::Runtime, Arc<Shared>), StartError> {
    let shared = Arc::new(Shared::new(Ledger::open(config.data_dir.as_deref(), config.l1_price)?));
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .max_blocking_threads(rpc::WORKERS)
        .build()
        .map_err(StartError::Runtime)?;
    let entered = runtime.enter();
    rpc::serve(listener, shared.clone(), guard).map_err(StartError::Runtime)?;
    drop(entered);
    Ok((runtime, shared))
}
