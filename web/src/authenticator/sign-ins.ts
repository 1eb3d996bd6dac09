/** Finds the live sign-ins of this device's keys, and gets a site to pay for ending one. */

import { getAddress, isAddress, isHash, type Address } from 'viem';
import { batchLink, encodeCall, fetchBatch, isCanonicalPath, type Group } from '../library/index.ts';
import { askSite } from '../library/site.ts';
import { messageOf, sameAddress } from '../ui/format.ts';
import { inSiteWords } from './answer.ts';
import { signersOn } from './check/signers.ts';
import { trustedGroup } from './check/trust.ts';
import { loadConfig, type TrustedChain } from './config.ts';
import { loadPlaces, type Place } from './places.ts';

export interface SignIn {
  chainId: number;
  sessionAuth: Address;
  group: Group;
  member: Address;
  key: Address;
  /** The chain does not tell this, so it is the word of a site unless `approvedFor` is set. */
  path: string;
  rights: number;
  expires: Date | undefined;
  /** The site that asked for it, if it was approved on this device. */
  approvedFor: string | undefined;
  /** The sites that may be asked to end it. */
  relays: string[];
}

export interface SignInList {
  signIns: SignIn[];
  /** Why the list may lack some. */
  gaps: string[];
}

type Candidate = Pick<SignIn, 'key' | 'path'>;

function listIn(value: unknown): Record<string, unknown>[] {
  if (!Array.isArray(value)) throw new Error('The answer is not a list.');
  return value.map((item: object | null) => ({ ...item }));
}

async function hostedAt({ chainId }: TrustedChain, origin: string): Promise<Place[]> {
  const { groups } = await askSite(origin, '/roster/v1/groups');
  return listIn(groups).map(({ address }) => ({
    chainId,
    group: getAddress(String(address)),
    origin,
    signIns: [],
  }));
}

async function listedAt(origin: string, group: Address, member: Address): Promise<Candidate[]> {
  const { signIns } = await askSite(origin, `/roster/v1/groups/${group}/accounts/${member}`);
  return listIn(signIns).flatMap(({ key, path }) =>
    typeof key === 'string' && isAddress(key) && typeof path === 'string' && isCanonicalPath(path)
      ? [{ key: getAddress(key), path }]
      : [],
  );
}

/** Sites and this device's memory only name keys. The chain says which are live, whose, and with what rights. */
async function inGroup(
  chain: TrustedChain,
  address: Address,
  places: Place[],
  gaps: string[],
): Promise<SignIn[]> {
  const { roster, group } = await trustedGroup(chain, address);
  if (group.version === 1) return [];
  const members = signersOn(chain).flatMap((signer) => (signer.stored?.guest ? [] : [signer.address]));
  const origins = [...new Set(places.map(({ origin }) => origin))];

  const listing = origins.flatMap((origin) =>
    members.map((member) =>
      listedAt(origin, address, member)
        // The group's events name them too, where the node gives logs.
        .catch(() => group.signInsOf(member))
        .catch(() => {
          gaps.push(`${origin} did not list them.`);
          return [];
        }),
    ),
  );
  const candidates = new Map<Address, Candidate & { approvedFor?: string }>();
  // In reverse, so that a configured workspace has the last word on a path.
  for (const { key, path } of (await Promise.all(listing)).flat().reverse())
    candidates.set(key, { key, path });
  for (const { origin, signIns } of places)
    for (const { key, path } of signIns) candidates.set(key, { key, path, approvedFor: origin });

  const confirming = [...candidates.values()].map(async ({ key, path, approvedFor }): Promise<SignIn[]> => {
    const live = await group.delegationOf(key);
    if (!live || !members.some((member) => sameAddress(member, live.sponsor))) return [];
    // The site that got the sign-in is the one least to be trusted with ending it.
    const trust = (origin: string): number =>
      Number(chain.workspaces.includes(origin)) * 2 + Number(origin !== approvedFor);
    const relays = [...origins].sort((one, other) => trust(other) - trust(one));
    const { chainId, sessionAuth } = roster;
    const { sponsor: member, rights, expires } = live;
    return [{ chainId, sessionAuth, group, member, key, path, rights, expires, approvedFor, relays }];
  });
  return (await Promise.all(confirming)).flat();
}

async function onChain(chain: TrustedChain, gaps: string[]): Promise<SignIn[]> {
  const orGap = <T>(finding: Promise<T[]>, gap: (error: unknown) => string): Promise<T[]> =>
    finding.catch((error: unknown) => {
      gaps.push(gap(error));
      return [];
    });
  const hosted = chain.workspaces.map((origin) =>
    orGap(hostedAt(chain, origin), () => `${origin} did not list them.`),
  );
  const places = [
    ...(await Promise.all(hosted)).flat(),
    ...loadPlaces().filter(({ chainId }) => chainId === chain.chainId),
  ];
  const finding = [...new Set(places.map(({ group }) => group))].map((address) => {
    const sites = places.filter(({ group }) => group === address);
    return orGap(inGroup(chain, address, sites, gaps), messageOf);
  });
  return (await Promise.all(finding)).flat();
}

export async function findSignIns(): Promise<SignInList> {
  const gaps: string[] = [];
  const signIns = await Promise.all((await loadConfig()).map((chain) => onChain(chain, gaps)));
  return { signIns: signIns.flat(), gaps: [...new Set(gaps)] };
}

/** A link to a batch that ends the sign-in. It is checked and explained like any other. */
export async function signOutLink({
  chainId,
  sessionAuth,
  group,
  member,
  key,
  relays,
}: SignIn): Promise<string> {
  const ending = encodeCall({ method: 'revokeDelegation', temporary: key });
  const problems: string[] = [];
  for (const origin of relays) {
    try {
      const { id } = await askSite(origin, '/roster/v1/sign-outs', {
        group: group.address,
        account: member,
        keys: [key],
      });
      if (typeof id !== 'string' || !isHash(id)) throw new Error(`${origin} gave no request to approve.`);
      const pointer = { chainId, sessionAuth, id, origin };
      // Another key's end would read much the same, and leave the member thinking that this one had ended.
      const { batch } = await fetchBatch(pointer);
      if (batch.group !== group.address || batch.calls.join().toLowerCase() !== ending)
        throw new Error(`${origin} offered something else in place of ending it.`);
      return batchLink('', pointer);
    } catch (error) {
      problems.push(messageOf(inSiteWords(error)));
    }
  }
  throw new Error(
    `The sign-in is still live. ${problems.join(' ')} An admin can end it too: its key is ${key}.`,
  );
}
