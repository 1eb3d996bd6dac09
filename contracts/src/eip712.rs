//! The EIP-712 digests of sessions, batches and approvals, for clients. SessionAuth computes the same from these constants.

use alloy_primitives::{Address, B256};
use alloy_sol_types::{Eip712Domain, SolStruct, eip712_domain};

use crate::interface::{Approval, Batch, BatchApproval, Session};

/// The domain's name.
pub const NAME: &str = "Roster";
/// The domain's version.
pub const VERSION: &str = "1";

/// The domain of the SessionAuth at `session_auth` on a chain.
pub fn domain(chain_id: u64, session_auth: Address) -> Eip712Domain {
    eip712_domain! { name: NAME, version: VERSION, chain_id: chain_id, verifying_contract: session_auth, }
}

/// The id under which SessionAuth knows the session.
pub fn session_id(session: &Session, domain: &Eip712Domain) -> B256 {
    session.eip712_signing_hash(domain)
}

/// What `signer` signs to approve the session.
pub fn approval_digest(session: &Session, signer: Address, domain: &Eip712Domain) -> B256 {
    Approval { signer, session: session.clone() }.eip712_signing_hash(domain)
}

/// The id under which SessionAuth knows the batch.
pub fn batch_id(batch: &Batch, domain: &Eip712Domain) -> B256 {
    batch.eip712_signing_hash(domain)
}

/// What `signer` signs to approve the batch.
pub fn batch_approval_digest(batch: &Batch, signer: Address, domain: &Eip712Domain) -> B256 {
    BatchApproval { signer, batch: batch.clone() }.eip712_signing_hash(domain)
}
