/**
 * Checks for a node that answers only for its last block's time: the contract's answer, less what has expired
 * since. Time alone never adds a right, so this cannot turn a no into a yes. The Rust library has the same rule.
 */

import { zeroAddress, type Address } from 'viem';
import type { GroupViews } from '../connection.ts';
import type { Moment } from '../network/reader.ts';
import { holdsAt, teamsIn } from '../vocabulary.ts';

type Granted = readonly [rights: number, expiresAt: bigint];

export async function delegationAt(
  views: GroupViews,
  at: Moment,
  guest: Address,
): Promise<readonly [sponsor: Address, ...Granted]> {
  const delegation = await views.read('delegationOf', [guest], at);
  return holdsAt(delegation[2], at.time) ? delegation : [zeroAddress, 0, 0n];
}

/** Every grant that bears on a member, on the path and above it. */
async function grantsAlong(
  views: GroupViews,
  version: number,
  at: Moment,
  member: Address,
  path: string,
): Promise<Granted[]> {
  const teams = version < 2 ? [] : teamsIn(await views.read('teamsOf', [member], at));
  const segments = path.split('/').filter(Boolean);
  const grants: Granted[] = [];
  for (let depth = 0; depth <= segments.length; depth++) {
    const folder = `/${segments.slice(0, depth).join('/')}`;
    const reads = [
      ...[member, zeroAddress].map((account) => views.read('grantOf', [account, folder], at)),
      ...teams.map((team) => views.read('teamGrantOf', [team, folder], at)),
    ];
    grants.push(...(await Promise.all(reads)));
  }
  return grants;
}

export async function rightsAt(
  views: GroupViews,
  version: number,
  at: Moment,
  account: Address,
  path: string,
): Promise<number> {
  const held = await views.read('rightsOf', [account, path], at);
  if (held === 0) return 0;
  const [owner, [sponsor, , lentUntil]] = await Promise.all([
    views.read('owner', [], at),
    views.read('delegationOf', [account], at),
  ]);
  if (!holdsAt(lentUntil, at.time)) return 0;
  const member = sponsor === zeroAddress ? account : sponsor;
  if (member.toLowerCase() === owner.toLowerCase()) return held;

  const grants = await grantsAlong(views, version, at, member, path);
  const grantedAt = (time: bigint): number =>
    grants.reduce((all, [rights, expiresAt]) => (holdsAt(expiresAt, time) ? all | rights : all), 0);
  return (held & ~(grantedAt(at.blockTime) & ~grantedAt(at.time))) >>> 0;
}

export function allows(held: number, asked: number): boolean {
  return asked !== 0 && (asked & ~held) === 0;
}
