//! `roster check`, `roster explain` and `roster who-can`.

use alloy::primitives::Address;
use anyhow::Result;
use roster_client::{Resource, address, rights};
use serde_json::json;

use crate::{
    context::Context,
    exit,
    options::{GroupOption, some_rights},
    output::{self, sentences, table},
};

#[derive(clap::Args)]
struct Question {
    /// The account in question
    #[arg(value_parser = address::parse)]
    address: Address,
    /// A file or folder
    path: Resource,
}

/// Answer by exit status whether an account holds rights on a path now
///
/// The status is 0 for yes, 1 for no, and 2 if it could not be found out.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster check $ALICE /docs/plan.md write --group Lab
  if roster check -- \"$WHO\" \"$FILE\" read >/dev/null; then cat \"shared/$FILE\"; fi")]
pub(crate) struct Check {
    #[command(flatten)]
    question: Question,
    /// The rights, all of which must be held
    #[arg(value_parser = some_rights)]
    rights: u32,
    #[command(flatten)]
    group: GroupOption,
}

/// Say why an account holds or lacks rights on a path
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster explain $ALICE /docs/plan.md --group Lab
  roster explain $GUEST /docs/plan.md write --group Lab")]
pub(crate) struct Explain {
    #[command(flatten)]
    question: Question,
    /// Also answer for these rights, as `roster check` does
    #[arg(value_parser = some_rights)]
    rights: Option<u32>,
    #[command(flatten)]
    group: GroupOption,
}

/// List everyone who has access to a path now, and why
#[derive(clap::Args)]
#[command(after_help = "Examples:
  roster who-can /docs/plan.md --group Lab
  roster who-can /payroll write --group Lab")]
pub(crate) struct WhoCan {
    /// A file or folder
    path: Resource,
    /// Only those who hold all of these
    #[arg(value_parser = some_rights)]
    rights: Option<u32>,
    #[command(flatten)]
    group: GroupOption,
}

impl Check {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let Question { address, path } = self.question;
        let held = self.group.for_reading(context).await?.rights_of(address, &path).await?;
        let allowed = rights::allows(held, self.rights);
        let value = json!({ "allowed": allowed, "account": address, "path": path, "asked": self.rights, "rights": held });
        context.print(&value, if allowed { "yes" } else { "no" })?;
        exit::answer(allowed)
    }
}

impl Explain {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let Question { address, path } = self.question;
        let explanation = self.group.index(context).await?.0.explain(address, &path).await?;
        let allowed = self.rights.map(|asked| rights::allows(explanation.access.rights, asked));
        let verdict = allowed.map_or("", |allowed| if allowed { "yes: " } else { "no: " });
        let text = format!("{verdict}{}", sentences::explanation(&explanation, &path));
        context.print(&output::merged(json!({ "path": path, "allowed": allowed }), &explanation), text)?;
        exit::answer(allowed != Some(false))
    }
}

impl WhoCan {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let (state, now) = self.group.state(context).await?;
        let mut holders = state.who_can(&self.path, now);
        holders.retain(|access| self.rights.is_none_or(|asked| rights::allows(access.rights, asked)));
        let rows = holders.iter().map(|access| {
            let mut reasons: Vec<_> = access.reasons.iter().map(sentences::reason).collect();
            if let Some(sponsor) = access.sponsor {
                reasons[0] += &format!(" from {sponsor}");
                reasons[1..].iter_mut().for_each(|reason| reason.insert_str(0, "the sponsor's "));
            }
            [access.account.to_string(), rights::format(access.rights), reasons.join("; ")]
        });
        context.print(&holders, table(["account", "rights", "through"], rows, "Nobody."))
    }
}
