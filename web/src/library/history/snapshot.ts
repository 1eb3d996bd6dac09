/** A group's lists, replayed from its events. They are for screens: only the contract works out rights. */

import { zeroAddress, type Address } from 'viem';
import type { OnChainGrant } from '../calls.ts';
import type { Grant } from '../group/inputs.ts';
import type { Team } from '../group/team-names.ts';
import { EVERYONE, fromExpiry, holdsAt } from '../vocabulary.ts';
import type { GroupEvent } from './events.ts';
import type { Position } from './trail.ts';

export interface HeldGrant extends Grant {
  /** A member, or a team's number. 0 is everyone. */
  holder: Address | number;
}

/** A guest or a signed-in key. It has these rights only as far as its member still does. */
export interface TemporaryAccount extends Grant {
  key: Address;
  member: Address;
}

/** Nothing in it has expired. */
export interface Snapshot {
  position: Position;
  owner: Address;
  members: Address[];
  /** Without the owner. */
  admins: Address[];
  teams: (Team & { members: Address[] })[];
  grants: HeldGrant[];
  guests: TemporaryAccount[];
  signIns: TemporaryAccount[];
  signInLimit: number;
}

/** All that ends with a membership. */
interface Member {
  admin: boolean;
  teams: Set<number>;
  grants: Map<string, OnChainGrant>;
}

interface Lent {
  member: Address;
  /** A new membership of the same account revives nothing. */
  membership: Member | undefined;
  signedIn: boolean;
  grant: OnChainGrant;
}

class Replay {
  owner: Address = zeroAddress;
  signInLimit = 0;
  readonly members = new Map<Address, Member>();
  readonly teams = new Map<number, Team>();
  readonly teamGrants = new Map<number, Member['grants']>([[EVERYONE, new Map()]]);
  readonly lent = new Map<Address, Lent>();

  #lend(key: Address, member: Address, signedIn: boolean, grant: OnChainGrant): void {
    this.lent.set(key, { member, membership: this.members.get(member), signedIn, grant });
  }

  #setAdmin(account: Address, admin: boolean): void {
    const member = this.members.get(account);
    if (member) member.admin = admin;
  }

  apply({ eventName, args }: GroupEvent): unknown {
    switch (eventName) {
      case 'OwnershipTransferred':
        this.owner = args.newOwner;
        return this.#setAdmin(args.newOwner, false);
      case 'MemberAdded':
        this.lent.delete(args.account);
        return this.members.set(args.account, { admin: false, teams: new Set(), grants: new Map() });
      case 'MemberRemoved':
        return this.members.delete(args.account);
      case 'AdminSet':
        return this.#setAdmin(args.account, args.admin);
      case 'TeamSet':
        if (!this.teamGrants.has(args.team)) this.teamGrants.set(args.team, new Map());
        return this.teams.set(args.team, { number: args.team, name: args.name, leads: args.leads });
      case 'TeamMemberAdded':
        return this.members.get(args.account)?.teams.add(args.team);
      case 'TeamMemberRemoved':
        return this.members.get(args.account)?.teams.delete(args.team);
      case 'TeamRightsSet':
        return this.teamGrants.get(args.team)?.set(args.resource, args);
      case 'RightsSet':
        return args.account === zeroAddress
          ? this.teamGrants.get(EVERYONE)?.set(args.resource, args)
          : this.members.get(args.account)?.grants.set(args.resource, args);
      case 'Delegated':
        return this.#lend(args.temporary, args.sponsor, false, args);
      case 'SignedIn':
        return this.#lend(args.key, args.member, true, args);
      case 'DelegationRevoked':
        return this.lent.delete(args.temporary);
      case 'SignInLimitSet':
        return (this.signInLimit = args.limit);
      default:
        return undefined;
    }
  }
}

export function snapshotOf(events: GroupEvent[], position: Position, time: bigint): Snapshot {
  const replay = new Replay();
  for (const event of events) replay.apply(event);

  const live = ({ resource, rights, expiresAt }: OnChainGrant): Grant[] =>
    rights !== 0 && holdsAt(expiresAt, time)
      ? [{ path: resource, rights, expires: fromExpiry(expiresAt) }]
      : [];
  const members = [...replay.members];
  const those = (test: (member: Member) => boolean): Address[] =>
    members.filter(([, member]) => test(member)).map(([account]) => account);
  const holders = [
    ...replay.teamGrants,
    ...members.map(([account, { grants }]) => [account, grants] as const),
  ];
  const temporary = (signedIn: boolean): TemporaryAccount[] =>
    [...replay.lent]
      .filter(([, lent]) => lent.signedIn === signedIn && lent.membership === replay.members.get(lent.member))
      .flatMap(([key, { member, grant }]) => live(grant).map((fields) => ({ key, member, ...fields })));

  return {
    position,
    owner: replay.owner,
    members: those(() => true),
    admins: those(({ admin }) => admin),
    teams: [...replay.teams.values()].map((team) => ({
      ...team,
      members: those(({ teams }) => teams.has(team.number)),
    })),
    grants: holders.flatMap(([holder, grants]) =>
      [...grants.values()].flatMap(live).map((grant) => ({ holder, ...grant })),
    ),
    guests: temporary(false),
    signIns: temporary(true),
    signInLimit: replay.signInLimit,
  };
}
