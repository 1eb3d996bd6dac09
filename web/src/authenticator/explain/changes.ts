/** Each call that is not work on a file, in plain words. */

import type { Address } from 'viem';
import { EVERYONE, READ, WRITE, type GroupCall, type OnChainGrant } from '../../library/index.ts';
import { count } from '../../ui/format.ts';
import {
  allowance,
  callWarning,
  durationText,
  Inexplicable,
  placeOf,
  untilText,
  type Change,
  type Phrase,
} from './phrases.ts';

export interface Context {
  /** Seconds since 1970. */
  now: number;
  /** Names by number. They come from the chain, and follow the calls as these create and rename teams. */
  teams: Map<number, string>;
}

type Call<Method> = Extract<GroupCall, { method: Method }>;

const EVERY_MEMBER = ['every member, now and later,'];

function people(accounts: readonly Address[]): string {
  return accounts.length === 1 ? 'this person' : `these ${accounts.length} people`;
}

function members(accounts: readonly Address[]): string {
  return accounts.length === 1 ? 'a member' : count(accounts.length, 'member');
}

/** Names need not differ, and one could read "everyone", so the number always stands beside it. */
function teamNamed(team: number, { teams }: Context): Phrase {
  const name = teams.get(team);
  if (name === undefined) throw new Inexplicable(`It names team ${team}, which cannot be used in that way.`);
  return [`team ${team} `, { name }];
}

function admin(title: string, text: Phrase, { accounts, warning }: Partial<Change> = {}): Change {
  return { kind: 'admin', title, text, accounts, warning };
}

function grantTo(holder: Phrase, grant: OnChainGrant, accounts?: readonly Address[]): Change {
  if (grant.rights === 0)
    return admin(
      'Take access away',
      ['Stop ', ...holder, ' from using the grant on ', ...placeOf(grant.resource)],
      {
        accounts,
      },
    );
  // A grant that reads as giving can take away: it may be narrower or shorter than the one before.
  const terms = `, ${untilText(grant.expiresAt)}, in place of any earlier grant there`;
  const text = ['Let ', ...holder, ' ', ...allowance(grant), terms];
  return admin('Set access', text, { accounts, warning: callWarning(grant) });
}

function signIn(call: Call<'signIn'>, { now }: Context): Change {
  if (call.expiresAt === 0n) throw new Inexplicable('It asks for a sign-in that never ends.');
  const duration = durationText(Number(call.expiresAt) - now);
  const unusual =
    (call.rights & ~(READ | WRITE)) !== 0 && 'A sign-in usually only reads and writes; this one does more.';
  const warning = [
    `This is more than one operation. For ${duration}, whoever shows this code works as you without asking again.`,
    unusual,
    callWarning(call),
  ];
  return {
    kind: 'sign-in',
    title: `Sign in for ${duration}`,
    text: [
      'Let the browser with this key ',
      ...allowance(call),
      `, as far as you can yourself, ${untilText(call.expiresAt)}`,
    ],
    accounts: [call.key],
    warning: warning.filter(Boolean).join(' '),
  };
}

function updateTeam({ team, name, leads }: Call<'updateTeam'>, context: Context): Change {
  const before = teamNamed(team, context);
  const renamed = context.teams.get(team) !== name;
  const leaders = leads === EVERYONE ? ['admins alone'] : ['everyone in ', ...teamNamed(leads, context)];
  context.teams.set(team, name);
  const text = renamed
    ? ['Rename ', ...before, ' to ', { name }, ', and let ', ...leaders, ' choose who is in it']
    : ['Let ', ...leaders, ' choose who is in ', ...before];
  return admin('Change a team', text);
}

/** Calls must be explained in their order, with one context. */
export function explainChange(call: Exclude<GroupCall, Call<'recordWork'>>, context: Context): Change {
  switch (call.method) {
    case 'addMembers':
      return admin(`Add ${members(call.accounts)}`, [`Add ${people(call.accounts)} to the group`], call);
    case 'removeMembers': {
      const text = [`Remove ${people(call.accounts)}, and end their access, guests and sign-ins`];
      return admin(`Remove ${members(call.accounts)}`, text, call);
    }
    case 'leave':
      return admin('Leave the group', ['Leave the group'], {
        warning: 'You lose all your access, and only an admin can add you again.',
      });
    case 'acceptOwnership':
      return admin('Become the owner', ['Become the owner of the group']);
    case 'setAdmin':
      return call.admin
        ? admin('Make an admin', ['Make this person an admin'], {
            accounts: [call.account],
            warning: 'An admin can give anyone, themselves included, any right in the group.',
          })
        : admin('Remove an admin', ['Make this admin an ordinary member'], { accounts: [call.account] });
    case 'setRights':
      return grantTo([people(call.accounts)], call, call.accounts);
    case 'setSharedRights':
      return grantTo(EVERY_MEMBER, call);
    case 'setTeamRights':
      return grantTo(call.team === EVERYONE ? EVERY_MEMBER : teamNamed(call.team, context), call);
    case 'createTeam':
      // The contract would refuse this, and the name must not stand in for the real team's meanwhile.
      if (call.team === EVERYONE || context.teams.has(call.team))
        throw new Inexplicable(
          `It creates team ${call.team}, which exists already. Start again on the site.`,
        );
      context.teams.set(call.team, call.name);
      return admin('Create a team', ['Create ', ...teamNamed(call.team, context)]);
    case 'updateTeam':
      return updateTeam(call, context);
    case 'addToTeam': {
      const text = [
        `Put ${people(call.accounts)} in `,
        ...teamNamed(call.team, context),
        ', with all its access',
      ];
      return admin('Add to a team', text, call);
    }
    case 'removeFromTeam': {
      const text = [`Take ${people(call.accounts)} out of `, ...teamNamed(call.team, context)];
      return admin('Remove from a team', text, call);
    }
    case 'setSignInLimit':
      return call.limit === 0
        ? admin('Turn signing in off', ['Allow no new sign-ins: each operation then takes its own approval'])
        : admin('Allow signing in', [`Let members sign a browser in for up to ${durationText(call.limit)}`]);
    case 'signIn':
      return signIn(call, context);
    case 'delegate':
      return {
        kind: 'access',
        title: 'Invite a guest',
        text: ['Let this guest ', ...allowance(call), `, ${untilText(call.expiresAt)}`],
        accounts: [call.temporary],
        warning: `Whoever gets the invitation can do this again and again, and it counts as your work. ${callWarning(call) ?? ''}`,
      };
    case 'revokeDelegation':
      return {
        kind: 'access',
        title: 'End a sign-in or a guest’s access',
        text: ['End all access of this key'],
        accounts: [call.temporary],
      };
    case 'transferOwnership':
    case 'updateAuthority':
      throw new Inexplicable(
        'It would hand over the group or a contract, which a scanned code may never do.',
      );
  }
}
