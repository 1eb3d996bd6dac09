/** Starts the authenticator, unless it runs where it cannot keep a key safe. */

import { ShieldAlert } from 'lucide-preact';
import { render } from 'preact';
import '../ui/styles.css';
import { App } from './App.tsx';
import './authenticator.css';
import './requests.css';
import { detectPasskeys } from './keys/passkey.ts';
import { Standing } from './screens/Ending.tsx';

function obstacle(): string | undefined {
  // A static host may send no frame-ancestors header, and a framing page could steer taps onto Approve.
  if (window.top !== window.self) return 'The authenticator does not run inside another page.';
  if (!window.isSecureContext) return 'The authenticator needs HTTPS to encrypt your key and use the camera.';
  return undefined;
}

const problem = obstacle();
const root = document.getElementById('app') ?? document.body;
if (problem) {
  render(
    <main class="phone">
      <Standing icon={ShieldAlert} tone="bad" title="Not safe to run here">
        <p>{problem}</p>
      </Standing>
    </main>,
    root,
  );
} else {
  void detectPasskeys().finally(() => render(<App />, root));
  // Private windows have no service workers, and the page works without one.
  navigator.serviceWorker?.register('./sw.js').catch(() => {});
}
