//! `eth_getLogs`, and the filters that a client installs and polls.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use alloy::primitives::U128;
use alloy::rpc::types::{Filter, FilterChanges};

use super::{Methods, Params, RpcError, Shared, lock, logs};

const IDLE_LIMIT: Duration = Duration::from_secs(5 * 60);
const MAX_FILTERS: usize = 10_000;

#[derive(Default)]
pub(super) struct Filters {
    installed: HashMap<U128, Installed>,
    issued: u64,
}

struct Installed {
    subject: Subject,
    /// The last block that was reported.
    seen: u64,
    polled: Instant,
}

enum Subject {
    Logs(Box<Filter>),
    Blocks,
    Transactions,
}

impl Filters {
    /// Has the filters report the blocks that replace those after `head`.
    pub(super) fn rewind(&mut self, head: u64) {
        self.installed.values_mut().for_each(|filter| filter.seen = filter.seen.min(head));
    }

    fn poll(&mut self, id: U128) -> Result<&mut Installed, RpcError> {
        let live = self.installed.get_mut(&id).filter(|filter| filter.polled.elapsed() < IDLE_LIMIT);
        let filter = live.ok_or_else(|| RpcError::refused("filter not found"))?;
        filter.polled = Instant::now();
        Ok(filter)
    }
}

pub(super) fn register(methods: &mut Methods) {
    methods.add("eth_getLogs", |shared, params| logs::query(&shared.read(), &params.required(0)?));
    methods.add("eth_newFilter", |shared, params| install(shared, Subject::Logs(params.required(0)?)));
    methods.add("eth_newBlockFilter", |shared, _| install(shared, Subject::Blocks));
    methods.add("eth_newPendingTransactionFilter", |shared, _| install(shared, Subject::Transactions));
    methods.add("eth_getFilterChanges", changes);
    methods.add("eth_getFilterLogs", |shared, params| {
        let ledger = shared.read();
        match &lock(&shared.filters).poll(params.required(0)?)?.subject {
            Subject::Logs(filter) => logs::query(&ledger, filter),
            Subject::Blocks | Subject::Transactions => Err(RpcError::refused("filter not found")),
        }
    });
    methods.add("eth_uninstallFilter", |shared, params| {
        Ok(lock(&shared.filters).installed.remove(&params.required::<U128>(0)?).is_some())
    });
}

fn install(shared: &Shared, subject: Subject) -> Result<U128, RpcError> {
    let ledger = shared.read();
    let mut filters = lock(&shared.filters);
    filters.installed.retain(|_, filter| filter.polled.elapsed() < IDLE_LIMIT);
    if filters.installed.len() >= MAX_FILTERS {
        return Err(RpcError::LimitExceeded(format!("{MAX_FILTERS} filters are installed already")));
    }
    filters.issued += 1;
    // With the time in it, an id from before a restart does not name someone else's filter.
    let id = U128::from(ledger.now()) << 64 | U128::from(filters.issued);
    filters.installed.insert(id, Installed { subject, seen: ledger.head().number, polled: Instant::now() });
    Ok(id)
}

fn changes(shared: &Shared, params: Params) -> Result<FilterChanges, RpcError> {
    let ledger = shared.read();
    let mut filters = lock(&shared.filters);
    let installed = filters.poll(params.required(0)?)?;
    let (first, head) = (installed.seen + 1, ledger.head().number);
    let fresh = ledger.blocks().kept(first, head).iter();
    let changes = match &installed.subject {
        Subject::Blocks => FilterChanges::Hashes(fresh.map(|block| block.hash).collect()),
        Subject::Transactions => {
            FilterChanges::Hashes(fresh.flat_map(|block| &block.transaction).map(|tx| tx.hash).collect())
        }
        Subject::Logs(filter) => {
            let first = first.max(filter.get_from_block().unwrap_or(0));
            let last = filter.get_to_block().unwrap_or(head);
            FilterChanges::Logs(logs::matching(ledger.blocks().kept(first, last), filter)?)
        }
    };
    installed.seen = head;
    Ok(changes)
}
