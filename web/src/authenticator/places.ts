/** The sites and groups that this device has answered, so that it can find its sign-ins again. */

import type { Address } from 'viem';
import { sameAddress } from '../ui/format.ts';

export interface Place {
  chainId: number;
  group: Address;
  origin: string;
  /** Sign-ins approved here. They are kept because a dishonest site would not list them. */
  signIns: { key: Address; path: string; expiresAt: number }[];
}

const STORAGE_KEY = 'roster.places';
const VERSION = 1;
/** An ended sign-in is kept this much longer, in case this device's clock is ahead. */
const GRACE_SECONDS = 86_400;

/** `undefined` for what a newer release wrote, which is left as it is. */
function stored(): Place[] | undefined {
  try {
    const { version, places } = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? '{}') as {
      version?: number;
      places?: Place[];
    };
    if ((version ?? 0) > VERSION) return undefined;
    return Array.isArray(places) ? places : [];
  } catch {
    return [];
  }
}

export function loadPlaces(): Place[] {
  return stored() ?? [];
}

export function rememberPlace(place: Place): void {
  const places = stored();
  if (!places) return;
  const same = ({ chainId, group, origin }: Place): boolean =>
    chainId === place.chainId && sameAddress(group, place.group) && origin === place.origin;
  const signIns = [...(places.find(same)?.signIns ?? []), ...place.signIns].filter(
    ({ expiresAt }) => expiresAt + GRACE_SECONDS > Date.now() / 1000,
  );
  const updated = [...places.filter((other) => !same(other)), { ...place, signIns }];
  localStorage.setItem(STORAGE_KEY, JSON.stringify({ version: VERSION, places: updated }));
}
