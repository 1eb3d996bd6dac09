//! `roster deploy`.

use anyhow::{Result, ensure};
use roster_client::{Deployer, Deployment, Health, Step, address::Pasted};
use serde_json::json;

use crate::{
    context::Context,
    delivery::Delivery,
    options::accounts_on,
    output::{self, grouped},
};

/// Put the three contracts on a chain, and save their addresses for later commands
///
/// Run again, it finishes a deploy that was cut short, and otherwise keeps the saved one.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster deploy
  roster deploy --rpc-url https://sepolia-rollup.arbitrum.io/rpc --account deployer --json")]
#[command(mut_args(Delivery::hide))]
pub(crate) struct Args {
    /// Make a new deployment, with no groups, even if one is saved
    #[arg(long)]
    fresh: bool,
    /// Wire and save programs that another tool has deployed, such as cargo-stylus
    #[arg(long, num_args = 3, action = clap::ArgAction::Set, value_names = ["STORE", "USER_GROUP", "SESSION_AUTH"])]
    #[arg(conflicts_with = "fresh")]
    programs: Vec<Pasted>,
    #[command(flatten)]
    delivery: Delivery,
}

impl Args {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        ensure!(
            self.delivery.sends(),
            "a deploy cannot be printed: each step needs what the one before left on chain, and the wiring must be read \
             back. The deployer keeps no power, so deploy with any funded key; a Safe can then create and own groups"
        );
        let (client, saved) = (context.connect_with_key().await?, context.deployments()?);
        let mut steps = Vec::new();
        let mut deployer = Deployer::new(&client).saving_to(&saved).fresh(self.fresh).on_step(|step| {
            context.remark(describe(&step));
            steps.push(step);
        });
        if let [store, user_group, session_auth] = accounts_on(&client, &self.programs)?[..] {
            deployer = deployer.using(store, user_group, session_auth);
        }
        let deployment = deployer.deploy().await?.deployment();
        let health = Health::of(&client, deployment.store).await?;
        ensure!(health.works(), "a program is not active; run `roster doctor`");

        if steps.is_empty() {
            context.remark("This chain has a deployment already; --fresh makes another.");
        }
        if context.store_address(&client)? != deployment.store {
            output::note(
                "--store or ROSTER_STORE names another store, which commands will use while it is set.",
            );
        }
        advise(&health);
        let cached = health.programs.iter().all(|program| program.cached);
        context.print(
            &output::merged(
                json!({ "cached": cached, "version": health.version, "steps": steps }),
                &deployment,
            ),
            addresses(&deployment),
        )
    }
}

pub(super) fn describe(Step { action, contract, receipt, .. }: &Step) -> String {
    format!(
        "{action:<8} {contract:<11} {:>10} gas{}",
        grouped(receipt.l2_gas()),
        output::for_l1(receipt.l1_gas)
    )
}

fn addresses(Deployment { chain_id, store, group_implementation, session_auth, .. }: &Deployment) -> String {
    format!(
        "Chain        {chain_id}\nGroupStore   {store}\nUserGroup    {group_implementation}\nSessionAuth  {session_auth}"
    )
}

/// Notes what is not as it could be.
pub(super) fn advise(health: &Health) {
    health.warnings().iter().for_each(|warning| output::note(format!("warning: {warning}")));
    if health.programs.iter().any(|program| !program.this_release) {
        output::note(
            "Some of this code is not this release's. `roster deploy --fresh` makes a deployment that is.",
        );
    }
    let uncached = health.programs.iter().filter(|program| !program.cached);
    let bids: String =
        uncached.map(|program| format!("\n  cargo stylus cache bid {} 0", program.address)).collect();
    if !bids.is_empty() {
        output::note(format!(
            "Calls cost less gas once a program is in the chain's cache. Anyone may bid for a place, adding --endpoint \
             and a key\n(`cargo stylus cache suggest-bid ADDRESS` gives the amount to put in place of 0):{bids}"
        ));
    }
}
