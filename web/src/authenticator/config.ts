/** The chains and stores that this copy of the authenticator trusts. They come from its host, never from a link. */

import { isAddress, isHash, type Address, type Hex } from 'viem';
import { isWebOrigin } from '../library/index.ts';

export interface TrustedChain {
  chainId: number;
  name: string;
  rpcUrl: string;
  stores: Address[];
  /** Origins to ask for a member's sign-ins, on a phone that has answered none yet. */
  workspaces: string[];
  /** A key that everyone knows, for trying Roster out. Honoured on the dev chain only. */
  sampleKey?: Hex;
}

const VERSION = 1;
const DEV_CHAIN_ID = 412346;

function invalid(problem: string): Error {
  return new Error(`This authenticator's config.json ${problem}. Tell whoever hosts it.`);
}

function parseChain(entry: Partial<Record<keyof TrustedChain, unknown>> | null, base: string): TrustedChain {
  const { chainId, name, rpcUrl, stores, workspaces = [], sampleKey } = entry ?? {};
  if (typeof chainId !== 'number' || !Number.isSafeInteger(chainId))
    throw invalid('has a chain without a "chainId"');
  if (typeof rpcUrl !== 'string') throw invalid(`has no "rpcUrl" for chain ${chainId}`);
  if (!Array.isArray(stores) || !stores.every((store) => isAddress(String(store)))) {
    throw invalid(`needs a list of addresses as "stores" for chain ${chainId}`);
  }
  if (!Array.isArray(workspaces) || !workspaces.every((origin) => isWebOrigin(String(origin))))
    throw invalid(
      `needs a list of origins, such as "https://files.example.org", as "workspaces" for chain ${chainId}`,
    );
  return {
    chainId,
    name: typeof name === 'string' ? name : `Chain ${chainId}`,
    rpcUrl: new URL(rpcUrl, base).href,
    stores: stores as Address[],
    workspaces: workspaces as string[],
    sampleKey:
      chainId === DEV_CHAIN_ID && typeof sampleKey === 'string' && isHash(sampleKey) ? sampleKey : undefined,
  };
}

export function parseConfig(json: unknown, base: string): TrustedChain[] {
  const { version, chains } = (json ?? {}) as { version?: unknown; chains?: unknown };
  if (typeof version === 'number' && version > VERSION)
    throw invalid(`is of version ${version}, newer than the page`);
  if (version !== VERSION || !Array.isArray(chains))
    throw invalid('is not JSON with "version": 1 and a list of "chains"');
  return chains.map((entry: object | null) => parseChain(entry, base));
}

export async function loadConfig(): Promise<TrustedChain[]> {
  const response = await fetch('./config.json', { cache: 'no-cache' }).catch(() => undefined);
  if (!response?.ok) throw invalid('could not be loaded');
  return parseConfig(await response.json().catch(() => null), response.url || location.href);
}
