/** Who this browser is known as, and making it forget. */

import { LogOut, Pencil } from 'lucide-preact';
import type { VNode } from 'preact';
import { getAddress, type Address } from 'viem';
import { dateText } from '../../ui/format.ts';
import { Button } from '../../ui/forms.tsx';
import { Identity } from '../../ui/Identity.tsx';
import { Copyable } from '../../ui/parts.tsx';
import { useScope } from '../context.ts';
import { Dialog } from '../Dialog.tsx';
import { NameDialog } from '../people/nicknames.tsx';
import { signOut } from './signing-in.tsx';

export function AccountDialog({ account }: { account: Address }): VNode {
  const scope = useScope();
  const { me, show } = scope;
  const until = me.signIn?.standing.delegation?.expiresAt;
  const leave = (): void => {
    show();
    signOut(scope);
  };
  return (
    <Dialog title={<Identity address={account} />}>
      <Copyable text={getAddress(account)} what="address" />
      <p>
        {until
          ? `This browser reads and writes as you until ${dateText(until)}. Your phone can end that at any time.`
          : me.known.keys.length > 0
            ? 'This browser holds your invitation. Its link opens it again.'
            : 'This browser shows you the group’s names, since you approved something here. It can do nothing by itself.'}
      </p>
      <div class="row wrap actions">
        <Button icon={Pencil} onClick={() => show(<NameDialog account={account} />)}>
          Change my name
        </Button>
        <Button icon={LogOut} onClick={leave}>
          {until ? 'Sign out' : 'Forget me here'}
        </Button>
      </div>
    </Dialog>
  );
}
