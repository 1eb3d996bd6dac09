//! What each event does to the state, with all that the contract ends without a log of its own.

use alloy::primitives::Address;
use roster_contracts::EVERYONE;

use super::{
    Cause, Change, GroupState,
    records::{Account, Loan, Record, Span, Tick},
};

impl GroupState {
    pub(super) fn apply(&mut self, change: Change, time: u64) {
        self.step += 1;
        let now = Tick { time, step: self.step };
        match change {
            Change::Work { .. } | Change::Moved { .. } | Change::AuthorityUpdated { .. } => {}
            Change::MemberAdded { account } => {
                self.end_loan(account, None, Cause::BecameMember, now);
                self.account(account).member_since = Some(time);
                self.join(account, EVERYONE, now);
            }
            Change::MemberRemoved { account } => self.remove_member(account, now),
            Change::RightsSet { account, path, rights, expires_at } => {
                self.account(account).grants.set(path, rights, expires_at, now)
            }
            Change::Delegated { account, sponsor, path, rights, expires_at } => {
                let record = Record::new(path, rights, expires_at, now);
                self.lend(account, Loan { sponsor, is_sign_in: false, record });
            }
            Change::SignedIn { key, member, path, rights, expires_at } => {
                let record = Record::new(path, rights, expires_at, now);
                self.lend(key, Loan { sponsor: member, is_sign_in: true, record });
            }
            Change::DelegationRevoked { account } => self.end_loan(account, None, Cause::Revoked, now),
            Change::OwnerNominated { account, .. } => self.pending_owner = account,
            Change::OwnerChanged { account, previous_owner } => {
                if !previous_owner.is_zero() {
                    self.account(previous_owner).owner_until = Some(time);
                }
                self.account(account).is_admin = false;
                (self.owner, self.pending_owner) = (account, Address::ZERO);
            }
            Change::AdminSet { account, admin } => self.account(account).is_admin = admin,
            Change::TeamSet { team, name, leads } => {
                let known = self.teams.entry(team).or_default();
                (known.name, known.leads) = (name, leads);
            }
            Change::TeamMemberAdded { team, account } => self.join(account, team, now),
            Change::TeamMemberRemoved { team, account } => {
                let stints = self.account(account).stints.iter_mut().filter(|(number, _)| *number == team);
                stints.for_each(|(_, span)| span.close(Cause::LeftTeam, now));
            }
            Change::TeamRightsSet { team, path, rights, expires_at } => {
                self.teams.entry(team).or_default().grants.set(path, rights, expires_at, now)
            }
            Change::SignInLimitSet { limit } => self.sign_in_limit = limit,
        }
    }

    fn join(&mut self, member: Address, team: u8, now: Tick) {
        let account = self.account(member);
        if !account.teams().any(|joined| joined == team) {
            account.stints.push((team, Span::from(now)));
        }
    }

    fn remove_member(&mut self, member: Address, now: Tick) {
        if self.pending_owner == member {
            self.pending_owner = Address::ZERO;
        }
        let account = self.account(member);
        (account.member_since, account.left_at, account.is_admin, account.loan) =
            (None, Some(now.time), false, None);
        account.grants.close_all(Cause::MembershipEnded, now);
        account.stints.iter_mut().for_each(|(_, span)| span.close(Cause::MembershipEnded, now));
        for temporary in std::mem::take(&mut account.sponsored) {
            self.end_loan(temporary, Some(member), Cause::MembershipEnded, now);
        }
    }

    fn lend(&mut self, temporary: Address, loan: Loan) {
        self.account(loan.sponsor).sponsored.push(temporary);
        self.account(temporary).loan = Some(loan);
    }

    fn end_loan(&mut self, temporary: Address, only_from: Option<Address>, cause: Cause, now: Tick) {
        if let Some(loan) = &mut self.account(temporary).loan
            && only_from.is_none_or(|member| member == loan.sponsor)
        {
            loan.record.span.close(cause, now);
        }
    }

    fn account(&mut self, address: Address) -> &mut Account {
        self.accounts.entry(address).or_default()
    }
}
