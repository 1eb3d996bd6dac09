/** A project of someone else's, with the packed library installed in it. */

import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, WEB } from './processes.ts';

export async function install(project: string, others: string[]) {
  await run('npm', ['pack', '--silent', '--pack-destination', project], { cwd: WEB });
  const { name, version } = JSON.parse(readFileSync(join(WEB, 'package.json'), 'utf8'));
  const installed = join(project, 'node_modules', name);
  mkdirSync(installed, { recursive: true });
  await run('tar', [
    '-xzf',
    join(project, `${name}-${version}.tgz`),
    '-C',
    installed,
    '--strip-components=1',
  ]);
  // Linked rather than installed, so that the test needs no network.
  for (const other of others)
    symlinkSync(join(WEB, 'node_modules', other), join(project, 'node_modules', other));
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
}

export function typeErrors(project: string, args: string[]): Promise<string> {
  return run(join(WEB, 'node_modules/.bin/tsc'), ['--noEmit', '--strict', '--skipLibCheck', ...args], {
    cwd: project,
  }).then(
    () => '',
    ({ stdout, message }) => stdout || message,
  );
}

/** What a wagmi DApp has before it reads the guide, around `content`. Its wallet is wagmi's own stand-in. */
export function reactApp(content: string, rpcUrl: string, account: string) {
  return `
    import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
    import { createRoot } from 'react-dom/client';
    import { defineChain } from 'viem';
    import { createConfig, http, mock, useConnect, WagmiProvider } from 'wagmi';
    import { Guard } from './Guard';

    const chain = defineChain({
      id: 412346,
      name: 'Dev',
      nativeCurrency: { name: 'Ether', symbol: 'ETH', decimals: 18 },
      rpcUrls: { default: { http: ['${rpcUrl}'] } },
    });
    const connector = mock({ accounts: ['${account}'] });
    const config = createConfig({ chains: [chain], connectors: [connector], transports: { [chain.id]: http() } });
    const Report = () => <p>The report</p>;

    function App() {
      const { mutate: connect } = useConnect();
      return <><button onClick={() => connect({ connector })}>Connect</button><section>${content}</section></>;
    }

    createRoot(document.querySelector('main')!).render(
      <WagmiProvider config={config}>
        <QueryClientProvider client={new QueryClient()}><App /></QueryClientProvider>
      </WagmiProvider>,
    );`;
}
