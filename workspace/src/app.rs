//! What all requests share, and the tasks that outlive a request.

use std::sync::{Arc, OnceLock};

use alloy::primitives::Address;
use roster_client::{Client, Store};
use tokio_util::sync::CancellationToken;

use crate::{
    Settings,
    error::{Code, Problem, Result},
    groups::Groups,
    limits::Rates,
    sessions::Sessions,
    storage::Files,
};

pub(crate) struct App {
    pub(crate) settings: Settings,
    /// Its client signs as the relayer.
    pub(crate) store: Store,
    /// The relayer's account.
    pub(crate) requester: Address,
    pub(crate) groups: Groups,
    pub(crate) files: Files,
    pub(crate) sessions: Sessions,
    pub(crate) rates: Rates,
    /// The sample group, if there is one.
    pub(crate) sample: OnceLock<Address>,
    pub(crate) stop: CancellationToken,
}

impl App {
    pub(crate) fn client(&self) -> &Client {
        self.store.client()
    }

    /// Runs `task` until it ends or the workspace stops. A stop is treated as a crash: the next start recovers.
    pub(crate) fn spawn(&self, task: impl Future<Output = ()> + Send + 'static) {
        tokio::spawn(self.stop.clone().run_until_cancelled_owned(task));
    }

    /// Runs a request's work to its end even if the caller hangs up, which drops the handler.
    pub(crate) async fn detach<T, F>(self: Arc<Self>, work: impl FnOnce(Arc<Self>) -> F) -> Result<T>
    where
        T: Send + 'static,
        F: Future<Output = Result<T>> + Send + 'static,
    {
        let task = tokio::spawn(self.stop.clone().run_until_cancelled_owned(work(self)));
        task.await
            .map_err(Problem::internal)?
            .unwrap_or_else(|| Err(Code::Busy.because("The workspace is stopping.")))
    }
}
