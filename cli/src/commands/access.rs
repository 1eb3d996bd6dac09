//! `roster check`, `roster explain` and `roster who-can`.

use anyhow::Result;
use roster_client::{Resource, address::Pasted, rights};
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
    address: Pasted,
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
        let group = self.group.for_reading(context).await?;
        let address = address.on(group.client().chain_id())?;
        let held = group.rights_of(address, &path).await?;
        let allowed = rights::allows(held, self.rights);
        let value = json!({ "allowed": allowed, "account": address, "path": path, "asked": self.rights, "rights": held });
        context.print(&value, if allowed { "yes" } else { "no" })?;
        exit::answer(allowed)
    }
}

impl Explain {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let Question { address, path } = self.question;
        let (index, _) = self.group.index(context).await?;
        let explanation = index.explain(address.on(index.group().client().chain_id())?, &path).await?;
        let allowed = self.rights.map(|asked| rights::allows(explanation.access.rights, asked));
        let verdict = allowed.map_or("", |allowed| if allowed { "yes: " } else { "no: " });
        let text = format!("{verdict}{}", sentences::explanation(&explanation, &path));
        context.print(&output::merged(json!({ "path": path, "allowed": allowed }), &explanation), text)?;
        exit::answer(allowed != Some(false))
    }
}

impl WhoCan {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        let mut holders = self.group.index(context).await?.0.who_can(&self.path).await?;
        holders.retain(|access| self.rights.is_none_or(|asked| rights::allows(access.rights, asked)));
        let rows = holders.iter().map(|access| {
            let mut reasons: Vec<_> = access.reasons.iter().map(sentences::reason).collect();
            if let Some(sponsor) = access.sponsor {
                let whose = if access.signed_in { "the member's " } else { "the sponsor's " };
                reasons[0] += &format!(" from {sponsor}");
                reasons[1..].iter_mut().for_each(|reason| reason.insert_str(0, whose));
            }
            [access.account.to_string(), rights::format_on(&self.path, access.rights), reasons.join("; ")]
        });
        context.print(&holders, table(["account", "rights", "through"], rows, "Nobody."))
    }
}
