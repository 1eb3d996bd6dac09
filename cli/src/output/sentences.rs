//! Events and explanations in words.

use alloy::primitives::Address;
use roster_client::{
    NEVER,
    index::{Cause, Change, End, Explanation, Grant, Reason, Standing},
    rights::{self, WRITE},
    time,
};
use roster_contracts::path::covers;

/// `read,write on /docs until 2027-01-31T00:00:00Z`.
pub(crate) fn terms(path: &str, granted: u32, expires_at: u64) -> String {
    let until =
        if expires_at == NEVER { String::new() } else { format!(" until {}", time::format(expires_at)) };
    format!("{} on {path}{until}", rights::format(granted))
}

fn grant_terms(grant: &Grant) -> String {
    terms(&grant.path, grant.rights, grant.expires_at)
}

/// What an event says, with each account called by `name`.
pub(crate) fn change(change: &Change, name: impl Fn(Address) -> String) -> String {
    let holder = |account: &Address| if account.is_zero() { "everyone".to_owned() } else { name(*account) };
    match change {
        Change::Work { actor, member, path, operation, hash, session, changed } => {
            let verb = match *operation {
                rights::READ => "read".to_owned(),
                _ if operation & WRITE != 0 && hash.is_zero() => "deleted".to_owned(),
                WRITE => "wrote".to_owned(),
                other => format!("did {} on", rights::format(other)),
            };
            let remarks = [
                (operation & WRITE != 0 && !changed).then(|| ", changing nothing".to_owned()),
                (actor != member).then(|| format!(", as a guest of {}", name(*member))),
                session.map(|_| ", through a session".to_owned()),
            ];
            format!("{} {verb} {path}{}", name(*actor), remarks.into_iter().flatten().collect::<String>())
        }
        Change::MemberAdded { account } => format!("{} became a member", name(*account)),
        Change::MemberRemoved { account } => format!("{} ceased to be a member", name(*account)),
        Change::RightsSet { account, path, rights: 0, .. } => {
            format!("{} had the grant on {path} revoked", holder(account))
        }
        Change::RightsSet { account, path, rights, expires_at } => {
            format!("{} was granted {}", holder(account), terms(path, *rights, *expires_at))
        }
        Change::Delegated { account, sponsor, path, rights, expires_at } => {
            format!("{} was lent {} by {}", name(*account), terms(path, *rights, *expires_at), name(*sponsor))
        }
        Change::DelegationRevoked { account } => format!("{} had its delegation revoked", name(*account)),
        Change::OwnerNominated { account, previous_owner } if account.is_zero() => {
            format!("{} withdrew the nomination of a new owner", name(*previous_owner))
        }
        Change::OwnerNominated { account, .. } => format!("{} was nominated as owner", name(*account)),
        Change::OwnerChanged { account, previous_owner } if previous_owner.is_zero() => {
            format!("{} created the group", name(*account))
        }
        Change::OwnerChanged { account, previous_owner } => {
            format!("{} became the owner after {}", name(*account), name(*previous_owner))
        }
        other => format!("{other:?}"),
    }
}

/// A source of rights, in a few words.
pub(crate) fn reason(reason: &Reason) -> String {
    match reason {
        Reason::Owner => "ownership of the group".to_owned(),
        Reason::Public => "membership of a public group".to_owned(),
        Reason::Grant(grant) => format!("grant of {}", grant_terms(grant)),
        Reason::Shared(grant) => format!("shared grant of {}", grant_terms(grant)),
        Reason::Delegation(grant) => format!("delegation of {}", grant_terms(grant)),
        other => format!("{other:?}"),
    }
}

fn ending(End { cause, ended_at, .. }: &End, holder: &str) -> String {
    let how = match cause {
        Cause::Expired => "expired".to_owned(),
        Cause::Revoked => "was revoked".to_owned(),
        Cause::Replaced => "was replaced".to_owned(),
        Cause::MembershipEnded => format!("ended with {holder} membership"),
        Cause::BecameMember => "ended when the guest became a member".to_owned(),
        _ => "ended".to_owned(),
    };
    format!("{how} at {}", time::format(*ended_at))
}

/// One sentence a line: what the account holds, what it is, what gives it that, and what no longer does.
pub(crate) fn explanation(Explanation { access, standing, lapses, .. }: &Explanation, path: &str) -> String {
    let held = match access.rights {
        0 => "nothing".to_owned(),
        rights::ALL => "every right".to_owned(),
        some => rights::format(some),
    };
    let mut lines = vec![format!("{} holds {held} on {path}.", access.account)];
    let whose = if access.sponsor.is_some() { "sponsor's " } else { "" };
    lines.push(match standing {
        Standing::Member { since } => format!("It has been a member since {}.", time::format(*since)),
        Standing::Guest { sponsor, lent } => {
            format!("It is a guest of {sponsor}, who lent it {}.", grant_terms(lent))
        }
        Standing::FormerMember { ended_at } => {
            format!("Its membership ended at {}.", time::format(*ended_at))
        }
        Standing::FormerGuest { sponsor, lent, end } => {
            let lent = terms(&lent.path, lent.rights, NEVER);
            format!("It was a guest of {sponsor}; the delegation of {lent} {}.", ending(end, "the sponsor's"))
        }
        _ => "It is neither a member nor a guest, and never was.".to_owned(),
    });
    for source in access.reasons.iter().filter(|source| !matches!(source, Reason::Delegation(_))) {
        lines.push(format!("The {whose}{} gives it rights here.", reason(source)));
    }
    match standing {
        Standing::Member { .. } if access.reasons.is_empty() => {
            lines.push("No live grant covers this path.".to_owned())
        }
        Standing::Guest { lent, .. } if !covers(&lent.path, path) => {
            lines.push("That does not cover this path.".to_owned())
        }
        Standing::Guest { lent, .. } if lent.rights != access.rights => {
            lines.push(format!(
                "The sponsor no longer holds {} here.",
                rights::format(lent.rights & !access.rights)
            ));
        }
        _ => {}
    }
    for lapse in lapses {
        lines.push(match lapse.reason {
            Reason::Owner => {
                format!("The {whose}ownership passed on at {}.", time::format(lapse.end.ended_at))
            }
            _ => format!("The {whose}{} {}.", reason(&lapse.reason), ending(&lapse.end, "the")),
        });
    }
    lines.join("\n  ")
}
