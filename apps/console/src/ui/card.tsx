import { useId, type ReactNode } from 'react';

interface Props {
  readonly title: ReactNode;
  readonly hint?: ReactNode;
  readonly aside?: ReactNode;
  readonly children: ReactNode;
}

export function Card({ title, hint, aside, children }: Props): ReactNode {
  const id = useId();
  return (
    <section className="card stack" aria-labelledby={id}>
      <header className="spread">
        <div>
          <h2 id={id}>{title}</h2>
          {hint && <p className="quiet small">{hint}</p>}
        </div>
        {aside}
      </header>
      {children}
    </section>
  );
}
