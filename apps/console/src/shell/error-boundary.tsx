import { Component, type ReactNode } from 'react';
import { Failure } from '../ui/failure.js';
import { Page } from './page.js';

/** Mostly met after an upgrade of the server, when the files that an open tab still asks for are gone. */
export class ErrorBoundary extends Component<{ children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown): { error: unknown } {
    return { error };
  }

  override render(): ReactNode {
    if (!this.state.error) return this.props.children;
    return (
      <Page title="This page could not be shown" lead="Your draft is kept.">
        <Failure error={this.state.error} retry={() => location.reload()} />
      </Page>
    );
  }
}
