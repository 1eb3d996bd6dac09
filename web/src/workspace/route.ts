/** Where in the workspace one is, kept in the fragment: `#/GROUP/VIEW?path=PATH`. */

import { useLayoutEffect, useState } from 'preact/hooks';
import { isAddress, type Address } from 'viem';
import { isCanonicalPath } from '../library/index.ts';
import type { Scope } from './context.ts';

/** `file` is one file, shown over its folder. */
const VIEWS = ['files', 'file', 'deleted', 'history', 'contributions', 'members', 'teams', 'access'] as const;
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

/** A link to send to someone. */
export function linkTo(
  { config, group }: Scope,
  { kind, path }: { kind: 'file' | 'folder'; path: string },
): string {
  return `${config.origin}/${href(group.address, kind === 'file' ? 'file' : 'files', path)}`;
}

export function navigate(...place: Parameters<typeof href>): void {
  location.hash = href(...place);
}

/** As `navigate`, but Back does not return here. */
export function redirect(...place: Parameters<typeof href>): void {
  location.replace(href(...place));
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
