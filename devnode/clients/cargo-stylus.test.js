// scripts/deploy-with-cargo-stylus. The tool is slow to install, so mocks stand in for it.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { test } from 'node:test';

import {
  CHAIN_ID,
  DEV_KEY,
  ROSTER,
  STRANGER,
  inRepository,
  rpc,
  scratch,
  startNode,
  word,
} from './support.js';

const OWN_KEY = '11'.repeat(32);
const PROGRESS = `.roster/deployments/${CHAIN_ID}.cargo-stylus`;

/** Mocks that reach no chain. */
const PRETENDING = {
  roster: 'echo "roster $*" >>"$HOME/calls"',
  stylus: `echo "$*" >>"$HOME/calls"
    cp "$7" "$HOME/key" && echo "$7" >"$HOME/key-path"
    echo "deployed code at address: ${STRANGER}"
    echo "deployment tx hash: ${word(1)}"`,
};
/** Mocks that really deploy and wire, and skip the demo. */
const DEPLOYING = {
  roster: `[ "$1" = demo ] && exit; [ "$FAIL_AT" != wiring ] && exec "${ROSTER}" "$@"`,
  stylus: `exec "${process.execPath}" "${inRepository('devnode/clients/mock-cargo-stylus.js')}" "$@"`,
};

/** The script in a checkout of its own, which has no real tool installed. */
function checkout(t, { roster, stylus }) {
  const home = scratch(t);
  for (const folder of ['scripts', 'group-store', 'user-group', 'session-auth'])
    mkdirSync(join(home, folder));
  for (const path of ['scripts/deploy-with-cargo-stylus', 'scripts/lib.sh', 'rust-toolchain.toml']) {
    symlinkSync(inRepository(path), join(home, path));
  }
  cpSync(inRepository('contracts/artifacts'), join(home, 'contracts/artifacts'), { recursive: true });
  const tool = `[ "$2" = --version ] && echo stylus 0.10.10 && exit\n${stylus}`;
  const mocks = { cargo: 'exit 1', rustup: 'exit 0', rustc: 'exit 0', roster, 'cargo-stylus': tool };
  for (const [name, body] of Object.entries(mocks)) {
    writeFileSync(join(home, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  }

  const run = (url, variables = {}, ...flags) => {
    const env = { PATH: `${home}:${process.env.PATH}`, HOME: home, ROSTER_BIN: join(home, 'roster') };
    const args = ['--wasm-file', '--rpc-url', url, ...flags];
    const script = join(home, 'scripts/deploy-with-cargo-stylus');
    return new Promise((resolve) => {
      execFile(script, args, { env: { ...env, ...variables } }, (error, _, stderr) => {
        const deployed = [...stderr.matchAll(/==> (\S+): deploy$/gm)].map(([, contract]) => contract);
        resolve({ failed: error !== null, stderr, deployed });
      });
    });
  };
  const read = (name) => (existsSync(join(home, name)) ? readFileSync(join(home, name), 'utf8').trim() : '');
  return { home, run, read };
}

/** A server that claims to be Arbitrum One, whose fee rises each time, and which fails every other request. */
async function anotherChain(t) {
  let [requests, fee] = [0, 0];
  const server = createServer(async (request, response) => {
    const { method } = JSON.parse(Buffer.concat(await request.toArray()));
    if (requests++ % 2) return response.writeHead(502).end();
    const result = method === 'eth_chainId' ? 42161 : (fee += 260_000_001);
    response.end(JSON.stringify({ jsonrpc: '2.0', id: 1, result: `0x${result.toString(16)}` }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

test('the dev key, or no key, deploys nothing to another chain', async (t) => {
  for (const [variables, cause] of [
    [{}, /dev key is for the dev chain/],
    [{ ROSTER_PRIVATE_KEY: ` ${DEV_KEY.slice(2).toUpperCase()}\n` }, /dev key is for the dev chain/],
    [{ ROSTER_PRIVATE_KEY: '' }, /holds no key/],
  ]) {
    const { run, read } = checkout(t, PRETENDING);
    const { failed, stderr } = await run(await anotherChain(t), variables);
    assert.deepEqual([failed, read('calls')], [true, '']);
    assert.match(stderr, cause);
  }
});

test('a key goes through a file that is then removed, each bid is twice the fee, and no demo is paid for', async (t) => {
  const { run, read } = checkout(t, PRETENDING);
  const { failed, stderr } = await run(await anotherChain(t), { ROSTER_PRIVATE_KEY: OWN_KEY });
  assert.equal(failed, false, stderr);
  assert.equal(read('key'), OWN_KEY);
  assert.ok(!existsSync(read('key-path')));
  assert.ok(!(read('calls') + stderr).includes(OWN_KEY));
  const bids = [...read('calls').matchAll(/--max-fee-per-gas-gwei (\S+)/g)].map(([, gwei]) => gwei);
  assert.deepEqual(bids, ['0.520000002', '1.040000004', '1.560000006']);
  assert.ok(read('calls').endsWith(`roster deploy --programs ${STRANGER} ${STRANGER} ${STRANGER}`));
});

test('a run that is cut short goes on where it stopped', async (t) => {
  const { url } = await startNode(t, '--l1-price', '100000000000');
  const { run, read } = checkout(t, DEPLOYING);
  for (const [FAIL_AT, deployed] of [
    ['user_group', ['group-store', 'user-group']],
    ['wiring', ['session-auth']],
    ['', []],
  ]) {
    const outcome = await run(url, { FAIL_AT });
    assert.deepEqual([outcome.failed, outcome.deployed], [FAIL_AT !== '', deployed], outcome.stderr);
  }
  const { transactions } = await rpc(url, 'eth_getBlockByNumber', '0x1', false);
  const { contractAddress, gasUsedForL1 } = await rpc(url, 'eth_getTransactionReceipt', transactions[0]);
  assert.ok(Number(gasUsedForL1) > 32_000_000);
  const { current } = JSON.parse(read(`.roster/deployments/${CHAIN_ID}.json`));
  assert.deepEqual([current.store.toLowerCase(), read(PROGRESS)], [contractAddress, '']);
});

test('an earlier program is not used after a change, on a new chain, or with --fresh', async (t) => {
  const [first, second] = [await startNode(t), await startNode(t)];
  const { home, run } = checkout(t, DEPLOYING);
  const deployed = async ({ url }, ...flags) =>
    (await run(url, { FAIL_AT: 'group_store' }, ...flags)).deployed;
  assert.deepEqual(await deployed(first), ['group-store']);
  assert.deepEqual(await deployed(second), ['group-store']);
  assert.deepEqual(await deployed(second, '--fresh'), ['group-store']);
  // An empty custom section.
  appendFileSync(join(home, 'contracts/artifacts/group_store.wasm'), Buffer.from([0, 1, 0]));
  assert.deepEqual(await deployed(second), ['group-store']);

  writeFileSync(join(home, PROGRESS), 'roster cargo-stylus 2\n');
  assert.match((await run(second.url)).stderr, /from a newer release/);
});
