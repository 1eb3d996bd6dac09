/** Names for accounts, kept in this browser. */

import type { VNode } from 'preact';
import { useCallback, useContext, useState } from 'preact/hooks';
import { getAddress, type Address } from 'viem';
import { Input, textOf } from '../../ui/forms.tsx';
import { Nicknames } from '../../ui/Identity.tsx';
import { Copyable } from '../../ui/parts.tsx';
import { useWorkspace, type Workspace } from '../context.ts';
import { FormDialog } from '../parts.tsx';
import { recall, remember } from '../remember.ts';

function saved(): Record<string, string> {
  try {
    return { ...(JSON.parse(recall('nicknames') ?? '{}') as Record<string, string>) };
  } catch {
    return {};
  }
}

export function useNicknames(): [Record<string, string>, Workspace['setNickname']] {
  const [nicknames, setNicknames] = useState(saved);
  const setNickname = useCallback((account: Address, nickname: string) => {
    const changed = { ...saved(), [account.toLowerCase()]: nickname };
    remember('nicknames', JSON.stringify(changed));
    setNicknames(changed);
  }, []);
  return [nicknames, setNickname];
}

export function NicknameDialog({ account }: { account: Address }): VNode {
  const { setNickname } = useWorkspace();
  const current = useContext(Nicknames)[account.toLowerCase()];
  return (
    <FormDialog
      title="Name this account"
      submit="Save"
      onSubmit={(fields) => setNickname(account, textOf(fields, 'nickname').trim())}
    >
      <Copyable text={getAddress(account)} what="address" />
      <Input
        label="Name"
        name="nickname"
        defaultValue={current}
        maxLength={40}
        hint="Only this browser knows it."
      />
    </FormDialog>
  );
}
