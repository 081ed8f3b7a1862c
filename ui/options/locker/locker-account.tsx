import type { VNode } from 'preact';
import * as z from 'zod';
import type { Connection } from '../../../src/core/model/connections.ts';
import type { LockerState } from '../../../src/core/protocol/locker-state.ts';
import { formatSize, say } from '../../components/format.ts';
import { Loaded } from '../../views/state/live.tsx';
import { readOne, useLocker } from '../locker-client/locker-requests.ts';
import { Folders } from '../sharing/folders.tsx';
import { Shares } from '../sharing/shares.tsx';
import { ConnectedApps } from './connected-apps.tsx';
import { SignInSettings } from './sign-in-settings.tsx';

const bytes = z.coerce.number();
const usageSchema = z.object({
  used: bytes,
  quota: bytes.optional(),
  files: bytes,
  versions: bytes,
  trash: bytes,
});

/** All that the locker knows and this browser does not. While it is away, one line says so. */
export function LockerAccount({
  connection: { address: origin, cursor, state, trouble },
}: {
  connection: Connection<LockerState>;
}): VNode {
  const inputs = [origin, state.received, cursor, trouble?.notice.code];
  const live = useLocker(() => readOne('/settings/disk-usage?include=trash', usageSchema), inputs);
  if (trouble && live && 'error' in live) return <p class="muted">{say('account_unavailable')}</p>;
  return (
    <Loaded live={live}>
      {({ used, quota, files, versions, trash }) => (
        <>
          <section class="card panel" aria-labelledby="locker-storage">
            <h2 id="locker-storage">{say('account_storage')}</h2>
            <p>
              {say(quota === undefined ? 'account_used' : 'home_used_of', {
                size: formatSize(used),
                quota: formatSize(quota ?? 0),
              })}
            </p>
            {quota !== undefined && (
              <meter aria-labelledby="locker-storage" value={used} max={quota} />
            )}
            <p class="muted">
              {say('account_usage', {
                files: formatSize(files - trash),
                versions: formatSize(versions),
                trash: formatSize(trash),
              })}
            </p>
          </section>
          <Shares origin={origin} />
          <Folders origin={origin} version={used} />
          <ConnectedApps />
          <SignInSettings />
        </>
      )}
    </Loaded>
  );
}
