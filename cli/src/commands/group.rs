//! `roster group`.

use anyhow::Result;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use roster_client::{Change, GroupInfo, GroupType, Groups, address::Pasted, group_type_name};
use serde_json::json;

use crate::{
    context::Context,
    delivery::{ChangeOptions, Delivery},
    options::GroupOption,
    output::{self, table},
};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Create a group that you own, and print its address
    #[command(after_help = "Examples:
  export ROSTER_GROUP=$(roster group create Lab)
  roster group create 'Reading club' --type public")]
    Create {
        /// Up to 64 bytes; it need not be unique
        name: String,
        /// Where members get their rights; it cannot be changed
        #[arg(long = "type", value_name = "TYPE", default_value = "user-defined", value_parser = group_types())]
        group_type: GroupType,
        #[command(flatten)]
        delivery: Delivery,
    },
    /// List the store's groups
    #[command(after_help = "Examples:
  roster group list --mine
  roster group list --member $ALICE")]
    List(List),
    /// Show a group's name, type, owner and size
    #[command(after_help = "Examples:\n  roster group show --group Lab")]
    Show(GroupOption),
    /// Nominate the next owner, who must then accept
    #[command(after_help = "Examples:
  roster group transfer $ALICE --group Lab
  roster group transfer --cancel --group Lab")]
    Transfer {
        /// The nominee
        #[arg(required_unless_present = "cancel")]
        new_owner: Option<Pasted>,
        /// Withdraw the nomination
        #[arg(long, conflicts_with = "new_owner")]
        cancel: bool,
        #[command(flatten)]
        options: ChangeOptions,
    },
    /// Take over a group for which you are nominated
    #[command(after_help = "Examples:\n  roster group accept --group $GROUP --account alice")]
    Accept(ChangeOptions),
}

#[derive(clap::Args)]
#[group(multiple = false)]
pub(crate) struct List {
    /// Only those that you own
    #[arg(long)]
    mine: bool,
    /// Only those that you belong to
    #[arg(long)]
    joined: bool,
    /// Only those that this account owns
    #[arg(long, value_name = "ADDRESS")]
    owner: Option<Pasted>,
    /// Only those that this account belongs to
    #[arg(long, value_name = "ADDRESS")]
    member: Option<Pasted>,
}

fn group_types() -> impl TypedValueParser<Value = GroupType> {
    let described = GroupType::ALL.map(|group_type| {
        PossibleValue::new(group_type_name(group_type)).help(match group_type {
            GroupType::Public => "every member holds every right",
            GroupType::Anonymous => "all members share the same grants",
            GroupType::OwnerDefined => "each member and each team has grants of its own",
            GroupType::UserDefined => "as owner-defined, and members may invite guests",
        })
    });
    let named =
        |name: String| GroupType::ALL.into_iter().find(|&group_type| group_type_name(group_type) == name);
    PossibleValuesParser::new(described).try_map(move |name| named(name).ok_or("there is no such type"))
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Create { name, group_type, delivery } => {
                let (client, kind) = (delivery.connect(context).await?, group_type_name(group_type));
                let store = context.store(&client).await?;
                if !delivery.sends() {
                    let (unsent, summary) =
                        (store.group_creation(&name, group_type), format!("Create the {kind} group {name}."));
                    return delivery.deliver(context, &client, unsent, &summary, &json!({})).await.map(drop);
                }
                let (group, receipt) = store.create_group(&name, group_type).await?;
                context.remark(format!("Created the {kind} group {name} ({}).", output::cost(&receipt)));
                context.print(
                    &output::merged(json!({ "address": group.address() }), &receipt),
                    group.address().to_string(),
                )
            }
            Self::List(list) => list.run(context).await,
            Self::Show(group) => {
                let group = group.for_reading(context).await?;
                let (info, version) = tokio::try_join!(group.info(), group.version())?;
                let text = format!("{}\nVersion  {version}", describe(&info));
                context.print(&output::merged(json!({ "version": version }), &info), text)
            }
            Self::Transfer { new_owner, options, .. } => {
                let editor = options.open(context).await?;
                let new_owner = editor.accounts(new_owner.as_slice())?.pop();
                let done = new_owner.map_or("Withdrew the nomination".to_owned(), |nominee| {
                    format!(
                        "Nominated {nominee}, who takes over with `roster group accept --group {}`",
                        editor.group.address()
                    )
                });
                editor
                    .finish(
                        &[Change::TransferOwnership(new_owner)],
                        json!({ "pendingOwner": new_owner }),
                        done,
                    )
                    .await
            }
            Self::Accept(options) => {
                let editor = options.open(context).await?;
                let fields = json!({ "owner": editor.group.client().address().ok() });
                editor.finish(&[Change::AcceptOwnership], fields, "You own the group now").await
            }
        }
    }
}

impl List {
    async fn run(self, context: &Context) -> Result<()> {
        let client = context.connect().await?;
        let me = || anyhow::Ok(context.with_key(&client)?.address()?);
        let which = match self {
            Self { mine: true, .. } => Groups::OwnedBy(me()?),
            Self { joined: true, .. } => Groups::WithMember(me()?),
            Self { owner: Some(owner), .. } => Groups::OwnedBy(owner.on(client.chain_id())?),
            Self { member: Some(member), .. } => Groups::WithMember(member.on(client.chain_id())?),
            _ => Groups::All,
        };
        let groups = context.store(&client).await?.groups(which).await?;
        let rows = groups.iter().map(|group| {
            let GroupInfo { address, name, owner, member_count, .. } = group;
            let group_type = group_type_name(group.group_type).to_owned();
            [address.to_string(), group_type, member_count.to_string(), owner.to_string(), name.clone()]
        });
        context.print(&groups, table(["group", "type", "members", "owner", "name"], rows, "No groups."))
    }
}

fn describe(info: &GroupInfo) -> String {
    let GroupInfo { address, name, owner, member_count, .. } = info;
    let group_type = group_type_name(info.group_type);
    let nominee = info.pending_owner.map(|nominee| format!("\nNominee  {nominee}")).unwrap_or_default();
    format!(
        "Name     {name}\nAddress  {address}\nType     {group_type}\nOwner    {owner}{nominee}\nMembers  {member_count}"
    )
}
