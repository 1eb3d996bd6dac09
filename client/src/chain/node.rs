//! What all clients of one URL in a process know together: how far the chain has got, and which nonces are in use.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::{Arc, Mutex, MutexGuard, PoisonError, Weak, atomic::AtomicU64},
};

use alloy::primitives::Address;
use url::Url;

#[derive(Default)]
pub(super) struct Node {
    /// The block of the last receipt. Nothing is read below it.
    pub(super) floor: AtomicU64,
    queues: Mutex<BTreeMap<Address, Arc<Queue>>>,
}

/// One account's transactions.
#[derive(Default)]
pub(super) struct Queue {
    /// Held from choosing a nonce until the node has taken the transaction, since Nitro keeps none for later.
    pub(super) turn: tokio::sync::Mutex<()>,
    /// Every nonce below this was seen in a block, whatever a node that is behind may count.
    pub(super) first_unused: AtomicU64,
    in_flight: Mutex<BTreeSet<u64>>,
}

/// A nonce that no other transaction may take until this is dropped.
pub(super) struct Reservation<'a> {
    queue: &'a Queue,
    nonce: u64,
}

impl Node {
    pub(super) fn at(url: &Url, chain_id: u64) -> Arc<Self> {
        static NODES: Mutex<BTreeMap<(Url, u64), Weak<Node>>> = Mutex::new(BTreeMap::new());
        let mut nodes = lock(&NODES);
        nodes.retain(|_, node| node.strong_count() > 0);
        let known = nodes.entry((url.clone(), chain_id)).or_default();
        known.upgrade().unwrap_or_else(|| {
            let node = Arc::default();
            *known = Arc::downgrade(&node);
            node
        })
    }

    pub(super) fn queue_of(&self, account: Address) -> Arc<Queue> {
        lock(&self.queues).entry(account).or_default().clone()
    }
}

impl Queue {
    pub(super) fn in_flight(&self) -> BTreeSet<u64> {
        lock(&self.in_flight).clone()
    }

    pub(super) fn reserve(&self, nonce: u64) -> Reservation<'_> {
        lock(&self.in_flight).insert(nonce);
        Reservation { queue: self, nonce }
    }
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        lock(&self.queue.in_flight).remove(&self.nonce);
    }
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
