/** Inviting a guest by link, and ending that. */

import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Address } from 'viem';
import { generatePrivateKey, privateKeyToAddress } from 'viem/accounts';
import { invitationLink, RosterError } from '../../library/index.ts';
import { messageOf, rightsText, sameAddress } from '../../ui/format.ts';
import { Button, Input, textOf } from '../../ui/forms.tsx';
import { Identity } from '../../ui/Identity.tsx';
import { Copyable, Foreign, Notice } from '../../ui/parts.tsx';
import { QrCode } from '../../ui/QrCode.tsx';
import { now } from '../api.ts';
import { useScope, type Scope } from '../context.ts';
import { Dialog, FormDialog } from '../Dialog.tsx';
import { storeUnsent } from '../me/keys.ts';
import { holds, isAdmin, isMember } from '../me/me.ts';
import type { Standing } from '../model.ts';
import { GrantText } from '../parts.tsx';
import { href } from '../route.ts';
import { makeChange, type Change } from './change.tsx';
import { grantOf, onChain, PathField, RightsFields, UnknownPath, useTree } from './inputs.tsx';
import { parseName } from './persons.tsx';

function InvitationDialog({ link, doubt }: { link: string; doubt?: unknown }): VNode {
  const { group, refresh } = useScope();
  useEffect(() => {
    storeUnsent(group.address, undefined);
    refresh();
  }, [group.address, refresh]);
  return (
    <Dialog title="The invitation is ready">
      {!!doubt && (
        <Notice tone="caution">The link works once the chain has the invitation. {messageOf(doubt)}</Notice>
      )}
      <p>Send your guest this link. It opens what you shared, and they need nothing else.</p>
      <Copyable text={link} what="invitation link" />
      <div class="qr-frame">
        <QrCode text={link} label="QR code of the invitation" />
      </div>
      <Notice tone="caution">
        Whoever has this code or link is your guest, so send it privately. It is shown only this once.
      </Notice>
    </Dialog>
  );
}

export function UnsentInvitation(): VNode | null {
  const { me, show } = useScope();
  const link = me.known.unsentLink;
  if (!link) return null;
  return (
    <Notice tone="caution">
      <div class="row wrap">
        <span class="grow">Your invitation was approved, and its link is yet to be sent.</span>
        <Button onClick={() => show(<InvitationDialog link={link} />)}>Show the link</Button>
      </div>
    </Notice>
  );
}

/** Resolves with the dialog that hands the link over, or false if nobody approved. */
export async function invite(
  scope: Scope,
  fields: FormData,
  path?: string,
  warning?: VNode,
): Promise<VNode | false> {
  const { config, group, me } = scope;
  const grant = grantOf(fields, path);
  const by = (standing: Standing): boolean => isMember(standing) && holds(standing, grant.path, grant.rights);
  if (!me.could(by))
    throw new Error(
      `You cannot lend ${rightsText(grant.rights)} on ${grant.path}, since you do not hold that right yourself.`,
    );
  const name = parseName(textOf(fields, 'name'));
  const privateKey = generatePrivateKey();
  const guest = privateKeyToAddress(privateKey);
  const workspaceUrl = `${config.origin}/${href(group.address, 'files')}`;
  const link = invitationLink(`${config.origin}/`, {
    chainId: config.chainId,
    group: group.address,
    privateKey,
    workspaceUrl,
  });
  storeUnsent(group.address, { link, guest, askedAt: now() });
  try {
    const made = await makeChange(scope, {
      title: 'Invite a guest',
      says: [
        <>
          {name ? <Foreign text={name} /> : 'A guest'} borrows <GrantText grant={grant} />.
        </>,
      ],
      warning,
      calls: [{ method: 'delegate', temporary: guest, ...onChain(grant) }],
      notes: name ? [{ op: 'name', account: guest, name }] : [],
      by,
    });
    return made && <InvitationDialog link={link} />;
  } catch (error) {
    // The guest may be live, and this link is the only copy of their key.
    if (error instanceof RosterError && error.code === 'unconfirmed')
      return <InvitationDialog link={link} doubt={error} />;
    throw error;
  }
}

/** On version 1 a name would take an approval of its own, so it is given afterwards. */
export function GuestName(): VNode | null {
  if (useScope().group.version === 1) return null;
  return <Input label="The guest’s name" name="name" hint="Shown to the group, and never on chain." />;
}

export function InviteGuest(): VNode {
  const scope = useScope();
  const tree = useTree();
  const submit = (fields: FormData): Promise<VNode | false> =>
    invite(scope, fields, undefined, <UnknownPath typed={textOf(fields, 'path')} tree={tree} />);
  return (
    <FormDialog title="Invite a guest" submit="Create the invitation" onSubmit={submit}>
      <p>
        A guest borrows some of your rights for a while, and loses any that you lose. Their work is credited
        to you.
      </p>
      <GuestName />
      <PathField tree={tree} />
      <RightsFields forGuest />
    </FormDialog>
  );
}

/** Ends a guest's access, or a sign-in. */
export function ending(
  temporary: Address,
  member: Address,
  signedIn = false,
): Change & Required<Pick<Change, 'by'>> {
  const line = signedIn ? (
    <>
      This browser of <Identity address={member} /> is signed out at once.
    </>
  ) : (
    <>
      The invitation of <Identity address={temporary} /> stops working at once.
    </>
  );
  return {
    title: signedIn ? 'End a sign-in' : 'End an invitation',
    says: [line],
    calls: [{ method: 'revokeDelegation', temporary }],
    by: (standing) =>
      isAdmin(standing) || [member, temporary].some((one) => sameAddress(one, standing.account)),
  };
}
