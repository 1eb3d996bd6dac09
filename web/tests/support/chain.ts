/** A node of the test file's own, with Roster deployed on it. */

import { readFileSync, rmSync } from 'node:fs';
import { createPublicClient, createWalletClient, http, parseAbi, parseEther, type Hex } from 'viem';
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts';
import { Roster } from '../../src/library/index.ts';
import { roster, startRoster, temporaryFolder } from './processes.ts';

/** The dev chain's funded account, whose key is public. */
export const DEV_KEY = '0xb6b15c8cb491557369f3c7d2c287b053eb229daa9c22138887752191c9520659';
const ARB_OWNER = '0x0000000000000000000000000000000000000070';

export type Chain = Awaited<ReturnType<typeof startChain>>;
export type Person = Awaited<ReturnType<Chain['funded']>>;

export function newKey() {
  const key = generatePrivateKey();
  return { key, ...privateKeyToAccount(key) };
}

export function vectors(name: string) {
  const text = readFileSync(new URL(`../../../vectors/${name}.json`, import.meta.url), 'utf8');
  return JSON.parse(text, (key, value) => (key === 'expiresAt' ? BigInt(value) : value));
}

export function versionOneFixture(name: string) {
  return JSON.parse(readFileSync(new URL(`../../../fixtures/v1/${name}.json`, import.meta.url), 'utf8'));
}

/** `version: 1` deploys the first release's programs. `l1Price` is in wei, and set once Roster is deployed. */
export async function startChain({ version = 2, l1Price = 0n } = {}) {
  const home = temporaryFolder();
  const node = await startRoster(['node', '--port', '0'], { ROSTER_HOME: home });
  const settings = { ROSTER_HOME: home, ROSTER_RPC_URL: node.url };
  const transport = http(node.url, { timeout: 60_000 });
  const client = createPublicClient({ transport, pollingInterval: 50 });
  const walletOf = (key: Hex) => createWalletClient({ account: privateKeyToAccount(key), transport });

  if (version === 1) {
    for (const serializedTransaction of versionOneFixture('deploy')) {
      await client.waitForTransactionReceipt({
        hash: await client.sendRawTransaction({ serializedTransaction }),
      });
    }
  }
  const { store } = version === 1 ? versionOneFixture('contents') : await roster(['deploy'], settings);
  if (l1Price) {
    const hash = await walletOf(DEV_KEY).writeContract({
      address: ARB_OWNER,
      abi: parseAbi(['function setL1PricePerUnit(uint256)']),
      functionName: 'setL1PricePerUnit',
      args: [l1Price],
      chain: null,
    });
    await client.waitForTransactionReceipt({ hash });
  }

  /** An account with ether, and the store as that account uses it. */
  async function funded() {
    const { key, address } = newKey();
    const hash = await walletOf(DEV_KEY).sendTransaction({
      to: address,
      value: parseEther('1'),
      chain: null,
    });
    await client.waitForTransactionReceipt({ hash });
    const wallet = walletOf(key);
    return { key, address, wallet, roster: await Roster.connect({ client, store, wallet }) };
  }

  async function stop() {
    await node.kill();
    rmSync(home, { recursive: true, force: true });
  }

  return { url: node.url, home, settings, store, client, walletOf, funded, stop };
}
