//! SessionAuth: turns a signature made on a phone into work recorded in a group, once.
//!
//! Each method is documented at `roster_contracts::interface::ISessionAuth`.

mod digest;
mod signature;

use alloy_primitives::{Address, B256};
use roster_contracts::abi::{Count, Encoded, Result, SessionFields, ensure};
use roster_contracts::interface::IUserGroup::recordSessionWorkCall;
use roster_contracts::interface::{IRosterErrors::*, ISessionAuth::*};
use roster_contracts::runtime::storage::Slot;
use roster_contracts::runtime::{Path, host};
use roster_contracts::{MAX_SESSION_SECONDS, SessionStatus, packed, program, text};

use crate::digest::Digests;

program! {
    approveSessionCall => approve_session,
    sessionOfCall => session_of,
    openSessionCall => open_session,
    cancelSessionCall => cancel_session,
    sessionIdCall => session_id,
    eip712DomainCall => digest::eip712_domain,
}

const UNKNOWN: u8 = SessionStatus::Unknown as u8;
const OPEN: u8 = SessionStatus::Open as u8;
const APPROVED: u8 = SessionStatus::Approved as u8;
const CANCELLED: u8 = SessionStatus::Cancelled as u8;

fn open_session(session: SessionFields) -> Result<B256> {
    require_requester(&session)?;
    require_valid(&session)?;
    let id = Digests::of(&session).session_id();
    let status = record_slot(id).get().status;
    ensure::<WrongSessionStatus>(status == UNKNOWN, (id, status))?;

    record_slot(id).set(Record { status: OPEN, signer: Address::ZERO });
    host::emit::<SessionOpened>((id, session.group, session.requester), Encoded::from(&session));
    Ok(id)
}

fn approve_session(session: SessionFields, signer: Address, signature: &[u8]) -> Result<B256> {
    let SessionFields { group, resource, operation, content_hash, previous_hash, account, .. } = session;
    let digests = Digests::of(&session);
    let id = digests.session_id();
    if undecided_status(id)? == UNKNOWN {
        require_requester(&session)?;
    }
    require_valid(&session)?;
    ensure::<WrongSigner>(account.is_zero() || account == signer, (signer, account))?;
    ensure::<InvalidSignature>(signature::is_valid(signer, digests.approval(signer), signature), signer)?;
    // A precompile has no code, and some answer any call with one word.
    ensure::<NoCode>(host::has_code(group), group)?;

    record_slot(id).set(Record { status: APPROVED, signer });
    let work = (signer, resource, operation, content_hash, previous_hash, id);
    let answer = host::call::<recordSessionWorkCall>(group, work)?;
    ensure::<CallFailed>(answer.len() == 32, group)?;
    host::emit::<SessionApproved>((id, group, signer), (session.requester, session.origin));
    Ok(id)
}

fn cancel_session(session: SessionFields) -> Result {
    require_requester(&session)?;
    let id = Digests::of(&session).session_id();
    undecided_status(id)?;

    record_slot(id).set(Record { status: CANCELLED, signer: Address::ZERO });
    host::emit::<SessionCancelled>(id, ());
    Ok(())
}

fn session_id(session: SessionFields) -> Result<B256> {
    Ok(Digests::of(&session).session_id())
}

fn session_of(id: B256) -> Result<(u8, Address)> {
    let Record { status, signer } = record_slot(id).get();
    Ok((status, signer))
}

fn require_requester(session: &SessionFields) -> Result {
    let caller = host::sender();
    ensure::<NotRequester>(caller == session.requester, (caller, session.requester))
}

fn require_valid(session: &SessionFields) -> Result {
    Path::parse(session.resource)?;
    ensure::<InvalidOrigin>(text::is_origin(session.origin.0), Count::of(session.origin.0))?;
    let now = host::now();
    let latest = now.saturating_add(MAX_SESSION_SECONDS);
    ensure::<SessionExpired>(now < session.expires_at, (session.expires_at, now))?;
    ensure::<SessionTooLong>(session.expires_at <= latest, (session.expires_at, latest))
}

/// The status of a session that is neither approved nor cancelled.
fn undecided_status(id: B256) -> Result<u8> {
    let status = record_slot(id).get().status;
    ensure::<WrongSessionStatus>(status == UNKNOWN || status == OPEN, (id, status))?;
    Ok(status)
}

packed! {
    struct Record {
        status: u8,
        signer: Address,
    }
}

/// The contract has no other storage, so the whole id is the key: no other id can read as this session.
fn record_slot(id: B256) -> Slot<Record> {
    Slot::at(id)
}
