//! Work that outlives a request.

use tokio_util::sync::CancellationToken;

use crate::error::{Code, Problem, Result};

/// Runs tasks until the workspace stops. A stop is treated as a crash: the next start recovers.
#[derive(Clone, Default)]
pub(crate) struct Tasks {
    pub(crate) stop: CancellationToken,
}

impl Tasks {
    pub(crate) fn spawn(&self, task: impl Future<Output = ()> + Send + 'static) {
        tokio::spawn(self.stop.clone().run_until_cancelled_owned(task));
    }

    /// Runs a request's work to its end even if the caller hangs up, which drops the handler.
    pub(crate) async fn detach<T: Send + 'static>(
        self,
        work: impl Future<Output = Result<T>> + Send + 'static,
    ) -> Result<T> {
        let task = tokio::spawn(self.stop.run_until_cancelled_owned(work));
        task.await
            .map_err(Problem::internal)?
            .unwrap_or_else(|| Err(Code::Busy.because("The workspace is stopping.")))
    }
}
