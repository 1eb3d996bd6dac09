//! Who is in a group, and who runs it.

use alloy::{primitives::Address, sol_types::SolCall};
use futures::{StreamExt, TryStreamExt, stream};
use roster_contracts::interface::IUserGroup;

use super::Group;
use crate::{Change, Receipt, Result, chain::CONCURRENT_REQUESTS};

impl Group {
    /// Every member. Guests are not members.
    pub async fn members(&self) -> Result<Vec<Address>> {
        self.members_at(self.client().head().await?.number).await
    }

    async fn members_at(&self, block: u64) -> Result<Vec<Address>> {
        self.client()
            .all_pages(block, self.address, |offset, limit| IUserGroup::membersCall { offset, limit })
            .await
    }

    /// The members about whom a view gives the wanted answer, all in one block.
    pub(super) async fn members_where<C: SolCall>(
        &self,
        view: impl Fn(Address) -> C,
        is_wanted: impl Fn(C::Return) -> bool,
    ) -> Result<Vec<Address>> {
        let (block, view, is_wanted) = (self.client().head().await?.number, &view, &is_wanted);
        let sift = |member| async move {
            self.call_at(block, view(member)).await.map(|it| is_wanted(it).then_some(member))
        };
        let members = stream::iter(self.members_at(block).await?);
        let sifted: Vec<_> = members.map(sift).buffered(CONCURRENT_REQUESTS).try_collect().await?;
        Ok(sifted.into_iter().flatten().collect())
    }

    /// Adds those who are not members yet. For more than a few hundred, see [`apply_in_parts`](Self::apply_in_parts).
    pub async fn add_members(&self, accounts: &[Address]) -> Result<Receipt> {
        self.apply(&[Change::AddMembers(accounts.to_vec())]).await
    }

    /// Removes members, which ends their grants, their teams and their guests' rights for good.
    pub async fn remove_members(&self, accounts: &[Address]) -> Result<Receipt> {
        self.apply(&[Change::RemoveMembers(accounts.to_vec())]).await
    }

    /// Ends the client's own membership.
    pub async fn leave(&self) -> Result<Receipt> {
        self.apply(&[Change::Leave]).await
    }

    /// Nominates the next owner; none withdraws the nomination.
    pub async fn transfer_ownership(&self, nominee: Option<Address>) -> Result<Receipt> {
        self.apply(&[Change::TransferOwnership(nominee)]).await
    }

    /// Takes the group over, as its nominee.
    pub async fn accept_ownership(&self) -> Result<Receipt> {
        self.apply(&[Change::AcceptOwnership]).await
    }

    /// Whether the account is an admin or the owner.
    pub async fn is_admin(&self, account: Address) -> Result<bool> {
        self.require_version_2("admins").await?;
        self.call(IUserGroup::isAdminCall { account }).await
    }

    /// The admins, without the owner. It asks about each member, so for a large group use the [index](crate::index).
    pub async fn admins(&self) -> Result<Vec<Address>> {
        self.require_version_2("admins").await?;
        let mut admins =
            self.members_where(|account| IUserGroup::isAdminCall { account }, |is_admin| is_admin).await?;
        let owner = self.call(IUserGroup::ownerCall {}).await?;
        admins.retain(|&admin| admin != owner);
        Ok(admins)
    }

    /// Makes a member an admin, or ends that, as the owner.
    pub async fn set_admin(&self, account: Address, admin: bool) -> Result<Receipt> {
        self.apply(&[Change::SetAdmin { account, admin }]).await
    }
}
