/** The decision on a checked request. This is the only place where the authenticator signs. */

import { Check, CircleCheck, CircleX, Clock, TriangleAlert, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { zeroAddress } from 'viem';
import {
  isWebOrigin,
  RosterError,
  sendApproval,
  sendDecline,
  signApproval,
  type Approval,
} from '../../library/index.ts';
import { messageOf } from '../../ui/format.ts';
import { Button, Form } from '../../ui/forms.tsx';
import { useAction, useSecondsLeft } from '../../ui/hooks.ts';
import { Badge, Copyable, ErrorNotice, Notice } from '../../ui/parts.tsx';
import { EXPIRED, type InspectedRequest, type Signer } from '../inspect.ts';
import { AddKey } from './AddKey.tsx';
import { Ending } from './Ending.tsx';
import { KeyName } from './Home.tsx';
import { lockOf, Unlock } from './LockFields.tsx';
import { RequestFacts } from './RequestFacts.tsx';
import type { Go } from './screen.ts';

type Outcome = { is: 'sent' | 'declined' | 'too-late' } | { is: 'signed'; approval: Approval };

function Result({ outcome, go }: { outcome: Outcome; go: Go }): VNode {
  if (outcome.is === 'signed') {
    return (
      <Ending icon={CircleCheck} tone="good" title="Signed" go={go}>
        <p>The request names no site to answer. Give this approval to whoever asked for it.</p>
        <Copyable text={JSON.stringify(outcome.approval)} what="approval" />
      </Ending>
    );
  }
  if (outcome.is === 'too-late') {
    return (
      <Ending icon={TriangleAlert} tone="caution" title="Too late to decline" go={go}>
        <p>
          You had approved, and the site may have your signature. It can use it until the request expires.
        </p>
      </Ending>
    );
  }
  return outcome.is === 'sent' ? (
    <Ending icon={CircleCheck} tone="good" title="Approved" go={go}>
      <p>The page that showed the code goes on by itself.</p>
    </Ending>
  ) : (
    <Ending icon={CircleX} title="Declined" go={go}>
      <p>You can put your phone away.</p>
    </Ending>
  );
}

function SignerChoice({
  signers,
  chosen,
  onChoose,
}: {
  signers: Signer[];
  chosen: Signer;
  onChoose: (signer: Signer) => void;
}): VNode {
  return (
    <fieldset class="stack tight">
      <legend>Approve as</legend>
      {signers.map((signer) => (
        <label key={signer.address + signer.label} class="choice">
          <input type="radio" name="signer" checked={signer === chosen} onChange={() => onChoose(signer)} />
          <KeyName label={signer.label} address={signer.address} />
          {!signer.hasRight && <Badge tone="bad">Lacks the right</Badge>}
        </label>
      ))}
    </fieldset>
  );
}

export function Request({
  signers,
  deadline,
  go,
  onKeyAdded,
  ...facts
}: InspectedRequest & { go: Go; onKeyAdded: () => void }): VNode {
  const { request } = facts.session;
  const { origin, account } = request.session;
  const [signer, setSigner] = useState(signers[0]);
  const [outcome, setOutcome] = useState<Outcome>();
  const [signatureLeft, setSignatureLeft] = useState(false);
  const [importing, setImporting] = useState(false);
  const secondsLeft = useSecondsLeft(deadline);
  const action = useAction();

  if (outcome) return <Result outcome={outcome} go={go} />;
  if (importing) return <AddKey source="import" onAdded={onKeyAdded} />;
  if (secondsLeft === 0 && !action.busy) {
    return (
      <Ending icon={Clock} tone="caution" title={EXPIRED.title} go={go}>
        <p>{EXPIRED.message}</p>
      </Ending>
    );
  }

  const approve = async (fields: FormData): Promise<void> => {
    if (!signer) return;
    const approval = await signApproval(await signer.unlock(lockOf(fields)), request);
    if (!isWebOrigin(origin)) return setOutcome({ is: 'signed', approval });
    setSignatureLeft(true);
    await sendApproval(request, approval).catch((cause: unknown) => {
      // The site's words are marked as the site's, so that they cannot pass for the authenticator's.
      const refused = cause instanceof RosterError && cause.code === 'site-refused';
      throw refused ? new Error(`The site refused: “${messageOf(cause)}”`, { cause }) : cause;
    });
    setOutcome({ is: 'sent' });
  };
  const decline = (): void => {
    // Telling the site is a courtesy: a request that nobody signs just expires.
    if (isWebOrigin(origin)) sendDecline(request).catch(() => {});
    setOutcome({ is: signatureLeft ? 'too-late' : 'declined' });
  };

  return (
    <Form action={action} onSubmit={approve}>
      <RequestFacts {...facts} secondsLeft={secondsLeft} />
      <Notice tone="caution">
        <strong>Didn’t start this yourself, just now? Decline.</strong> Whoever shows the code acts in your
        name.
      </Notice>
      {signer ? (
        <SignerChoice signers={signers} chosen={signer} onChoose={setSigner} />
      ) : (
        <>
          <Notice tone="neutral">
            {account === zeroAddress
              ? 'This device has no key yet. Import a member’s key, or go back to create one and have it added to the group.'
              : `Only ${account} can approve this, and its key is not on this device.`}
          </Notice>
          <Button onClick={() => setImporting(true)}>Import a key</Button>
        </>
      )}
      {signer?.stored && <Unlock stored={signer.stored} />}
      {/* Not pinned to the screen: a long path could then push the site and the warning out of sight. */}
      <div class="stack tight">
        <ErrorNotice error={action.error} />
        <div class="pair">
          <Button look="solid" icon={X} disabled={action.busy} onClick={decline}>
            Decline
          </Button>
          <Button type="submit" look="primary" icon={Check} busy={action.busy} disabled={!signer}>
            Approve
          </Button>
        </div>
      </div>
    </Form>
  );
}
