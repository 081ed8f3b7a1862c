import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import * as z from 'zod';
import { Icon } from '../../../src/theme/icon.tsx';
import { formatSize, say } from '../../components/format.ts';
import { Loaded } from '../../views/state/live.tsx';
import { ListItem } from '../locker-client/list-item.tsx';
import { readAll, useLocker } from '../locker-client/locker-requests.ts';
import { ShareDialog } from './share-dialog.tsx';
import type { ShareTarget } from './share-requests.ts';

const MAX_SHOWN = 200;
const nodeSchema = z.object({
  type: z.string(),
  name: z.string(),
  size: z.coerce.number().optional(),
});

/** The locker's tree of files, as Cozy's apps see it. `version` changes when that may have. */
export function Folders({ origin, version }: { origin: string; version: number }): VNode {
  const [breadcrumbs, setBreadcrumbs] = useState([
    { id: 'io.cozy.files.root-dir', name: say('folders_top') },
  ]);
  const [shared, setShared] = useState<ShareTarget>();
  const id = breadcrumbs.at(-1)?.id;
  const live = useLocker(
    () =>
      readAll(
        `/files/${id}/relationships/contents?page[limit]=${MAX_SHOWN + 1}`,
        nodeSchema,
        MAX_SHOWN,
      ),
    [id, version],
  );
  return (
    <section class="card panel" aria-labelledby="locker-folders">
      <h2 id="locker-folders">{say('folders_title')}</h2>
      <nav class="trail" aria-label={say('share_place')}>
        {breadcrumbs.map((folder, at) => (
          <button
            key={folder.id}
            type="button"
            class="as-link"
            aria-current={folder.id === id}
            onClick={() => setBreadcrumbs(breadcrumbs.slice(0, at + 1))}
          >
            {folder.name}
          </button>
        ))}
      </nav>
      <Loaded live={live}>
        {(nodes) => (
          <>
            {nodes.length === 0 && <p class="muted">{say('share_empty')}</p>}
            <ul class="recipes choices">
              {nodes.slice(0, MAX_SHOWN).map(({ id: own, name, type, size = 0 }) => (
                <ListItem
                  key={own}
                  name={
                    type === 'file' ? (
                      name
                    ) : (
                      <button
                        type="button"
                        class="as-link"
                        onClick={() =>
                          breadcrumbs.some((folder) => folder.id === own) ||
                          setBreadcrumbs([...breadcrumbs, { id: own, name }])
                        }
                      >
                        <Icon name="folder" /> {name}
                      </button>
                    )
                  }
                  details={[type === 'file' && formatSize(size)]}
                >
                  {!own.startsWith('io.cozy.') && (
                    <button
                      type="button"
                      aria-label={`${say('sharing_ask')} ${name}`}
                      onClick={() => setShared({ ids: [own], name, isFolder: type !== 'file' })}
                    >
                      {say('sharing_ask')}
                    </button>
                  )}
                </ListItem>
              ))}
            </ul>
            {nodes.length > MAX_SHOWN && (
              <p class="muted">{say('folders_more', { count: MAX_SHOWN })}</p>
            )}
          </>
        )}
      </Loaded>
      {shared && (
        <ShareDialog shared={shared} origin={origin} onClose={() => setShared(undefined)} />
      )}
    </section>
  );
}
