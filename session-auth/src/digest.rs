//! EIP-712, in a domain that reads the chain's id at each call so that a fork cannot replay approvals.

use alloy_primitives::{Address, B256, FixedBytes};
use roster_contracts::abi::{BatchFields, Count, CountList, Result, SessionFields, Str, encode};
use roster_contracts::eip712::{NAME, VERSION};
use roster_contracts::runtime::host;
use stylus_sdk::keccak_const::Keccak256;

const DOMAIN_TYPE: &str =
    "EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)";
const APPROVAL_TYPE: &str = "Approval(address signer,Session session)";
const SESSION_TYPE: &str = "Session(address group,string resource,uint32 operation,bytes32 contentHash,\
    bytes32 previousHash,address account,address requester,string origin,bytes32 nonce,uint64 expiresAt)";
const BATCH_APPROVAL_TYPE: &str = "BatchApproval(address signer,Batch batch)";
const BATCH_TYPE: &str = "Batch(address group,bytes[] calls,address account,address requester,string origin,\
    bytes32 nonce,uint64 expiresAt)";

const DOMAIN_TYPE_HASH: B256 = hash_of(DOMAIN_TYPE, "");
const APPROVAL_TYPE_HASH: B256 = hash_of(APPROVAL_TYPE, SESSION_TYPE);
const SESSION_TYPE_HASH: B256 = hash_of(SESSION_TYPE, "");
const BATCH_APPROVAL_TYPE_HASH: B256 = hash_of(BATCH_APPROVAL_TYPE, BATCH_TYPE);
const BATCH_TYPE_HASH: B256 = hash_of(BATCH_TYPE, "");
const NAME_HASH: B256 = hash_of(NAME, "");
const VERSION_HASH: B256 = hash_of(VERSION, "");

/// ERC-5267's bits for a domain of name, version, chain id and verifying contract.
const DOMAIN_FIELDS: FixedBytes<1> = FixedBytes([0b1111]);

const fn hash_of(text: &str, followed_by: &str) -> B256 {
    B256::new(Keccak256::new().update(text.as_bytes()).update(followed_by.as_bytes()).finalize())
}

type Domain = (FixedBytes<1>, Str<'static>, Str<'static>, Count, Address, B256, CountList);

pub(crate) fn eip712_domain() -> Result<Domain> {
    let (name, version) = (Str(NAME.as_bytes()), Str(VERSION.as_bytes()));
    Ok((DOMAIN_FIELDS, name, version, Count(host::chain_id()), host::this(), B256::ZERO, CountList::empty()))
}

/// The hashes from which the id and the approvals of a session or a batch are made.
pub(crate) struct Digests {
    domain: B256,
    approval_type: B256,
    request: B256,
}

impl Digests {
    pub(crate) fn of_session(session: &SessionFields) -> Self {
        let fields = (
            SESSION_TYPE_HASH,
            session.group,
            host::keccak(session.resource.0),
            session.operation,
            session.content_hash,
            session.previous_hash,
            session.account,
            session.requester,
            host::keccak(session.origin.0),
            session.nonce,
            session.expires_at,
        );
        Self::new(APPROVAL_TYPE_HASH, &encode(fields))
    }

    pub(crate) fn of_batch(batch: &BatchFields) -> Self {
        let calls: Vec<[u8; 32]> = batch.calls.iter().map(|call| host::keccak(call).0).collect();
        let fields = (
            BATCH_TYPE_HASH,
            batch.group,
            host::keccak(calls.as_flattened()),
            batch.account,
            batch.requester,
            host::keccak(batch.origin.0),
            batch.nonce,
            batch.expires_at,
        );
        Self::new(BATCH_APPROVAL_TYPE_HASH, &encode(fields))
    }

    fn new(approval_type: B256, encoded_request: &[u8]) -> Self {
        let domain = (DOMAIN_TYPE_HASH, NAME_HASH, VERSION_HASH, host::chain_id(), host::this());
        Self { domain: host::keccak(&encode(domain)), approval_type, request: host::keccak(encoded_request) }
    }

    pub(crate) fn id(&self) -> B256 {
        self.in_domain(self.request)
    }

    /// What the signer must have signed.
    pub(crate) fn approval(&self, signer: Address) -> B256 {
        self.in_domain(host::keccak(&encode((self.approval_type, signer, self.request))))
    }

    fn in_domain(&self, struct_hash: B256) -> B256 {
        let mut message = [0; 66];
        message[..2].copy_from_slice(&[0x19, 0x01]);
        message[2..34].copy_from_slice(self.domain.as_slice());
        message[34..].copy_from_slice(struct_hash.as_slice());
        host::keccak(&message)
    }
}
