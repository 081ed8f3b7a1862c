import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Run } from '../../../src/core/model/runs.ts';
import { Dialog } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';
import { siteName } from '../../shared/source-names.ts';
import { RunHistory } from './run-history.tsx';

/** The syncs that belong to no account, site by site. */
export function UnplacedRuns({ runs }: { runs: Run[] }): VNode {
  const [removing, setRemoving] = useState<Run>();
  return (
    <section class="card account" aria-labelledby="unplaced">
      <h2 id="unplaced">{say('accounts_unplaced')}</h2>
      {[...Map.groupBy(runs, ({ site }) => site)].map(([site, ofSite]) => {
        const latest = ofSite[0] as Run;
        return (
          <div key={site}>
            <header class="unplaced">
              <h3>{siteName(latest)}</h3>
              <button
                type="button"
                aria-label={say('unplaced_remove_named', { site: siteName(latest) })}
                disabled={latest.status === 'running'}
                onClick={() => setRemoving(latest)}
              >
                {say('account_remove')}
              </button>
            </header>
            <RunHistory runs={ofSite} />
          </div>
        );
      })}
      {removing && (
        <Dialog
          title={say('unplaced_remove_title', { site: siteName(removing) })}
          confirm={{
            label: say('remove_confirm'),
            work: () => background.removeUnplacedRuns(removing.site),
          }}
          onClose={() => setRemoving(undefined)}
        >
          <p>{say('unplaced_remove_body')}</p>
        </Dialog>
      )}
    </section>
  );
}
