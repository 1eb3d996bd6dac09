/** Connecting a wallet, by itself or on the way to something that needs one. */

import { Wallet } from 'lucide-preact';
import type { VNode } from 'preact';
import { caughtUp } from '../../ui/catching-up.ts';
import { Button } from '../../ui/forms.tsx';
import { useAction } from '../../ui/hooks.ts';
import { Copyable, ErrorNotice, Foreign, Notice } from '../../ui/parts.tsx';
import { useWorkspace } from '../context.ts';
import { Dialog } from '../Dialog.tsx';
import { storePass } from '../me/keys.ts';
import type { WalletOffer } from './discovery.ts';

export function WalletDialog({ next }: { next?: VNode }): VNode {
  const { wallets, show, group, me } = useWorkspace();
  const action = useAction();
  const { connected, offers } = wallets;

  const disconnect = (): void => {
    // The names that the wallet was shown go with it.
    if (group && !me?.signIn) storePass(group.address, undefined);
    wallets.disconnect();
  };

  if (connected) {
    return (
      <Dialog title={<Foreign text={connected.offer.name} />}>
        <Copyable text={connected.address} what="address" />
        <Button onClick={disconnect}>Disconnect</Button>
      </Dialog>
    );
  }
  const connect = (offer: WalletOffer): void =>
    action.run(async () => {
      await wallets.connect(offer);
      await caughtUp();
      show(next);
    });
  return (
    <Dialog title="Connect a wallet">
      <p class="muted">
        A wallet can approve in place of a phone, for free. It pays gas only to create a group, to hand one
        over, and to run a version 1 group.
      </p>
      {offers.length === 0 && (
        <Notice tone="neutral">
          No wallet was found in this browser. Install one, or use the roster command.
        </Notice>
      )}
      <div class="stack tight">
        {offers.map((offer) => (
          <button key={offer.id} type="button" class="choice" onClick={() => connect(offer)}>
            {offer.icon ? (
              <img src={offer.icon} width={24} height={24} alt="" />
            ) : (
              <Wallet size={24} class="muted" />
            )}
            <strong>
              <Foreign text={offer.name} />
            </strong>
          </button>
        ))}
      </div>
      {action.busy && <Notice tone="neutral">Confirm the connection in your wallet.</Notice>}
      <ErrorNotice error={action.error} />
    </Dialog>
  );
}

/** Gives a function that shows a dialog, after having a wallet connected if none is. */
export function useWalletDialog(): (dialog: VNode) => void {
  const { wallets, show } = useWorkspace();
  return (dialog) => show(wallets.connected ? dialog : <WalletDialog next={dialog} />);
}
