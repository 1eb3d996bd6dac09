//! Finds out in one request that nothing has happened.
//!
//! On a chain at rest, the head is the one seen before. On one that moves, a single call returns the time, the block's
//! number, the group's last change, and the hash of a block seen before, which shows that it is still the same chain.

use std::time::{Duration, Instant};

use alloy::{
    hex,
    primitives::{Address, B256, Bytes, U256, address},
    sol,
    sol_types::{SolCall, SolValue},
};
use roster_contracts::interface::IUserGroup::lastChangeCall;
use serde_json::json;

use super::{
    Index,
    checkpoints::{self, Checkpoint, Mark},
    ranges::Ranges,
};
use crate::{Error, Moment, Result, chain::Header};

sol! {
    function arbBlockNumber() view returns (uint256);
    function arbBlockHash(uint256 number) view returns (bytes32);
}

const ARB_SYS: Address = address!("0000000000000000000000000000000000000064");
/// ArbSys gives the hashes of 256 blocks, which is a minute at most.
const HASHES_LAST: Duration = Duration::from_secs(60);
/// For how long a version 1 group's newest blocks are read again, though the head stays the same.
const SETTLING: Duration = Duration::from_secs(10);

/// What one sync hands on to the next.
#[derive(Debug, Default)]
pub(super) struct Watch {
    pub(super) ranges: Ranges,
    last: Option<Sight>,
}

/// The chain when the index was last known to be complete.
#[derive(Clone, Copy, Debug)]
struct Sight {
    stored: Checkpoint,
    /// A block from the stored checkpoint on, and when it was first seen.
    block: u64,
    hash: B256,
    since: Instant,
    is_moving: bool,
    is_settled: bool,
}

impl Watch {
    pub(super) fn is_complete_at(&self, head: &Header) -> bool {
        self.last.is_some_and(|last| last.hash == head.hash)
    }

    pub(super) fn complete_at(&mut self, head: &Header, stored: Checkpoint) {
        let same = self.last.filter(|last| last.hash == head.hash);
        let since = same.map_or_else(Instant::now, |same| same.since);
        let (is_moving, is_settled) = (self.last.is_some() && same.is_none(), since.elapsed() > SETTLING);
        self.last = Some(Sight { stored, block: head.number, hash: head.hash, since, is_moving, is_settled });
    }
}

impl Index {
    /// The present if the index is still complete, and otherwise the head to sync to.
    pub(super) async fn glance(&self, watch: &mut Watch) -> Result<Result<Moment, Header>> {
        let (stored, is_short) = (checkpoints::newest(&self.db())?, self.status().is_short);
        let mut last = watch.last.as_mut().filter(|last| Some(last.stored) == stored && !is_short);
        if let Some(last) = &mut last
            && self.has_trail()
            && last.is_moving
            && last.since.elapsed() < HASHES_LAST
            && let Some(now) = self.ask_moving_chain(last).await?
        {
            return Ok(Ok(now));
        }
        let head = self.group.client().head().await?;
        Ok(match last {
            Some(last) if last.hash == head.hash && (self.has_trail() || last.is_settled) => {
                last.is_moving = false;
                Ok(Moment::of(&head))
            }
            _ => Err(head),
        })
    }

    async fn ask_moving_chain(&self, last: &mut Sight) -> Result<Option<Moment>> {
        let params = json!([{ "data": probe(self.group.address(), last.block) }, "latest"]);
        let answer: Bytes = match self.group.client().request("eth_call", params).await {
            Err(Error::Rpc { .. } | Error::Reverted(_) | Error::BadAnswer { .. }) => return Ok(None),
            outcome => outcome?,
        };
        let Ok((time, number, block, logs, seen_hash, parent_hash, true)) =
            <(u64, u64, u64, u64, B256, B256, bool)>::abi_decode_validate(&answer)
        else {
            return Ok(None);
        };
        let is_unchanged =
            Mark { block, logs } == last.stored.mark && seen_hash == last.hash && number > last.block;
        if !is_unchanged || !self.group.client().is_fresh(number, time) {
            return Ok(None);
        }
        *last = Sight { block: number - 1, hash: parent_hash, since: Instant::now(), ..*last };
        Ok(Some(Moment { block: number, block_time: time, time: time.max(crate::time::clock()) }))
    }
}

/// Creation code that returns seven words: the time, `arbBlockNumber()`, the two of `lastChange()`, the hashes of block
/// `seen` and of the block before the present one, and whether all those calls succeeded.
fn probe(group: Address, seen: u64) -> Bytes {
    // success &= staticcall(gas, to, 192, 36 or 4, at, length), with the selector at 192 and the argument after it
    let call = |to: Address, selector: [u8; 4], argument: Option<&[u8]>, at: u8, length: u8| {
        let argument = argument.map(|push| [push, &hex!("60c4 52")].concat());
        let sizes = [0x60, length, 0x60, at, 0x60, if argument.is_some() { 36 } else { 4 }];
        let selector = [&hex!("63")[..], &selector, &hex!("60e0 1b 60c0 52")].concat();
        [
            &selector[..],
            &argument.unwrap_or_default(),
            &sizes,
            &hex!("60c0 73"),
            to.as_slice(),
            &hex!("5a fa 16"),
        ]
        .concat()
    };
    let push_seen = [&hex!("7f")[..], &U256::from(seen).to_be_bytes::<32>()].concat();
    let code = [
        // mstore(0, timestamp); success = 1
        hex!("42 5f 52 6001").to_vec(),
        call(ARB_SYS, arbBlockNumberCall::SELECTOR, None, 32, 32),
        call(group, lastChangeCall::SELECTOR, None, 64, 64),
        call(ARB_SYS, arbBlockHashCall::SELECTOR, Some(&push_seen), 128, 32),
        // The argument is mload(32) - 1.
        call(ARB_SYS, arbBlockHashCall::SELECTOR, Some(&hex!("6001 6020 51 03")), 160, 32),
        // mstore(192, success); return(0, 224)
        hex!("60c0 52 60e0 5f f3").to_vec(),
    ];
    code.concat().into()
}
