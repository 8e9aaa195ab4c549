import type { ReactNode } from 'react';
import type { Answer } from '../api/use-answer.js';
import { Failure } from './failure.js';

interface Props<Data> {
  readonly answer: Answer<Data>;
  readonly children: (data: Data) => ReactNode;
}

/** What was read before stays beneath a failure to read it again. */
export function Loaded<Data>({ answer: { data, error, isLoading, mutate }, children }: Props<Data>): ReactNode {
  return (
    <>
      <Failure error={error} retry={mutate} />
      {data === undefined ? (isLoading || !error) && <Loading /> : children(data)}
    </>
  );
}

export function Loading(): ReactNode {
  return (
    <div className="loading" role="status" aria-label="Loading">
      <span />
      <span />
      <span />
    </div>
  );
}
