// Stands in for `cargo stylus deploy --wasm-file` on the dev chain: it deploys, prints what the tool
// prints, and leaves activation to others. It fails afterwards for the file that FAIL_AT names.
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { brotliCompressSync } from 'node:zlib';

import { concat, createWalletClient, http, parseGwei, publicActions, size, toHex } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';

const text = { type: 'string' };
const { values: options } = parseArgs({
  allowPositionals: true,
  options: {
    'no-verify': { type: 'boolean' },
    endpoint: text,
    'private-key-path': text,
    'wasm-file': text,
    'max-fee-per-gas-gwei': text,
  },
});

const account = privateKeyToAccount(readFileSync(options['private-key-path'], 'utf8'));
const client = createWalletClient({ account, transport: http(options.endpoint) }).extend(publicActions);
const code = concat(['0xeff00000', toHex(brotliCompressSync(readFileSync(options['wasm-file'])))]);
const hash = await client.sendTransaction({
  data: concat(['0x61', toHex(size(code), { size: 2 }), '0x80600a5f395ff3', code]),
  maxFeePerGas: parseGwei(options['max-fee-per-gas-gwei']),
  maxPriorityFeePerGas: 0n,
});
const { contractAddress } = await client.getTransactionReceipt({ hash });

const coloured = (value) => `\x1b[38;5;183;1m${value}\x1b[0;0m`;
console.log(`deployed code at address: ${coloured(contractAddress)}`);
console.log(`deployment tx hash: ${coloured(hash)}`);
if (options['wasm-file'].endsWith(`/${process.env.FAIL_AT}.wasm`)) process.exit(1);
