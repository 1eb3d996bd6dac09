/** The events that change the group itself, as sentences. */

import {
  Clock,
  Crown,
  Info,
  KeyRound,
  LogIn,
  LogOut,
  Shield,
  UserMinus,
  UserPlus,
  Users,
  type LucideIcon,
} from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { zeroAddress, type Address } from 'viem';
import { dateText, durationText, sameAddress, shortHex } from '../../ui/format.ts';
import { Identity } from '../../ui/Identity.tsx';
import { Foreign, type Tone } from '../../ui/parts.tsx';
import type { Grant, GroupEvent, Membership } from '../model.ts';
import { GrantText, PathName } from '../parts.tsx';
import { HolderName, type Holder } from '../people/grants.tsx';

export type Told = [icon: LucideIcon, tone: Tone, sentence: ComponentChildren];
type Change = Exclude<GroupEvent, { kind: 'work' | 'moved' }>;

/** What is known today of the teams and keys that events name. */
export type Today = Pick<Membership, 'teams' | 'replaced'>;

const who = (account: Address): VNode => <Identity address={account} />;

function tellGrant(holder: Holder, grant: Grant): Told {
  const change =
    grant.rights === 0 ? (
      <>
        lost the grant on <PathName path={grant.path} />
      </>
    ) : (
      <>
        got <GrantText grant={grant} />
      </>
    );
  return [
    KeyRound,
    'neutral',
    <>
      <HolderName holder={holder} /> {change}
    </>,
  ];
}

function tell(event: Change, { teams, replaced }: Today): Told {
  const team = 'team' in event ? { team: event.team, name: event.teamName ?? String(event.team) } : undefined;
  switch (event.kind) {
    case 'memberAdded':
      if (Object.values(replaced).some((key) => sameAddress(key, event.account)))
        return [KeyRound, 'neutral', <>The new key of {who(event.account)} was added</>];
      return [UserPlus, 'neutral', <>{who(event.account)} became a member</>];
    case 'memberRemoved':
      if (Object.keys(replaced).some((key) => sameAddress(key, event.account)))
        return [KeyRound, 'neutral', <>The old key of {who(event.account)} was removed</>];
      return [UserMinus, 'neutral', <>{who(event.account)} is no longer a member</>];
    case 'delegated':
      return [
        UserPlus,
        'neutral',
        <>
          {who(event.sponsor)} invited {who(event.account)} as a guest, with <GrantText grant={event} />
        </>,
      ];
    case 'delegationRevoked':
      return event.signedIn && event.member
        ? [LogOut, 'neutral', <>A browser of {who(event.member)} was signed out</>]
        : [UserMinus, 'neutral', <>{who(event.account)} is no longer a guest</>];
    case 'signedIn':
      return [
        LogIn,
        'neutral',
        <>
          {who(event.member)} signed in until {dateText(event.expiresAt)}
        </>,
      ];
    case 'signInLimitSet':
      return [
        Clock,
        'neutral',
        event.limit === 0
          ? 'Signing in was turned off'
          : `Signing in was allowed for up to ${durationText(event.limit)}`,
      ];
    case 'rightsSet':
      return tellGrant(event.account === zeroAddress ? 'shared' : event.account, event);
    case 'teamRightsSet':
      return tellGrant(team ?? 'shared', event);
    case 'teamSet': {
      const leads =
        event.leads !== 0 && (teams.find((one) => one.team === event.leads)?.name ?? String(event.leads));
      return [
        Users,
        'neutral',
        <>
          Team <Foreign text={event.name} /> was set up
          {leads && (
            <>
              , led by team <Foreign text={leads} />
            </>
          )}
        </>,
      ];
    }
    case 'teamMemberAdded':
    case 'teamMemberRemoved':
      return [
        Users,
        'neutral',
        <>
          {who(event.account)} {event.kind === 'teamMemberAdded' ? 'joined' : 'left'} team{' '}
          <Foreign text={team?.name ?? ''} />
        </>,
      ];
    case 'adminSet':
      return [
        Shield,
        'caution',
        <>
          {who(event.account)} {event.admin ? 'became' : 'is no longer'} an admin
        </>,
      ];
    case 'authorityUpdated':
      return [
        Shield,
        'caution',
        `Contract ${shortHex(event.target)} was handed to the authority ${shortHex(event.newAuthority)}`,
      ];
    case 'ownerNominated':
      return [
        Crown,
        'caution',
        event.account === zeroAddress ? (
          'The nomination of a new owner was withdrawn'
        ) : (
          <>{who(event.account)} was nominated as the next owner</>
        ),
      ];
    case 'ownerChanged':
      return [
        Crown,
        'caution',
        <>
          {who(event.account)}{' '}
          {event.previousOwner === zeroAddress ? 'created the group' : 'became the owner'}
        </>,
      ];
    default:
      return [Info, 'neutral', `An event of a newer kind: ${(event as Change).kind}`];
  }
}

/** Adds who made the change, where the sentence does not already say so. */
export function tellChange(event: Change, today: Today): Told {
  const [icon, tone, sentence] = tell(event, today);
  const { by, kind } = event;
  const plain =
    ['delegated', 'signedIn', 'ownerChanged'].includes(kind) ||
    (kind === 'delegationRevoked' && sameAddress(by, event.account));
  return [
    icon,
    tone,
    <>
      {sentence}
      {by && !plain && <span class="muted small"> · by {who(by)}</span>}
    </>,
  ];
}
