/** Asks the server what this browser's keys, wallet and pass are worth now. */

import { useCallback, useRef } from 'preact/hooks';
import type { Address } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { MAX_SESSION_SECONDS } from '../../library/index.ts';
import { sameAddress } from '../../ui/format.ts';
import { useLoad, type Loaded } from '../../ui/hooks.ts';
import { api, now, post, problemCode } from '../api.ts';
import { useKeptFresh } from '../loading.ts';
import type { Config, LiveGroup, People } from '../model.ts';
import { namesakes } from '../people/namesakes.ts';
import type { Begun } from '../protocol.ts';
import { follow } from '../tasks/follow.ts';
import {
  forgetKeys,
  storedKeys,
  storedPass,
  storedUnsent,
  storeKey,
  storePass,
  storeUnsent,
} from './keys.ts';
import { Me, type BrowserKey, type Known } from './me.ts';

const IDENTIFY_MS = 15_000;

async function loadKeys(group: Address): Promise<Pick<Known, 'keys' | 'ended'>> {
  const held = await Promise.all(
    storedKeys(group).map(async (key) => {
      const signer = privateKeyToAccount(key.privateKey);
      return { ...key, signer, standing: await api.standing(group, signer.address) };
    }),
  );
  const keys = held.filter(({ standing }) => standing.kind !== 'none');
  const approved = keys.find(({ kind }) => kind === 'asked');
  if (approved) {
    forgetKeys(
      group,
      ({ kind, privateKey }) => kind === 'signIn' && !keys.some((key) => key.privateKey === privateKey),
    );
    storeKey(group, { privateKey: approved.privateKey, kind: 'signIn' });
  }
  // A member who opens an invitation goes on working as themselves.
  keys.sort((one, other) => Number(one.kind === 'guest') - Number(other.kind === 'guest'));
  const last = held.find(({ kind }) => kind !== 'asked');
  return { keys, ended: keys.length === 0 ? (last?.kind as Known['ended']) : undefined };
}

async function peopleByPass(group: Address): Promise<People | undefined> {
  const pass = storedPass(group);
  if (!pass) return undefined;
  try {
    return await api.people(group, pass);
  } catch (error) {
    if (problemCode(error) !== 'no_pass') throw error;
    if (storedPass(group) === pass) storePass(group, undefined);
    return undefined;
  }
}

/** A key gets a pass of its own without a scan. */
async function loadPeople(config: Config, group: Address, key?: BrowserKey): Promise<People | undefined> {
  const people = await peopleByPass(group);
  if (!key || sameAddress(people?.account, key.signer.address)) return people;
  try {
    const ops = [{ op: 'identify' }];
    const begun = await post<Begun>('/batches', { group, ops, account: key.signer.address });
    await follow({
      config,
      begun,
      key: key.signer,
      signal: AbortSignal.timeout(IDENTIFY_MS),
      report: () => {},
    });
    storePass(group, begun.secret);
  } catch {
    // The files can do without names until the next change.
    return undefined;
  }
  return peopleByPass(group);
}

async function loadUnsent(group: Address): Promise<string | undefined> {
  const unsent = storedUnsent(group);
  if (!unsent) return undefined;
  if ((await api.standing(group, unsent.guest)).kind === 'guest') return unsent.link;
  if (now() > unsent.askedAt + MAX_SESSION_SECONDS) storeUnsent(group, undefined);
  return undefined;
}

async function loadMe(config: Config, group: Address, connected: Address | undefined): Promise<Me> {
  const { keys, ended } = await loadKeys(group);
  const signedIn = keys.find(({ standing }) => standing.kind === 'signIn')?.standing.member;
  const [people, unsentLink, member, wallet] = await Promise.all([
    loadPeople(config, group, keys[0]),
    loadUnsent(group),
    signedIn && api.standing(group, signedIn),
    connected && api.standing(group, connected),
  ]);
  const scanned = people && keys.length === 0 && !wallet && (await api.standing(group, people.account));
  const persons = [member, wallet, scanned].filter((one) => !!one).filter(({ kind }) => kind !== 'none');
  const replaced =
    people && namesakes(people.names).size > 0 ? (await api.members(group)).replaced : undefined;
  return new Me({ keys, ended, persons, wallet, people, replaced, unsentLink });
}

const NOBODY = new Me({ keys: [], persons: [] });

export function useMe(
  config: Config,
  group: LiveGroup | undefined,
  wallet: Address | undefined,
  changes: number,
): Loaded<Me> {
  const address = group?.hosted ? group.address : undefined;
  // Read when loading, so that the views stay on show while another wallet is looked up.
  const connected = useRef(wallet);
  connected.current = wallet;
  const load = useCallback(
    async () => (address ? loadMe(config, address, connected.current) : NOBODY),
    [config, address],
  );
  return useKeptFresh(useLoad(load, `${group?.revision}:${wallet}:${changes}`), ({ known }) =>
    [...known.keys.map(({ standing }) => standing), ...known.persons].flatMap(({ grants, delegation }) =>
      delegation ? [...grants, delegation] : grants,
    ),
  );
}
