/** Shows a checked invitation, and stores the guest's key that it carries. */

import { CircleCheck, UserPlus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { privateKeyToAddress } from 'viem/accounts';
import type { Delegation, Group, Invitation } from '../../library/index.ts';
import { dateText, rightsText, shortHex } from '../../ui/format.ts';
import { Button, Form } from '../../ui/forms.tsx';
import { useAction } from '../../ui/hooks.ts';
import { Identity } from '../../ui/Identity.tsx';
import { ErrorNotice, Fact, Foreign } from '../../ui/parts.tsx';
import { loadKeys } from '../keys/keyring.ts';
import { addKey } from '../keys/locks.ts';
import { Ending } from './Ending.tsx';
import { lockOf, NewLock } from './LockFields.tsx';
import type { Go } from './screen.ts';

interface Props {
  invitation: Invitation;
  group: Group;
  delegation: Delegation;
  go: Go;
}

/** The invitation's URL is a stranger's text, so only a web address becomes a link, spelt as it will be opened. */
function webAddress(text: string): string | undefined {
  try {
    const { protocol, origin, pathname, search, hash } = new URL(text);
    return protocol === 'https:' || protocol === 'http:' ? origin + pathname + search + hash : undefined;
  } catch {
    return undefined;
  }
}

export function AcceptInvitation({ invitation, group, delegation, go }: Props): VNode {
  const address = privateKeyToAddress(invitation.privateKey);
  const [accepted, setAccepted] = useState(() => loadKeys().some((key) => key.address === address));
  const action = useAction();
  const workspace = webAddress(invitation.workspaceUrl);

  if (accepted) {
    return (
      <Ending icon={CircleCheck} tone="good" title="You are a guest" go={go}>
        <p>Open the group’s workspace on any device, and scan the codes that it shows with this one.</p>
        {workspace && (
          <p>
            <a href={workspace} target="_blank" rel="noopener noreferrer">
              {workspace}
            </a>
          </p>
        )}
      </Ending>
    );
  }

  const accept = async (fields: FormData): Promise<void> => {
    const details = { label: `Guest of ${group.name}`, guest: true, backedUp: false };
    await addKey(invitation.privateKey, details, lockOf(fields));
    setAccepted(true);
  };
  return (
    <Form action={action} onSubmit={accept}>
      <div class="headline">
        <span class="emblem good">
          <UserPlus size={26} />
        </span>
        <h1>You are invited as a guest</h1>
      </div>
      <dl class="card facts">
        <Fact name="Group">
          <Foreign text={group.name} />
          <span class="small">{shortHex(group.address)}</span>
        </Fact>
        <Fact name="Invited by">
          <Identity address={delegation.sponsor} />
        </Fact>
        <Fact name="You get">
          {rightsText(delegation.rights)}
          <span class="small">on the folder or file that they chose</span>
        </Fact>
        <Fact name="Until">
          {delegation.expires ? dateText(delegation.expires.getTime() / 1000) : 'it is revoked'}
        </Fact>
      </dl>
      <NewLock error={action.error} />
      <ErrorNotice error={action.error} />
      <Button type="submit" look="primary" busy={action.busy}>
        Accept the invitation
      </Button>
    </Form>
  );
}
