/** The contracts' rule for names and origins: valid Unicode with no control byte, within a length. */

export const MAX_NAME_BYTES = 64;
export const MAX_ORIGIN_BYTES = 256;

// eslint-disable-next-line no-control-regex
const CONTROL_OR_LONE_SURROGATE = /[\x00-\x1f\x7f\p{Surrogate}]/u;

export function byteLength(text: string): number {
  return new TextEncoder().encode(text).length;
}

/** What keeps `text` from being accepted, as the end of a sentence; `undefined` if nothing does. */
export function textProblem(text: string, maxBytes: number): string | undefined {
  if (text.length > maxBytes || byteLength(text) > maxBytes) return `is longer than ${maxBytes} bytes`;
  if (CONTROL_OR_LONE_SURROGATE.test(text)) return 'holds a control character or invalid Unicode';
  return undefined;
}
