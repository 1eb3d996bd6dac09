//! `roster doctor` and `roster keepalive`.

use anyhow::Result;
use roster_client::{Activation, Health, ProgramHealth, time};
use serde_json::json;

use super::deploy;
use crate::{
    context::Context,
    exit,
    output::{self, table},
};

/// Report a deployment's wiring, code, caching and time left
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
pub(crate) struct Keepalive {}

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
        let text = format!("Chain {}. {wiring}\n\n{}\n\n{verdict}", client.chain_id(), programs(&health));
        context.print(&output::merged(json!({ "healthy": healthy }), &health), text)?;
        deploy::advise(&health);
        exit::answer(healthy)
    }
}

impl Keepalive {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let client = context.connect_with_key().await?;
        let store = context.store_address(&client)?;
        let steps = client.keep_alive(store).await?;
        steps.iter().for_each(|step| context.remark(deploy::describe(step)));
        if steps.is_empty() {
            context.remark(
                "Nothing was sent: the chain extends a program only 31 days after its last activation.",
            );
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
        let code = if program.this_release { "this release's" } else { "NOT this release's" };
        let cached = if program.cached { "yes" } else { "no" };
        [program.contract.to_string(), program.address.to_string(), code.to_owned(), cached.to_owned(), state]
    };
    table(["program", "address", "code", "cached", "state"], health.programs.iter().map(row), "")
}
