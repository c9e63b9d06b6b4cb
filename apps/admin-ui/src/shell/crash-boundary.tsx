import { CircleAlert } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { Empty } from '../ui/states';

/** Keeps the navigation alive when a page cannot be drawn, as when an upgrade has replaced its scripts. */
export class CrashBoundary extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error): { error: Error } {
    return { error };
  }

  override render(): ReactNode {
    if (!this.state.error) return this.props.children;
    const reload = (
      <button type="button" className="button" onClick={() => location.reload()}>
        Reload
      </button>
    );
    return (
      <div className="failure" role="alert">
        <Empty icon={CircleAlert} title="This page could not be shown" action={reload}>
          {this.state.error.message}
        </Empty>
      </div>
    );
  }
}
