//! An AccessManager as it stands in one block.
//!
//! Its events only say what to ask about, and its views give the answers. So a log that is missing, stale or made up
//! can at worst leave something out.

use std::collections::{BTreeMap, BTreeSet};

use alloy::{
    primitives::{Address, Selector},
    sol_types::SolCall,
};

use super::{
    interface::{
        ADMIN_ROLE,
        IAccessManager::{self as abi, IAccessManagerEvents as Event},
        PUBLIC_ROLE,
    },
    logs,
};
use crate::{Client, Error, InputError, Moment, Result, calls};

const VIEWS_PER_CALL: usize = 200;

/// The roles, members and function assignments of a deployed AccessManager.
#[derive(Clone, Debug)]
pub struct Manager {
    client: Client,
    at: Moment,
    pub(super) address: Address,
    pub(super) roles: BTreeMap<u64, Role>,
    pub(super) targets: BTreeMap<Address, Target>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Role {
    pub(super) label: String,
    pub(super) admin: u64,
    pub(super) guardian: u64,
    /// The longer of the delay in force and one that is on its way.
    pub(super) grant_delay: u32,
    pub(super) holders: BTreeMap<Address, Holding>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Holding {
    Immediate,
    /// Each call must be scheduled this many seconds ahead.
    Delayed(u32),
    /// The role begins at this time.
    Pending(u64),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Target {
    pub(super) authority: Option<Address>,
    pub(super) closed: bool,
    /// The longer of the delay in force and one that is on its way.
    pub(super) admin_delay: u32,
    pub(super) functions: BTreeMap<Selector, u64>,
}

impl Role {
    /// Those who can use it now, with no delay.
    pub(super) fn members(&self) -> impl Iterator<Item = Address> {
        self.holders
            .iter()
            .filter(|(_, holding)| **holding == Holding::Immediate)
            .map(|(&account, _)| account)
    }
}

impl Manager {
    /// Reads the manager at `address`. Without the block of its deployment, the node must keep old state.
    pub async fn read(client: &Client, address: Address, deployed_in: Option<u64>) -> Result<Self> {
        let at = client.present().await?;
        match client.call_at(at.block, address, &abi::PUBLIC_ROLECall {}).await {
            Ok(PUBLIC_ROLE) => {}
            Ok(_) | Err(Error::Reverted(_) | Error::BadAnswer { .. }) => {
                let chain_id = client.chain_id();
                return Err(InputError(format!(
                    "there is no AccessManager at {address} on chain {chain_id}"
                ))
                .into());
            }
            Err(error) => return Err(error),
        }
        let first = match deployed_in {
            Some(block) => block,
            None => logs::first_block(client, address, at.block).await?,
        };
        let events = logs::events(client, address, first, at.block).await?;
        if !matches!(events.first(), Some(Event::RoleGranted(grant)) if grant.role == ADMIN_ROLE) {
            return Err(Error::IncompleteHistory {
                reason: format!("those from block {first} on do not begin with the manager's deployment"),
            });
        }

        let mut manager =
            Self { client: client.clone(), at, address, roles: BTreeMap::new(), targets: BTreeMap::new() };
        events.into_iter().for_each(|event| manager.note(event));
        manager.ask_about_targets().await?;
        manager.ask_about_roles().await?;
        Ok(manager)
    }

    fn note(&mut self, event: Event) {
        let (roles, targets) = (&mut self.roles, &mut self.targets);
        match event {
            Event::RoleLabel(it) => roles.entry(it.role).or_default().label = it.label,
            // Nobody holds the zero address, and it cannot be a member.
            Event::RoleGranted(it) if it.account.is_zero() => {}
            Event::RoleGranted(it) => {
                roles.entry(it.role).or_default().holders.insert(it.account, Holding::Immediate);
            }
            Event::RoleAdminChanged(it) => roles.entry(it.role).or_default().admin = it.admin,
            Event::RoleGrantDelayChanged(it) => roles.entry(it.role).or_default().grant_delay = it.delay,
            Event::TargetClosed(it) => targets.entry(it.target).or_default().closed = it.closed,
            Event::TargetAdminDelayUpdated(it) => {
                targets.entry(it.target).or_default().admin_delay = it.delay
            }
            Event::TargetFunctionRoleUpdated(it) => {
                targets.entry(it.target).or_default().functions.insert(it.selector, it.role);
            }
        }
    }

    /// With those of the contracts that ask this manager. One with no assigned function is in none of its events.
    pub(super) async fn including(&self, contracts: BTreeSet<Address>) -> Result<Self> {
        let mut manager = self.clone();
        for contract in contracts.into_iter().filter(|contract| !self.targets.contains_key(contract)) {
            if calls::authority_of(&self.client, contract).await? == Some(self.address) {
                manager.targets.insert(contract, self.ask_about_target(contract, Target::default()).await?);
            }
        }
        Ok(manager)
    }

    async fn ask_about_targets(&mut self) -> Result<()> {
        for (address, noted) in self.targets.clone() {
            let target = self.ask_about_target(address, noted).await?;
            for &role in target.functions.values() {
                self.roles.entry(role).or_default();
            }
            self.targets.insert(address, target);
        }
        self.roles.remove(&PUBLIC_ROLE);
        Ok(())
    }

    async fn ask_about_target(&self, target: Address, noted: Target) -> Result<Target> {
        let selectors = || noted.functions.keys().copied();
        let questions = selectors().map(|selector| abi::getTargetFunctionRoleCall { target, selector });
        let (roles, closed, delay, authority) = tokio::try_join!(
            self.ask_all(questions.collect()),
            self.ask(abi::isTargetClosedCall { target }),
            self.ask(abi::getTargetAdminDelayCall { target }),
            calls::authority_of(&self.client, target),
        )?;
        let (admin_delay, functions) = (noted.admin_delay.max(delay), selectors().zip(roles).collect());
        Ok(Target { authority, closed, admin_delay, functions })
    }

    async fn ask_about_roles(&mut self) -> Result<()> {
        for (role, mut known) in self.roles.clone() {
            let accounts: Vec<_> = known.holders.keys().copied().collect();
            let (accesses, delay);
            (accesses, known.admin, known.guardian, delay) = tokio::try_join!(
                self.ask_all(accounts.iter().map(|&account| abi::getAccessCall { role, account }).collect()),
                self.ask(abi::getRoleAdminCall { role }),
                self.ask(abi::getRoleGuardianCall { role }),
                self.ask(abi::getRoleGrantDelayCall { role }),
            )?;
            known.grant_delay = known.grant_delay.max(delay);
            let holdings = accesses.into_iter().map(|access| match (access.since.to(), access.delay) {
                (0, _) => None,
                (since, _) if since > self.at.block_time => Some(Holding::Pending(since)),
                (_, 0) => Some(Holding::Immediate),
                (_, delay) => Some(Holding::Delayed(delay)),
            });
            known.holders =
                accounts.into_iter().zip(holdings).filter_map(|(who, how)| Some((who, how?))).collect();
            self.roles.insert(role, known);
        }
        Ok(())
    }

    async fn ask<C: SolCall>(&self, view: C) -> Result<C::Return> {
        self.client.call_at(self.at.block, self.address, &view).await
    }

    /// Many views in few requests, through the manager's own `multicall`.
    pub(super) async fn ask_all<C: SolCall>(&self, views: Vec<C>) -> Result<Vec<C::Return>> {
        let mut answers = Vec::new();
        for views in views.chunks(VIEWS_PER_CALL) {
            let calls = views.iter().map(|view| view.abi_encode().into()).collect();
            let outputs = self.ask(abi::multicallCall { calls }).await?;
            let decoded = outputs.iter().map(|output| C::abi_decode_returns_validate(output).ok());
            let decoded = decoded.collect::<Option<Vec<_>>>().filter(|decoded| decoded.len() == views.len());
            let unlike = || Error::bad_answer("eth_call", format!("it is not what {} gives", C::SIGNATURE));
            answers.extend(decoded.ok_or_else(unlike)?);
        }
        Ok(answers)
    }

    /// The contracts that ask this manager, and so can move.
    pub(super) fn guarded(&self) -> impl Iterator<Item = (Address, &Target)> {
        let guarded = self.targets.iter().filter(|(_, target)| target.authority == Some(self.address));
        guarded.map(|(&address, target)| (address, target))
    }

    /// Whether the account holds the role with no delay.
    pub(super) fn holds(&self, account: Address, role: u64) -> bool {
        self.roles.get(&role).is_some_and(|role| role.holders.get(&account) == Some(&Holding::Immediate))
    }

    /// Whether the account can give the role to anyone at once, perhaps by taking other roles first.
    pub(super) fn can_grant(&self, account: Address, mut role: u64) -> bool {
        let mut seen = BTreeSet::new();
        while let Some(known) =
            self.roles.get(&role).filter(|known| known.grant_delay == 0 && seen.insert(role))
        {
            if known.admin == PUBLIC_ROLE || self.holds(account, known.admin) {
                return true;
            }
            role = known.admin;
        }
        false
    }
}
