/** The seeded proxy, which makes a node behave like a hosted provider. */

import { startProxyProcess } from './processes.ts';

export type Proxy = Awaited<ReturnType<typeof startProxy>>;

/** `0..count`, or what `ROSTER_PROXY_SEEDS` says: a count such as `50`, or a range such as `17..18`. */
export function seeds(count: number): number[] {
  const bounds = (process.env.ROSTER_PROXY_SEEDS ?? String(count)).split('..').map(Number);
  const [first, end] = bounds.length === 1 ? [0, bounds[0]] : bounds;
  return Array.from({ length: end - first }, (_, index) => first + index);
}

/** Without a seed it is a perfect provider, until it is told otherwise. */
export async function startProxy(nodeUrl: string, seed?: number) {
  const { url, kill } = await startProxyProcess([
    '--node',
    nodeUrl,
    ...(seed === undefined ? [] : ['--seed', `${seed}`]),
  ]);

  async function control(method: string, route: string, body?: object) {
    const headers = { 'content-type': 'application/json' };
    const response = await fetch(`${url}/control/${route}`, {
      method,
      headers,
      body: body && JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`The proxy refused ${route}: ${text}`);
    return text && JSON.parse(text);
  }

  return {
    url,
    stop: kill,
    /** Replaces the behaviour; `{}` is a perfect provider. */
    set: (behaviour: object) => control('PUT', 'behaviour', behaviour),
    change: (fields: object) => control('PATCH', 'behaviour', fields),
    /** The mix of faults that a hosted provider has. */
    hosted: (seed: number) => control('POST', 'hosted', { seed }),
    /** Deals `fault` to the next calls of `method`, after letting `after` of them by. */
    next: (fault: string, method: string, times = 1, after = 0) =>
      control('POST', 'next', { fault, method, times, after }),
    catchUp: () => control('POST', 'catch-up'),
    counts: () => control('GET', 'counts'),
    resetCounts: () => control('DELETE', 'counts'),
  };
}
