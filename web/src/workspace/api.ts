/** Calls to the workspace server. */

import type { Address } from 'viem';
import type {
  Access,
  Config,
  Contributions,
  FileVersions,
  GroupInfo,
  HistoryPage,
  LiveGroup,
  Membership,
  People,
  SharedFile,
  Standing,
} from './model.ts';
import type { Problem } from './protocol.ts';

export const API = '/roster/v1';

export class ApiError extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export const SERVER_AWAY: Problem = {
  code: 'server_unreachable',
  message: 'The workspace server cannot be reached.',
};

export function problemCode(error: unknown): string | undefined {
  return error instanceof ApiError ? error.problem.code : undefined;
}

/** An answer that is not the server's own JSON comes from a proxy that could not reach it. */
export function errorIn(body: unknown): ApiError {
  return new ApiError((body as { error?: Problem } | null)?.error ?? SERVER_AWAY);
}

export async function call<T>(route: string, init?: RequestInit): Promise<T> {
  const response = await fetch(API + route, init).catch(() => undefined);
  const body: unknown = await response?.json().catch(() => undefined);
  init?.signal?.throwIfAborted();
  if (response?.status === 204) return undefined as T;
  if (!response?.ok || body === undefined) throw errorIn(body);
  return body as T;
}

function showing(pass: string | undefined): Record<string, string> {
  return pass ? { 'roster-pass': pass } : {};
}

export function post<T>(route: string, body: object, pass?: string): Promise<T> {
  return call(route, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...showing(pass) },
    body: JSON.stringify(body),
  });
}

let clockOffset = 0;

/** The server's time in seconds. This device's clock may be far off, and the chain refuses what is past. */
export function now(): number {
  return Math.floor(Date.now() / 1000 + clockOffset);
}

async function config(): Promise<Config> {
  const answer = await call<Config>('/config');
  clockOffset = answer.now - Date.now() / 1000;
  return answer;
}

export type Query = Record<string, string | number | undefined>;

function ofGroup<T>(group: Address, part: string, query: Query = {}): Promise<T> {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
  return call(`/groups/${group}/${part}?${search}`);
}

export const api = {
  config,
  groups: async (): Promise<GroupInfo[]> => (await call<{ groups: GroupInfo[] }>('/groups')).groups,
  group: (group: Address): Promise<LiveGroup> => call(`/groups/${group}`),
  files: async (group: Address): Promise<SharedFile[]> =>
    (await ofGroup<{ files: SharedFile[] }>(group, 'files')).files,
  deleted: async (group: Address): Promise<SharedFile[]> =>
    (await ofGroup<{ files: SharedFile[] }>(group, 'files', { deleted: 'true' })).files,
  standing: (group: Address, account: Address): Promise<Standing> =>
    call(`/groups/${group}/accounts/${account}`),
  people: (group: Address, pass: string): Promise<People> =>
    call(`/groups/${group}/people`, { headers: showing(pass) }),
  joinLink: (group: Address, pass: string): Promise<{ link: string; expiresAt: number }> =>
    post(`/groups/${group}/join-links`, {}, pass),
  endJoinLinks: (group: Address, pass: string): Promise<unknown> =>
    call(`/groups/${group}/join-links`, { method: 'DELETE', headers: showing(pass) }),
  dismissJoin: (group: Address, account: Address, pass: string | undefined): Promise<unknown> =>
    call(`/groups/${group}/joins/${account}`, { method: 'DELETE', headers: showing(pass) }),
  versions: (group: Address, path: string): Promise<FileVersions> => ofGroup(group, 'versions', { path }),
  history: (group: Address, query: Query): Promise<HistoryPage> => ofGroup(group, 'history', query),
  contributions: (group: Address, query: Query): Promise<Contributions> =>
    ofGroup(group, 'contributions', query),
  members: (group: Address): Promise<Membership> => ofGroup(group, 'members'),
  access: async (group: Address, path: string): Promise<Access[]> =>
    (await ofGroup<{ access: Access[] }>(group, 'access', { path })).access,
};
