//! Several changes in one act. A refusal reverts the whole call, so it is all or nothing.

use alloy_primitives::{Address, B256};
use roster_contracts::abi::{Calls, Result, ensure, refuse};
use roster_contracts::interface::IRosterErrors::{EmptyBatch, NotBatchable};
use roster_contracts::interface::IUserGroup::{transferOwnershipCall, updateAuthorityCall};
use roster_contracts::runtime::Call;

use crate::act::Act;

#[derive(Clone, Copy, PartialEq)]
enum Source {
    Caller,
    Signature,
}

pub(crate) fn multicall(calls: Calls) -> Result {
    Act::as_caller(|act| run(act, calls, Source::Caller))
}

pub(crate) fn act_for(actor: Address, calls: Calls, session_id: B256) -> Result<Address> {
    Act::as_signer(actor, session_id, |act| run(act, calls, Source::Signature))?;
    Ok(actor)
}

fn run(act: &mut Act, calls: Calls, source: Source) -> Result {
    ensure::<EmptyBatch>(!calls.is_empty(), ())?;
    for calldata in calls.iter() {
        let call = Call::parse(calldata)?;
        // A signature that was got by a trick must never cost the owner the group.
        let gives_away = call.is::<transferOwnershipCall>() || call.is::<updateAuthorityCall>();
        ensure::<NotBatchable>(source == Source::Caller || !gives_away, call.selector)?;
        crate::change(act, call).ok_or_else(|| refuse::<NotBatchable>(call.selector))??;
    }
    Ok(())
}
