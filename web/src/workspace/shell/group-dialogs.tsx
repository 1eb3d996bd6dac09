/** Choosing among the hosted groups, and creating a new one. */

import { Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { GROUP_TYPES, type GroupType } from '../../library/index.ts';
import { shortHex } from '../../ui/format.ts';
import { Button, Input, textOf } from '../../ui/forms.tsx';
import { useLoad } from '../../ui/hooks.ts';
import { Avatar } from '../../ui/Identity.tsx';
import { Foreign } from '../../ui/parts.tsx';
import { api } from '../api.ts';
import { useWorkspace } from '../context.ts';
import { Dialog, FormDialog, WhenLoaded } from '../parts.tsx';
import { href, navigate } from '../route.ts';
import { useWalletDialog } from '../wallet/dialogs.tsx';

export const TYPE_MEANINGS: Record<GroupType, string> = {
  public: 'Every member may read and write everything.',
  anonymous: 'All members share one set of rights.',
  'owner-defined': 'The owner gives each member their own rights.',
  'user-defined': 'The owner gives each member their own rights, and members may invite guests.',
};

export function CreateGroup(): VNode {
  const { wallets, refresh } = useWorkspace();
  const create = async (fields: FormData): Promise<void> => {
    const roster = await wallets.roster();
    const group = await roster.createGroup(
      textOf(fields, 'name').trim(),
      textOf(fields, 'type') as GroupType,
    );
    navigate(group.address, 'members');
    refresh();
  };
  return (
    <FormDialog title="Create a group" submit="Create" onSubmit={create}>
      <Input
        label="Name"
        name="name"
        required
        hint="Public on chain. Neither name nor type can be changed."
      />
      <fieldset class="stack tight">
        <legend>Type</legend>
        {[...GROUP_TYPES].reverse().map((type, index) => (
          <label key={type} class="choice">
            <input type="radio" name="type" value={type} defaultChecked={index === 0} />
            <span class="two-lines">
              <strong class="capitalized">{type}</strong>
              <span class="muted small">{TYPE_MEANINGS[type]}</span>
            </span>
          </label>
        ))}
      </fieldset>
    </FormDialog>
  );
}

export function ChooseGroup(): VNode {
  const { show } = useWorkspace();
  const withWallet = useWalletDialog();
  return (
    <Dialog title="Groups in this workspace">
      <WhenLoaded from={useLoad(api.groups)} what="the groups">
        {(groups) => (
          <div class="stack tight">
            {groups.length === 0 && <p class="muted">This server hosts no group yet.</p>}
            {groups.map(({ address, name, groupType }) => (
              <a key={address} class="choice" href={href(address, 'files')} onClick={() => show()}>
                <Avatar address={address} large />
                <span class="two-lines">
                  <strong>
                    <Foreign text={name} />
                  </strong>
                  <span class="muted small">
                    {GROUP_TYPES[groupType]} · {shortHex(address)}
                  </span>
                </span>
              </a>
            ))}
          </div>
        )}
      </WhenLoaded>
      <Button icon={Plus} onClick={() => withWallet(<CreateGroup />)}>
        Create a group
      </Button>
    </Dialog>
  );
}
