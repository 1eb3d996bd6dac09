/** Where in the workspace one is, kept in the fragment: `#/GROUP/VIEW?path=PATH`. */

import { useLayoutEffect, useState } from 'preact/hooks';
import { isAddress, type Address } from 'viem';
import { isCanonicalPath } from '../library/index.ts';

export const VIEWS = ['files', 'history', 'contributions', 'members', 'access'] as const;
export type View = (typeof VIEWS)[number];

export interface Route {
  group: Address | undefined;
  view: View;
  path: string;
}

function parseRoute(fragment: string): Route {
  const [place = '', ...query] = fragment.split('?');
  const [, group = '', view] = place.split('/');
  const path = new URLSearchParams(query.join('?')).get('path') ?? '/';
  return {
    group: isAddress(group, { strict: false }) ? group : undefined,
    view: VIEWS.find((known) => known === view) ?? 'files',
    path: isCanonicalPath(path) ? path : '/',
  };
}

export function href(group: Address, view: View, path = '/'): string {
  const query = path === '/' ? '' : `?path=${encodeURIComponent(path).replaceAll('%2F', '/')}`;
  return `#/${group}/${view}${query}`;
}

export function navigate(...place: Parameters<typeof href>): void {
  location.hash = href(...place);
}

export function useRoute(): Route {
  const [fragment, setFragment] = useState(location.hash);
  useLayoutEffect(() => {
    const follow = (): void => setFragment(location.hash);
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  return parseRoute(fragment);
}
