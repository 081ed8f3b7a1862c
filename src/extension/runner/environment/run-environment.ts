import { problem } from '../../../core/model/notices.ts';
import type { DayRange } from '../../../core/model/runs.ts';
import { allowsUrl, type Manifest } from '../../../kit/manifest.ts';
import type { RunReporter } from './run-reporter.ts';

/** What every part of one run shares. */
export interface RunEnvironment {
  manifest: Manifest;
  site: string;
  home: string;
  /** Known once the account is. */
  range: DayRange;
  /** Nobody is watching, so the run's tab must never come forward. */
  isUnattended: boolean;
  reporter: RunReporter;
  signal: AbortSignal;
  stop(reason: Error): void;
}

export function assertAllowed({ manifest, home }: RunEnvironment, url: string): void {
  if (allowsUrl(manifest, home, url)) return;
  const parsed = URL.parse(url);
  throw problem('host_refused', { host: parsed?.host || parsed?.protocol || url });
}
