import { Suspense, use, useLayoutEffect, useMemo, useRef, type ReactNode } from 'react';
import { routes } from '#contracts';
import { useAnswer } from '../api/use-answer.js';
import { href, useAddress } from '../navigation/address.js';
import { SignedIn } from '../session/principal.js';
import { Loaded, Loading } from '../ui/loaded.js';
import { claimWorkbench } from '../workbench/draft.js';
import { ErrorBoundary } from './error-boundary.js';
import { Pages } from './pages.js';
import { homeOf } from './sections.js';
import { Sidebar } from './sidebar.js';

/** Marks an entry of the history, so that going back to it keeps the browser's own scroll position. */
const VISITED = 'visited';

export function Shell(): ReactNode {
  const me = useAnswer(routes.whoAmI, {});
  const principal = useMemo(() => me.data && { id: me.data.id, roles: me.data.attributes.roles }, [me.data]);
  useLayoutEffect(() => principal && claimWorkbench(principal.id), [principal]);
  if (principal) {
    return (
      <SignedIn value={principal}>
        <Frame />
      </SignedIn>
    );
  }
  return (
    <main className="sign-in">
      <Loaded answer={me}>{() => null}</Loaded>
    </main>
  );
}

function Frame(): ReactNode {
  const { path, query } = useAddress();
  const [section = homeOf(use(SignedIn)), ...rest] = path;
  const place = href(path, { page: query.get('page'), skip: query.get('skip') });
  const main = useRef<HTMLElement>(null);
  const shown = useRef(place);
  // As after a page load, reading and tabbing start from the top of the new page.
  useLayoutEffect(() => {
    const isReturn = history.state === VISITED;
    history.replaceState(VISITED, '');
    if (shown.current === place) return;
    shown.current = place;
    if (!main.current?.contains(document.activeElement)) main.current?.focus({ preventScroll: true });
    if (!isReturn) scrollTo(0, 0);
  }, [place, query]);
  return (
    <div className="frame">
      <button className="button skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <Sidebar section={section} />
      <main ref={main} tabIndex={-1}>
        <ErrorBoundary key={href(path)}>
          <Suspense fallback={<Loading />}>
            <Pages section={section} rest={rest} />
          </Suspense>
        </ErrorBoundary>
      </main>
    </div>
  );
}
