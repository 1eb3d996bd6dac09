/** Starts the workspace page. */

import { render } from 'preact';
import '../ui/styles.css';
import { App } from './shell/App.tsx';
import './styles/index.css';

// A file dropped beside the target would otherwise replace the page.
for (const type of ['dragover', 'drop']) addEventListener(type, (event) => event.preventDefault());

render(<App />, document.getElementById('app') ?? document.body);
