/** The places that one can be in the authenticator. */

import type { Address } from 'viem';

export type KeySource = 'new' | 'import';

export type Screen =
  | { name: 'home' }
  | { name: 'scan' }
  | { name: 'sign-ins' }
  | { name: 'add'; source: KeySource }
  | { name: 'key'; address: Address }
  | { name: 'link'; link: string };

export type Go = (screen: Screen) => void;
