import './no-eval.js';
import './styles/index.css';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { App } from './app.js';
import { adoptLinkToken } from './session/session.js';

adoptLinkToken();
addEventListener('hashchange', adoptLinkToken);

const root = document.getElementById('root');
if (root) {
  createRoot(root).render(
    <StrictMode>
      <App />
    </StrictMode>,
  );
}
