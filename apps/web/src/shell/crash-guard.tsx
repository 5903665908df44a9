import { Component, type ReactNode } from 'react';
import { Failure } from '../ui/notice';

/** After an upgrade, a tab that was left open asks for files that are gone. Reloading mends that. */
export class CrashGuard extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error) {
    return { error };
  }

  override render() {
    const { error } = this.state;
    if (!error) return this.props.children;
    return (
      <Failure
        error={new Error(`This page could not be shown: ${error.message}`)}
        retry={() => location.reload()}
      />
    );
  }
}
