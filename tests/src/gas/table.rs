//! Each operation's gas with the programs cached and not, beside its ceiling.

use alloy::{
    primitives::{Address, address},
    sol,
};
use roster_client::Program;

use super::{Operation, scenes};
use crate::{Net, evm};

const ARB_WASM_CACHE: Address = address!("0x0000000000000000000000000000000000000072");

sol! {
    function evictCodehash(bytes32 codehash);
}

/// One operation's figures.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// What was done.
    pub operation: Operation,
    /// Its gas with all three programs cached.
    pub cached: u64,
    /// Its gas with none cached.
    pub uncached: u64,
}

impl Row {
    /// Whether neither figure passes its ceiling.
    pub fn is_within_ceilings(&self) -> bool {
        let (_, cached, uncached) = self.operation.limits();
        cached.is_none_or(|most| self.cached <= most) && uncached.is_none_or(|most| self.uncached <= most)
    }
}

/// Measures every row. The account must be allowed to cache and evict, as a dev chain's owner is.
pub fn measure(net: &'static Net) -> Vec<Row> {
    let meter = net.deploy(evm::gas_meter());
    let crowded = scenes::Crowded::new(net);
    let pass = |cached| {
        set_cached(net, cached);
        let mut figures =
            [scenes::members(net, meter), scenes::teams(net, meter), crowded.checks(net, meter)].concat();
        figures.sort();
        figures
    };
    let (uncached, cached) = (pass(false), pass(true));
    let row = |((operation, cached), (_, uncached))| Row { operation, cached, uncached };
    cached.into_iter().zip(uncached).map(row).collect()
}

fn set_cached(net: &Net, cached: bool) {
    for address in [net.store, net.implementation, net.auth] {
        let program = net.wait(Program::at(&net.dev, address));
        if cached {
            net.wait(program.cache());
        } else {
            net.wait(net.dev.send(ARB_WASM_CACHE, &evictCodehashCall { codehash: program.code_hash() }));
        }
        assert_eq!(net.wait(program.is_cached()), cached, "the dev account must own the chain");
    }
}
