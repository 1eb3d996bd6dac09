/** Signing a checked request, handing it to its site, and finding out what became of it. */

import type { LocalAccount } from 'viem';
import { RosterError, sendApproval, signApproval, type Approval } from '../library/index.ts';
import { askSite } from '../library/site.ts';
import { messageOf, sameAddress } from '../ui/format.ts';
import type { CheckedPart, InspectedRequest } from './check/inspect.ts';
import { rememberPlace } from './places.ts';

/**
 * `elsewhere` is an approval by another signer, and `dropped` is the site's word that it gave up.
 * `unknown` is the end of notes alone, which the chain never sees, when the site does not tell.
 */
export type Fate = 'waiting' | 'recorded' | 'noted' | 'dropped' | 'expired' | 'elsewhere' | 'unknown';

/** The site's words are marked as the site's, so that they cannot pass for the authenticator's. */
export function inSiteWords(cause: unknown): unknown {
  const refused = cause instanceof RosterError && cause.code === 'site-refused';
  return refused ? new Error(`The site refused: “${messageOf(cause)}”`, { cause }) : cause;
}

export async function fateOf({ handle, calls }: CheckedPart, origin: string, signer: string): Promise<Fate> {
  // The site is asked first, so that a record which lands in between is not taken for a dropped one.
  const { state: word } = await askSite(origin, `/roster/v1/batches/${handle.id}/outcome`).catch(() => ({
    state: undefined,
  }));
  if (calls.length === 0 && word === 'done') return 'noted';
  const state = await handle.state();
  if (state.status === 'approved') return sameAddress(state.signer, signer) ? 'recorded' : 'elsewhere';
  if (state.status === 'expired' && calls.length > 0) return 'expired';
  const givenUp = word === 'cancelled' || word === 'failed' || word === 'expired';
  if (givenUp || state.status === 'cancelled') return 'dropped';
  return state.status === 'expired' ? 'unknown' : 'waiting';
}

/** One signer's approval of a request. Sending it again goes on where it stopped, with no second touch. */
export class Answer {
  #accepted = 0;
  #inDoubt = false;

  private constructor(
    private readonly request: InspectedRequest,
    readonly signer: string,
    readonly approvals: Approval[],
  ) {}

  /** The only place where the authenticator signs an approval. */
  static async sign(request: InspectedRequest, account: LocalAccount): Promise<Answer> {
    const signing = request.parts.map(({ handle }) => signApproval(account, handle.request));
    return new Answer(request, account.address, await Promise.all(signing));
  }

  async send(): Promise<void> {
    const { chain, group, origin, parts } = this.request;
    // Before the signature leaves: the site may use it and say nothing.
    const signIns = parts
      .flatMap(({ calls }) => calls.filter((call) => call.method === 'signIn'))
      .map(({ key, resource, expiresAt }) => ({ key, path: resource, expiresAt: Number(expiresAt) }));
    rememberPlace({ chainId: chain.chainId, group: group.address, origin, signIns });

    for (const [index, part] of parts.entries()) {
      const approval = this.approvals[index];
      if (!approval || index < this.#accepted) continue;
      await sendApproval(part.handle.request, approval).catch((cause) => this.#settle(part, cause));
      this.#accepted++;
      this.#inDoubt = false;
    }
  }

  /** Returns if the approval arrived in spite of the error. */
  async #settle(part: CheckedPart, cause: unknown): Promise<void> {
    const { origin, parts } = this.request;
    const fate = await fateOf(part, origin, this.signer).catch(() => undefined);
    if (fate === 'recorded' || fate === 'noted') return;
    const refused =
      cause instanceof RosterError && cause.code === 'site-refused' && (cause.status ?? 0) < 500;
    // An earlier try arrived, though its answer did not.
    if (refused && cause.reason === 'wrong_state' && fate === 'waiting' && this.#inDoubt) return;
    this.#inDoubt ||= !refused;
    const problem = refused
      ? messageOf(inSiteWords(cause))
      : 'It is not known whether the site got your approval. Approving again is safe: it counts only once.';
    const before = this.#accepted > 0 ? `The site took ${this.#accepted} of ${parts.length} parts. ` : '';
    throw new Error(before + problem, { cause });
  }
}
