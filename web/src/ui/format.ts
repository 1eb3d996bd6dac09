/** Values in the words and units that people read. */

import { getAddress } from 'viem';
import { ALL_RIGHTS, READ, WRITE } from '../library/index.ts';

const ADDRESS_LENGTH = 42;

/** Controls, direction overrides and characters that draw nothing; but not the joiners that emoji and Persian need. */
const DECEPTIVE = /(?![\u200c\u200d]|\ufe0f)[\p{Cc}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}]/gu;
/** Such a joiner where it has nothing to join, and the blank that is no space. */
const IDLE_JOINER = /(?<=^|\p{ASCII})[\u200c\u200d]|(?<!\p{Emoji})\ufe0f|\u2800/gu;
/** A space that nobody would see, so that two paths would look alike. */
const UNSEEN_SPACE = /^\p{Zs}|\p{Zs}(?=\p{Zs}|$)/gu;

/** Spells out the characters with which a name could pass for another: `a\u202etxt.exe` shows its override. */
export function visible(text: string): string {
  const spell = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;
  return text.replace(DECEPTIVE, spell).replace(IDLE_JOINER, spell).replace(UNSEEN_SPACE, spell);
}

/** A hash, or an address with the capitals of its checksum, by its two ends. */
export function shortHex(hex: string): string {
  const spelt = hex.length === ADDRESS_LENGTH ? getAddress(hex) : hex;
  return `${spelt.slice(0, 6)}…${spelt.slice(-4)}`;
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`;
}

export function rightsText(rights: number): string {
  if (rights === ALL_RIGHTS) return 'all rights';
  const applicationBits = (rights & ~(READ | WRITE)) >>> 0;
  const names = [
    rights & READ && 'read',
    rights & WRITE && 'write',
    applicationBits && `application rights 0x${applicationBits.toString(16)}`,
  ];
  return new Intl.ListFormat('en').format(names.filter((name) => name !== 0)) || 'no rights';
}

export function sizeText(bytes: number): string {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  const value = bytes / 1024 ** power;
  return `${Number(value.toFixed(value < 10 ? 1 : 0))} ${units[power]}`;
}

const DATE_AND_TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });
const LAST_DATE_SECONDS = 8.64e12;

export function dateText(seconds: number): string {
  return seconds > LAST_DATE_SECONDS ? 'the far future' : DATE_AND_TIME.format(seconds * 1000);
}

/** In the largest unit that fits exactly: "8 hours". */
export function durationText(seconds: number): string {
  const units = { day: 86_400, hour: 3600, minute: 60 };
  const [unit, length] = Object.entries(units).find(([, each]) => seconds % each === 0) ?? ['second', 1];
  return count(seconds / length, unit);
}

const RELATIVE = new Intl.RelativeTimeFormat('en', { numeric: 'auto' });

export function agoText(seconds: number): string {
  const age = Date.now() / 1000 - seconds;
  if (age < 60) return 'just now';
  if (age < 3600) return RELATIVE.format(-Math.floor(age / 60), 'minute');
  if (age < 86_400) return RELATIVE.format(-Math.floor(age / 3600), 'hour');
  if (age < 7 * 86_400) return RELATIVE.format(-Math.floor(age / 86_400), 'day');
  return new Date(seconds * 1000).toLocaleDateString(undefined, { dateStyle: 'medium' });
}

export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null)?.message;
  return visible(typeof message === 'string' ? message : String(error));
}

export function sameAddress(one: string | null | undefined, other: string | null | undefined): boolean {
  return !!one && one.toLowerCase() === other?.toLowerCase();
}
