//! Whom a grant is for.

use std::str::FromStr;

use anyhow::Result;
use roster_client::{
    Group, GroupType, InputError,
    address::{Holder, Named, TeamName, team_label},
};

/// Addresses, `team:NAME` and `everyone`, with commas between them.
#[derive(Clone)]
pub(crate) struct Holders(Vec<Named>);

impl FromStr for Holders {
    type Err = InputError;

    fn from_str(typed: &str) -> Result<Self, InputError> {
        let mut pieces: Vec<String> = Vec::new();
        for piece in typed.split(',') {
            // A team's name may hold a comma.
            let begins_anew = piece.contains("0x") || piece.parse::<Named>().is_ok();
            match pieces.last_mut().filter(|last| !begins_anew && matches!(last.parse(), Ok(Named::Team(_))))
            {
                Some(team) => *team += &format!(",{piece}"),
                None => pieces.push(piece.to_owned()),
            }
        }
        Ok(Self(pieces.iter().map(|piece| piece.parse()).collect::<Result<_, _>>()?))
    }
}

impl Holders {
    /// Each holder once, in the order given.
    pub(crate) async fn in_group(&self, group: &Group) -> Result<Vec<Holder>> {
        let names_a_team = self.0.iter().any(|named| matches!(named, Named::Team(_)));
        let names = if names_a_team { Teams::of(group).await?.0 } else { Vec::new() };
        let mut holders = Vec::new();
        for named in &self.0 {
            let holder = named.resolve(group.client().chain_id(), &names)?;
            if holder == Holder::Everyone && group.group_type().await? != GroupType::Anonymous {
                group.require_version_2("a grant to everyone, outside an anonymous group,").await?;
            }
            if !holders.contains(&holder) {
                holders.push(holder);
            }
        }
        Ok(holders)
    }
}

/// A group's teams' names, from team 1 on.
pub(crate) struct Teams(pub(crate) Vec<String>);

impl Teams {
    pub(crate) async fn of(group: &Group) -> Result<Self> {
        Ok(Self(group.teams().await?.into_iter().map(|team| team.name).collect()))
    }

    pub(crate) fn find(&self, name: &TeamName) -> Result<u8> {
        Ok(name.find(&self.0)?)
    }

    /// A holder as it can be typed again.
    pub(crate) fn label(&self, holder: Holder) -> String {
        match holder {
            Holder::Account(account) => account.to_string(),
            Holder::Team(team) => team_label(team, &self.0),
            Holder::Everyone => "everyone".to_owned(),
        }
    }

    /// A holder as fields of JSON: `account` is null for a team and for everyone.
    pub(crate) fn fields(&self, holder: Holder) -> serde_json::Value {
        match holder {
            Holder::Account(account) => serde_json::json!({ "account": account }),
            Holder::Team(team) => {
                serde_json::json!({ "account": null, "team": team, "teamName": self.0.get(usize::from(team) - 1) })
            }
            Holder::Everyone => serde_json::json!({ "account": null }),
        }
    }
}
