//! A group's events, and how each is read from a log and kept in a row.

use alloy::{
    primitives::{Address, B256},
    sol_types::SolEventInterface,
};
use roster_contracts::interface::IUserGroup::IUserGroupEvents as Logged;
use rusqlite::Row;
use serde::Serialize;

/// Something that happened in a group.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Event {
    /// Its place in this index: later events have larger ids.
    pub id: u64,
    /// Its block's time.
    pub time: u64,
    /// Its block.
    pub block: u64,
    /// Its transaction.
    pub transaction: B256,
    /// What happened.
    #[serde(flatten)]
    pub change: Change,
}

/// What an event says. Paths are spelled as the chain has them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's comment describes its fields")]
pub enum Change {
    /// `actor` did `operation` on `path`, to the credit of `member`: itself or its sponsor. `session` is none for
    /// direct work, and `changed` marks a write that left other content than it found.
    Work {
        actor: Address,
        member: Address,
        path: String,
        operation: u32,
        hash: B256,
        session: Option<B256>,
        changed: bool,
    },
    /// `account` became a member.
    MemberAdded { account: Address },
    /// `account` left or was removed.
    MemberRemoved { account: Address },
    /// The grant of `account` on `path` was replaced. Account zero is the shared ACL.
    RightsSet { account: Address, path: String, rights: u32, expires_at: u64 },
    /// `sponsor` lent rights to the guest `account`.
    Delegated { account: Address, sponsor: Address, path: String, rights: u32, expires_at: u64 },
    /// The delegation to the guest `account` was revoked.
    DelegationRevoked { account: Address },
    /// `account` was nominated as the next owner; zero withdraws the nomination.
    OwnerNominated { account: Address, previous_owner: Address },
    /// `account` became the owner; `previous_owner` is zero when the group is created.
    OwnerChanged { account: Address, previous_owner: Address },
}

/// The numbers in the `kind` column.
pub(super) mod kind {
    pub(crate) const WORK: u8 = 0;
    pub(crate) const MEMBER_ADDED: u8 = 1;
    pub(crate) const MEMBER_REMOVED: u8 = 2;
    pub(crate) const RIGHTS_SET: u8 = 3;
    pub(crate) const DELEGATED: u8 = 4;
    pub(crate) const DELEGATION_REVOKED: u8 = 5;
    pub(crate) const OWNER_NOMINATED: u8 = 6;
    pub(crate) const OWNER_CHANGED: u8 = 7;
}

/// A log's contents in the table's columns. Those that its kind does not have stay empty.
#[derive(Default)]
pub(super) struct Columns {
    pub(super) kind: u8,
    pub(super) account: Address,
    /// The credited member, the sponsor or the previous owner.
    pub(super) other: Option<Address>,
    pub(super) path: Option<String>,
    pub(super) rights: u32,
    pub(super) expires_at: u64,
    pub(super) hash: Option<B256>,
    pub(super) session: Option<B256>,
}

impl Columns {
    pub(super) fn decode(topics: &[B256], data: &[u8]) -> alloy::sol_types::Result<Option<Self>> {
        let of = |kind, account, other| Self { kind, account, other, ..Self::default() };
        Ok(Some(match Logged::decode_raw_log(topics, data)? {
            Logged::WorkRecorded(log) => Self {
                path: Some(log.resource),
                rights: log.operation,
                hash: Some(log.contentHash),
                session: Some(log.sessionId).filter(|id| !id.is_zero()),
                ..of(kind::WORK, log.actor, Some(log.member))
            },
            Logged::MemberAdded(log) => of(kind::MEMBER_ADDED, log.account, None),
            Logged::MemberRemoved(log) => of(kind::MEMBER_REMOVED, log.account, None),
            Logged::RightsSet(log) => {
                of(kind::RIGHTS_SET, log.account, None).granting(log.resource, log.rights, log.expiresAt)
            }
            Logged::Delegated(log) => of(kind::DELEGATED, log.temporary, Some(log.sponsor)).granting(
                log.resource,
                log.rights,
                log.expiresAt,
            ),
            Logged::DelegationRevoked(log) => of(kind::DELEGATION_REVOKED, log.temporary, None),
            Logged::OwnershipTransferStarted(log) => {
                of(kind::OWNER_NOMINATED, log.newOwner, Some(log.previousOwner))
            }
            Logged::OwnershipTransferred(log) => {
                of(kind::OWNER_CHANGED, log.newOwner, Some(log.previousOwner))
            }
            Logged::Changed(_) => return Ok(None),
            _ => return Err(alloy::sol_types::Error::custom("the index does not read this event yet")),
        }))
    }

    fn granting(self, path: String, rights: u32, expires_at: u64) -> Self {
        Self { path: Some(path), rights, expires_at, ..self }
    }
}

impl Event {
    /// The columns that [`from_row`](Self::from_row) reads, in its order.
    pub(super) const COLUMNS: &str =
        "id, time, block, tx, kind, account, other, path, rights, expires_at, hash, session, changed";

    pub(super) fn from_row(row: &Row<'_>) -> rusqlite::Result<Self> {
        let account = Address::new(row.get(5)?);
        let other = || row.get(6).map(Address::new);
        let (rights, expires_at) = (row.get(8)?, unsigned(row, 9)?);
        let change = match row.get(4)? {
            kind::WORK => Change::Work {
                actor: account,
                member: other()?,
                path: row.get(7)?,
                operation: rights,
                hash: B256::new(row.get(10)?),
                session: row.get::<_, Option<_>>(11)?.map(B256::new),
                changed: row.get(12)?,
            },
            kind::MEMBER_ADDED => Change::MemberAdded { account },
            kind::MEMBER_REMOVED => Change::MemberRemoved { account },
            kind::RIGHTS_SET => Change::RightsSet { account, path: row.get(7)?, rights, expires_at },
            kind::DELEGATED => {
                Change::Delegated { account, sponsor: other()?, path: row.get(7)?, rights, expires_at }
            }
            kind::DELEGATION_REVOKED => Change::DelegationRevoked { account },
            kind::OWNER_NOMINATED => Change::OwnerNominated { account, previous_owner: other()? },
            kind::OWNER_CHANGED => Change::OwnerChanged { account, previous_owner: other()? },
            unknown => return Err(rusqlite::Error::IntegralValueOutOfRange(4, unknown.into())),
        };
        let (id, time, block) = (unsigned(row, 0)?, unsigned(row, 1)?, unsigned(row, 2)?);
        Ok(Self { id, time, block, transaction: B256::new(row.get(3)?), change })
    }
}

/// SQLite's integers are signed, so a `u64` is kept by its bits.
pub(super) fn unsigned(row: &Row<'_>, column: usize) -> rusqlite::Result<u64> {
    row.get(column).map(i64::cast_unsigned)
}

/// A block, time or id to compare with a column.
pub(super) fn bound(value: u64) -> i64 {
    value.try_into().unwrap_or(i64::MAX)
}
