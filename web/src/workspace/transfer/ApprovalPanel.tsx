/** The QR code of a pending session, and the ways to approve it without a phone. */

import { AppWindow, CircleX, Wallet } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { NO_CONTENT, parseLink, signApproval } from '../../library/index.ts';
import { messageOf, shortHex, sizeText, visible } from '../../ui/format.ts';
import { Button } from '../../ui/forms.tsx';
import { useAction, useSecondsLeft } from '../../ui/hooks.ts';
import { Identity } from '../../ui/Identity.tsx';
import {
  CopyButton,
  Countdown,
  ErrorNotice,
  Fact,
  Foreign,
  Notice,
  Spinner,
  State,
} from '../../ui/parts.tsx';
import { QrCode } from '../../ui/QrCode.tsx';
import { post, problemCode } from '../api.ts';
import { useWorkspace } from '../context.ts';
import type { Problem } from '../model.ts';
import { SAMPLE_OWNER, type WalletOffer } from '../wallet/discovery.ts';
import type { ApprovalStep, Job } from './job.ts';
import { LeaveButton, type Leave } from './StepPanel.tsx';

function WalletApproval({ link }: { link: string }): VNode {
  const { config, wallets } = useWorkspace();
  const action = useAction();
  const { connected } = wallets;
  const offers = connected ? [connected.offer] : wallets.offers.filter(({ id }) => id !== SAMPLE_OWNER);
  const approve = async (offer: WalletOffer): Promise<void> => {
    const parsed = parseLink(link);
    if (parsed.kind !== 'approval') return;
    const wallet = await offer.open(connected?.address ?? (await wallets.connect(offer)), config.chainId);
    await post('/approvals', await signApproval(wallet, parsed.request));
  };
  return (
    <>
      {offers.map((offer) => (
        <Button
          key={offer.id}
          look={connected && 'primary'}
          icon={Wallet}
          busy={action.busy}
          onClick={() => action.run(() => approve(offer))}
        >
          Approve with {visible(offer.name)}
        </Button>
      ))}
      {/* A lack of rights also arrives as the session's notice. */}
      {problemCode(action.error) !== 'permission_denied' && <ErrorNotice error={action.error} />}
    </>
  );
}

function BrowserApproval({ link }: { link: string }): VNode {
  const { config, wallets } = useWorkspace();
  const popup = useRef<Window | null>(null);
  useEffect(() => () => popup.current?.close(), []);
  const open = (event: Event): void => {
    popup.current?.close();
    popup.current = window.open(link, '_blank', 'popup,width=420,height=760');
    // If the window was blocked, the link itself still opens a tab.
    if (popup.current) event.preventDefault();
  };
  const look = config.sample && !wallets.connected ? 'primary' : '';
  return (
    <a class={`button grow ${look}`} href={link} target="_blank" rel="noreferrer" onClick={open}>
      <AppWindow size={17} /> Approve in this browser
    </a>
  );
}

function Refusal({ notice, job }: { notice: Problem; job: Job }): VNode {
  if (notice.code !== 'permission_denied' || !notice.signer)
    return <Notice tone="caution">{messageOf(notice)}</Notice>;
  return (
    <Notice tone="bad">
      Refused: <Identity address={notice.signer} /> may not {job.kind === 'download' ? 'read' : 'write'} this
      file. Someone who may can still approve.
    </Notice>
  );
}

function consequence(job: Job): string {
  if (job.kind === 'upload')
    return `${sizeText(job.file.size)}, ${job.previousHash === NO_CONTENT ? 'a new file' : 'a new version'}`;
  return job.kind === 'delete' ? 'It is deleted for the whole group' : 'The download is recorded';
}

export function ApprovalPanel({ job, step, leave }: { job: Job; step: ApprovalStep; leave: Leave }): VNode {
  const { link, hash, deadline, notice, revision } = step;
  const secondsLeft = useSecondsLeft(deadline);
  const [overlooked, setOverlooked] = useState<number>();
  const declined = notice?.code === 'declined';

  // Anyone who saw the code can decline, so the person at this screen decides whether that ends it.
  if (declined && overlooked !== revision) {
    return (
      <State icon={CircleX} title="Declined">
        <p>Someone scanned the code and declined. Nothing was changed.</p>
        <div class="row wrap">
          <Button onClick={() => setOverlooked(revision)}>Show the code again</Button>
          <LeaveButton leave={leave} />
        </div>
      </State>
    );
  }
  return (
    <div class="approval">
      <figure class="stack tight">
        <QrCode text={link} label="QR code to approve" />
        <figcaption class="row muted small">
          <Spinner size={14} /> Waiting for approval · <Countdown seconds={secondsLeft} />
        </figcaption>
      </figure>
      <div class="stack">
        <div class="stack tight">
          <h3>Scan to approve</h3>
          <p class="muted">Point your phone’s camera at the code. Approving needs no ether.</p>
        </div>
        <dl class="facts small">
          <Fact name="File">
            <Foreign text={job.path} />
            <span class="small">{consequence(job)}</span>
          </Fact>
          {job.kind !== 'delete' && <Fact name="Fingerprint">{shortHex(hash)}</Fact>}
        </dl>
        {notice && !declined && <Refusal notice={notice} job={job} />}
        <div class="stack tight">
          <span class="muted small">
            {link.startsWith('https:') ? 'No phone at hand?' : 'A phone needs HTTPS. On this computer:'}
          </span>
          <WalletApproval link={link} />
          <div class="row">
            <BrowserApproval link={link} />
            <CopyButton text={link} what="link" />
          </div>
        </div>
      </div>
    </div>
  );
}
