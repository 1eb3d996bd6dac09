//! An event on its way from a log into a row.

use alloy::{
    primitives::{Address, B256},
    sol_types::SolEventInterface,
};
use alloy_rlp::{RlpDecodable, RlpEncodable};
use roster_contracts::interface::IUserGroup::IUserGroupEvents as Logged;

use super::{logs::Log, row::kind};
use crate::{Error, Result};

/// What its kind does not have stays zero or empty.
#[derive(Default, RlpEncodable, RlpDecodable)]
pub(super) struct Entry {
    pub(super) time: u64,
    pub(super) block: u64,
    pub(super) transaction: B256,
    pub(super) kind: u8,
    pub(super) account: Address,
    /// The credited member, the sponsor, the previous owner or the new authority.
    pub(super) other: Address,
    /// The path, or the name that a team is given.
    pub(super) text: String,
    /// The rights, or the event's one other number.
    pub(super) rights: u32,
    pub(super) expires_at: u64,
    pub(super) hash: B256,
    pub(super) session: B256,
    pub(super) team: u8,
    pub(super) by: Address,
}

/// The events in dated logs that are whole and in order. Each `Changed` says who made those before it.
pub(super) fn entries(logs: &[Log]) -> Result<Vec<Entry>> {
    let (mut entries, mut call_start) = (Vec::<Entry>::new(), 0);
    for log in logs {
        let logged = Logged::decode_raw_log(&log.topics, &log.data)
            .map_err(|error| Error::bad_answer("eth_getLogs", error))?;
        let entry = Entry::of(logged);
        if entry.by.is_zero() {
            let (time, block) = (log.time().unwrap_or_default(), log.block_number);
            entries.push(Entry { time, block, transaction: log.transaction_hash, ..entry });
        } else {
            entries[call_start..].iter_mut().for_each(|made| made.by = entry.by);
            call_start = entries.len();
        }
    }
    Ok(entries)
}

impl Entry {
    fn of(logged: Logged) -> Self {
        let between = |kind, account, other| Self { kind, account, other, ..Self::default() };
        let about = |kind, account| between(kind, account, Address::ZERO);
        let of_team = |kind, team, account| Self { team, ..about(kind, account) };
        match logged {
            Logged::WorkRecorded(log) => Self {
                text: log.resource,
                rights: log.operation,
                hash: log.contentHash,
                session: log.sessionId,
                ..between(kind::WORK, log.actor, log.member)
            },
            Logged::MemberAdded(log) => about(kind::MEMBER_ADDED, log.account),
            Logged::MemberRemoved(log) => about(kind::MEMBER_REMOVED, log.account),
            Logged::RightsSet(log) => {
                about(kind::RIGHTS_SET, log.account).granting(log.resource, log.rights, log.expiresAt)
            }
            Logged::Delegated(log) => between(kind::DELEGATED, log.temporary, log.sponsor).granting(
                log.resource,
                log.rights,
                log.expiresAt,
            ),
            Logged::DelegationRevoked(log) => about(kind::DELEGATION_REVOKED, log.temporary),
            Logged::OwnershipTransferStarted(log) => {
                between(kind::OWNER_NOMINATED, log.newOwner, log.previousOwner)
            }
            Logged::OwnershipTransferred(log) => {
                between(kind::OWNER_CHANGED, log.newOwner, log.previousOwner)
            }
            Logged::AdminSet(log) => Self { rights: log.admin.into(), ..about(kind::ADMIN_SET, log.account) },
            Logged::TeamSet(log) => Self {
                text: log.name,
                rights: log.leads.into(),
                ..of_team(kind::TEAM_SET, log.team, Address::ZERO)
            },
            Logged::TeamMemberAdded(log) => of_team(kind::TEAM_MEMBER_ADDED, log.team, log.account),
            Logged::TeamMemberRemoved(log) => of_team(kind::TEAM_MEMBER_REMOVED, log.team, log.account),
            Logged::TeamRightsSet(log) => of_team(kind::TEAM_RIGHTS_SET, log.team, Address::ZERO).granting(
                log.resource,
                log.rights,
                log.expiresAt,
            ),
            Logged::SignInLimitSet(log) => {
                Self { rights: log.limit, ..about(kind::SIGN_IN_LIMIT_SET, Address::ZERO) }
            }
            Logged::SignedIn(log) => between(kind::SIGNED_IN, log.key, log.member).granting(
                log.resource,
                log.rights,
                log.expiresAt,
            ),
            Logged::AuthorityUpdated(log) => between(kind::AUTHORITY_UPDATED, log.target, log.newAuthority),
            Logged::Changed(log) => Self { by: log.actor, ..Self::default() },
        }
    }

    fn granting(self, path: String, rights: u32, expires_at: u64) -> Self {
        Self { text: path, rights, expires_at, ..self }
    }

    /// Whether this is the first event that a group logs.
    pub(super) fn is_creation(&self) -> bool {
        self.kind == kind::OWNER_CHANGED && self.other.is_zero()
    }
}
