/** Who is what in a group, and who may call which contract. */

import { zeroAddress, type Address } from 'viem';
import { callPath, selectorOf, type ContractFunction } from '../call-paths.ts';
import { requireVersion2 } from '../connection.ts';
import { invalid } from '../errors.ts';
import { normalizePath } from '../path.ts';
import { CALL, checkedInteger, EVERYONE, fromExpiry, MAX_TEAMS, teamsIn } from '../vocabulary.ts';
import { GroupChecks } from './checks.ts';
import type { Grant, Holder } from './inputs.ts';
import { allows, rightsAt } from './lapsed.ts';
import { findTeam, TEAM_MARK, type Team, type TeamRef } from './team-names.ts';

export class GroupDirectory extends GroupChecks {
  /** True for the owner too. */
  async isAdmin(account: Address): Promise<boolean> {
    requireVersion2(this.connection, 'Admins');
    return this.views.read('isAdmin', [this.checked(account)]);
  }

  /** In seconds; 0 if nobody may sign in. */
  async signInLimit(): Promise<number> {
    requireVersion2(this.connection, 'Signing in');
    return this.views.read('signInLimit', []);
  }

  /** What a contract that has this group as its authority would be told now. */
  async canCall(caller: Address, contract: Address, fn: ContractFunction): Promise<boolean> {
    requireVersion2(this.connection, 'Guarding other contracts');
    const [account, target, selector] = [this.checked(caller), this.checked(contract), selectorOf(fn)];
    return this.views.now('canCall', [account, target, selector], async (at) =>
      allows(await rightsAt(this.views, this.version, at, account, callPath(target, selector)), CALL),
    );
  }

  /** Without "everyone". `snapshot` also gives their members. */
  async teams(): Promise<Team[]> {
    requireVersion2(this.connection, 'Teams');
    const at = await this.connection.reader.present();
    const teams = Array.from({ length: await this.views.read('teamCount', [], at) }, async (_, index) => {
      const [name, leads] = await this.views.read('teamOf', [index + 1], at);
      return { number: index + 1, name, leads };
    });
    return Promise.all(teams);
  }

  async team(team: TeamRef): Promise<Team> {
    requireVersion2(this.connection, 'Teams');
    if (typeof team === 'string') return findTeam(await this.teams(), team);
    const [name, leads] = await this.views.read('teamOf', [await this.numberOf(team)]);
    return { number: team, name, leads };
  }

  /** The numbers of the account's teams, without "everyone". */
  async teamsOf(account: Address): Promise<number[]> {
    requireVersion2(this.connection, 'Teams');
    const bits = await this.views.read('teamsOf', [this.checked(account)]);
    return teamsIn(bits).filter((team) => team !== EVERYONE);
  }

  /** The holder's own grant on that very path, even if it has expired. To check a right, use `can`. */
  async grantOf(holder: Holder, path: string): Promise<Grant | undefined> {
    const resource = normalizePath(path);
    const who = await this.resolve(holder);
    const [rights, expiresAt] = await (typeof who === 'number'
      ? this.views.read('teamGrantOf', [who, resource])
      : this.views.read('grantOf', [who, resource]));
    return rights === 0 ? undefined : { path: resource, rights, expires: fromExpiry(expiresAt) };
  }

  protected async numberOf(team: TeamRef): Promise<number> {
    requireVersion2(this.connection, 'Teams');
    return typeof team === 'string'
      ? (await this.team(team)).number
      : checkedInteger("A team's number", team, 0, MAX_TEAMS);
  }

  /** A team's number, or an account. An anonymous group keeps everyone's grants under the zero address. */
  protected async resolve(holder: Holder): Promise<number | Address> {
    if (/^\s*everyone\s*$/i.test(String(holder)) || holder === EVERYONE) {
      return this.type === 'anonymous' ? zeroAddress : this.numberOf(EVERYONE);
    }
    if (typeof holder !== 'string') return this.numberOf(holder);
    if (TEAM_MARK.test(holder)) return this.numberOf(holder);
    if (!/0x/i.test(holder)) throw invalid('A holder is an address, "team:NAME" or "everyone".');
    const account = this.checked(holder);
    // An unset variable must not turn into a grant for all.
    if (account === zeroAddress)
      throw invalid('The zero address holds nothing. For every member, write "everyone".');
    return account;
  }
}
