import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { isFiltered, type View, yearOf } from '../../../src/core/search/view.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { say } from '../../components/format.ts';
import { ExportDialog } from '../export/export-dialog.tsx';
import { ConfirmDialog, type ConfirmedAction } from '../record/confirm-dialog.tsx';
import { useHost } from '../state/host.ts';

/** The lists whose files can be shared all at once. */
const SHARED_LISTS: View['list'][] = ['bill', 'paper', 'file'];

interface Props {
  view: View;
  ids: string[];
  isStale: boolean;
}

/** What can be done to all the records of a view at once. */
export function ViewActions({ view, ids, isStale }: Props): VNode {
  const { ShareButton } = useHost();
  // The records are fixed when the dialog opens, so it acts on the number that it names.
  const [dialog, setDialog] = useState<{ action: ConfirmedAction | 'export'; ids: string[] }>();
  const close = (): void => setDialog(undefined);
  const offered: ConfirmedAction[] =
    view.list === 'trash' ? ['restore', 'erase'] : isFiltered(view) ? ['delete'] : [];
  return (
    <div class="actions">
      {offered.map((action) => (
        <button
          key={action}
          type="button"
          disabled={isStale}
          onClick={() => setDialog({ action, ids })}
        >
          {say(`${action}_all`)}
        </button>
      ))}
      {ShareButton && SHARED_LISTS.includes(view.list) && (
        <ShareButton
          ids={ids}
          name={`${say(`type_${view.list}`)} ${yearOf(view) ?? ''}`.trim()}
          isStale={isStale}
        />
      )}
      {view.list !== 'trash' && (
        <button
          type="button"
          class="primary"
          disabled={isStale}
          onClick={() => setDialog({ action: 'export', ids })}
        >
          <Icon name="download" />
          {say('export')}
        </button>
      )}
      {dialog &&
        (dialog.action === 'export' ? (
          <ExportDialog view={view} ids={dialog.ids} onClose={close} />
        ) : (
          <ConfirmDialog action={dialog.action} ids={dialog.ids} onClose={close} />
        ))}
    </div>
  );
}
