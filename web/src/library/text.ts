/** The contracts' rule for names and origins: valid Unicode with no control byte, within a length. */

import { invalid } from './errors.ts';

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

/** A mistaken value, for an error. One that may be a private key, perhaps with a slip in it, is not repeated. */
export function quoted(value: unknown): string {
  const text = String(value).slice(0, 200);
  const digits = text.match(/[\da-f]/gi)?.length ?? 0;
  const mayBeKey = /[\da-f]{45}/i.test(text) || (digits > 56 && text.length < 72);
  return mayBeKey ? '"…" (not shown, since it is like a private key)' : `"${text.slice(0, 80)}"`;
}

/** The name of a group, a team or a person. `subject` begins the error's sentence. */
export function checkedName(subject: string, name: string): string {
  const problem = typeof name !== 'string' || name === '' ? 'is empty' : textProblem(name, MAX_NAME_BYTES);
  if (problem) throw invalid(`${subject} ${problem}.`);
  return name;
}
