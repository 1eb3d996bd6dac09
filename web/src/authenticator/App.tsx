/** The authenticator's frame, and which screen is in it. */

import { ChevronLeft, ShieldAlert } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useErrorBoundary, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../ui/format.ts';
import { IconButton } from '../ui/forms.tsx';
import { Brand } from '../ui/parts.tsx';
import { AddKey } from './screens/AddKey.tsx';
import { Standing } from './screens/Ending.tsx';
import { Home } from './screens/Home.tsx';
import { KeyDetails } from './screens/KeyDetails.tsx';
import { OpenLink } from './screens/OpenLink.tsx';
import { Scanner } from './screens/Scanner.tsx';
import type { Screen } from './screens/screen.ts';
import { SignIns } from './screens/SignIns.tsx';

/** Takes the link out of the address bar, so that an invitation's key is not left there. */
function takeLink(): Screen | undefined {
  const link = location.hash;
  if (link.length <= 1) return undefined;
  history.replaceState(null, '', location.pathname);
  return { name: 'link', link };
}

function Content({ screen, go }: { screen: Screen; go: (screen: Screen) => void }): VNode {
  const [error] = useErrorBoundary() as [unknown, unknown];
  if (error) {
    return (
      <Standing icon={ShieldAlert} tone="bad" title="The authenticator cannot go on">
        <p>{messageOf(error)}</p>
      </Standing>
    );
  }
  switch (screen.name) {
    case 'home':
      return <Home go={go} />;
    case 'scan':
      return <Scanner onLink={(link) => go({ name: 'link', link })} />;
    case 'sign-ins':
      return <SignIns go={go} />;
    case 'add':
      return <AddKey source={screen.source} onAdded={(address) => go({ name: 'key', address })} />;
    case 'key':
      return <KeyDetails address={screen.address} go={go} />;
    case 'link':
      return <OpenLink link={screen.link} go={go} />;
  }
}

export function App(): VNode {
  // Counting visits gives each screen fresh state, even when the same link is opened twice.
  const [{ screen, visit }, setPlace] = useState(() => ({
    screen: takeLink() ?? { name: 'home' as const },
    visit: 0,
  }));
  const go = useRef((next: Screen) =>
    setPlace((place) => ({ screen: next, visit: place.visit + 1 })),
  ).current;
  const main = useRef<HTMLElement>(null);

  useLayoutEffect(() => {
    const follow = (): void => go(takeLink() ?? { name: 'home' });
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, [go]);
  useEffect(() => {
    if (!main.current?.contains(document.activeElement)) main.current?.focus({ preventScroll: true });
  }, [visit]);

  return (
    <div class="phone">
      <header class="row">
        {screen.name !== 'home' && (
          <IconButton icon={ChevronLeft} label="Back to your keys" onClick={() => go({ name: 'home' })} />
        )}
        <Brand>
          <span class="muted">Authenticator</span>
        </Brand>
      </header>
      <main ref={main} tabIndex={-1} class="stack">
        <Content key={visit} screen={screen} go={go} />
      </main>
    </div>
  );
}
