//! `roster authority`.

use anyhow::{Context as _, Result, ensure};
use roster_client::{address::Pasted, calls};
use serde_json::json;

use crate::{context::Context, delivery::Delivery};

/// Show or replace the authority that a contract asks who may call it
///
/// The present authority makes the change, so this is for a group's owner or an AccessManager's admin.
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  roster authority $TOKEN\n  roster authority $TOKEN $ROSTER_GROUP")]
#[command(mut_group("unsent", |group| group.requires("new_authority")))]
pub(crate) struct Args {
    /// A contract that inherits AccessManaged
    contract: Pasted,
    /// The address of a group or an AccessManager
    new_authority: Option<Pasted>,
    #[command(flatten)]
    delivery: Delivery,
}

impl Args {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let Some(new_authority) = self.new_authority else {
            let client = context.connect().await?;
            let contract = self.contract.on(client.chain_id())?;
            let authority = calls::authority_of(&client, contract).await?;
            let authority = authority.with_context(|| format!("{contract} names no authority"))?;
            return context
                .print(&json!({ "contract": contract, "authority": authority }), authority.to_string());
        };
        let client = self.delivery.connect(context).await?;
        let (contract, authority) =
            (self.contract.on(client.chain_id())?, new_authority.on(client.chain_id())?);
        let fields = json!({ "contract": contract, "authority": authority });
        if calls::authority_of(&client, contract).await? == Some(authority) {
            return context.print_nothing_to_do(fields, "that is its authority");
        }
        let unsent = calls::replacement(&client, contract, authority).await?;
        let refused = format!("the present authority, {}, did not hand {contract} over", unsent.to);
        let summary = format!("Make {authority} the authority of {contract}.");
        match self.delivery.deliver(context, &client, unsent, &summary, &fields).await {
            Ok(Some(receipt)) => {
                // A contract with a fallback takes any call, so a receipt does not show that the inner one did its work.
                let sent = format!("transaction {} succeeded", receipt.hash);
                let found = calls::authority_of(&client, contract).await;
                let found =
                    found.with_context(|| format!("{sent}, but whether {contract} moved is not known"))?;
                ensure!(found == Some(authority), "{sent}, but {refused}");
                context.print_sent(&receipt, fields, format!("{contract} asks {authority} now"))
            }
            Ok(None) => Ok(()),
            Err(error) if matches!(error.downcast_ref(), Some(roster_client::Error::Reverted(_))) => {
                Err(error.context(refused))
            }
            Err(error) => Err(error),
        }
    }
}
