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

#[cfg(test)]
mod tests {
    use futures::FutureExt;

    use super::*;

    fn try_enter(lanes: &Lanes, host: u8) -> Option<OwnedSemaphorePermit> {
        CALLER.scope([192, 0, 2, host].into(), lanes.enter()).now_or_never()
    }

    #[test]
    fn a_full_lane_holds_up_its_own_address_alone() {
        let lanes = Lanes::new(2);
        let (first, _second) = (try_enter(&lanes, 1).unwrap(), try_enter(&lanes, 1).unwrap());
        assert!(try_enter(&lanes, 1).is_none());
        assert!(try_enter(&lanes, 2).is_some());
        assert!(lanes.enter().now_or_never().is_some());

        drop(first);
        assert!(try_enter(&lanes, 1).is_some());
    }

    #[test]
    fn lanes_that_nobody_is_in_are_forgotten() {
        let lanes = Lanes::new(1);
        let _staying = try_enter(&lanes, 0).unwrap();
        (1..=200).for_each(|host| drop(try_enter(&lanes, host)));
        assert_eq!(lock(&lanes.in_use).len(), 2);
        assert!(try_enter(&lanes, 0).is_none());
    }
}
