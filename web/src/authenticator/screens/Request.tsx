/** The decision on a checked request. */

import { Check, CircleCheck, CircleX, Clock, TriangleAlert, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { zeroAddress } from 'viem';
import { isWebOrigin, sendDecline } from '../../library/index.ts';
import { Button, Form } from '../../ui/forms.tsx';
import { useAction, useSecondsLeft } from '../../ui/hooks.ts';
import { Copyable, ErrorNotice, Notice } from '../../ui/parts.tsx';
import { Answer } from '../answer.ts';
import type { InspectedRequest } from '../check/inspect.ts';
import { EXPIRED } from '../check/trust.ts';
import { AddKey } from './AddKey.tsx';
import { Ending } from './Ending.tsx';
import { lockOf, Unlock } from './LockFields.tsx';
import { Outcome } from './Outcome.tsx';
import { RecoverKey } from './RecoverKey.tsx';
import { RequestFacts } from './RequestFacts.tsx';
import type { Go } from './screen.ts';
import { SignerChoice } from './SignerChoice.tsx';
import { Quoted } from './Words.tsx';

interface Props {
  request: InspectedRequest;
  go: Go;
  onKeyAdded: () => void;
}

function Signed({ answer, go }: { answer: Answer; go: Go }): VNode {
  return (
    <Ending icon={CircleCheck} tone="good" title="Signed" go={go}>
      <p>The request names no site to answer. Give this approval to whoever asked for it.</p>
      <Copyable text={JSON.stringify(answer.approvals[0])} what="approval" />
    </Ending>
  );
}

function Declined({ tooLate, go }: { tooLate: boolean; go: Go }): VNode {
  return tooLate ? (
    <Ending icon={TriangleAlert} tone="caution" title="Too late to decline" go={go}>
      <p>You had approved, and the site may have your signature. It can use it until the request expires.</p>
    </Ending>
  ) : (
    <Ending icon={CircleX} title="Declined" go={go}>
      <p>You can put your phone away.</p>
    </Ending>
  );
}

export function Request({ request, go, onKeyAdded }: Props): VNode {
  const { origin, account, signers, parts, explanation } = request;
  const [signer, setSigner] = useState(signers[0]);
  const [answer, setAnswer] = useState<Answer>();
  const [stage, setStage] = useState<'importing' | 'sent' | 'declined'>();
  const secondsLeft = useSecondsLeft(request.deadline);
  const action = useAction();

  if (answer && !isWebOrigin(origin)) return <Signed answer={answer} go={go} />;
  if (stage === 'declined') return <Declined tooLate={!!answer} go={go} />;
  if (stage === 'importing') return <AddKey source="import" onAdded={onKeyAdded} />;
  // Once a signature has left, only the chain can say that it went unused.
  const over = secondsLeft === 0 && !action.busy;
  if (answer && (stage === 'sent' || over))
    return <Outcome request={request} signer={answer.signer} go={go} />;
  if (over) {
    return (
      <Ending icon={Clock} tone="caution" title={EXPIRED.title} go={go}>
        <p>{EXPIRED.message}</p>
      </Ending>
    );
  }

  const signed = answer?.signer === signer?.address ? answer : undefined;
  const approve = async (fields: FormData): Promise<void> => {
    if (!signer) return;
    const current = signed ?? (await Answer.sign(request, await signer.unlock(lockOf(fields))));
    setAnswer(current);
    if (!isWebOrigin(origin)) return;
    await current.send();
    setStage('sent');
  };
  const decline = (): void => {
    // Telling the site is a courtesy: a request that nobody signs just expires.
    if (isWebOrigin(origin)) for (const { handle } of parts) sendDecline(handle.request).catch(() => {});
    setStage('declined');
  };

  return (
    <Form action={action} onSubmit={approve}>
      <RequestFacts request={request} secondsLeft={secondsLeft} />
      {signer ? (
        <SignerChoice legend="Approve as" signers={signers} chosen={signer} onChoose={setSigner} />
      ) : (
        <Notice tone="neutral">
          {account === zeroAddress
            ? 'This device has no key yet. Bring yours back, or ask the group for a link to join.'
            : `Only ${account} can approve this, and its key is not on this device.`}
        </Notice>
      )}
      {signer?.obstacle && (
        <Notice tone="bad">
          The chain would refuse this now. <Quoted name={signer.obstacle.message} />
        </Notice>
      )}
      {(!signer || signer.obstacle) && <RecoverKey onRecovered={onKeyAdded} />}
      {!signer && <Button onClick={() => setStage('importing')}>Import a key</Button>}
      <Notice tone="caution">
        <div class="stack tight">
          {explanation.warnings.map((warning) => (
            <p key={warning}>{warning}</p>
          ))}
          <p>
            <strong>Didn’t start this yourself, just now? Decline.</strong>
            {explanation.warnings.length === 0 && ' Whoever shows the code acts in your name.'}
          </p>
        </div>
      </Notice>
      {signer?.stored && !signed && <Unlock key={signer.address} stored={signer.stored} />}
      {/* Not pinned to the screen: a long path could then push the site and the warning out of sight. */}
      <div class="stack tight">
        <ErrorNotice error={action.error} />
        <div class={explanation.administers ? 'pair administering' : 'pair'}>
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
