//! What a column's header means.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Column {
    Address,
    Path,
    Rights,
    Expiry,
    Teams,
    Leads,
    Admin,
}

/// Words before "address" or "wallet" that leave it a person's. Those of an email, a contract or a token do not.
const OWNERS: [&str; 14] = [
    "",
    "holder",
    "owner",
    "user",
    "member",
    "signer",
    "recipient",
    "safe",
    "public",
    "eth",
    "ethereum",
    "evm",
    "arb",
    "arbitrum",
];

/// A header without its case, its punctuation and any remark in brackets.
pub(super) fn name_of(header: &str) -> String {
    let before_remark = header.split('(').next().unwrap_or_default();
    before_remark.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
}

/// The column that a header names beyond doubt.
pub(super) fn named(header: &str) -> Option<Column> {
    let name = name_of(header);
    match name.as_str() {
        "address" | "addresses" | "account" | "wallet" | "walletaddress" | "memberaddress"
        | "accountaddress" | "ethaddress" | "ethereumaddress" => Some(Column::Address),
        "path" | "paths" | "resource" | "folder" | "filepath" | "folderpath" => Some(Column::Path),
        "rights" | "right" | "permission" | "permissions" | "access" | "accessrights" => Some(Column::Rights),
        "until" | "validuntil" | "enddate" => Some(Column::Expiry),
        "inteam" | "inteams" => Some(Column::Teams),
        "ledby" => Some(Column::Leads),
        "isadmin" => Some(Column::Admin),
        _ if name.starts_with("expir") => Some(Column::Expiry),
        _ => None,
    }
}

/// Whether the column holds the addresses if no other is [named] so. Beside one that is, it may hold people's names.
pub(super) fn may_be_address(header: &str) -> bool {
    let name = name_of(header);
    let owner = ["walletaddress", "address", "wallet"].iter().find_map(|end| name.strip_suffix(end));
    matches!(name.as_str(), "member" | "holder") || owner.is_some_and(|owner| OWNERS.contains(&owner))
}

/// The column that a header names in a file with rows for teams, and the header that names it in any file.
///
/// Staff lists have a `team` or `admin` column that says nothing about the group, and must give nobody any power.
pub(super) fn loosely_named(header: &str) -> Option<(Column, &'static str)> {
    match name_of(header).as_str() {
        "team" | "teams" => Some((Column::Teams, "in team")),
        "lead" | "leads" => Some((Column::Leads, "led by")),
        "admin" | "admins" => Some((Column::Admin, "is admin")),
        _ => None,
    }
}
