/** Keeps a copy of the page, so that keys can be backed up while its host is down. The network always comes first. */

const CACHE = 'roster-authenticator';

async function keepPage() {
  const cache = await caches.open(CACHE);
  await cache.add('./');
  const html = await (await cache.match('./')).text();
  const assets = [...html.matchAll(/"(\.\/assets\/[^"]+)"/g)].map(([, path]) => path);
  await cache.addAll([...new Set(assets), 'config.json']);
}

async function fetchOrRecall(request) {
  const cache = await caches.open(CACHE);
  // A navigation's URL can include the fragment, and an invitation's key must not be stored with it.
  const { origin, pathname } = new URL(request.url);
  const response = await fetch(request).catch(() => Response.error());
  const hostIsDown = response.type === 'error' || response.status >= 500;
  if (hostIsDown) return (await cache.match(origin + pathname)) ?? response;
  if (response.ok)
    await cache.put(origin + pathname, new Response(response.clone().body, response)).catch(() => {});
  return response;
}

self.addEventListener('install', (event) => event.waitUntil(keepPage().then(() => self.skipWaiting())));

self.addEventListener('fetch', (event) => {
  const { method, url } = event.request;
  if (method === 'GET' && url.startsWith(self.registration.scope))
    event.respondWith(fetchOrRecall(event.request));
});
