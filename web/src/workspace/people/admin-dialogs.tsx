/** The dialogs that change a group through the connected wallet. */

import type { ComponentChildren, ComponentProps, VNode } from 'preact';
import type { Address } from 'viem';
import { invitationLink, type Group } from '../../library/index.ts';
import { Field, Input, textOf } from '../../ui/forms.tsx';
import { Identity } from '../../ui/Identity.tsx';
import { Copyable, Notice } from '../../ui/parts.tsx';
import { QrCode } from '../../ui/QrCode.tsx';
import { useWorkspace } from '../context.ts';
import { Dialog, FormDialog } from '../parts.tsx';
import { href } from '../route.ts';
import { GrantFields, grantOf, parseAddress, parseAddresses } from './inputs.tsx';

/** A batch must fit one transaction; `roster import` splits longer lists. */
const MAX_NEW_MEMBERS = 200;

interface OfGroup {
  group: Address;
}

type ChangeProps<T> = OfGroup &
  Omit<ComponentProps<typeof FormDialog>, 'onSubmit' | 'children'> & {
    change: (group: Group, fields: FormData) => Promise<T>;
    showResult?: (result: T) => VNode;
    children: ComponentChildren;
  };

/** A form that sends one transaction, then has the page look again. */
export function Change<T>({ group, change, showResult, ...dialog }: ChangeProps<T>): VNode {
  const { wallets, refresh } = useWorkspace();
  const submit = async (fields: FormData): Promise<VNode | undefined> => {
    const result = await change(await (await wallets.roster()).group(group), fields);
    refresh();
    return showResult?.(result);
  };
  return <FormDialog {...dialog} onSubmit={submit} />;
}

export function AddMembers({ group }: OfGroup): VNode {
  const add = async (target: Group, fields: FormData): Promise<unknown> => {
    const accounts = parseAddresses(textOf(fields, 'accounts'));
    if (accounts.length > MAX_NEW_MEMBERS)
      throw new Error(`Add up to ${MAX_NEW_MEMBERS} at a time, or use roster import.`);
    return target.addMembers(accounts);
  };
  return (
    <Change group={group} title="Add members" submit="Add" change={add}>
      <Field label="Addresses" hint="One or more. People find theirs in the authenticator or their wallet.">
        {(control) => (
          <textarea name="accounts" rows={4} placeholder="0x…" spellcheck={false} required {...control} />
        )}
      </Field>
    </Change>
  );
}

/** Without `account`, the grant is the one that all members of an anonymous group share. */
export function GrantRights({ group, account }: OfGroup & { account?: Address }): VNode {
  const grant = (target: Group, fields: FormData): Promise<unknown> =>
    account ? target.setRights([account], grantOf(fields)) : target.setSharedRights(grantOf(fields));
  return (
    <Change group={group} title="Grant rights" submit="Grant" change={grant}>
      <p>
        To {account ? <Identity address={account} /> : 'all members'}, in place of any grant on the same path.
      </p>
      <GrantFields />
    </Change>
  );
}

function InvitationDialog({ link }: { link: string }): VNode {
  return (
    <Dialog title="The invitation is ready">
      <div class="qr-frame">
        <QrCode text={link} label="QR code of the invitation" />
      </div>
      <Copyable text={link} what="invitation link" />
      <Notice tone="caution">
        Whoever has this code or link is your guest, so send it privately. It is shown only this once.
      </Notice>
    </Dialog>
  );
}

export function InviteGuest({ group }: OfGroup): VNode {
  const { origin, authenticatorUrl } = useWorkspace().config;
  const invite = async (target: Group, fields: FormData): Promise<string> => {
    const workspaceUrl = `${origin}/${href(group, 'files')}`;
    return invitationLink(authenticatorUrl, await target.invite({ ...grantOf(fields), workspaceUrl }));
  };
  return (
    <Change
      group={group}
      title="Invite a guest"
      submit="Create the invitation"
      change={invite}
      showResult={(link) => <InvitationDialog link={link} />}
    >
      <p>
        A guest borrows some of your rights for a while, and loses any that you lose. Their work is credited
        to you.
      </p>
      <GrantFields forGuest />
    </Change>
  );
}

export function HandOver({ group }: OfGroup): VNode {
  const nominate = (target: Group, fields: FormData): Promise<unknown> =>
    target.transferOwnership(parseAddress(textOf(fields, 'nominee')));
  return (
    <Change group={group} title="Hand the group over" submit="Nominate" change={nominate}>
      <p>
        You stay the owner until they accept. After that you are a member, with only the rights that you are
        granted.
      </p>
      <Input label="The next owner’s address" name="nominee" placeholder="0x…" required />
    </Change>
  );
}
