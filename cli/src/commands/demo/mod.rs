//! `roster demo`: finds a chain and a store, and has the story told on them.

mod cast;
mod narrator;
mod organisation;
mod story;

use anyhow::Result;
use roster_client::{Client, Deployer, Store, keys};
use roster_devnode::{Config, Node};

use self::narrator::Narrator;
use crate::context::Context;

/// Go through groups, rights, guests, a QR approval, a team, a sign-in and a batch with real transactions
///
/// It runs on a node of its own unless --rpc-url or --store is given, deploys afresh unless --store is, and saves
/// nothing. It fails if any step turns out otherwise than it says.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster demo
  roster demo --rpc-url http://127.0.0.1:8547
  roster demo --rpc-url http://127.0.0.1:8547 --store $STORE")]
pub(crate) struct Args {}

impl Args {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let own_node = match (&context.rpc_url, context.store) {
            (None, None) => Some(Node::start(Config::default()).await?),
            _ => None,
        };
        let client = match &own_node {
            Some(node) => Client::connect(&node.url()).await?.with_signer(keys::dev_key())?,
            None => context.with_key(&context.connect_leaving_no_trace().await?)?,
        };
        let mut narrator = Narrator::new(context);
        let place = if own_node.is_some() { "a node inside this process" } else { "your node" };
        narrator.say(format!("Roster on chain {}, on {place}.", client.chain_id()))?;
        narrator.say(
            "Gas is what execution takes, with any for L1 data shown apart. A check is free to ask; its gas is a \
             transaction's.",
        )?;

        let store = match context.store {
            Some(_) => context.store(&client).await?,
            None => deploy(&mut narrator, &client).await?,
        };
        story::tell(&mut narrator, &store).await
    }
}

async fn deploy(narrator: &mut Narrator<'_>, client: &Client) -> Result<Store> {
    narrator.chapter("Deploy three Stylus programs")?;
    let mut told = Ok(());
    let deployer = Deployer::new(client).on_step(|step| {
        told = narrator.sent(format!("{} {}", step.action, step.contract), &step.receipt);
    });
    let store = deployer.deploy().await?;
    told.map(|()| store)
}
