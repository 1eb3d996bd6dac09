/** Requests to a node, and the one rule for trying them again. */

import { isHex, withRetry, type Client, type Hex } from 'viem';
import { hasCode, RosterError } from '../errors.ts';
import { failureOf, translate } from './failures.ts';

const RETRIES = 7;
const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 2000;
const PATIENCE_MS = 20_000;

const PACE = /rate.?(limit|exceeded)|request count|too many requests|(per|\/) ?second|throughput/i;
/** What providers say when they are busy, or when the node that answers is behind. */
const PASSING =
  /after last accepted block|try again|temporar|block range params|header (for hash )?not found|unknown block|block .{0,24}(not found|out of range)|beyond .{0,16}head|future block|indexing/i;
const LASTING =
  /out of gas|gas required exceeds|invalid opcode|program|too many arguments|not supported|unsupported/i;
const LASTING_CODES = [-32700, -32600, -32601, -32602, -32004, 4100, 4200];

interface Fallback {
  transports?: { request: Client['request']; value?: Fallback }[];
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** One request, with the transport's own retries off: they would send a transaction again unseen. */
export function askOnce<T>(client: Client, method: string, params?: unknown[]): Promise<T> {
  return translate(client.request({ method, params } as never, { retryCount: 0 }), client);
}

/** The providers behind viem's `fallback`, or else the client's one. It tells only how the last of them failed. */
export function providersOf(client: Client): Client[] {
  const members = ({ transports }: Fallback, request: Client['request']): Client['request'][] =>
    transports?.flatMap((member) => members(member.value ?? {}, member.request)) ?? [request];
  return members(client.transport as Fallback, client.request).map((request) => ({ ...client, request }));
}

export function isRateLimit(error: unknown): boolean {
  const { status, code, message = '' } = failureOf(error) ?? {};
  return status === 429 || code === 429 || PACE.test(message);
}

/** Whether the provider itself says that the failure is a passing one. */
export function isSaidToPass(error: unknown): boolean {
  return isRateLimit(error) || PASSING.test(failureOf(error)?.message ?? '');
}

/** Providers word their failures in countless ways, so one is taken to be passing unless it is known to last. */
export function mayPass(error: unknown): boolean {
  if (!hasCode(error, 'unreachable', 'node-error', 'stale-chain')) return false;
  const failure = failureOf(error);
  if (!failure || isSaidToPass(error)) return true;
  const { status = 200, code = 0, message } = failure;
  const isClientFault = status >= 400 && status < 500 && status !== 408;
  return !isClientFault && !LASTING_CODES.includes(code) && !LASTING.test(message);
}

/** Repeats a read for some seconds, while its failure may pass. */
export function patiently<T>(read: () => Promise<T>, isWorthRetrying = mayPass): Promise<T> {
  const deadline = performance.now() + PATIENCE_MS;
  const askedPause = (error: unknown): number => (failureOf(error)?.retryAfterSeconds ?? 0) * 1000;
  return withRetry(read, {
    retryCount: RETRIES,
    delay: ({ count, error }) =>
      Math.max(Math.min(FIRST_PAUSE_MS << count, LONGEST_PAUSE_MS), askedPause(error)),
    shouldRetry: ({ error }) => isWorthRetrying(error) && performance.now() + askedPause(error) < deadline,
  });
}

export function ask<T>(client: Client, method: string, params?: unknown[]): Promise<T> {
  return patiently(() => askOnce<T>(client, method, params));
}

/** A method whose answer is hexadecimal. */
export function askHex(
  client: Client,
  method: string,
  params?: unknown[],
  isWorthRetrying = mayPass,
): Promise<Hex> {
  return patiently(async () => {
    const answer = await askOnce(client, method, params);
    if (isHex(answer)) return answer;
    throw new RosterError('node-error', `The node gave no answer to ${method}.`);
  }, isWorthRetrying);
}
