/** The QR code of a pending batch, and the ways to approve it without a second device. */

import { AppWindow, CircleX, Fingerprint, Wallet } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { signApproval } from '../../library/index.ts';
import { messageOf, visible } from '../../ui/format.ts';
import { Button } from '../../ui/forms.tsx';
import { useAction, useSecondsLeft } from '../../ui/hooks.ts';
import { Identity } from '../../ui/Identity.tsx';
import { CopyButton, Countdown, ErrorNotice, Notice, Spinner, State } from '../../ui/parts.tsx';
import { QrCode } from '../../ui/QrCode.tsx';
import { post, problemCode } from '../api.ts';
import { useWorkspace } from '../context.ts';
import { FocusedButton, isHandheld } from '../parts.tsx';
import { SAMPLE_OWNER, type WalletOffer } from '../wallet/discovery.ts';
import type { ApprovalStep } from './task.ts';

function WalletApproval({ step: { requests, askWallet } }: { step: ApprovalStep }): VNode {
  const { config, wallets } = useWorkspace();
  const action = useAction();
  const { connected } = wallets;
  const offers = connected ? [connected.offer] : wallets.offers.filter(({ id }) => id !== SAMPLE_OWNER);
  const approve = async (offer: WalletOffer): Promise<void> => {
    const wallet = await offer.open(connected?.address ?? (await wallets.connect(offer)), config.chainId);
    for (const request of requests) await post('/approvals', await signApproval(wallet, request));
  };
  const askAtOnce = useRef(() => askWallet && connected && action.run(() => approve(connected.offer)));
  useEffect(() => void askAtOnce.current(), []);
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
  const handheld = isHandheld();
  const look = (handheld || config.sample) && !wallets.connected ? 'primary' : '';
  return (
    <a class={`button grow ${look}`} href={link} target="_blank" rel="noreferrer" onClick={open}>
      {handheld ? <Fingerprint size={17} /> : <AppWindow size={17} />}
      {handheld ? 'Approve on this device' : 'Approve in this browser'}
    </a>
  );
}

function Refusal({ step: { notice, needs } }: { step: ApprovalStep }): VNode | null {
  if (!notice || notice.code === 'declined') return null;
  if (notice.code !== 'permission_denied' || !notice.signer)
    return <Notice tone="caution">{messageOf(notice)}</Notice>;
  return (
    <Notice tone="bad">
      Refused: <Identity address={notice.signer} /> may not{' '}
      {needs ? `${needs}.` : `do this. ${messageOf(notice)}`} Someone who may can still approve.
    </Notice>
  );
}

export function ApprovalPanel({ step, close }: { step: ApprovalStep; close: () => void }): VNode {
  const { link, deadline, notice, revision, facts } = step;
  const secondsLeft = useSecondsLeft(deadline);
  const [overlooked, setOverlooked] = useState<number>();

  // Anyone who saw the code can decline, so the person at this screen decides whether that ends it.
  if (notice?.code === 'declined' && overlooked !== revision) {
    return (
      <State icon={CircleX} title="Declined">
        <p>Someone opened the request and declined it.</p>
        <div class="row wrap">
          <Button onClick={() => setOverlooked(revision)}>Show the code again</Button>
          <FocusedButton onClick={close}>Cancel</FocusedButton>
        </div>
      </State>
    );
  }
  const code = <QrCode text={link} label="QR code to approve" />;
  const waiting = (
    <p class="row muted small waiting">
      <Spinner size={14} /> Waiting for approval · <Countdown seconds={secondsLeft} />
    </p>
  );
  const request = (
    <>
      <dl class="facts small">{facts}</dl>
      {step.warning}
      <Refusal step={step} />
    </>
  );
  const ways = (
    <>
      <WalletApproval step={step} />
      <div class="row">
        <BrowserApproval link={link} />
        <CopyButton text={link} what="link" />
      </div>
    </>
  );
  if (isHandheld()) {
    return (
      <div class="stack">
        {request}
        <div class="stack tight">
          {ways}
          {waiting}
        </div>
        <details>
          <summary>My key is on another device</summary>
          <div class="qr-frame">{code}</div>
        </details>
      </div>
    );
  }
  return (
    <div class="approval">
      <div class="stack tight code">
        {code}
        {waiting}
      </div>
      <div class="stack">
        <div class="stack tight">
          <h3>Scan to approve</h3>
          <p class="muted">Point your phone’s camera at the code. Approving needs no ether.</p>
        </div>
        {request}
        <div class="stack tight">
          <span class="muted small">
            {link.startsWith('https:') ? 'No phone at hand?' : 'A phone needs HTTPS. On this computer:'}
          </span>
          {ways}
        </div>
      </div>
    </div>
  );
}
