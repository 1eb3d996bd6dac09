import { serve } from '@hono/node-server';
import { Hono } from 'hono';
import { streamText } from 'hono/streaming';
import { READ, Relay, Roster } from 'roster-groups';
import { createWalletClient, http } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';

const { RPC_URL, STORE, GROUP, PRIVATE_KEY, AUTHENTICATOR, PORT = 3000 } = process.env;
const wallet = createWalletClient({ account: privateKeyToAccount(PRIVATE_KEY), transport: http(RPC_URL) });
const roster = await Roster.connect({ client: wallet, wallet, store: STORE });
const group = await roster.group(GROUP);
const relay = new Relay();

const app = new Hono().all('/roster/v1/*', (c) => relay.fetch(c.req.raw));
app.get('/report', (c) =>
  streamText(c, async (reply) => {
    const session = await group.request({
      path: '/reports/q3',
      operation: READ,
      origin: `http://127.0.0.1:${PORT}`,
    });
    await reply.writeln(session.link(AUTHENTICATOR)); // a page shows this as a QR code
    const { signer } = await relay.waitFor(session); // the chain has checked the right and recorded the read
    await reply.writeln(`The report, for ${signer}`);
  }),
);
serve({ fetch: app.fetch, hostname: '127.0.0.1', port: Number(PORT) }, () => console.log('Listening'));
