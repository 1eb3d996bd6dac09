//! What an account is to a group, for a page to show the buttons that it can use. The chain decides all the same.

use alloy::primitives::Address;
use roster_client::{
    GroupType, NEVER,
    index::{Grant, GroupState},
    rights,
};
use roster_contracts::path;
use serde::Serialize;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Standing {
    account: Address,
    kind: &'static str,
    /// Itself, or whom it works for.
    member: Option<Address>,
    delegation: Option<Held>,
    /// They add up.
    grants: Vec<Held>,
    teams: Vec<u8>,
    leads: Vec<u8>,
    sign_ins: Vec<SignedIn>,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
struct Held {
    path: String,
    rights: u32,
    expires_at: u64,
}

#[derive(Serialize)]
struct SignedIn {
    key: Address,
    time: u64,
    #[serde(flatten)]
    lent: Held,
}

/// The member whose signed-in key this is, or else the account itself.
pub(crate) fn principal(state: &GroupState, account: Address, now: u64) -> Address {
    state.delegation(account, now).filter(|lent| lent.signed_in).map_or(account, |lent| lent.sponsor)
}

impl Standing {
    pub(crate) fn of(account: Address, state: &GroupState, now: u64) -> Self {
        let (kind, member, delegation) = match state.delegation(account, now) {
            Some(it) => {
                (if it.signed_in { "signIn" } else { "guest" }, Some(it.sponsor), Some(Held::from(it.lent)))
            }
            None if account == state.owner() => ("owner", Some(account), None),
            None if state.is_admin(account) => ("admin", Some(account), None),
            None if state.is_member(account) => ("member", Some(account), None),
            None => ("none", None, None),
        };
        let held = member.map(|member| held_by(member, state, now)).unwrap_or_default();
        let teams = state.teams_of(account);
        let led = state.teams(now).into_iter().filter(|team| teams.contains(&team.leads));
        let own_keys = state.sign_ins(now).into_iter().filter(|it| it.member == account);
        Self {
            grants: match &delegation {
                Some(lent) => held.iter().filter_map(|held| held.overlap(lent)).collect(),
                None => held,
            },
            leads: led.map(|team| team.number).collect(),
            sign_ins: own_keys
                .map(|it| SignedIn { key: it.key, time: it.lent.granted_at, lent: it.lent.into() })
                .collect(),
            account,
            kind,
            member,
            delegation,
            teams,
        }
    }
}

fn held_by(member: Address, state: &GroupState, now: u64) -> Vec<Held> {
    if member == state.owner() || state.group_type() == GroupType::Public {
        return vec![Held { path: path::ROOT.to_owned(), rights: rights::ALL, expires_at: NEVER }];
    }
    state.usable_grants(member, now).into_iter().map(Held::from).collect()
}

impl Held {
    fn overlap(&self, other: &Self) -> Option<Self> {
        let (outer, inner) = if self.path.len() < other.path.len() { (self, other) } else { (other, self) };
        let ends = [self.expires_at, other.expires_at].into_iter().filter(|&end| end != NEVER);
        let both = Self {
            path: inner.path.clone(),
            rights: self.rights & other.rights,
            expires_at: ends.min().unwrap_or(NEVER),
        };
        (both.rights != 0 && path::ancestors(&inner.path).any(|folder| folder == outer.path)).then_some(both)
    }
}

impl From<Grant> for Held {
    fn from(Grant { path, rights, expires_at, .. }: Grant) -> Self {
        Self { path, rights, expires_at }
    }
}
