//! The rows of the gas table, and their ceilings.

/// What is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Operation {
    CreateGroup,
    AddMember,
    AddHundredEach,
    Grant,
    Delegate,
    RemoveMember,
    ApproveWrite,
    CreateTeam,
    JoinTeam,
    JoinTeamHundredEach,
    GrantTeam,
    GrantTeamExpiring,
    SignIn,
    HundredFilesEach,
    CheckMember,
    CheckRoot,
    CheckFolder,
    CheckDeepFolder,
    CheckOneTeam,
    CheckEightTeams,
    CheckEightTeamsDeep,
    CanCallFunction,
    CheckGuest,
    CanCallContract,
    CanCallOwn,
    CheckSeveralGrants,
    CheckAnonymous,
    CheckTeamExpiring,
    CheckRefused,
    CheckMemberRefused,
    CanCallRefused,
    CheckWorstCase,
    CheckWorstCaseTeams,
}

impl Operation {
    /// Its name, and its ceilings cached and uncached.
    pub fn limits(self) -> (&'static str, Option<u64>, Option<u64>) {
        let (label, ceiling) = match self {
            Self::CreateGroup => ("create a group", Some(260_000)),
            Self::AddMember => ("add a member", Some(85_000)),
            Self::AddHundredEach => ("add 100 members, each", Some(47_000)),
            Self::Grant => ("grant a member `/docs`", Some(67_000)),
            Self::Delegate => ("delegate `/docs/q3`", Some(87_000)),
            Self::RemoveMember => ("remove a member", Some(54_000)),
            Self::ApproveWrite => ("approve a write of a new file", Some(102_000)),
            Self::CreateTeam => ("create a team", None),
            Self::JoinTeam => ("put a member in a team", Some(50_000)),
            Self::JoinTeamHundredEach => ("put 100 in a team, each", Some(9_000)),
            Self::GrantTeam => ("grant a team `/docs`", Some(72_000)),
            Self::GrantTeamExpiring => ("grant a team a right that expires", None),
            Self::SignIn => ("sign in, by an approved batch", Some(130_000)),
            Self::HundredFilesEach => ("100 new files in a signed-in key's batch, each", Some(30_000)),
            Self::CheckMember => ("check: member", Some(8_500)),
            Self::CheckRoot => ("check: own right on `/`", Some(8_700)),
            Self::CheckFolder => ("check: own right on `/docs`", Some(10_700)),
            Self::CheckDeepFolder => ("check: own right on `/a/b/c/d/e/f/g`", Some(11_000)),
            Self::CheckOneTeam => ("check: `/docs` through the only team", Some(12_800)),
            Self::CheckEightTeams => ("check: `/docs` through the last of 8 teams", Some(12_800)),
            Self::CheckEightTeamsDeep => {
                ("check: `/a/b/c/d/e/f/g` through the last of 8 teams", Some(12_800))
            }
            Self::CanCallFunction => ("`canCall`: that function, through the last of 8 teams", Some(11_000)),
            Self::CheckGuest => ("check: temporary account", Some(15_500)),
            Self::CanCallContract => ("`canCall`: the whole contract, through a team", None),
            Self::CanCallOwn => ("`canCall`: that function, by an own grant", None),
            Self::CheckSeveralGrants => ("check: the last of three own grants along the path", None),
            Self::CheckAnonymous => ("check: `/docs` in an anonymous group", None),
            Self::CheckTeamExpiring => ("check: a team's expiring grant", None),
            Self::CheckRefused => ("check: a stranger is refused", None),
            Self::CheckMemberRefused => ("check: a member is refused", None),
            Self::CanCallRefused => ("`canCall`: a member is refused", None),
            Self::CheckWorstCase => ("check: worst case of own grants", None),
            Self::CheckWorstCaseTeams => {
                ("check: the same, and 8 teams' expiring grants at each depth", None)
            }
        };
        (label, ceiling, (self == Self::CheckFolder).then_some(25_500))
    }
}
