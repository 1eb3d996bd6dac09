//! What the contract's yes leaves open: whether the signer is in the group at all, and may have the batch's notes done.

use alloy::primitives::Address;
use roster_client::{
    Change,
    index::{self, Filter, GroupState},
};

use super::terms::Terms;
use crate::{
    error::{Problem, Result},
    groups::Hosted,
    library::{Library, View},
    people::principal,
    plan::Note,
    relayer::{Ask, Priority},
};

/// For an approval that the chain would take. Says what it may draw on the group's budget.
pub(super) async fn judge(
    library: &Library,
    hosted: &Hosted,
    terms: &Terms,
    signer: Address,
) -> Result<Priority> {
    let changes = terms.ask.changes()?;
    let is_work = |change: &Change| matches!(change, Change::Record(_));
    // Work needs a right, and only the nominee can accept. Some other calls succeed for anyone.
    let is_proven = matches!(terms.ask, Ask::Session(_))
        || changes.iter().any(|change| is_work(change) || *change == Change::AcceptOwnership);
    if !is_proven && !hosted.group.belongs(signer).await? {
        return Err(Problem::denied(signer, format!("{signer} is not in this group.")));
    }
    let notes = terms.effects.notes.clone();
    if changes.iter().all(is_work) && notes.iter().all(|note| matches!(note, Note::Identify { .. })) {
        return Ok(Priority::Work);
    }
    let is_admin = hosted.is_admin(signer).await?;
    // A contract wallet can pass the trial and then fail the transaction, at our cost and as often as it likes.
    let may_pass_budget = is_admin || hosted.group.client().code(signer).await?.is_empty();
    library
        .read(hosted, move |view| {
            let state = view.index.state()?;
            if !is_admin {
                notes.iter().try_for_each(|note| check_note(view, &state, note, signer, &changes))?;
            }
            Ok(if may_pass_budget && only_ends_access(&changes, &state, view.now) {
                Priority::Revocation
            } else if is_admin && !changes.iter().any(is_work) {
                Priority::Administration
            } else {
                Priority::Work
            })
        })
        .await
}

pub(super) async fn still_ends_access(hosted: &Hosted, terms: &Terms) -> Result<bool> {
    let changes = terms.ask.changes()?;
    hosted.read(move |at| Ok(only_ends_access(&changes, &*at.index.state()?, at.now))).await
}

/// For a signer who is no admin.
fn check_note(
    view: &View,
    state: &GroupState,
    note: &Note,
    signer: Address,
    changes: &[Change],
) -> Result<()> {
    let refusal = match *note {
        Note::Identify { .. } => return Ok(()),
        Note::Erase { .. } => "erase a version: that takes an admin's own key".to_owned(),
        Note::ReplaceKey { .. } => "replace a key: that takes an admin's own key".to_owned(),
        Note::Name { account, .. } => {
            let invites =
                |change: &Change| matches!(change, Change::Delegate { guest, .. } if *guest == account);
            let sponsors = state.delegation(account, view.now).is_some_and(|lent| lent.sponsor == signer);
            if account == principal(state, signer, view.now)
                || ((sponsors || changes.iter().any(invites)) && is_own_guest_alone(view, account, signer)?)
            {
                return Ok(());
            }
            format!("name {account}")
        }
    };
    Err(Problem::denied(signer, format!("{signer} may not {refusal}.")))
}

/// Anyone's address can be made a guest: a former member's too, or someone else's guest's. That must not put their past
/// under another name, nor replace a name that someone else gave.
fn is_own_guest_alone(view: &View, account: Address, signer: Address) -> Result<bool> {
    use index::Change::{Delegated, MemberAdded, OwnerChanged, SignedIn};

    if view.people.named_by(view.group, account)?.is_some_and(|by| by != signer) {
        return Ok(false);
    }
    let (mut filter, mut has_other_past) = (Filter::default(), false);
    filter.member = Some(account);
    view.index.for_each_event::<Problem>(&filter, |event| {
        has_other_past |= match event.change {
            Delegated { sponsor, .. } => sponsor != signer,
            MemberAdded { .. } | OwnerChanged { .. } | SignedIn { .. } => true,
            _ => false,
        };
        Ok(())
    })?;
    Ok(!has_other_past)
}

/// Whether every call ends a sign-in, a guest or a membership that is live, and none of them twice.
fn only_ends_access(changes: &[Change], state: &GroupState, now: u64) -> bool {
    let mut ended = std::collections::HashSet::new();
    changes.iter().all(|change| match change {
        Change::Revoke(key) => state.delegation(*key, now).is_some() && ended.insert(*key),
        Change::RemoveMembers(members) => {
            !members.is_empty()
                && members.iter().all(|&member| state.is_member(member) && ended.insert(member))
        }
        _ => false,
    })
}
