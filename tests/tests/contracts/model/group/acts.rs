//! How a call becomes one change or a batch of them, by someone, with a `Changed` at its end.

use alloy::{
    primitives::{Address, B256, Bytes, FixedBytes, Log},
    sol_types::{SolEvent, SolInterface},
};
use roster_contracts::interface::{IRosterErrors::*, IUserGroup::*};

use super::{Answer, Group, require};

/// What the chain is like during a call.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment {
    pub(crate) now: u64,
    pub(crate) block: u64,
    /// The one account with code. It accepts every call.
    pub(crate) wallet: Address,
}

/// A group while someone changes it. After a refusal the caller throws the group away.
pub(crate) struct Act<'a> {
    pub(super) group: &'a mut Group,
    pub(super) at: Moment,
    pub(super) actor: Address,
    pub(super) session: B256,
    pub(super) logs: Vec<Log>,
}

impl Group {
    /// Returns the outcome and the logs.
    pub(crate) fn act<T>(
        &mut self,
        at: Moment,
        (actor, session): (Address, B256),
        change: impl FnOnce(&mut Act) -> Answer<T>,
    ) -> Answer<(T, Vec<Log>)> {
        let mut act = Act { group: self, at, actor, session, logs: Vec::new() };
        let outcome = change(&mut act)?;
        let own = act.logs.iter().filter(|log| log.address == act.group.setup.address).count() as u64;
        if own > 0 {
            let (previous, count) = act.group.trail;
            act.group.trail = (at.block, count + own + 1);
            act.log(Changed { actor, previousBlock: previous, eventCount: count + own + 1 });
        }
        Ok((outcome, act.logs))
    }

    /// A call that an account sends to the group itself.
    pub(crate) fn call(
        &mut self,
        at: Moment,
        caller: Address,
        call: IUserGroupCalls,
    ) -> Answer<(Vec<u8>, Vec<Log>)> {
        use IUserGroupCalls as Call;
        if let Some(answer) = self.view(&call, at.now) {
            return Ok((answer?, Vec::new()));
        }
        self.act(at, (caller, B256::ZERO), |act| {
            match call {
                Call::initialize(_) => require(false, AlreadyInitialized {}),
                Call::recordSessionWork(_) | Call::actFor(_) => require(false, NotSessionAuth { caller }),
                Call::multicall(batch) => act.batch(&batch.calls, &[]),
                change => act.change(change),
            }
            .map(|()| Vec::new())
        })
    }
}

impl Act<'_> {
    pub(super) fn log(&mut self, event: impl SolEvent) {
        self.logs.push(Log { address: self.group.setup.address, data: event.encode_log_data() });
    }

    pub(crate) fn signed_batch(&mut self, calls: &[Bytes]) -> Answer<()> {
        self.batch(calls, &["transferOwnership", "updateAuthority"])
    }

    fn batch(&mut self, calls: &[Bytes], also_refused: &[&str]) -> Answer<()> {
        require(!calls.is_empty(), EmptyBatch {})?;
        for data in calls {
            require(data.len() >= 4, MalformedCalldata {})?;
            let selector = FixedBytes::from_slice(&data[..4]);
            let refused =
                [&["initialize", "multicall", "actFor", "recordSessionWork"], also_refused].concat();
            let may_be_held =
                IUserGroupCalls::name_by_selector(selector.0).is_some_and(|it| !refused.contains(&it));
            require(may_be_held, NotBatchable { selector })?;
            let call = IUserGroupCalls::abi_decode(data).unwrap();
            require(self.group.view(&call, self.at.now).is_none(), NotBatchable { selector })?;
            self.change(call)?;
        }
        Ok(())
    }
}
