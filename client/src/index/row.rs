//! How an event is read from its row.

use alloy::primitives::{Address, B256};
use rusqlite::Row;

use super::{Change, Event};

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
    pub(crate) const ADMIN_SET: u8 = 8;
    pub(crate) const TEAM_SET: u8 = 9;
    pub(crate) const TEAM_MEMBER_ADDED: u8 = 10;
    pub(crate) const TEAM_MEMBER_REMOVED: u8 = 11;
    pub(crate) const TEAM_RIGHTS_SET: u8 = 12;
    pub(crate) const SIGN_IN_LIMIT_SET: u8 = 13;
    pub(crate) const SIGNED_IN: u8 = 14;
    pub(crate) const AUTHORITY_UPDATED: u8 = 15;
}

impl Event {
    /// The columns that [`from_row`](Self::from_row) reads, in its order.
    pub(super) const COLUMNS: &str = "id, time, block, tx, kind, account, other, path, rights, expires_at, hash, \
                                      session, changed, made_by, signed_in, team, team_name, moved";
    /// The rows that are events: of a move's three, the write alone.
    pub(super) const SHOWN: &str = "(moved IS NULL OR source IS NOT NULL)";

    pub(super) fn from_row(row: &Row<'_>) -> rusqlite::Result<Self> {
        let team_name: Option<String> = row.get(16)?;
        Ok(Self {
            id: unsigned(row, 0)?,
            time: unsigned(row, 1)?,
            block: unsigned(row, 2)?,
            transaction: B256::new(row.get(3)?),
            change: change(row)?,
            by: row.get::<_, Option<_>>(13)?.map(Address::new),
            signed_in: row.get(14)?,
            team_name,
        })
    }
}

fn change(row: &Row<'_>) -> rusqlite::Result<Change> {
    let account = Address::new(row.get(5)?);
    let other = || row.get::<_, Option<_>>(6).map(|other| other.map(Address::new).unwrap_or_default());
    let (path, team) = (|| row.get(7), || row.get(15));
    let (rights, expires_at) = (row.get(8)?, unsigned(row, 9)?);
    Ok(match row.get(4)? {
        kind::WORK => {
            let (actor, member, path, hash) = (account, other()?, path()?, B256::new(row.get(10)?));
            let session = row.get::<_, Option<_>>(11)?.map(B256::new);
            match row.get(17)? {
                Some(from) => Change::Moved { actor, member, from, path, hash, session },
                None => {
                    let changed = row.get(12)?;
                    Change::Work { actor, member, path, operation: rights, hash, session, changed }
                }
            }
        }
        kind::MEMBER_ADDED => Change::MemberAdded { account },
        kind::MEMBER_REMOVED => Change::MemberRemoved { account },
        kind::RIGHTS_SET => Change::RightsSet { account, path: path()?, rights, expires_at },
        kind::DELEGATED => {
            Change::Delegated { account, sponsor: other()?, path: path()?, rights, expires_at }
        }
        kind::DELEGATION_REVOKED => Change::DelegationRevoked { account },
        kind::OWNER_NOMINATED => Change::OwnerNominated { account, previous_owner: other()? },
        kind::OWNER_CHANGED => Change::OwnerChanged { account, previous_owner: other()? },
        kind::ADMIN_SET => Change::AdminSet { account, admin: rights != 0 },
        kind::TEAM_SET => Change::TeamSet { team: team()?, name: row.get(16)?, leads: row.get(8)? },
        kind::TEAM_MEMBER_ADDED => Change::TeamMemberAdded { team: team()?, account },
        kind::TEAM_MEMBER_REMOVED => Change::TeamMemberRemoved { team: team()?, account },
        kind::TEAM_RIGHTS_SET => Change::TeamRightsSet { team: team()?, path: path()?, rights, expires_at },
        kind::SIGN_IN_LIMIT_SET => Change::SignInLimitSet { limit: rights },
        kind::SIGNED_IN => {
            Change::SignedIn { key: account, member: other()?, path: path()?, rights, expires_at }
        }
        kind::AUTHORITY_UPDATED => Change::AuthorityUpdated { target: account, new_authority: other()? },
        unknown => return Err(rusqlite::Error::IntegralValueOutOfRange(4, unknown.into())),
    })
}

/// SQLite's integers are signed, so a `u64` is kept by its bits.
pub(super) fn unsigned(row: &Row<'_>, column: usize) -> rusqlite::Result<u64> {
    row.get(column).map(i64::cast_unsigned)
}

/// A block, time or id to compare with a column.
pub(super) fn bound(value: u64) -> i64 {
    value.try_into().unwrap_or(i64::MAX)
}
