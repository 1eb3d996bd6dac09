/** Asking the contracts whether something would succeed, so that their rules are not written twice. */

import type { RosterError } from './errors.ts';
import { isRefusal, refusalBy, type Revert } from './refusals.ts';

/** A forecast for a screen. It is no access check: the chain decides when the transaction runs. */
export type Verdict =
  | { ok: true }
  | {
      ok: false;
      error: RosterError;
      /** Of several calls, the first that is refused. */
      callIndex?: number;
    };

/** The refusal that a contract would give, where it cannot be asked. */
export function refused<Name extends Revert['errorName']>(
  errorName: Name,
  args: Extract<Revert, { errorName: Name }>['args'],
): Verdict {
  return { ok: false, error: refusalBy({ errorName, args } as Revert) };
}

/** Any failure but a contract's refusal is thrown, since then nobody knows. */
export async function verdictOf(rehearsal: Promise<unknown>): Promise<Verdict> {
  try {
    await rehearsal;
    return { ok: true };
  } catch (error) {
    if (isRefusal(error)) return { ok: false, error };
    throw error;
  }
}

/** A batch passes on its first refusal but not its place, which halving finds. */
export async function verdictOfCalls<Call>(
  calls: readonly Call[],
  rehearse: (calls: readonly Call[]) => Promise<unknown>,
): Promise<Verdict> {
  const verdict = await verdictOf(rehearse(calls));
  if (verdict.ok) return verdict;
  let [passing, failing] = [0, calls.length];
  while (failing - passing > 1) {
    const middle = (passing + failing) >> 1;
    if ((await verdictOf(rehearse(calls.slice(0, middle)))).ok) passing = middle;
    else failing = middle;
  }
  return { ...verdict, callIndex: passing };
}
