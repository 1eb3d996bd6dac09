//! Lists: a store's groups, and the paging that a group's members share.

use alloy::{
    primitives::{Address, U256},
    sol_types::SolCall,
};
use futures::{StreamExt, TryStreamExt, stream};
use roster_contracts::interface::{IGroupStore, IUserGroup};

use super::Store;
use crate::{Client, Group, GroupInfo, InputError, Result, chain::CONCURRENT_REQUESTS};

/// Which groups to list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Groups {
    /// Every one.
    All,
    /// Those that the account owns.
    OwnedBy(Address),
    /// Those of which the account is a member.
    WithMember(Address),
}

impl Store {
    /// Describes groups, oldest first.
    pub async fn groups(&self, which: Groups) -> Result<Vec<GroupInfo>> {
        let block = self.client.head().await?.number;
        let page = |offset, limit| IGroupStore::groupsCall { offset, limit };
        let describe = |address| async move {
            let wanted = match which {
                Groups::All => true,
                Groups::OwnedBy(owner) => {
                    self.client
                        .call_at(block, self.address(), &IGroupStore::ownerOfCall { group: address })
                        .await?
                        == owner
                }
                Groups::WithMember(account) => {
                    self.client.call_at(block, address, &IUserGroup::isMemberCall { account }).await?
                }
            };
            if wanted {
                Group::new(self.clone(), address).info_at(block.into()).await.map(Some)
            } else {
                Ok(None)
            }
        };
        let addresses = self.client.all_pages(block, self.address(), page).await?;
        let described: Vec<_> =
            stream::iter(addresses).map(describe).buffered(CONCURRENT_REQUESTS).try_collect().await?;
        Ok(described.into_iter().flatten().collect())
    }

    /// The one group with this name that the account owns.
    ///
    /// Anyone can give a group any name and add anyone to it, so only the owner's own names can be trusted.
    pub async fn group_named(&self, name: &str, owner: Address) -> Result<Group> {
        let mut owned = self.groups(Groups::OwnedBy(owner)).await?;
        owned.retain(|group| group.name == name);
        let problem = match &owned[..] {
            [only] => return Ok(Group::new(self.clone(), only.address)),
            [] => format!("is neither an address nor the name of a group that {owner} owns"),
            several => format!("names {} groups that {owner} owns; give the address", several.len()),
        };
        Err(InputError::about(name, problem).into())
    }
}

impl Client {
    /// A whole list, read in one block so that a change between pages cannot hide an entry.
    pub(crate) async fn all_pages<C>(
        &self,
        block: u64,
        to: Address,
        page: impl Fn(U256, U256) -> C,
    ) -> Result<Vec<Address>>
    where
        C: SolCall<Return = Vec<Address>>,
    {
        const PAGE: usize = 1_000;
        let mut all = Vec::new();
        loop {
            let entries = self.call_at(block, to, &page(U256::from(all.len()), U256::from(PAGE))).await?;
            all.extend_from_slice(&entries);
            if entries.len() < PAGE {
                return Ok(all);
            }
        }
    }
}
