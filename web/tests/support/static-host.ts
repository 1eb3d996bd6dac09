/** The built authenticator on a plain file server of its own, as a team would host it. */

import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { listen, WEB } from './processes.ts';

const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
};

export async function hostAuthenticator(config: object) {
  const host = await listen(async (request, response) => {
    const name = new URL(request.url, 'http://host').pathname.replace(/^\/sign\//, '') || 'index.html';
    const body =
      name === 'config.json'
        ? JSON.stringify(config)
        : await readFile(join(WEB, 'dist/authenticator', name)).catch(() => undefined);
    response
      .writeHead(body ? 200 : 404, { 'content-type': TYPES[extname(name)] ?? 'application/json' })
      .end(body);
  });
  return { ...host, url: `${host.url}/sign/` };
}
