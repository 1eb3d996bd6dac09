//! Where a command's transactions go: to the chain, or unsent to the user, for a multisig or another wallet.

mod editor;
mod safe;

use std::path::{Path, PathBuf};

use alloy::primitives::Address;
use anyhow::{Context as _, Result, ensure};
use roster_client::{Client, Group, Receipt, Unsent, address::Pasted};
use serde_json::{Value, json};

pub(crate) use self::editor::{ChangeOptions, Editor};
use crate::{context::Context, output};

const HEADING: &str = "Instead of sending";

#[derive(clap::Args)]
#[command(next_help_heading = HEADING, next_display_order = 900)]
#[command(group(clap::ArgGroup::new("unsent").args(["calldata", "safe_file"]).multiple(true)))]
pub(crate) struct Delivery {
    /// Print each transaction's recipient and calldata; this needs no key
    #[arg(long)]
    calldata: bool,
    /// Write a file for Safe's Transaction Builder; this needs no key
    #[arg(long, value_name = "FILE")]
    safe_file: Option<PathBuf>,
    /// The account that will send it, as which it is tried out first [default for administration: the owner]
    #[arg(long, value_name = "ADDRESS", requires = "unsent")]
    from: Option<Pasted>,
    /// Do not try it out, because it builds on a transaction that is still waiting
    #[arg(long, requires = "unsent")]
    untried: bool,
}

impl Delivery {
    /// Keeps these options out of the help of a command that takes them only to say why it cannot obey.
    pub(crate) fn hide(arg: clap::Arg) -> clap::Arg {
        if arg.get_help_heading() == Some(HEADING) { arg.hide(true) } else { arg }
    }

    pub(crate) fn sends(&self) -> bool {
        !self.calldata && self.safe_file.is_none()
    }

    /// The node: with the user's key if the transaction is to be sent, and otherwise as the account of `--from`.
    pub(crate) async fn connect(&self, context: &Context) -> Result<Client> {
        if self.sends() { context.connect_with_key().await } else { self.connect_without_key(context).await }
    }

    async fn connect_without_key(&self, context: &Context) -> Result<Client> {
        let client = context.connect().await?;
        Ok(self.sender(&client)?.map_or(client.clone(), |from| client.with_account(from)))
    }

    /// The account of `--from`.
    pub(crate) fn sender(&self, client: &Client) -> Result<Option<Address>> {
        Ok(self.from.map(|from| from.on(client.chain_id())).transpose()?)
    }

    /// For a transaction whose calldata names its sender.
    pub(crate) fn require_sender(&self) -> Result<()> {
        ensure!(
            self.sends() || self.from.is_some(),
            "this depends on who sends it: name that account with --from"
        );
        Ok(())
    }

    /// Sends the transaction; or hands it over with `fields`, and returns nothing.
    pub(crate) async fn deliver(
        &self,
        context: &Context,
        client: &Client,
        unsent: Unsent,
        summary: &str,
        fields: &Value,
    ) -> Result<Option<Receipt>> {
        if self.sends() {
            return Ok(Some(client.send_unsent(&unsent).await?));
        }
        let from = client.address().ok();
        self.try_out(client, None, from, &unsent).await?;
        self.hand_over(context, client, from, &[vec![unsent]], summary, fields)?;
        Ok(None)
    }

    /// Hands over a transaction of one of the group's sessions or batches, from the account of the group's client.
    pub(crate) async fn hand_over_for(
        &self,
        context: &Context,
        group: &Group,
        unsent: Unsent,
        summary: &str,
        fields: &Value,
    ) -> Result<()> {
        let (client, from) = (group.client(), group.client().address().ok());
        self.try_out(client, Some(group), from, &unsent).await?;
        self.hand_over(context, client, from, &[vec![unsent]], summary, fields)
    }

    /// Spares a multisig's owners from signing what the contract will refuse.
    async fn try_out(
        &self,
        client: &Client,
        group: Option<&Group>,
        from: Option<Address>,
        unsent: &Unsent,
    ) -> Result<()> {
        if self.untried {
            return Ok(());
        }
        let Some(from) = from else {
            output::note("It was not tried out; --from names the account to try it as.");
            return Ok(());
        };
        match (client.rehearse_unsent(from, unsent).await, group) {
            (Err(error), Some(group)) if group.is_refused_for_the_past(&error).await? => {
                output::note("It was not tried out, since this node answers only for its last block's time.");
                Ok(())
            }
            (tried, _) => tried.with_context(|| format!("it would fail now, if {from} sent it")),
        }
    }

    /// Prints or saves transactions. Those of one part fit together in one of a Safe's, and so share a file.
    pub(crate) fn hand_over(
        &self,
        context: &Context,
        client: &Client,
        from: Option<Address>,
        parts: &[Vec<Unsent>],
        summary: &str,
        fields: &Value,
    ) -> Result<()> {
        let chain_id = client.chain_id();
        let mut files = Vec::new();
        for (path, part) in self.safe_file.iter().flat_map(|first| numbered(first)).zip(parts) {
            let file = serde_json::to_string_pretty(&safe::batch(chain_id, from, summary, part))?;
            std::fs::write(&path, file + "\n").with_context(|| format!("cannot write {}", path.display()))?;
            files.push(path.display().to_string());
        }

        let (mut values, mut lines) = (Vec::new(), Vec::new());
        for Unsent { to, value, data, .. } in parts.iter().flatten() {
            values.push(json!({ "to": to, "value": value.to_string(), "data": data }));
            let payment = if value.is_zero() { String::new() } else { format!(" --value {value}") };
            lines.push(format!("{to} {data}{payment}"));
        }
        context.remark(format!("{summary}\nNothing was sent.").trim_start());
        let saved = match &files[..] {
            [] => String::new(),
            [only] => format!("Wrote {only} for Safe's Transaction Builder."),
            _ => format!("It does not fit in one transaction. Execute these in order: {}.", files.join(", ")),
        };
        if self.calldata && !saved.is_empty() {
            context.remark(&saved);
        }
        let value = json!({ "chainId": chain_id, "from": from, "unsent": values, "safeFiles": files });
        context.print(
            &output::merged(fields.clone(), &value),
            if self.calldata { lines.join("\n") } else { saved },
        )
    }
}

/// `safe.json`, `safe.2.json`, `safe.3.json`…
fn numbered(first: &Path) -> impl Iterator<Item = PathBuf> {
    let later = (2..).map(|number| first.with_extension(format!("{number}.json")));
    std::iter::once(first.to_owned()).chain(later)
}
