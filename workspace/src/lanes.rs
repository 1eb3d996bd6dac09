//! Sharing something scarce among callers who have signed nothing. A flood queues in its own address's lane, so others
//! wait for a few of its requests at most.

use std::{
    collections::HashMap,
    net::IpAddr,
    sync::{Arc, Mutex, Weak},
};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::lock;

tokio::task_local! {
    /// The address whose request this task serves. Work that outlives its request has none, and a lane of its own.
    pub(crate) static CALLER: IpAddr;
}

pub(crate) struct Lanes {
    width: usize,
    in_use: Mutex<HashMap<Option<IpAddr>, Weak<Semaphore>>>,
}

impl Lanes {
    /// Each address gets `width` places.
    pub(crate) fn new(width: usize) -> Self {
        Self { width, in_use: Mutex::default() }
    }

    /// A place in the present caller's lane.
    pub(crate) async fn enter(&self) -> OwnedSemaphorePermit {
        self.lane_of(CALLER.try_with(|address| *address).ok())
            .acquire_owned()
            .await
            .expect("no lane is closed")
    }

    fn lane_of(&self, caller: Option<IpAddr>) -> Arc<Semaphore> {
        let mut in_use = lock(&self.in_use);
        in_use.get(&caller).and_then(Weak::upgrade).unwrap_or_else(|| {
            let lane = Arc::new(Semaphore::new(self.width));
            in_use.retain(|_, lane| lane.strong_count() > 0);
            in_use.insert(caller, Arc::downgrade(&lane));
            lane
        })
    }
}
