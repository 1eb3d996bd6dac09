//! Starting and stopping: everything that can be wrong is found before the first request is taken.

use std::{
    io::ErrorKind,
    net::SocketAddr,
    sync::{Arc, OnceLock},
    time::Duration,
};

use alloy::primitives::Address;
use axum::serve::ListenerExt;
use roster_client::{Store, keys::DEV_CHAIN_ID};
use tokio::net::TcpListener;
use tokio_util::sync::{CancellationToken, DropGuard};

use crate::{
    App, Settings, StartError,
    groups::Groups,
    http,
    limits::Rates,
    sample,
    sessions::{Journal, Sessions},
    storage::Files,
};

/// A running workspace. Dropping it stops the server.
#[derive(Debug)]
pub struct Workspace {
    address: SocketAddr,
    url: String,
    sample: Option<Address>,
    _stop: DropGuard,
}

impl Workspace {
    /// Starts serving. The key of the store's client is the relayer: it pays for every approval and needs no rights.
    pub async fn start(store: Store, settings: Settings) -> Result<Self, StartError> {
        settings.check()?;
        let chain_id = store.client().chain_id();
        if settings.sample && chain_id != DEV_CHAIN_ID {
            let refusal =
                format!("everyone knows the sample's keys, so --sample is refused on chain {chain_id}");
            return Err(StartError::Settings(refusal));
        }
        for &group in &settings.groups {
            store.group(group).await?;
        }
        let (listener, address) = listen(settings.listen).await?;
        let url = settings.public_origin().unwrap_or_else(|| local_origin(address));

        let app = Arc::new(open(store, settings).await?);
        let stop = app.stop.clone().drop_guard();
        app.recover().await.map_err(|problem| StartError::Storage(problem.message))?;
        if app.settings.sample {
            sample::prepare(&app, &url).await?;
        }
        serve(&app, listener);
        Ok(Self { address, url, sample: app.sample.get().copied(), _stop: stop })
    }

    /// Where a browser finds the page.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// The sample group, if the settings asked for one.
    pub fn sample_group(&self) -> Option<Address> {
        self.sample
    }
}

async fn listen(wanted: SocketAddr) -> Result<(TcpListener, SocketAddr), StartError> {
    let bound =
        TcpListener::bind(wanted).await.and_then(|listener| listener.local_addr().map(|at| (listener, at)));
    bound.map_err(|cause| match cause.kind() {
        ErrorKind::AddrInUse => StartError::PortTaken(wanted),
        _ => StartError::Listen(wanted, cause),
    })
}

fn local_origin(address: SocketAddr) -> String {
    let host = match address {
        SocketAddr::V4(address) if address.ip().octets() == [127, 0, 0, 1] => {
            format!("localhost:{}", address.port())
        }
        _ => address.to_string(),
    };
    format!("http://{host}")
}

async fn open(store: Store, settings: Settings) -> Result<App, StartError> {
    let (chain_id, requester) = (store.client().chain_id(), store.client().address()?);
    // First, because it takes the lock that makes the rest of the folder ours.
    let journal = Journal::open(&settings.data_dir, chain_id, store.address())
        .map_err(|cause| StartError::Data { folder: settings.data_dir.clone(), reason: cause.to_string() })?;
    Ok(App {
        files: Files::open(&settings, chain_id).await?,
        sessions: Sessions::new(journal),
        groups: Groups::default(),
        rates: Rates::new(&settings.limits),
        sample: OnceLock::new(),
        stop: CancellationToken::new(),
        requester,
        store,
        settings,
    })
}

fn serve(app: &Arc<App>, listener: TcpListener) {
    let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
    let service = http::router(app.clone()).into_make_service_with_connect_info::<SocketAddr>();
    tokio::spawn(
        axum::serve(listener, service)
            .with_graceful_shutdown(app.stop.clone().cancelled_owned())
            .into_future(),
    );
    let tidied = app.clone();
    app.spawn(async move {
        loop {
            tokio::time::sleep(Duration::from_secs(60)).await;
            tidied.rates.forget_idle();
        }
    });
}
