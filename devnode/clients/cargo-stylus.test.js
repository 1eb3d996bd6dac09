// The guards of scripts/deploy-with-cargo-stylus. The tool is slow to install, so a mock stands in for it.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { test } from 'node:test';

import { DEV_KEY, STRANGER, inRepository, scratch } from './support.js';

const OWN_KEY = '11'.repeat(32);
const MOCKS = {
  cargo: 'exit 1',
  rustup: 'exit 0',
  rustc: 'exit 0',
  roster: 'echo "roster $*" >>"$HOME/calls"',
  'cargo-stylus': `[ "$2" = --version ] && echo stylus 0.10.10 && exit
    echo "$*" >>"$HOME/calls"
    cp "$7" "$HOME/key" && echo "$7" >"$HOME/key-path"
    echo "deployed code at address: ${STRANGER}"`,
};

/** Runs the script against a server that claims to be Arbitrum One. */
async function deployToAnotherChain(t, variables) {
  const server = createServer((_, response) => response.end('{"jsonrpc":"2.0","id":1,"result":"0xa4b1"}'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());

  // The script runs from a checkout of its own, which has no real tool installed.
  const home = scratch(t);
  mkdirSync(join(home, 'scripts'));
  for (const path of ['scripts/deploy-with-cargo-stylus', 'scripts/lib.sh', 'rust-toolchain.toml']) {
    symlinkSync(inRepository(path), join(home, path));
  }
  for (const contract of ['group-store', 'user-group', 'session-auth']) mkdirSync(join(home, contract));
  for (const [name, body] of Object.entries(MOCKS)) {
    writeFileSync(join(home, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  }
  const env = {
    PATH: `${home}:${process.env.PATH}`,
    HOME: home,
    ROSTER_BIN: join(home, 'roster'),
    ...variables,
  };
  const args = ['--wasm-file', '--rpc-url', `http://127.0.0.1:${server.address().port}`];
  const { failed, stderr } = await new Promise((resolve) => {
    execFile(join(home, 'scripts/deploy-with-cargo-stylus'), args, { env }, (error, _, stderr) =>
      resolve({ failed: error !== null, stderr }),
    );
  });
  const read = (name) => (existsSync(join(home, name)) ? readFileSync(join(home, name), 'utf8').trim() : '');
  return { failed, stderr, read };
}

test('the dev key, or no key, deploys nothing to another chain', async (t) => {
  for (const [variables, cause] of [
    [{}, /dev key is for the dev chain/],
    [{ ROSTER_PRIVATE_KEY: ` ${DEV_KEY.slice(2).toUpperCase()}\n` }, /dev key is for the dev chain/],
    [{ ROSTER_PRIVATE_KEY: '' }, /holds no key/],
  ]) {
    const { failed, stderr, read } = await deployToAnotherChain(t, variables);
    assert.deepEqual([failed, read('calls')], [true, '']);
    assert.match(stderr, cause);
  }
});

test('a key goes through a file that is then removed, and no demo is paid for', async (t) => {
  const { failed, stderr, read } = await deployToAnotherChain(t, { ROSTER_PRIVATE_KEY: OWN_KEY });
  assert.equal(failed, false, stderr);
  assert.equal(read('key'), OWN_KEY);
  assert.ok(!existsSync(read('key-path')));
  assert.ok(!(read('calls') + stderr).includes(OWN_KEY));
  assert.ok(read('calls').endsWith(`roster deploy --programs ${STRANGER} ${STRANGER} ${STRANGER}`));
});
