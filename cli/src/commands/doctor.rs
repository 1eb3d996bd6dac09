//! `roster doctor` and `roster keepalive`.

use anyhow::Result;
use roster_client::{Activation, Health, ProgramHealth, time};
use serde_json::json;

use super::deploy;
use crate::{
    context::Context,
    delivery::Delivery,
    exit,
    output::{self, table},
};

const TOO_SOON: &str = "the chain extends a program only 31 days after its last activation";

/// Report a deployment's version, wiring, code, caching and time left
///
/// The exit status is 1 if a program is not active, or expires within --min-time-left.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster doctor
  roster doctor --store $STORE --min-time-left 60d || roster keepalive --store $STORE")]
pub(crate) struct Doctor {
    /// The least time before expiry that counts as healthy
    #[arg(long, value_name = "SPAN", default_value = "30d")]
    min_time_left: time::When,
}

/// Give a deployment's programs a new year, reactivating those that have expired
///
/// Any account may pay for it. The chain extends a program only 31 days or more after its last activation.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster keepalive
  roster keepalive --store $STORE --account operator")]
pub(crate) struct Keepalive {
    #[command(flatten)]
    delivery: Delivery,
}

impl Doctor {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let client = context.connect().await?;
        let health = Health::of(&client, context.store_address(&client)?).await?;
        let now = client.now().await?;
        let needed = self.min_time_left.after(now).saturating_sub(now);
        let lasts = |program: &ProgramHealth| matches!(program.activation, Activation::Active { seconds_left } if seconds_left >= needed);
        let healthy = health.programs.iter().all(lasts);

        let wiring = match health.wiring {
            Some(_) => "The store names the two other programs below.",
            None => "The store cannot be asked for its wiring while its program is not active.",
        };
        let verdict = if healthy {
            "All three are active."
        } else {
            "Run `roster keepalive`. Nothing is lost by an expiry."
        };
        let version =
            health.version.map(|version| format!(", version {version} of the contracts")).unwrap_or_default();
        let text =
            format!("Chain {}{version}. {wiring}\n\n{}\n\n{verdict}", client.chain_id(), programs(&health));
        context.print(&output::merged(json!({ "healthy": healthy }), &health), text)?;
        deploy::advise(&health);
        exit::answer(healthy)
    }
}

impl Keepalive {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let client = self.delivery.connect(context).await?;
        let store = context.store_address(&client)?;
        if !self.delivery.sends() {
            // The fee is the same whoever pays, so any account will do for finding it out.
            let unsent =
                client.with_account(client.address().unwrap_or(store)).keep_alive_unsent(store).await?;
            if unsent.is_empty() {
                return context.print_nothing_to_do(json!({ "unsent": [] }), TOO_SOON);
            }
            if Health::of(&client, store).await?.wiring.is_none() {
                output::note(
                    "This revives only the store, which names the other two. Run it again afterwards.",
                );
            }
            let (from, summary) = (client.address().ok(), "Give Roster's programs a new year.");
            return self.delivery.hand_over(context, &client, from, &[unsent], summary, &json!({}));
        }
        let steps = client.keep_alive(store).await?;
        steps.iter().for_each(|step| context.remark(deploy::describe(step)));
        if steps.is_empty() {
            context.remark(format!("Nothing was sent: {TOO_SOON}."));
        }
        let health = Health::of(&client, store).await?;
        context.print(&output::merged(json!({ "steps": steps }), &health), programs(&health))
    }
}

fn programs(health: &Health) -> String {
    let row = |program: &ProgramHealth| {
        let state = match program.activation {
            Activation::Active { seconds_left } => format!("expires in {}", time::format_span(seconds_left)),
            Activation::Expired => "expired".to_owned(),
            Activation::NeedsUpgrade => "activated for an older Stylus".to_owned(),
            _ => "not activated".to_owned(),
        };
        let code = match program.version {
            _ if program.this_release => "this release's".to_owned(),
            Some(version) => format!("version {version}"),
            None => "NOT this release's".to_owned(),
        };
        let cached = if program.cached { "yes" } else { "no" };
        [program.contract.to_string(), program.address.to_string(), code, cached.to_owned(), state]
    };
    table(["program", "address", "code", "cached", "state"], health.programs.iter().map(row), "")
}
