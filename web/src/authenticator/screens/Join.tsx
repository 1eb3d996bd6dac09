/** A link to join a group, or to become a new group's first owner: a name and one touch. */

import { Crown, UserPlus } from 'lucide-preact';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { LocalAccount } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { batchLink, sendJoin } from '../../library/index.ts';
import { checkedName } from '../../library/text.ts';
import { Button, Form, Input, textOf } from '../../ui/forms.tsx';
import { useAction } from '../../ui/hooks.ts';
import { ErrorNotice } from '../../ui/parts.tsx';
import { Answer, inSiteWords } from '../answer.ts';
import { inspectBatch } from '../check/inspect.ts';
import { CLAIM_SIGN_IN_SECONDS, isAnnouncedClaim, type InspectedOffer } from '../check/join.ts';
import { storedSigners, type Signer } from '../check/signers.ts';
import { durationText } from '../explain/phrases.ts';
import { createKey } from '../keys/locks.ts';
import { rememberPlace } from '../places.ts';
import { Joined, Owning } from './Joined.tsx';
import { lockOf, NewLock, Unlock } from './LockFields.tsx';
import { Outcome } from './Outcome.tsx';
import { RecoverKey } from './RecoverKey.tsx';
import { Heading, Whereabouts } from './RequestFacts.tsx';
import type { Go } from './screen.ts';
import { SignerChoice } from './SignerChoice.tsx';

const JOINING = {
  title: 'Join this group',
  effect: 'An admin then lets you in.',
  icon: UserPlus,
  tone: 'good',
} as const;
const CLAIMING = {
  title: 'Own this new group',
  effect: 'You decide who joins.',
  icon: Crown,
  tone: 'good',
} as const;

/** What `isAnnouncedClaim` holds the site to. */
function ClaimTerms(): VNode {
  return (
    <ol class="card changes" aria-label="Changes">
      <li>You become the owner, and the account that made the group leaves it</li>
      <li>Every member, now and later, can read and write everything</li>
      <li>Members can sign a browser in for up to {durationText(CLAIM_SIGN_IN_SECONDS)}</li>
    </ol>
  );
}

export function Join({
  inspected,
  go,
  onKeyAdded,
}: {
  inspected: InspectedOffer;
  go: Go;
  onKeyAdded: () => void;
}): VNode {
  const { offer, chain, group, sessionAuth } = inspected;
  const { chainId, origin } = offer;
  const claims = offer.role === 'first-owner';
  const [signers] = useState(() => storedSigners().filter(({ stored }) => !stored?.guest));
  const [signer, setSigner] = useState<Signer | undefined>(signers[0]);
  // Kept so that another try, after the site failed, does not make another key.
  const made = useRef<LocalAccount>(undefined);
  const [ending, setEnding] = useState<VNode>();
  const action = useAction();
  if (ending) return ending;

  const join = async (fields: FormData): Promise<void> => {
    const name = checkedName('Your name', textOf(fields, 'name').trim().normalize('NFC'));
    const account = signer
      ? await signer.unlock(lockOf(fields))
      : (made.current ??= privateKeyToAccount(await createKey(name, lockOf(fields))));
    const { address } = account;
    const owning = <Owning origin={origin} group={group} address={address} go={go} />;
    // An earlier try may have gone through unheard, and the site would now call the group taken.
    if (claims && (await group.owner()) === address) return setEnding(owning);
    const answer = await sendJoin(account, offer, { name, sessionAuth }).catch((cause: unknown) => {
      throw inSiteWords(cause);
    });
    rememberPlace({ chainId, group: group.address, origin, signIns: [] });
    if (answer.state !== 'claim')
      return setEnding(<Joined inspected={inspected} address={address} go={go} />);

    const pointer = { chainId, sessionAuth, id: answer.id, origin };
    const request = await inspectBatch(pointer);
    if (!isAnnouncedClaim(request, inspected, { address, name }))
      return go({ name: 'link', link: batchLink('', pointer) });
    await (await Answer.sign(request, account)).send();
    setEnding(
      <Outcome request={request} signer={address} go={go}>
        {owning}
      </Outcome>,
    );
  };

  return (
    <Form action={action} onSubmit={join}>
      <Heading {...(claims ? CLAIMING : JOINING)} />
      <dl class="card facts">
        <Whereabouts group={group} chain={chain} origin={origin} />
      </dl>
      {claims && <ClaimTerms />}
      <Input
        label="Your name"
        name="name"
        autocomplete="name"
        autocapitalize="words"
        required
        hint="The site shows it to people in the group. It does not go on chain."
      />
      {signers.length > 0 && (
        <SignerChoice legend="With the key" signers={signers} chosen={signer} onChoose={setSigner}>
          <label class="choice">
            <input type="radio" name="signer" checked={!signer} onChange={() => setSigner(undefined)} /> A new
            key
          </label>
        </SignerChoice>
      )}
      {signer?.stored ? (
        <Unlock key={signer.address} stored={signer.stored} />
      ) : (
        !made.current && <NewLock error={action.error} />
      )}
      <ErrorNotice error={action.error} />
      <Button type="submit" look="primary" busy={action.busy}>
        {claims ? 'Become the owner' : 'Ask to join'}
      </Button>
      {signers.length === 0 && <RecoverKey onRecovered={onKeyAdded} />}
    </Form>
  );
}
