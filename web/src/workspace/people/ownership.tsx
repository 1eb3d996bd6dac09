/** What concerns the group as a whole: its owner, how long a sign-in lasts, and leaving it. */

import { Clock, Crown, LogOut } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { zeroAddress, type Address } from 'viem';
import { count, durationText, sameAddress } from '../../ui/format.ts';
import { Button, Field, textOf } from '../../ui/forms.tsx';
import { Identity } from '../../ui/Identity.tsx';
import { Notice } from '../../ui/parts.tsx';
import { useScope } from '../context.ts';
import { Dialog, FormDialog } from '../Dialog.tsx';
import { isMember, isOwner } from '../me/me.ts';
import type { Membership } from '../model.ts';
import { OldGroupNotice } from '../parts.tsx';
import { useWalletDialog } from '../wallet/dialogs.tsx';
import { ChangeDialog, sendFromWallet, useConfirm, type Change } from './change.tsx';
import { parsePerson, PersonInput, useNames } from './persons.tsx';

const LIMITS = [0, 3600, 8 * 3600, 86_400];

export function Nomination({ nominee }: { nominee: Address }): VNode {
  const scope = useScope();
  const [confirm, withWallet] = [useConfirm(), useWalletDialog()];
  const accepting: Change = {
    title: 'Accept the nomination',
    says: [
      <>
        <Identity address={nominee} /> becomes the owner of the group.
      </>,
    ],
    calls: [{ method: 'acceptOwnership' }],
    account: nominee,
    by: ({ account }) => sameAddress(account, nominee),
  };
  return (
    <Notice tone="caution">
      <div class="row wrap">
        <span class="grow">
          <Identity address={nominee} /> is nominated as the next owner, and has yet to accept.
        </span>
        {(scope.me.is(nominee) || (scope.me.isAnyone && !scope.wallets.connected)) && (
          <Button onClick={() => confirm('Accept the nomination?', 'Accept', accepting)}>Accept</Button>
        )}
        {!scope.me.isAnyone && scope.me.could(isOwner) && (
          <Button onClick={() => withWallet(<Withdraw />)}>Withdraw</Button>
        )}
      </div>
    </Notice>
  );
}

function Withdraw(): VNode {
  const scope = useScope();
  return (
    <FormDialog
      title="Withdraw the nomination?"
      submit="Withdraw"
      onSubmit={() => sendFromWallet(scope, [{ method: 'transferOwnership', newOwner: zeroAddress }])}
    >
      <p>You stay the owner.</p>
    </FormDialog>
  );
}

function HandOver({ replaced }: Pick<Membership, 'replaced'>): VNode {
  const scope = useScope();
  const names = useNames(replaced);
  const nominate = (fields: FormData): Promise<void> =>
    sendFromWallet(scope, [
      { method: 'transferOwnership', newOwner: parsePerson(textOf(fields, 'nominee'), names) },
    ]);
  return (
    <FormDialog title="Hand the group over" submit="Nominate" onSubmit={nominate}>
      <p>
        You stay the owner until they accept. After that you are a member, with only the rights that you are
        granted.
      </p>
      <p class="muted small">
        So that no trick can cost you the group, this takes the owner’s own transaction, and no scan will do.
      </p>
      <PersonInput label="The next owner" name="nominee" names={names} required />
    </FormDialog>
  );
}

function SignInLimit(): VNode {
  const { signInLimit, version } = useScope().group;
  const [limit, setLimit] = useState(signInLimit);
  if (version === 1)
    return (
      <Dialog title="Signing in">
        <OldGroupNotice lacks="signing in" />
      </Dialog>
    );
  const change = (): Change => ({
    title: 'Limit signing in',
    says: [limit === 0 ? 'Nobody can sign in.' : `A sign-in lasts at most ${durationText(limit)}.`],
    calls: limit === signInLimit ? [] : [{ method: 'setSignInLimit', limit }],
    by: isOwner,
  });
  return (
    <ChangeDialog title="Signing in" submit="Save" change={change}>
      <p>
        A signed-in browser reads and writes as its member, with no more scans. With signing in off, each
        upload, download or move takes its own. Those who are signed in now stay so.
      </p>
      <Field label="A sign-in lasts at most">
        {(control) => (
          <select
            value={limit}
            onChange={(event) => setLimit(Number(event.currentTarget.value))}
            {...control}
          >
            {[...new Set([...LIMITS, signInLimit])].map((seconds) => (
              <option key={seconds} value={seconds}>
                {seconds === 0 ? 'Off' : durationText(seconds)}
              </option>
            ))}
          </select>
        )}
      </Field>
    </ChangeDialog>
  );
}

export function GroupFooter({ membership }: { membership: Membership }): VNode {
  const { group, me, show } = useScope();
  const [confirm, withWallet] = [useConfirm(), useWalletDialog()];
  const leaver = me.known.persons.find((person) => isMember(person) && !isOwner(person));
  const leaving: Change = {
    title: 'Leave the group',
    says: ['Your grants, teams and guests end for good, and only an admin can add you again.'],
    calls: [{ method: 'leave' }],
    account: leaver?.account,
    by: (standing) => sameAddress(standing.account, leaver?.account),
    leaves: true,
  };
  return (
    <div class="row wrap">
      <span class="grow muted small nowrap">{count(membership.members.length, 'member')}</span>
      {me.could(isOwner) && (
        <>
          <Button look="quiet" icon={Clock} onClick={() => show(<SignInLimit />)}>
            Signing in: {group.signInLimit === 0 ? 'off' : durationText(group.signInLimit)}
          </Button>
          <Button
            look="quiet"
            icon={Crown}
            onClick={() => withWallet(<HandOver replaced={membership.replaced} />)}
          >
            Hand the group over
          </Button>
        </>
      )}
      {leaver && (
        <Button look="quiet" icon={LogOut} onClick={() => confirm('Leave the group?', 'Leave', leaving)}>
          Leave the group
        </Button>
      )}
    </div>
  );
}
