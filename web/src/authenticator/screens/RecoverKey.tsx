/** The way back to a key on a new phone, or after the browser cleared its storage. */

import { Fingerprint } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Address } from 'viem';
import { Button } from '../../ui/forms.tsx';
import { useAction } from '../../ui/hooks.ts';
import { ErrorNotice } from '../../ui/parts.tsx';
import { recoverKey } from '../keys/locks.ts';
import { passkeySupport } from '../keys/passkey.ts';

export function RecoverKey({ onRecovered }: { onRecovered: (address: Address) => void }): VNode | null {
  const action = useAction();
  if (passkeySupport() === 'none') return null;
  const recover = (): void => action.run(() => recoverKey().then(onRecovered));
  return (
    <>
      <Button icon={Fingerprint} busy={action.busy} onClick={recover}>
        I already have a passkey
      </Button>
      <ErrorNotice error={action.error} />
    </>
  );
}
