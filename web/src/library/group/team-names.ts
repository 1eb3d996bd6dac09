/** Finding a team by what someone typed. Names need not be unique on chain, and a guess could grant too much. */

import { invalid } from '../errors.ts';

export interface Team {
  number: number;
  name: string;
  /** The team whose members may add to this one and remove from it; 0 is nobody. */
  leads: number;
}

/** A team's number; or its name, `#3` or `#3:NAME`. */
export type TeamRef = number | string;

export function looksAlike(one: string, other: string): boolean {
  const fold = (name: string): string => name.trim().toLowerCase().normalize();
  return fold(one) === fold(other);
}

/** Case is ignored where that leaves one team. */
export function findTeam(teams: Team[], typed: string): Team {
  const [, number, name = number ? '' : typed] = /^#(\d+)(?::(.*))?$/s.exec(typed) ?? [];
  const candidates = number ? teams.filter((team) => team.number === Number(number)) : teams;
  const exact = candidates.filter((team) => team.name === name || (number && name === ''));
  const [first, ...others] =
    exact.length > 0 ? exact : candidates.filter((team) => looksAlike(team.name, name));
  if (!first) {
    const known =
      teams.length > 0 ? `Its teams are: ${teams.map((team) => team.name).join(', ')}.` : 'It has none yet.';
    throw invalid(`The group has no team "${typed.slice(0, 80)}". ${known}`);
  }
  if (others.length === 0) return first;
  const each = [first, ...others].map((team) => `#${team.number}`);
  throw invalid(`"${typed}" is the name of several teams. Write ${each.join(' or ')}.`);
}
