/** The packed fields of a link, and their base64url form. */

import { bytesToBigInt, bytesToHex, getAddress, hexToBytes, type Address, type Hex } from 'viem';
import { RosterError } from './errors.ts';

export function damaged(problem: string): RosterError {
  return new RosterError('invalid-link', `The link is damaged: ${problem}.`);
}

export function toBase64Url(packed: Hex): string {
  const base64 = btoa(String.fromCharCode(...hexToBytes(packed)));
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

function fromBase64Url(text: string): Uint8Array {
  if (/^[\w-]*$/.test(text) && text.length % 4 !== 1) {
    const binary = atob(text.replaceAll('-', '+').replaceAll('_', '/'));
    const bytes = Uint8Array.from(binary, (character) => character.charCodeAt(0));
    // `atob` overlooks stray bits in the last character, which would give one link two spellings.
    if (toBase64Url(bytesToHex(bytes)) === text) return bytes;
  }
  throw damaged('it was cut short or changed in copying');
}

/** Takes fields from the front of a payload, and refuses one that is too short or too long. */
export class FieldReader {
  #rest: Uint8Array;

  constructor(payload: string) {
    this.#rest = fromBase64Url(payload);
  }

  #take(length: number): Uint8Array {
    if (this.#rest.length < length) throw damaged('it was cut short');
    const field = this.#rest.subarray(0, length);
    this.#rest = this.#rest.subarray(length);
    return field;
  }

  integer(length: number): bigint {
    return bytesToBigInt(this.#take(length));
  }

  chainId(): number {
    const chainId = Number(this.integer(8));
    if (!Number.isSafeInteger(chainId)) throw damaged('its chain id is too large');
    return chainId;
  }

  address(): Address {
    return getAddress(bytesToHex(this.#take(20)));
  }

  word(): Hex {
    return bytesToHex(this.#take(32));
  }

  text(): string {
    const bytes = this.#take(Number(this.integer(2)));
    try {
      return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
    } catch {
      throw damaged('its text is not UTF-8');
    }
  }

  end(): void {
    if (this.#rest.length > 0) throw damaged('it has bytes after its end');
  }
}
