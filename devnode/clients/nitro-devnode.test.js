// scripts/nitro-devnode, with a mock `docker` and `roster node` standing in for the container.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { inRepository, rpc, scratch, startNode } from './support.js';

const WORKING_DOCKER = `
echo "$*" >>"$HOME/calls"
case $1 in
  run) echo id >"$HOME/container" ;;
  rm) : >"$HOME/container" ;;
  ps) cat "$HOME/container" 2>/dev/null ;;
esac
exit 0`;

/** The script on a PATH that holds only what it needs, so that it cannot find a real Docker. */
function sandbox(t, docker) {
  const home = scratch(t);
  for (const tool of ['bash', 'cat', 'curl', 'dirname', 'sleep']) {
    symlinkSync(
      execFileSync('sh', ['-c', `command -v ${tool}`], { encoding: 'utf8' }).trim(),
      join(home, tool),
    );
  }
  if (docker) writeFileSync(join(home, 'docker'), `#!/bin/sh\n${docker}\n`, { mode: 0o755 });
  const options = { env: { PATH: home, HOME: home, NITRO_WAIT: '20' }, encoding: 'utf8' };
  const read = (name) => (existsSync(join(home, name)) ? readFileSync(join(home, name), 'utf8') : '');
  return {
    run: (...args) => spawnSync(inRepository('scripts/nitro-devnode'), args, options),
    calls: () => read('calls'),
    running: () => read('container') !== '',
  };
}

test('the node is published on loopback, prepared, and its URL printed', async (t) => {
  const { url } = await startNode(t);
  const { port } = new URL(url);
  const { run, calls, running } = sandbox(t, WORKING_DOCKER);
  const { status, stdout, stderr } = run('--port', port);
  assert.deepEqual([status, stdout], [0, `export ROSTER_RPC_URL=${url}\n`], stderr);
  assert.match(stderr, /at ArbOS 60\./);
  assert.doesNotMatch(stderr, /warning/);
  assert.ok(
    calls().includes(`--publish 127.0.0.1:${port}:8547 offchainlabs/nitro-node:v3.11.3-beb2108 --dev`),
  );

  const blocks = await Promise.all(
    ['0x1', '0x2'].map((number) => rpc(url, 'eth_getBlockByNumber', number, true)),
  );
  const sent = blocks.map(({ transactions: [{ to, input }] }) => [Number(to), input]);
  assert.deepEqual(sent, [
    [0xff, '0x0e5bbc11'],
    [0x70, `0x2b352fae${'0'.repeat(64)}`],
  ]);

  assert.match(run('--port', port).stderr, /running already/);
  assert.ok(running());
  assert.equal(run('stop').status, 0);
  assert.ok(!running());
});

test('an image with an older ArbOS gets a warning', async (t) => {
  // The first block of a chain that began at ArbOS 51: the file's first line, and one record with its frame.
  const stored = readFileSync(inRepository('fixtures/v1/data/chain/chain.log'));
  const [chain, start] = [scratch(t), stored.indexOf('\n') + 1];
  writeFileSync(join(chain, 'chain.log'), stored.subarray(0, start + 12 + stored.readUInt32BE(start)));
  const { port } = new URL((await startNode(t, '--data-dir', chain)).url);
  const { status, stderr } = sandbox(t, WORKING_DOCKER).run('--port', port);
  assert.equal(status, 0, stderr);
  assert.match(stderr, /at ArbOS 51\..*\n.*warning: .* ArbOS 60 or later/);
});

test('a node that cannot be prepared is removed', async (t) => {
  const { port } = new URL((await startNode(t)).url);
  sandbox(t, WORKING_DOCKER).run('--port', port);
  const { run, running } = sandbox(t, WORKING_DOCKER);
  const { status, stdout, stderr } = run('--port', port);
  assert.deepEqual([status, stdout, running()], [1, '', false]);
  assert.match(stderr, /refused becomeChainOwner/);
});

test('without Docker or its engine it points to roster node', (t) => {
  for (const [docker, cause] of [
    [null, /Docker is not installed.*roster node/],
    ['exit 1', /engine does not answer.*roster node/],
  ]) {
    const { status, stderr } = sandbox(t, docker).run();
    assert.equal(status, 1);
    assert.match(stderr, cause);
  }
});

test('a bad port is refused before Docker is asked', (t) => {
  const { run, calls } = sandbox(t, WORKING_DOCKER);
  for (const args of [['--port'], ['--port', '70000'], ['--port', '0.0.0.0:8547']]) {
    assert.match(run(...args).stderr, /needs a port number/);
  }
  assert.equal(calls(), '');
});
