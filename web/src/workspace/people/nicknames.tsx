/** Names for accounts: those that the group shares, and private ones that only this browser knows. */

import type { VNode } from 'preact';
import { useCallback, useContext, useState } from 'preact/hooks';
import { getAddress, isAddress, type Address } from 'viem';
import { sameAddress, shortHex } from '../../ui/format.ts';
import { Input, textOf } from '../../ui/forms.tsx';
import { Nicknames } from '../../ui/Identity.tsx';
import { Copyable, Foreign } from '../../ui/parts.tsx';
import { useScope, type Workspace } from '../context.ts';
import { FormDialog } from '../Dialog.tsx';
import { isAdmin } from '../me/me.ts';
import type { Standing } from '../model.ts';
import { recallJson, remember } from '../remember.ts';
import { makeChange } from './change.tsx';
import { parseName } from './persons.tsx';

function saved(): Record<string, string> {
  const entries = Object.entries(recallJson('nicknames') ?? {});
  return Object.fromEntries(
    entries.filter(
      (entry): entry is [string, string] =>
        isAddress(entry[0]) && typeof entry[1] === 'string' && entry[1] !== '',
    ),
  );
}

export function useNicknames(): [Record<string, string>, Workspace['setNickname']] {
  const [nicknames, setNicknames] = useState(saved);
  const setNickname = useCallback((account: Address, nickname: string) => {
    remember('nicknames', JSON.stringify({ ...saved(), [account.toLowerCase()]: nickname }));
    setNicknames(saved());
  }, []);
  return [nicknames, setNickname];
}

/** `sponsor` is for a guest. */
export function NameDialog({ account, sponsor }: { account: Address; sponsor?: Address }): VNode {
  const scope = useScope();
  const { me, setNickname } = scope;
  const current = useContext(Nicknames)[account.toLowerCase()];
  const by = (one: Standing): boolean =>
    isAdmin(one) || [account, sponsor].some((other) => sameAddress(other, one.account));
  const mayShare = me.could(by);
  const save = async (fields: FormData): Promise<boolean> => {
    const name = parseName(textOf(fields, 'name'));
    const says = [
      <Foreign text={`The group knows ${shortHex(account)} ${name ? `as ${name}` : 'by no name'}.`} />,
    ];
    const shared = fields.has('shared');
    if (
      shared &&
      !(await makeChange(scope, { title: 'Give a name', says, notes: [{ op: 'name', account, name }], by }))
    )
      return false;
    setNickname(account, shared ? '' : name);
    return true;
  };
  return (
    <FormDialog title="Name this account" submit="Save" onSubmit={save}>
      <Copyable text={getAddress(account)} what="address" />
      <Input
        label="Name"
        name="name"
        defaultValue={current}
        hint={
          mayShare
            ? 'Names never go on chain.'
            : 'Only this browser knows it. They or an admin can give one for the whole group.'
        }
      />
      {mayShare && (
        <label class="row">
          <input type="checkbox" name="shared" defaultChecked /> Show it to the whole group
        </label>
      )}
    </FormDialog>
  );
}
