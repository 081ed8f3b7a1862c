import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Dialog } from '../../components/dialog.tsx';
import { explainError, say } from '../../components/format.ts';
import { useExtension } from '../../shared/clients.ts';
import { service } from '../../shared/service.ts';
import type { ShareButtonProps } from '../../views/state/host.ts';
import { type Live, loadedValue } from '../../views/state/live.tsx';
import { ShareDialog } from './share-dialog.tsx';
import { filesOf, type Shared } from './share-requests.ts';

/** Shares the files of some records. It is there only where a locker is. */
export function ShareButton({ ids, name = '', isStale = false }: ShareButtonProps): VNode | null {
  const origin = loadedValue(
    useExtension(({ destinations }) => destinations.addressOf('locker'), []),
  );
  const [asked, setAsked] = useState<{ live: Live<Shared> }>();
  if (!origin) return null;

  async function open(): Promise<void> {
    setAsked({ live: undefined });
    const live = await service
      .syncDestination('locker')
      .then(() => filesOf(ids))
      .then(
        (files) => ({ value: { ...files, name: files.name || name } }),
        (error: unknown) => ({ error }),
      );
    setAsked((still) => still && { live });
  }
  const [shared, close] = [loadedValue(asked?.live), (): void => setAsked(undefined)];
  return (
    <>
      <button type="button" disabled={isStale} onClick={open}>
        {say('sharing_ask')}
      </button>
      {shared && <ShareDialog shared={shared} origin={origin} onClose={close} />}
      {asked && !shared && (
        <Dialog title={say('sharing_title')} onClose={close}>
          {asked.live && 'error' in asked.live ? (
            <p class="alert" role="alert">
              {explainError(asked.live.error)}
            </p>
          ) : (
            <p class="busy muted">{say('loading')}</p>
          )}
        </Dialog>
      )}
    </>
  );
}
