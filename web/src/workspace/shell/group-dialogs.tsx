/** Choosing among the hosted groups, and creating a new one. */

import { Plus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import {
  EVERYONE,
  GROUP_TYPES,
  READ,
  WRITE,
  type Group,
  type GroupCall,
  type GroupType,
} from '../../library/index.ts';
import { messageOf, shortHex } from '../../ui/format.ts';
import { Button, Input, textOf } from '../../ui/forms.tsx';
import { useLoad } from '../../ui/hooks.ts';
import { Avatar } from '../../ui/Identity.tsx';
import { Foreign } from '../../ui/parts.tsx';
import { api } from '../api.ts';
import { useWorkspace } from '../context.ts';
import { Dialog, FormDialog } from '../Dialog.tsx';
import { WhenLoaded } from '../parts.tsx';
import { href, navigate } from '../route.ts';
import { useWalletDialog } from '../wallet/dialogs.tsx';

export const TYPE_MEANINGS: Record<GroupType, string> = {
  public: 'Every member may read and write everything.',
  anonymous: 'All members share one set of rights.',
  'owner-defined': 'Rights are given to each member, or to a team.',
  'user-defined': 'Rights are given to each member or to a team, and members may invite guests.',
};

const DAY = 86_400;

/** What makes a new group usable at once, as far as its type and version allow. */
function firstCalls({ type, version }: Group, fields: FormData): GroupCall[] {
  const everything = { resource: '/', rights: READ | WRITE, expiresAt: 0n };
  const calls: GroupCall[] = [];
  if (fields.has('open') && type === 'anonymous') calls.push({ method: 'setSharedRights', ...everything });
  if (version === 1) return calls;
  if (fields.has('open') && type.endsWith('defined'))
    calls.push({ method: 'setTeamRights', team: EVERYONE, ...everything });
  if (fields.has('signIn')) calls.push({ method: 'setSignInLimit', limit: DAY });
  return calls;
}

export function CreateGroup(): VNode {
  const { wallets, refresh } = useWorkspace();
  const made = useRef<Group>(undefined);
  const create = async (fields: FormData): Promise<void> => {
    const roster = await wallets.roster();
    const group = (made.current ??= await roster.createGroup(
      textOf(fields, 'name').trim(),
      textOf(fields, 'type') as GroupType,
    ));
    const calls = firstCalls(group, fields);
    try {
      if (calls.length > 0) await group.send(calls);
    } catch (cause) {
      throw new Error(
        `The group ${group.address} was created, but not set up: ${messageOf(cause)} Create again only sets it up.`,
        { cause },
      );
    }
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
      <div class="stack tight">
        <label class="row">
          <input type="checkbox" name="open" defaultChecked /> Every member may read and write everything
        </label>
        <label class="row">
          <input type="checkbox" name="signIn" defaultChecked /> Members may sign in for a day
        </label>
      </div>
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
