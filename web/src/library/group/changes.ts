/** A group's changes, from what people type. A `Group` sends each; `group.calls` only returns its calls. */

import { zeroAddress, type Address } from 'viem';
import type { GroupCall, OnChainGrant } from '../calls.ts';
import { requireVersion2 } from '../connection.ts';
import { invalid } from '../errors.ts';
import { workOf, type Work } from '../requests.ts';
import { CALL, checkedInteger, EVERYONE, MAX_SIGN_IN_SECONDS, toExpiry } from '../vocabulary.ts';
import { grantsToClear, pathsOf, waysToCall, type Calling } from './calling.ts';
import { expiryOf, onChain, type Grant, type Holder } from './inputs.ts';
import { GroupRecords } from './records.ts';
import { checkNewName, type TeamRef } from './team-names.ts';

type Accounts = readonly Address[];

function granting(holder: number | Address, grant: OnChainGrant): GroupCall {
  if (typeof holder === 'number') return { method: 'setTeamRights', team: holder, ...grant };
  return holder === zeroAddress
    ? { method: 'setSharedRights', ...grant }
    : { method: 'setRights', accounts: [holder], ...grant };
}

export abstract class GroupChanges<Result> extends GroupRecords {
  protected abstract apply(...calls: GroupCall[]): Promise<Result>;

  #all(accounts: Accounts): Address[] {
    return accounts.map((account) => this.checked(account));
  }

  async addMembers(accounts: Accounts): Promise<Result> {
    return this.apply({ method: 'addMembers', accounts: this.#all(accounts) });
  }

  /** Also ends their grants, teams, guests and sign-ins, for good. */
  async removeMembers(accounts: Accounts): Promise<Result> {
    return this.apply({ method: 'removeMembers', accounts: this.#all(accounts) });
  }

  leave(): Promise<Result> {
    return this.apply({ method: 'leave' });
  }

  async setAdmin(account: Address, admin: boolean): Promise<Result> {
    return this.apply({ method: 'setAdmin', account: this.checked(account), admin });
  }

  /** Nominates the next owner, who must accept. The zero address withdraws the nomination. */
  async transferOwnership(nominee: Address): Promise<Result> {
    return this.apply({ method: 'transferOwnership', newOwner: this.checked(nominee) });
  }

  acceptOwnership(): Promise<Result> {
    return this.apply({ method: 'acceptOwnership' });
  }

  async createTeam(name: string): Promise<Result> {
    const teams = await this.teams();
    checkNewName(name, teams);
    return this.apply({ method: 'createTeam', team: teams.length + 1, name });
  }

  async renameTeam(team: TeamRef, name: string): Promise<Result> {
    const { number, leads } = await this.team(team);
    checkNewName(
      name,
      (await this.teams()).filter((other) => other.number !== number),
    );
    return this.apply({ method: 'updateTeam', team: number, name, leads });
  }

  /** Lets the members of `leads` add to `team` and remove from it. 0 is nobody. */
  async setLeads(team: TeamRef, leads: TeamRef): Promise<Result> {
    const { number, name } = await this.team(team);
    if (number === EVERYONE) throw invalid('"Everyone" takes grants, and no other change.');
    return this.apply({ method: 'updateTeam', team: number, name, leads: await this.numberOf(leads) });
  }

  async addToTeam(team: TeamRef, accounts: Accounts): Promise<Result> {
    return this.apply({
      method: 'addToTeam',
      accounts: this.#all(accounts),
      team: await this.numberOf(team),
    });
  }

  async removeFromTeam(team: TeamRef, accounts: Accounts): Promise<Result> {
    return this.apply({
      method: 'removeFromTeam',
      accounts: this.#all(accounts),
      team: await this.numberOf(team),
    });
  }

  /** Replaces the holder's grant on one path. */
  async grant(holder: Holder, grant: Grant): Promise<Result> {
    const fields = onChain(grant);
    return this.apply(granting(await this.resolve(holder), fields));
  }

  /** `grant` for several holders. Members share one call. */
  async setRights(holders: readonly Holder[], grant: Grant): Promise<Result> {
    const fields = onChain(grant);
    const resolved = await Promise.all(holders.map((holder) => this.resolve(holder)));
    const accounts = resolved.filter((who): who is Address => typeof who === 'string' && who !== zeroAddress);
    const calls = resolved
      .filter((who) => typeof who === 'number' || who === zeroAddress)
      .map((who) => granting(who, fields));
    if (accounts.length > 0 || calls.length === 0)
      calls.unshift({ method: 'setRights', accounts, ...fields });
    return this.apply(...calls);
  }

  /** Replaces the grant that all members of an anonymous group share on one path. */
  async setSharedRights(grant: Grant): Promise<Result> {
    return this.apply({ method: 'setSharedRights', ...onChain(grant) });
  }

  #pathsOf(calling: Calling): string[] {
    requireVersion2(this.connection, 'Guarding other contracts');
    return pathsOf(this.checked(calling.contract), calling);
  }

  /** Lets the holder call a contract that has this group as its authority. */
  async allow(holder: Holder, calling: Calling & { expires?: Date }): Promise<Result> {
    const [paths, expiresAt] = [this.#pathsOf(calling), expiryOf(calling)];
    const who = await this.resolve(holder);
    const calls = paths.map(async (resource) => {
      const held = await this.grantOf(who === zeroAddress ? 'everyone' : who, resource);
      const others = (held?.rights ?? 0) & ~CALL;
      if (others !== 0 && toExpiry(held?.expires) !== expiresAt) {
        throw invalid(
          `The holder has other rights on ${resource}, whose expiry this would change. Use grant.`,
        );
      }
      return granting(who, { resource, rights: (others | CALL) >>> 0, expiresAt });
    });
    return this.apply(...(await Promise.all(calls)));
  }

  /** The calls that take back what `allow` gave, and what would allow one of those functions all the same. */
  protected async planDisallow(
    holder: Holder,
    calling: Calling,
  ): Promise<{ calls: GroupCall[]; ways: string[] }> {
    const paths = this.#pathsOf(calling);
    const who = await this.resolve(holder);
    // A number that is no team's would otherwise pass for one with nothing to clear.
    if (typeof who === 'number') await this.team(who);
    const [snapshot, listed] = [await this.snapshot(), who === zeroAddress ? EVERYONE : who];
    const cleared = grantsToClear(snapshot, listed, paths);
    const calls = cleared.map(({ path, rights: held, expires }) => {
      const rights = held & ~CALL;
      return granting(who, { resource: path, rights, expiresAt: rights ? toExpiry(expires) : 0n });
    });
    const grants = snapshot.grants.filter((grant) => !cleared.includes(grant));
    return { calls, ways: waysToCall({ ...snapshot, grants }, this.type, listed, paths) };
  }

  /** Hands a contract that this group guards to another authority. */
  async updateAuthority(contract: Address, newAuthority: Address): Promise<Result> {
    return this.apply({
      method: 'updateAuthority',
      target: this.checked(contract),
      newAuthority: this.checked(newAuthority),
    });
  }

  /** Lends some of the caller's own rights to `guest`. For user-defined groups. */
  async delegate(guest: Address, grant: Grant): Promise<Result> {
    return this.apply({ method: 'delegate', temporary: this.checked(guest), ...onChain(grant) });
  }

  /** Ends a guest's access, or a sign-in. */
  async revokeDelegation(guest: Address): Promise<Result> {
    return this.apply({ method: 'revokeDelegation', temporary: this.checked(guest) });
  }

  /** The longest that a sign-in may last. 0 allows no new ones. */
  async setSignInLimit(seconds: number): Promise<Result> {
    return this.apply({
      method: 'setSignInLimit',
      limit: checkedInteger('The sign-in limit', seconds, 0, MAX_SIGN_IN_SECONDS),
    });
  }

  /** Lets `key` work as the calling member until `expires`. */
  async signIn(key: Address, grant: Required<Grant>): Promise<Result> {
    return this.apply({ method: 'signIn', key: this.checked(key), ...onChain(grant) });
  }

  /** Records work by the caller, without a session. */
  async recordWork(work: Work): Promise<Result> {
    return this.apply({ method: 'recordWork', ...workOf(work) });
  }
}
