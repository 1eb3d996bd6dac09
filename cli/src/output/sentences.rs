//! Grants and explanations in words.

use roster_client::{
    NEVER,
    index::{Cause, End, Explanation, Grant, Reason, Standing},
    rights, time,
};
use roster_contracts::{EVERYONE, path::covers};

/// `read,write on /docs until 2027-01-31T00:00:00Z`.
pub(crate) fn terms(path: &str, granted: u32, expires_at: u64) -> String {
    let until =
        if expires_at == NEVER { String::new() } else { format!(" until {}", time::format(expires_at)) };
    format!("{} on {path}{until}", rights::format_on(path, granted))
}

fn grant_terms(grant: &Grant) -> String {
    terms(&grant.path, grant.rights, grant.expires_at)
}

/// A source of rights, in a few words.
pub(crate) fn reason(reason: &Reason) -> String {
    match reason {
        Reason::Owner => "ownership of the group".to_owned(),
        Reason::Public => "membership of a public group".to_owned(),
        Reason::Grant(grant) => format!("grant of {}", grant_terms(grant)),
        Reason::Shared(grant) => format!("shared grant of {}", grant_terms(grant)),
        Reason::Team { team: EVERYONE, grant, .. } => format!("grant to everyone of {}", grant_terms(grant)),
        Reason::Team { name, grant, .. } => format!("grant to team {name} of {}", grant_terms(grant)),
        Reason::SignIn(grant) => format!("sign-in for {}", grant_terms(grant)),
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
        Cause::LeftTeam => "ceased to apply on leaving the team".to_owned(),
        _ => "ended".to_owned(),
    };
    format!("{how} at {}", time::format(*ended_at))
}

/// One sentence a line: what the account holds, what it is, what gives it that, and what no longer does.
pub(crate) fn explanation(Explanation { access, standing, lapses, .. }: &Explanation, path: &str) -> String {
    let held = match access.rights {
        0 => "nothing".to_owned(),
        rights::ALL => "every right".to_owned(),
        some => rights::format_on(path, some),
    };
    let mut lines = vec![format!("{} holds {held} on {path}.", access.account)];
    let lender = if access.signed_in { "member" } else { "sponsor" };
    let whose = if access.sponsor.is_some() { format!("{lender}'s ") } else { String::new() };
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
        Standing::SignedIn { member, lent } => {
            format!("It is a key that {member} signed in for {}.", grant_terms(lent))
        }
        Standing::FormerSignIn { member, lent, end } => {
            let lent = terms(&lent.path, lent.rights, NEVER);
            format!("It was a key of {member}; the sign-in for {lent} {}.", ending(end, "the member's"))
        }
        _ => "It is neither a member nor a guest, and never was.".to_owned(),
    });
    for source in
        access.reasons.iter().filter(|source| !matches!(source, Reason::Delegation(_) | Reason::SignIn(_)))
    {
        lines.push(format!("The {whose}{} gives it rights here.", reason(source)));
    }
    match standing {
        Standing::Member { .. } if access.reasons.is_empty() => {
            lines.push("No live grant covers this path.".to_owned())
        }
        Standing::Guest { lent, .. } | Standing::SignedIn { lent, .. } if !covers(&lent.path, path) => {
            lines.push("That does not cover this path.".to_owned())
        }
        Standing::Guest { lent, .. } | Standing::SignedIn { lent, .. } if lent.rights != access.rights => {
            let lacks = if access.signed_in { "does not hold" } else { "no longer holds" };
            lines.push(format!(
                "The {lender} {lacks} {} here.",
                rights::format_on(path, lent.rights & !access.rights)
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
