//! The history: each operation is checked, logged, and for a write chained to the version before it.

use alloy_primitives::{Address, B256};
use roster_contracts::abi::{Result, Str, ensure};
use roster_contracts::interface::IRosterErrors::{ContentChanged, PermissionDenied};
use roster_contracts::interface::IUserGroup::WorkRecorded;
use roster_contracts::rights::{WRITE, allows};
use roster_contracts::runtime::Path;

use crate::act::Act;
use crate::checks::access;
use crate::state;

pub(crate) fn record_work(
    act: &mut Act,
    resource: Str,
    operation: u32,
    content: B256,
    previous: B256,
) -> Result {
    record(act, resource, operation, content, previous)?;
    Ok(())
}

pub(crate) fn record_session_work(
    actor: Address,
    resource: Str,
    operation: u32,
    content: B256,
    previous: B256,
    session_id: B256,
) -> Result<Address> {
    Act::as_signer(actor, session_id, |act| record(act, resource, operation, content, previous))
}

pub(crate) fn content_of(resource: Str) -> Result<B256> {
    Ok(state::content_slot(Path::parse(resource)?.hash()).get())
}

/// Returns who gets the credit.
fn record(act: &mut Act, resource: Str, operation: u32, content: B256, previous: B256) -> Result<Address> {
    let (actor, session_id) = (act.actor, act.session_id);
    let path = Path::parse(resource)?;
    let access = access(&actor, path, operation);
    ensure::<PermissionDenied>(allows(access.rights, operation), (actor, resource, operation))?;

    if operation & WRITE != 0 {
        let slot = state::content_slot(path.hash());
        let current = slot.get();
        let replaces_any = previous.iter().all(|&byte| byte == 0xff);
        ensure::<ContentChanged>(previous == current || replaces_any, (resource, previous, current))?;
        slot.set(content);
    }
    let member = access.sponsor.unwrap_or(actor);
    act.log::<WorkRecorded>((actor, member), (resource, operation, content, session_id));
    Ok(member)
}
