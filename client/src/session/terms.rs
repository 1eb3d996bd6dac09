//! What sessions and batches have in common, so that one piece of code judges and relays both.

use alloy::{
    primitives::{Address, B256, Bytes},
    sol_types::Eip712Domain,
};
use roster_contracts::eip712;

use crate::Unsent;

pub(super) struct Terms {
    pub(super) chain_id: u64,
    pub(super) session_auth: Address,
    pub(super) group: Address,
    pub(super) account: Address,
    pub(super) requester: Address,
    pub(super) expires_at: u64,
}

impl Terms {
    pub(super) fn domain(&self) -> Eip712Domain {
        eip712::domain(self.chain_id, self.session_auth)
    }
}

pub(super) trait Request: Sync {
    fn terms(&self) -> Terms;

    /// What `signer` signs.
    fn digest_for(&self, signer: Address) -> B256;

    /// The transaction that approves it.
    fn approval(&self, signer: Address, signature: Bytes) -> Unsent;

    /// The calls that it holds, if it is a batch.
    fn calls(&self) -> Vec<Bytes>;

    /// What SessionAuth asks of the group once the signature is good.
    fn effect(&self, signer: Address, calls: Vec<Bytes>) -> Bytes;
}
