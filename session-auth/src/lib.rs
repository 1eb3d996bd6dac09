//! SessionAuth: turns a signature made on a phone into work recorded in a group, or a batch run there, once.
//!
//! Each method is documented at `roster_contracts::interface::ISessionAuth`.

mod digest;
mod request;
mod signature;

use alloy_primitives::{Address, B256};
use roster_contracts::abi::{BatchFields, Encoded, Result, SessionFields, ensure};
use roster_contracts::interface::IUserGroup::{actForCall, recordSessionWorkCall};
use roster_contracts::interface::{IRosterErrors::CallFailed, ISessionAuth::*};
use roster_contracts::program;
use roster_contracts::runtime::{self, Path, host};

use crate::request::{Request, UNKNOWN};

program! {
    approveSessionCall => approve_session,
    approveBatchCall => approve_batch,
    sessionOfCall => request::session_of,
    openSessionCall => open_session,
    cancelSessionCall => cancel_session,
    cancelBatchCall => cancel_batch,
    sessionIdCall => session_id,
    batchIdCall => batch_id,
    eip712DomainCall => digest::eip712_domain,
    versionCall => runtime::version,
}

fn open_session(session: SessionFields) -> Result<B256> {
    let request = Request::of_session(&session);
    request.require_requester()?;
    Path::parse(session.resource)?;

    request.open()?;
    host::emit::<SessionOpened>((request.id, session.group, session.requester), Encoded::from(&session));
    Ok(request.id)
}

fn approve_session(session: SessionFields, signer: Address, signature: &[u8]) -> Result<B256> {
    let SessionFields { group, resource, operation, content_hash, previous_hash, .. } = session;
    let request = Request::of_session(&session);
    if request.undecided_status()? == UNKNOWN {
        request.require_requester()?;
    }
    Path::parse(resource)?;

    request.approve(signer, signature)?;
    let work = (signer, resource, operation, content_hash, previous_hash, request.id);
    require_one_word(group, &host::call::<recordSessionWorkCall>(group, work)?)?;
    host::emit::<SessionApproved>((request.id, group, signer), (session.requester, session.origin));
    Ok(request.id)
}

fn approve_batch(batch: BatchFields, signer: Address, signature: &[u8]) -> Result<B256> {
    let request = Request::of_batch(&batch);
    request.undecided_status()?;
    request.require_requester()?;

    request.approve(signer, signature)?;
    require_one_word(
        batch.group,
        &host::call::<actForCall>(batch.group, (signer, batch.calls, request.id))?,
    )?;
    host::emit::<BatchApproved>((request.id, batch.group, signer), (batch.requester, batch.origin));
    Ok(request.id)
}

fn cancel_session(session: SessionFields) -> Result {
    Request::of_session(&session).cancel()
}

fn cancel_batch(batch: BatchFields) -> Result {
    Request::of_batch(&batch).cancel()
}

fn session_id(session: SessionFields) -> Result<B256> {
    Ok(Request::of_session(&session).id)
}

fn batch_id(batch: BatchFields) -> Result<B256> {
    Ok(Request::of_batch(&batch).id)
}

/// A contract that takes any call in silence is no group.
fn require_one_word(group: Address, answer: &[u8]) -> Result {
    ensure::<CallFailed>(answer.len() == 32, group)
}
