/** After asking to join: the wait for an admin, and the way to the workspace. */

import { CircleCheck, Clock } from 'lucide-preact';
import type { VNode } from 'preact';
import { useCallback } from 'preact/hooks';
import type { Address } from 'viem';
import type { Group } from '../../library/index.ts';
import { Button } from '../../ui/forms.tsx';
import { Copyable, Notice } from '../../ui/parts.tsx';
import type { InspectedOffer } from '../check/join.ts';
import { loadKeys, needsBackup } from '../keys/keyring.ts';
import { Ending } from './Ending.tsx';
import type { Go } from './screen.ts';
import { usePoll } from './usePoll.ts';

interface Props {
  origin: string;
  group: Group;
  address: Address;
  go: Go;
}

function BackupReminder({ address, go }: Pick<Props, 'address' | 'go'>): VNode | null {
  if (!loadKeys().some((key) => key.address === address && needsBackup(key))) return null;
  return (
    <>
      <Notice tone="caution">Your key is on this device only. If you lose that, you lose the key.</Notice>
      <Button onClick={() => go({ name: 'key', address })}>Back it up</Button>
    </>
  );
}

function Welcome({ title, origin, group, address, go }: Props & { title: string }): VNode {
  return (
    <Ending icon={CircleCheck} tone="good" title={title} go={go}>
      <p>Open {origin} here or on a computer. This phone approves what you do there.</p>
      <a
        class="button primary"
        href={`${origin}/#/${group.address}`}
        target="_blank"
        rel="noopener noreferrer"
      >
        Open the workspace
      </a>
      <BackupReminder address={address} go={go} />
    </Ending>
  );
}

export function Owning(props: Props): VNode {
  return <Welcome title="You own the group" {...props} />;
}

export function Joined({
  inspected: { offer, group },
  address,
  go,
}: Pick<Props, 'address' | 'go'> & { inspected: InspectedOffer }): VNode {
  const { value: isMember } = usePoll(
    useCallback(() => group.isMember(address), [group, address]),
    Boolean,
  );
  if (isMember)
    return <Welcome title="You are a member" origin={offer.origin} group={group} address={address} go={go} />;
  return (
    <Ending icon={Clock} title="Waiting for an admin" go={go}>
      <p>
        They see your name and this address. You can close this page, and open {offer.origin} once they have
        let you in.
      </p>
      <Copyable text={address} what="address" />
      <BackupReminder address={address} go={go} />
    </Ending>
  );
}
