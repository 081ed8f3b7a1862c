import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Dialog } from '../../components/dialog.tsx';
import { explainError, say } from '../../components/format.ts';
import { background } from '../../shared/background.ts';
import { useExtension } from '../../shared/clients.ts';
import type { ShareButtonProps } from '../../views/state/host.ts';
import { type Live, loadedValue } from '../../views/state/live.tsx';
import { ShareDialog } from './share-dialog.tsx';
import { filesOf, type ShareTarget } from './share-requests.ts';

/** Shares the files of some records. It is there only where a locker is. */
export function ShareButton({ ids, name = '', isStale = false }: ShareButtonProps): VNode | null {
  const origin = loadedValue(
    useExtension(({ destinations }) => destinations.addressOf('locker'), []),
  );
  const [dialog, setDialog] = useState<{ live: Live<ShareTarget> }>();
  if (!origin) return null;

  async function open(): Promise<void> {
    setDialog({ live: undefined });
    const live = await background
      .syncDestination('locker')
      .then(() => filesOf(ids))
      .then(
        (files) => ({ value: { ...files, name: files.name || name } }),
        (error: unknown) => ({ error }),
      );
    setDialog((still) => still && { live });
  }
  const [shared, close] = [loadedValue(dialog?.live), (): void => setDialog(undefined)];
  return (
    <>
      <button type="button" disabled={isStale} onClick={open}>
        {say('sharing_ask')}
      </button>
      {shared && <ShareDialog shared={shared} origin={origin} onClose={close} />}
      {dialog && !shared && (
        <Dialog title={say('sharing_title')} onClose={close}>
          {dialog.live && 'error' in dialog.live ? (
            <p class="alert" role="alert">
              {explainError(dialog.live.error)}
            </p>
          ) : (
            <p class="busy muted">{say('loading')}</p>
          )}
        </Dialog>
      )}
    </>
  );
}
