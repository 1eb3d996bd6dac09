/** Turns viem's errors into `RosterError`s that hold nothing of a provider's URL, where its key often is. */

import { BaseError, isHex, type Client, type Hex } from 'viem';
import { RosterError } from '../errors.ts';
import { refusalOf } from '../refusals.ts';

interface Cause {
  name?: string;
  message?: string;
  details?: unknown;
  shortMessage?: string;
  code?: unknown;
  status?: unknown;
  headers?: Headers;
  data?: unknown;
  raw?: unknown;
  cause?: Cause;
}

/** Stands in for viem's error as a `cause`. viem's own quotes the URL in several places. */
export class ProviderFailure extends Error {
  /** JSON-RPC's or EIP-1193's. */
  readonly code: number | undefined;
  /** HTTP's. */
  readonly status: number | undefined;
  readonly retryAfterSeconds: number;

  constructor(message: string, causes: Cause[]) {
    super(message);
    const innermost = (field: 'code' | 'status'): number | undefined =>
      causes
        .map((cause) => cause[field])
        .filter((value) => typeof value === 'number')
        .at(-1);
    this.name = causes[0]?.name ?? 'Error';
    this.code = innermost('code');
    this.status = innermost('status');
    this.retryAfterSeconds =
      Number(causes.find(({ headers }) => headers)?.headers?.get?.('retry-after')) || 0;
  }
}

const USER_REJECTED = 4001;
const MAX_DEPTH = 10;
const MAX_MESSAGE_LENGTH = 400;
const CONNECTION_FAILURES = [
  'HttpRequestError',
  'TimeoutError',
  'WebSocketRequestError',
  'SocketClosedError',
];

function causesOf(error: Cause | undefined, depth = 0): Cause[] {
  return error && depth < MAX_DEPTH ? [error, ...causesOf(error.cause, depth + 1)] : [];
}

interface Endpoint {
  url?: string;
  transports?: { value?: Endpoint }[];
}

function urlsOf({ url, transports = [] }: Endpoint): string[] {
  return [...(url ? [url] : []), ...transports.flatMap(({ value }) => urlsOf(value ?? {}))];
}

/** A provider may also quote the key alone, so every long part of its URLs goes too. */
function redact(text: string, urls: string[]): string {
  const parts = urls.flatMap((url) => url.split(/[/:@?&=#.]/)).filter((part) => part.length >= 6);
  const withoutUrls = text.replace(/\b(https?|wss?):\/\/\S+/gi, '<url>');
  return parts.reduce((rest, part) => rest.replaceAll(part, '…'), withoutUrls).slice(0, MAX_MESSAGE_LENGTH);
}

function toRosterError(error: Cause, client: Client | undefined): RosterError {
  const causes = causesOf(error);
  const urls = [client?.transport ?? {}, ...causes].flatMap((holder) => urlsOf(holder as Endpoint));
  const said =
    typeof error.details === 'string' && error.details
      ? error.details
      : (error.shortMessage ?? error.message);
  const cause = new ProviderFailure(redact(String(said), urls), causes);

  // Wallets nest the node's `data` one level deeper.
  const candidates = causes.flatMap(({ raw, data }) => [raw, data, (data as Cause | undefined)?.data]);
  const data = candidates.find((candidate): candidate is Hex => isHex(candidate) && candidate.length >= 10);
  const refusal = refusalOf(data ?? '0x', cause);
  if (refusal.reason !== undefined || cause.code === 3 || /\breverted\b/i.test(cause.message)) return refusal;
  if (causes.some(({ code }) => code === USER_REJECTED)) {
    return new RosterError('rejected-in-wallet', 'The request was rejected in the wallet.', { cause });
  }
  if (/insufficient funds|exceeds transaction sender account balance/i.test(cause.message)) {
    return new RosterError('no-funds', 'The account has too little ether to pay for gas.', { cause });
  }
  if (causes.some(({ name }) => CONNECTION_FAILURES.includes(name ?? ''))) {
    const message = cause.status ? `answered HTTP ${cause.status}` : 'cannot be reached';
    return new RosterError('unreachable', `The chain's node ${message}.`, { cause });
  }
  return new RosterError('node-error', cause.message, { cause });
}

/** Awaits a viem action of `client`, and rethrows its failure as a `RosterError`. */
export async function translate<T>(action: Promise<T>, client?: Client): Promise<T> {
  try {
    return await action;
  } catch (error) {
    // The client may come from another copy of viem, whose errors are of another class.
    throw client || error instanceof BaseError ? toRosterError(error ?? {}, client) : error;
  }
}

/** What the provider said, if the error comes from one. */
export function failureOf(error: unknown): ProviderFailure | undefined {
  return error instanceof RosterError && error.cause instanceof ProviderFailure ? error.cause : undefined;
}
