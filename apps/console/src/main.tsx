import './no-eval.js';
import './styles/index.css';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { routes } from '#contracts';
import { clientFor } from './api/client.js';
import { App } from './app.js';
import { finishSignIn } from './session/provider.js';
import { adoptLinkToken } from './session/session.js';

adoptLinkToken();
addEventListener('hashchange', adoptLinkToken);

const root = document.getElementById('root');
void finishSignIn((token) => clientFor(token).call(routes.whoAmI)).then(() => {
  if (!root) return;
  createRoot(root).render(
    <StrictMode>
      <App />
    </StrictMode>,
  );
});
