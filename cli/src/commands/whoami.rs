//! `roster whoami`.

use alloy::primitives::utils::format_ether;
use anyhow::Result;
use serde_json::json;

use crate::context::Context;

/// Show the account that signs, its balance and the chain
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  roster whoami\n  roster whoami --account alice --json")]
pub(crate) struct Args {}

impl Args {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let client = context.connect_with_key().await?;
        let (account, chain_id) = (client.address()?, client.chain_id());
        let wei = client.balance(account).await?;
        context.remark(format!("It holds {} ETH on chain {chain_id}.", format_ether(wei)));
        context.print(
            &json!({ "account": account, "chainId": chain_id, "wei": wei.to_string() }),
            account.to_string(),
        )
    }
}
