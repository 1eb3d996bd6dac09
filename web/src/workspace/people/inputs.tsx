/** Grants and teams, as people enter them. */

import type { VNode } from 'preact';
import { useId, useMemo, useState } from 'preact/hooks';
import { normalizePath, READ, WRITE, type OnChainGrant } from '../../library/index.ts';
import { Field, Input, textOf } from '../../ui/forms.tsx';
import { Foreign, Notice } from '../../ui/parts.tsx';
import { now } from '../api.ts';
import { Tree } from '../files/listing.ts';
import { useFiles } from '../loading.ts';
import type { Grant, Team } from '../model.ts';
import { nearestPath } from './near-paths.ts';

const LIFETIMES = { '1 hour': 1, '1 day': 24, '7 days': 7 * 24, '30 days': 30 * 24, '1 year': 365 * 24 };
const MAX_SUGGESTIONS = 500;

/** Warns of a path that holds nothing, which is allowed but more often a slip. */
export function UnknownPath({ typed, tree }: { typed: string; tree: Tree | undefined }): VNode | null {
  let path;
  try {
    path = normalizePath(typed.trim());
  } catch {
    return null;
  }
  if (!tree || tree.has(path)) return null;
  const meant = nearestPath(path, tree.folders) ?? nearestPath(path, tree.files);
  return (
    <Notice tone="caution">
      Nothing is at <Foreign text={path} /> yet, so this opens no file today.{' '}
      {meant && (
        <>
          Did you mean{' '}
          <strong>
            <Foreign text={meant} />
          </strong>
          ?
        </>
      )}
    </Notice>
  );
}

export function useTree(): Tree | undefined {
  const { value } = useFiles();
  return useMemo(() => value && new Tree(value.map(({ path }) => path)), [value]);
}

export function PathField({ tree }: { tree: Tree | undefined }): VNode {
  const id = useId();
  const [typed, setTyped] = useState('/');
  return (
    <>
      <Input
        label="Folder or file"
        name="path"
        value={typed}
        onInput={(event) => setTyped(event.currentTarget.value)}
        list={id}
        required
        hint="A folder covers all that is in it. “/” is everything."
      />
      <datalist id={id}>
        {[...(tree?.folders ?? [])].slice(0, MAX_SUGGESTIONS).map((folder) => (
          <option key={folder} value={folder} />
        ))}
      </datalist>
      <UnknownPath typed={typed} tree={tree} />
    </>
  );
}

export function RightsFields({ forGuest }: { forGuest?: boolean }): VNode {
  const lifetimes = Object.entries(forGuest ? LIFETIMES : { ...LIFETIMES, Never: 0 });
  const [hours, setHours] = useState(forGuest ? LIFETIMES['7 days'] : 0);
  return (
    <div class="two-columns">
      <fieldset>
        <legend>Rights</legend>
        <div class="row rights">
          <label class="row">
            <input type="checkbox" name="rights" value={READ} defaultChecked /> Read
          </label>
          <label class="row">
            <input type="checkbox" name="rights" value={WRITE} /> Write
          </label>
        </div>
      </fieldset>
      <Field label="Expires after">
        {(control) => (
          <select
            name="hours"
            value={hours}
            onChange={(event) => setHours(Number(event.currentTarget.value))}
            {...control}
          >
            {lifetimes.map(([label, value]) => (
              <option key={label} value={value}>
                {label}
              </option>
            ))}
          </select>
        )}
      </Field>
    </div>
  );
}

/** `path` is for a form that does not ask for one. */
export function grantOf(fields: FormData, path?: string): Grant {
  const rights = fields.getAll('rights').reduce((all, bit) => all | Number(bit), 0);
  if (rights === 0) throw new Error('Choose at least one right.');
  const hours = Number(textOf(fields, 'hours'));
  const expiresAt = hours === 0 ? 0 : now() + hours * 3600;
  return { path: path ?? normalizePath(textOf(fields, 'path').trim()), rights, expiresAt };
}

export function onChain({ path, rights, expiresAt }: Grant): OnChainGrant {
  return { resource: path, rights, expiresAt: BigInt(expiresAt) };
}

export function TeamBoxes({ teams, ticked = [] }: { teams: Team[]; ticked?: number[] }): VNode | null {
  const offered = teams.filter(({ team }) => team !== 0);
  if (offered.length === 0) return null;
  return (
    <fieldset>
      <legend>Teams</legend>
      <div class="row wrap boxes">
        {offered.map(({ team, name }) => (
          <label key={team} class="row">
            <input type="checkbox" name="teams" value={team} defaultChecked={ticked.includes(team)} />
            <Foreign text={name} />
          </label>
        ))}
      </div>
    </fieldset>
  );
}

export function teamsOf(fields: FormData, teams: Team[]): Team[] {
  const ticked = fields.getAll('teams').map(Number);
  return teams.filter(({ team }) => ticked.includes(team));
}
