/** Calls to the workspace server. */

import type { Address } from 'viem';
import type {
  Access,
  Config,
  Contributions,
  GroupInfo,
  HistoryPage,
  LiveGroup,
  Membership,
  Problem,
  SharedFile,
  Version,
} from './model.ts';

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
  if (!response?.ok || body === undefined) throw errorIn(body);
  return body as T;
}

export function post<T>(route: string, body: object, signal?: AbortSignal): Promise<T> {
  return call(route, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
    signal,
  });
}

export type Query = Record<string, string | number | undefined>;

function ofGroup<T>(group: Address, part: string, query: Query = {}): Promise<T> {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
  return call(`/groups/${group}/${part}?${search}`);
}

export const api = {
  config: (): Promise<Config> => call('/config'),
  groups: async (): Promise<GroupInfo[]> => (await call<{ groups: GroupInfo[] }>('/groups')).groups,
  group: (group: Address): Promise<LiveGroup> => call(`/groups/${group}`),
  files: async (group: Address): Promise<SharedFile[]> =>
    (await ofGroup<{ files: SharedFile[] }>(group, 'files')).files,
  versions: async (group: Address, path: string): Promise<Version[]> =>
    (await ofGroup<{ versions: Version[] }>(group, 'versions', { path })).versions,
  history: (group: Address, query: Query): Promise<HistoryPage> => ofGroup(group, 'history', query),
  contributions: (group: Address, query: Query): Promise<Contributions> =>
    ofGroup(group, 'contributions', query),
  members: (group: Address): Promise<Membership> => ofGroup(group, 'members'),
  access: async (group: Address, path: string): Promise<Access[]> =>
    (await ofGroup<{ access: Access[] }>(group, 'access', { path })).access,
};
