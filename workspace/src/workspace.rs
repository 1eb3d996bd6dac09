//! Starting and stopping: everything that can be wrong is found before the first request is taken.

use std::{io::ErrorKind, net::SocketAddr, sync::Arc};

use alloy::primitives::Address;
use axum::serve::ListenerExt;
use roster_client::{Store, keys::DEV_CHAIN_ID};
use tokio::net::TcpListener;
use tokio_util::sync::DropGuard;

use crate::{
    Settings, StartError, http, joining::Role, parts::Parts, sample, settings::NO_GROUP, tasks::Tasks,
};

/// A running workspace. Dropping it stops the server.
pub struct Workspace {
    address: SocketAddr,
    url: String,
    sample: Option<Address>,
    new_group: Option<Address>,
    claim_link: Option<String>,
    _stop: DropGuard,
}

// By hand, to leave the claim out.
impl std::fmt::Debug for Workspace {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Workspace({})", self.url)
    }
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

        let tasks = Tasks::default();
        let stop = tasks.stop.clone().drop_guard();
        let parts = Arc::new(Parts::start(store, settings, tasks).await?);
        if !parts.settings.names_a_group() && parts.founded.is_empty() {
            return Err(StartError::Settings(NO_GROUP.into()));
        }
        if parts.settings.sample {
            sample::prepare(&parts, &url).await?;
        }
        let is_meant = |name: &String| parts.settings.new_group.as_ref().is_none_or(|wanted| wanted == name);
        let new_group = parts.founded.iter().rfind(|(name, _)| is_meant(name)).map(|(_, group)| *group);
        let claim_link = match new_group {
            Some(group) => claim_link(&parts, group, &url).await?,
            None => None,
        };
        serve(&parts, listener);
        Ok(Self { address, url, sample: parts.sample.get().copied(), new_group, claim_link, _stop: stop })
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

    /// The group that the settings had it create, or else the last one that it created.
    pub fn new_group(&self) -> Option<Address> {
        self.new_group
    }

    /// The link by which the first owner claims that group, unless one has. Whoever opens it first owns the group.
    pub fn claim_link(&self) -> Option<&str> {
        self.claim_link.as_deref()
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

async fn claim_link(parts: &Parts, group: Address, origin: &str) -> Result<Option<String>, StartError> {
    let store = &parts.relayer.store;
    if store.group(group).await?.info().await?.owner != parts.relayer.account {
        return Ok(None);
    }
    let ticket = parts.joining.issue(group, Role::FirstOwner).await;
    let ticket = ticket.map_err(|problem| StartError::Storage(problem.message))?;
    Ok(Some(ticket.link(store.client().chain_id(), origin, &parts.settings.authenticator_for(origin))))
}

fn serve(parts: &Arc<Parts>, listener: TcpListener) {
    let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
    let service = http::router(parts.clone()).into_make_service_with_connect_info::<SocketAddr>();
    let stopped = parts.tasks.stop.clone().cancelled_owned();
    tokio::spawn(axum::serve(listener, service).with_graceful_shutdown(stopped).into_future());
}
