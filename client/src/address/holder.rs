//! Whom a grant is for, as people write it: an address, `team:NAME` or `everyone`.

use std::{fmt, str::FromStr};

use alloy::primitives::Address;
use unicode_normalization::UnicodeNormalization;

use super::{EVERYONE, Pasted};
use crate::{
    InputError,
    text::{is_unprintable, printable},
};

const TEAM: &str = "team:";

/// Whom a grant is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Holder {
    /// One member.
    Account(Address),
    /// The team with this number.
    Team(u8),
    /// All members: team 0, or an anonymous group's shared ACL.
    Everyone,
}

/// A holder as it was written, before the group is known.
///
/// ```
/// use roster_client::address::{Holder, Named};
/// let teams = ["Design".to_owned(), "Ops".to_owned()];
/// assert_eq!("team:ops".parse::<Named>()?.resolve(42161, &teams)?, Holder::Team(2));
/// assert_eq!("Everyone".parse::<Named>()?.resolve(42161, &teams)?, Holder::Everyone);
/// # Ok::<(), roster_client::InputError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Named {
    /// An address.
    Account(Pasted),
    /// `team:NAME`.
    Team(TeamName),
    /// `everyone`.
    Everyone,
}

/// A team as it was written, with or without `team:`. Names need not be unique, so it can also be `#3` or `#3:NAME`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TeamName {
    pub(crate) number: Option<u8>,
    pub(crate) name: Option<String>,
}

impl Named {
    /// The holder on a chain, in a group whose teams 1, 2 and so on have these names.
    pub fn resolve(&self, chain_id: u64, team_names: &[String]) -> Result<Holder, InputError> {
        match self {
            Self::Account(pasted) => pasted.on(chain_id).map(Holder::Account),
            Self::Team(team) => team.find(team_names).map(Holder::Team),
            Self::Everyone => Ok(Holder::Everyone),
        }
    }
}

impl FromStr for Named {
    type Err = InputError;

    fn from_str(typed: &str) -> Result<Self, InputError> {
        let typed = typed.trim();
        if typed.eq_ignore_ascii_case(EVERYONE) {
            Ok(Self::Everyone)
        } else if TeamName::is_marked(typed) {
            typed.parse().map(Self::Team)
        } else if typed.starts_with(|first: char| first.is_ascii_digit())
            || crate::text::longest_hex_run(typed) >= 30
        {
            typed.parse().map(Self::Account)
        } else {
            Err(InputError::about(
                typed,
                "is not an address, which is 0x and 40 hex digits, nor team:NAME or everyone",
            ))
        }
    }
}

impl fmt::Display for Named {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Account(pasted) => pasted.fmt(f),
            Self::Team(team) => write!(f, "{TEAM}{team}"),
            Self::Everyone => f.write_str(EVERYONE),
        }
    }
}

impl TeamName {
    pub(crate) fn is_marked(text: &str) -> bool {
        text.get(..TEAM.len()).is_some_and(|start| start.eq_ignore_ascii_case(TEAM))
    }

    /// Its number, in a group whose teams 1, 2 and so on have these names. Case is ignored where that leaves one team.
    pub fn find(&self, team_names: &[String]) -> Result<u8, InputError> {
        self.look_up(team_names)?.ok_or_else(|| {
            let known: Vec<_> = team_names.iter().map(|name| printable(name)).collect();
            let advice = match self.name.as_deref().map(fold).as_deref() {
                Some(EVERYONE) => format!("; for all members write {EVERYONE}, without {TEAM}"),
                _ if known.is_empty() => ", which has none".to_owned(),
                _ => format!(", which has {}", known.join(", ")),
            };
            InputError::about(&self.to_string(), format_args!("is not a team of this group{advice}"))
        })
    }

    /// None if there is no such team.
    pub(crate) fn look_up(&self, team_names: &[String]) -> Result<Option<u8>, InputError> {
        let refuse = |problem: String| Err(InputError::about(&self.to_string(), problem));
        let teams = || (1..=u8::MAX).zip(team_names);
        let name = self.name.as_deref().unwrap_or_default();
        if let Some(number) = self.number {
            return match teams().find(|(known, _)| *known == number) {
                Some((_, known)) if !name.is_empty() && fold(known) != fold(name) => refuse(format!(
                    "does not fit the group, whose team {number} is called {}",
                    printable(known)
                )),
                found => Ok(found.map(|_| number)),
            };
        }
        let mut found: Vec<_> = teams().filter(|(_, known)| *known == name).collect();
        if found.is_empty() {
            found = teams().filter(|(_, known)| fold(known) == fold(name)).collect();
        }
        match found[..] {
            [] => Ok(None),
            [(number, _)] => Ok(Some(number)),
            _ => {
                let each: Vec<_> = found.iter().map(|(number, _)| format!("{TEAM}#{number}")).collect();
                refuse(format!("is the name of several teams; write {}", each.join(" or ")))
            }
        }
    }
}

impl FromStr for TeamName {
    type Err = InputError;

    fn from_str(typed: &str) -> Result<Self, InputError> {
        let typed = typed.trim();
        let name = if Self::is_marked(typed) { typed[TEAM.len()..].trim() } else { typed };
        let (mark, rest) = name.split_once(':').unwrap_or((name, ""));
        let digits =
            mark.strip_prefix('#').filter(|digits| digits.bytes().all(|digit| digit.is_ascii_digit()));
        match digits.and_then(|digits| digits.parse().ok()) {
            Some(number) => {
                Ok(Self { number: Some(number), name: (!rest.is_empty()).then(|| rest.to_owned()) })
            }
            None if name.is_empty() => {
                Err(InputError(format!("the team's name is missing; write {TEAM}NAME")))
            }
            None => Ok(Self { number: None, name: Some(name.to_owned()) }),
        }
    }
}

impl fmt::Display for TeamName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = self.number.map(|number| format!("#{number}")).into_iter().chain(self.name.clone());
        f.write_str(&parts.collect::<Vec<_>>().join(":"))
    }
}

/// How to write a team so that it is read back as that team: `team:NAME` where the name is enough, and `everyone` for 0.
pub fn team_label(number: u8, team_names: &[String]) -> String {
    let Some(index) = number.checked_sub(1) else { return EVERYONE.to_owned() };
    let Some(name) = team_names.get(usize::from(index)) else { return format!("{TEAM}#{number}") };
    let is_enough = team_names.iter().filter(|other| fold(other) == fold(name)).count() == 1
        && fold(name) != EVERYONE
        && name.trim_matches(is_padding) == name
        && !name.starts_with('#');
    if is_enough { format!("{TEAM}{name}") } else { format!("{TEAM}#{number}:{name}") }
}

/// Refuses to give the team `number` a name by which it could not be found again. The contract takes any.
pub fn check_team_name(name: &str, number: u8, team_names: &[String]) -> Result<(), InputError> {
    name.parse::<TeamName>()?;
    let others = || (1..=u8::MAX).zip(team_names).filter(|(other, _)| *other != number);
    if others().any(|(_, known)| fold(known) == fold(name)) {
        return Err(InputError::about(name, "is the name of a team already"));
    }
    let is_a_number =
        name.parse().is_ok_and(|read: u8| read == 0 || others().any(|(other, _)| other == read));
    let is_marked = name.starts_with('#') || TeamName::is_marked(name);
    if is_a_number || is_marked || name.trim() != name || fold(name) == EVERYONE {
        return Err(InputError::about(name, "would be read as something else: choose another name"));
    }
    Ok(())
}

/// A name without what people do not see or mean: its case, its Unicode composition and its padding.
fn fold(name: &str) -> String {
    name.trim_matches(is_padding).to_lowercase().nfc().collect()
}

fn is_padding(character: char) -> bool {
    character.is_whitespace() || is_unprintable(character)
}
