/** Signatures as wallets make them, and what checking them may cost, with an L1 fee that dwarfs execution. */

import {
  concat,
  createWalletClient,
  custom,
  numberToHex,
  parseSignature,
  serializeCompactSignature,
  serializeErc6492Signature,
  signatureToCompactSignature,
  type Hex,
} from 'viem';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { READ, Roster, signApproval, type Group } from '../../src/library/index.ts';
import { CURVE_ORDER } from '../../src/library/signature.ts';
import { newKey, startChain, type Chain, type Person } from '../support/chain.ts';
import { deployCode, failure } from '../support/library.ts';
import { withoutEstimates } from './dapp.ts';

const member = newKey();
let chain: Chain;
let dapp: Person;
let group: Group;

beforeAll(async () => {
  chain = await startChain({ l1Price: 500_000_000_000n });
  dapp = await chain.funded();
  group = await dapp.roster.createGroup('Lab', 'public');
  await group.addMembers([member.address]);
});
afterAll(() => chain?.stop());

const terms = { origin: 'Kiosk' };
const work = { path: '/docs', operation: READ };
const session = (of = group) => of.request({ ...work, ...terms });
const batch = async (of = group) => of.requestBatch([await of.calls.recordWork(work)], terms);

const ENCODINGS = {
  'v of 0 or 1': ({ r, s, yParity }) => concat([r, s, numberToHex(yParity, { size: 1 })]),
  "EIP-155's v": ({ r, s, yParity }) => concat([r, s, numberToHex(412346 * 2 + 35 + yParity, { size: 3 })]),
  'a high s': ({ r, s, yParity }) =>
    concat([r, numberToHex(CURVE_ORDER - BigInt(s), { size: 32 }), numberToHex(28 - yParity)]),
  '64 bytes': (signature) => serializeCompactSignature(signatureToCompactSignature(signature)),
};

describe.each(Object.entries(ENCODINGS))('a signature with %s', (_, encode) => {
  test.each([session, batch])('is put in the form that the contract takes: %#', async (make) => {
    const made = await make();
    const approval = await signApproval(member, made.request);
    const signature = encode(parseSignature(approval.signature));
    const wallet = createWalletClient({
      account: member.address,
      transport: custom({ request: async () => signature }),
    });
    expect(await signApproval(wallet, made.request)).toEqual(approval);
    await expect(made.submit({ signer: dapp.address, signature })).rejects.toEqual(failure('bad-signature'));
    expect((await made.submit({ signer: member.address, signature })).status).toBe('success');
  });
});

describe('a contract wallet', () => {
  /** return(0, 32) of ERC-1271's magic word. */
  const ACCEPT = '631626ba7e60e01b5f5260205ff3';
  async function walletOf(code: string) {
    const signer = await deployCode(chain, dapp, code);
    await group.addMembers([signer]);
    return signer;
  }
  const wrapped = (signature: Hex) =>
    serializeErc6492Signature({ address: dapp.address, data: '0x1234', signature });

  test('gets its own bytes, out of an ERC-6492 wrapper if it is deployed', async () => {
    // It accepts only 65 bytes whose last is 1, as a Safe's approved hash has: a rewritten `v` would fail.
    const signer = await walletOf(`60443560411460a43560f81c60011416601457005b${ACCEPT}`);
    const own = concat([`0x${'11'.repeat(64)}`, '0x01']);
    await expect((await session()).submit({ signer, signature: `${own}00` })).rejects.toEqual(
      failure('bad-signature'),
    );
    for (const signature of [own, wrapped(own)]) {
      expect((await (await session()).submit({ signer, signature })).status).toBe('success');
    }
    const undeployed = { signer: newKey().address, signature: wrapped(own) };
    await expect((await session()).submit(undeployed)).rejects.toEqual(
      failure('bad-signature', 'not deployed'),
    );
    const torn = { signer, signature: `0x00${wrapped(own).slice(-64)}` };
    await expect((await session()).submit(torn)).rejects.toEqual(failure('bad-signature', 'not that of'));
  });

  test.each([session, batch])(
    'that burns gas is not paid for, unless the cap allows it: %#',
    async (make) => {
      // Reading memory at 2 MB costs 8 million gas.
      const approval = { signer: await walletOf(`621f00005150${ACCEPT}`), signature: '0x' } as const;
      const sent = await chain.client.getTransactionCount(dapp);
      await expect((await make()).submit(approval)).rejects.toEqual(failure('over-gas-cap'));
      expect(await chain.client.getTransactionCount(dapp)).toBe(sent);
      const generous = await Roster.connect({ ...chain, wallet: dapp.wallet, approvalGasCap: 20_000_000 });
      expect((await (await make(await generous.group(group.address))).submit(approval)).status).toBe(
        'success',
      );
    },
  );
});

test('L1 gas does not count against the cap, and is paid for when the node cannot estimate', async () => {
  const blind = await withoutEstimates(chain, dapp);
  for (const made of [await session(), await session(await blind.group(group.address))]) {
    const receipt = await made.submit(await signApproval(member, made.request));
    expect(BigInt(receipt.gasUsedForL1)).toBeGreaterThan(10_000_000n);
  }
});
