/** Finding a team by what someone typed. Names need not be unique on chain, and a guess could grant too much. */

import { invalid } from '../errors.ts';
import { checkedName, quoted } from '../text.ts';

export interface Team {
  number: number;
  name: string;
  /** The team whose members may add to this one and remove from it; 0 is nobody. */
  leads: number;
}

/** A team's number; or its name, `#3` or `#3:NAME`, with or without `team:`. */
export type TeamRef = number | string;

/** Spaces, and what hides in a text or reorders it. */
const PADDING = '[\\s\\p{Cc}\\u061c\\u200b\\u200e\\u200f\\u2028-\\u202e\\u2060-\\u206f\\ufff9-\\ufffb]+';
const PADDED = new RegExp(`^${PADDING}|${PADDING}$`, 'gu');

export const TEAM_MARK = /^\s*team:/i;

function looksAlike(one: string, other: string): boolean {
  const fold = (name: string): string => name.replace(PADDED, '').toLowerCase().normalize();
  return fold(one) === fold(other);
}

/** Refuses a name by which the team could not be found again, here or by the command line. The contract takes any. */
export function checkNewName(name: string, otherTeams: Team[]): void {
  checkedName("The team's name", name);
  if (otherTeams.some((team) => looksAlike(team.name, name)))
    throw invalid(`The group already has a team "${name}".`);
  const isNumber =
    /^\+?\d+$/.test(name) && [0, ...otherTeams.map(({ number }) => number)].includes(Number(name));
  if (
    isNumber ||
    name.startsWith('#') ||
    TEAM_MARK.test(name) ||
    name.trim() !== name ||
    looksAlike(name, 'everyone')
  ) {
    throw invalid(`"${name}" would be read as something else than a team's name. Choose another.`);
  }
}

/** Case is ignored where that leaves one team. */
export function findTeam(teams: Team[], written: string): Team {
  const typed = written.replace(TEAM_MARK, '').trim();
  const [, number, name = number ? '' : typed] = /^#(\d+)(?::(.*))?$/s.exec(typed) ?? [];
  const candidates = number ? teams.filter((team) => team.number === Number(number)) : teams;
  const exact = candidates.filter((team) => team.name === name || (number && name === ''));
  const [first, ...others] =
    exact.length > 0 ? exact : candidates.filter((team) => looksAlike(team.name, name));
  if (!first) {
    const known =
      teams.length > 0 ? `Its teams are: ${teams.map((team) => team.name).join(', ')}.` : 'It has none yet.';
    throw invalid(`The group has no team ${quoted(typed)}. ${known}`);
  }
  if (others.length === 0) return first;
  const each = [first, ...others].map((team) => `#${team.number}`);
  throw invalid(`"${typed}" is the name of several teams. Write ${each.join(' or ')}.`);
}
