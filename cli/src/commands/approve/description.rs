//! All that a signature would approve, in words.

use alloy::primitives::{Address, B256};
use anyhow::{Context as _, Result};
use roster_client::{
    ANY_CONTENT, Change, Group,
    address::Holder,
    rights::{self, WRITE},
    text::printable,
    time,
};
use roster_contracts::interface::Session;
use serde::Deserialize;

use crate::{holders::Teams, output, request::Request};

/// What a workspace does off the chain on the strength of a signature.
#[derive(Deserialize)]
#[serde(tag = "op", rename_all = "camelCase", deny_unknown_fields)]
enum Note {
    Identify { until: u64 },
    Name { account: Address, name: String },
    ReplaceKey { old: Address, new: Address },
    Erase { path: String, hash: B256 },
}

pub(super) async fn describe(parts: &[Request], group: &Group, signer: Address) -> Result<String> {
    let request = &parts[0];
    let (info, now) = tokio::try_join!(group.info(), group.client().now())?;
    let (_, origin, requester, expires_at) = request.terms();
    let asker = match request.is_from_site() {
        true => format!("the site {origin}"),
        false => format!("\"{origin}\" (a label that anyone could have written)"),
    };
    let mut lines = vec![format!("Group      {} ({}, owned by {})", info.name, info.address, info.owner)];
    let teams = if group.version().await? == 1 { Teams(Vec::new()) } else { Teams::of(group).await? };
    let mut all_changes = Vec::new();
    for part in parts {
        match part {
            Request::Session(request) => lines.extend(operation(&request.session)),
            Request::Batch(request, notes) => {
                let changes = request.changes()?;
                lines.extend(batch(&changes, &teams));
                all_changes.extend(changes);
                for note in notes {
                    let unknown =
                        "the site asks for something that this release cannot explain, so it is not signed";
                    lines.push(format!(
                        "Off chain  {}",
                        Note::deserialize(note).ok().context(unknown)?.sentence()
                    ));
                }
            }
        }
    }
    // They come last, where a long list cannot push them out of sight.
    lines.extend(warnings(&all_changes));
    lines.extend([
        format!("Asked by   {asker}"),
        format!("Requester  {requester}"),
        format!("Signer     {signer}"),
        format!("Ends in    {}", time::format_span(expires_at.saturating_sub(now))),
    ]);
    // A line break in a link's text must not pass for a line of ours.
    Ok(lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n"))
}

fn operation(session: &Session) -> Vec<String> {
    let writes = session.operation & WRITE != 0;
    let deletes = if writes && session.contentHash.is_zero() { ", which DELETES it" } else { "" };
    let replaces = match session.previousHash {
        ANY_CONTENT => "whatever is there".to_owned(),
        hash if hash.is_zero() => "nothing: it is a new file".to_owned(),
        hash => hash.to_string(),
    };
    let lines = [
        Some(format!("File       {}", session.resource)),
        Some(format!("Operation  {}{deletes}", rights::format(session.operation))),
        (!session.contentHash.is_zero()).then(|| format!("Content    {}", session.contentHash)),
        writes.then(|| format!("Replaces   {replaces}")),
    ];
    lines.into_iter().flatten().collect()
}

fn batch(changes: &[Change], teams: &Teams) -> Vec<String> {
    let mut lines = vec![format!("Batch      {}, all or none", output::count(changes.len(), "change"))];
    lines.extend(changes.iter().map(|change| match change {
        Change::GrantTeam { team, .. }
        | Change::UpdateTeam { team, .. }
        | Change::AddToTeam { team, .. }
        | Change::RemoveFromTeam { team, .. }
            if (1..=teams.0.len()).contains(&usize::from(*team)) =>
        {
            format!("  {change} ({})", teams.label(Holder::Team(*team)))
        }
        _ => format!("  {change}"),
    }));
    lines
}

fn warnings(changes: &[Change]) -> Vec<String> {
    let has = |is_of_kind: fn(&Change) -> bool| changes.iter().any(is_of_kind);
    let warnings = [
        (has(Change::is_administration), "this is ADMINISTRATION: it changes who may do what"),
        (
            has(|it| matches!(it, Change::SignIn { .. })),
            "a SIGN-IN lets that key work as you until it ends, without asking",
        ),
        (has(|it| matches!(it, Change::Delegate { .. })), "this LENDS your rights to a guest"),
        (has(|it| matches!(it, Change::Leave)), "this ENDS your membership"),
    ];
    warnings
        .iter()
        .filter(|(applies, _)| *applies)
        .map(|(_, warning)| format!("Warning    {warning}"))
        .collect()
}

impl Note {
    fn sentence(&self) -> String {
        match self {
            Self::Identify { until } => {
                format!(
                    "The browser that asks may see the names of the group's people until {}.",
                    time::format(*until)
                )
            }
            Self::Name { account, name } => format!("Call {account} \"{name}\"."),
            Self::ReplaceKey { old, new } => {
                format!("ADMINISTRATION: treat {new} as the same person as {old}.")
            }
            Self::Erase { path, hash } => {
                format!("ADMINISTRATION: erase the version {hash} of {path} FOR GOOD.")
            }
        }
    }
}
