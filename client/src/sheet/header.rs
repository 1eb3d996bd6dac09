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
        "groupadmin" => Some(Column::Admin),
        _ if name.starts_with("expir") => Some(Column::Expiry),
        _ => None,
    }
}

/// How good a guess the column is for the addresses, where none is [named] so; none if it is no guess at all.
pub(super) fn address_rank(header: &str) -> Option<u8> {
    let name = name_of(header);
    let owner = ["walletaddress", "address", "wallet"].iter().find_map(|end| name.strip_suffix(end));
    match name.as_str() {
        "member" => Some(3),
        // Beside "holder address", this has people's names.
        "holder" => Some(1),
        _ => owner.filter(|owner| OWNERS.contains(owner)).map(|_| 2),
    }
}

/// The column that a header names in a file that is plainly about the group's teams, and the header that names it in any file.
///
/// Staff lists have a `team` or `admin` column that says nothing about the group, and must give nobody any power.
pub(super) fn loosely_named(header: &str) -> Option<(Column, &'static str)> {
    match name_of(header).as_str() {
        "team" | "teams" => Some((Column::Teams, "in team")),
        "lead" | "leads" => Some((Column::Leads, "led by")),
        "admin" | "admins" | "isadmin" => Some((Column::Admin, "group admin")),
        _ => None,
    }
}

/// Whether a header says that its times are in another zone than UTC, as in `expiry (CET)` or `until, UTC+9`.
pub(super) fn names_a_zone(header: &str) -> bool {
    const ZONES: &str = "local pacific mountain central eastern pt mt ct et pst pdt mst mdt cst cdt est edt brt bst \
        cet cest eet eest mez mesz msk ist ict sgt hkt jst kst aest aedt nzst nzdt africa america asia australia europe";
    let header = header.to_lowercase();
    let has_offset =
        header.replace(' ', "").split(['+', '-', '−']).collect::<Vec<_>>().windows(2).any(|pair| {
            let is_after_utc = pair[0].ends_with("utc") || pair[0].ends_with("gmt");
            is_after_utc && pair[1].contains(|digit| matches!(digit, '1'..='9'))
        });
    has_offset
        || header.split(|c: char| !c.is_alphabetic()).any(|word| ZONES.split(' ').any(|zone| zone == word))
}
