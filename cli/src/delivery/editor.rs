//! Changing a group.

use alloy::primitives::Address;
use anyhow::Result;
use roster_client::{Change, Client, Group, Receipt, address::Pasted, split};
use serde_json::Value;

use super::Delivery;
use crate::{
    context::Context,
    options::{GroupOption, accounts_on},
    output,
};

/// What every command that changes a group takes.
#[derive(clap::Args)]
pub(crate) struct ChangeOptions {
    #[command(flatten)]
    pub(crate) group: GroupOption,
    #[command(flatten)]
    pub(crate) delivery: Delivery,
}

/// A group, and the way in which changes to it are delivered.
pub(crate) struct Editor<'a> {
    context: &'a Context,
    delivery: &'a Delivery,
    pub(crate) group: Group,
}

impl ChangeOptions {
    pub(crate) async fn open<'a>(&'a self, context: &'a Context) -> Result<Editor<'a>> {
        self.open_on(context, self.delivery.connect(context).await?).await
    }

    /// For a command that shows a plan first. The key is looked for only once there is something to send.
    pub(crate) async fn open_for_planning<'a>(&'a self, context: &'a Context) -> Result<Editor<'a>> {
        self.open_on(context, self.delivery.connect_without_key(context).await?).await
    }

    async fn open_on<'a>(&'a self, context: &'a Context, client: Client) -> Result<Editor<'a>> {
        Ok(Editor { context, delivery: &self.delivery, group: self.group.open(context, &client).await? })
    }
}

impl Editor<'_> {
    pub(crate) fn sends(&self) -> bool {
        self.delivery.sends()
    }

    pub(crate) fn accounts(&self, pasted: &[Pasted]) -> Result<Vec<Address>> {
        accounts_on(self.group.client(), pasted)
    }

    /// Makes the changes in one transaction; or hands them over with `fields`, and returns nothing.
    pub(crate) async fn apply(&self, changes: &[Change], fields: &Value) -> Result<Option<Receipt>> {
        if self.sends() {
            return Ok(Some(self.group.apply(changes).await?));
        }
        self.hand_over(changes, fields).await.map(|()| None)
    }

    /// [`apply`](Self::apply), and prints what was `done`.
    pub(crate) async fn finish(
        &self,
        changes: &[Change],
        fields: Value,
        done: impl AsRef<str>,
    ) -> Result<()> {
        let Some(receipt) = self.apply(changes, &fields).await? else { return Ok(()) };
        self.context.print_sent(&receipt, fields, done)
    }

    /// Sends a plan of any size, which holds only what is lacking and so can be made again after a failure.
    pub(crate) async fn send_in_parts(&self, changes: &[Change], what: &str) -> Result<Vec<Receipt>> {
        let group = self.group.with_client(&self.context.with_key(self.group.client())?);
        let (total, mut receipts) = (group.transactions(changes).await?.len(), Vec::new());
        let bar = output::progress_bar("Sending", "transactions");
        bar.set_length(total as u64);
        let applied = group.apply_in_parts(changes, |receipt| {
            bar.inc(1);
            receipts.push(receipt);
        });
        match applied.await {
            Ok(()) => Ok(receipts),
            Err(error) => Err(anyhow::Error::from(error).context(format!(
                "the {what} stopped after {} of {total} transactions, and goes on from there when run again",
                receipts.len()
            ))),
        }
    }

    pub(crate) async fn hand_over(&self, changes: &[Change], fields: &Value) -> Result<()> {
        const SUMMARY_LINES: usize = 20;
        let (client, mut parts) = (self.group.client(), Vec::new());
        for part in split(changes) {
            parts.push(self.group.transactions(&part).await?);
        }
        let from = match client.address().ok() {
            None if changes == [Change::AcceptOwnership] => self.group.info().await?.pending_owner,
            None if changes.iter().all(Change::is_administration) => Some(self.group.info().await?.owner),
            named => named,
        };
        // Later transactions may build on the first, so only that can be tried.
        if let Some(first) = parts.iter().flatten().next() {
            self.delivery.try_out(client, Some(&self.group), from, first).await?;
        }
        let mut summary: Vec<_> = changes.iter().take(SUMMARY_LINES).map(Change::to_string).collect();
        if changes.len() > SUMMARY_LINES {
            summary.push(format!("And {} more.", changes.len() - SUMMARY_LINES));
        }
        self.delivery.hand_over(self.context, client, from, &parts, &summary.join("\n"), fields)
    }
}
