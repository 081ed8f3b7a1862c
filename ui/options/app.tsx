import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Tallies } from '../../src/core/collections/stored-record.ts';
import { PRIMARY_TYPES } from '../../src/core/model/service-types.ts';
import { isFiltered } from '../../src/core/search/view.ts';
import { say } from '../components/format.ts';
import { background } from '../shared/background.ts';
import { ListPage } from '../views/list/list-page.tsx';
import { SearchBox } from '../views/list/search-box.tsx';
import { NewBillPage } from '../views/review/new-bill-page.tsx';
import { ReviewPage } from '../views/review/review-page.tsx';
import { Loaded, loadedValue, useArchive } from '../views/state/live.tsx';
import { go, type Route, useRoute } from '../views/state/route.ts';
import { useSearch } from '../views/state/use-search.ts';
import { Accounts } from './accounts/accounts.tsx';
import { ConnectorsPage } from './connectors/connectors-page.tsx';
import { DestinationsPage } from './destinations/destinations-page.tsx';
import type { Dropped } from './import/dropped-folders.ts';
import { ImportPage } from './import/import-page.tsx';
import { type FileImporter, ImportQueue } from './import/import-queue.ts';
import { useDroppedFiles } from './import/use-dropped-files.ts';
import { Sidebar } from './sidebar.tsx';
import { StoragePage } from './storage/storage-page.tsx';
import { AddSitePage } from './vendors/add-site-page.tsx';
import { Welcome } from './welcome.tsx';

const FIRST_SCREEN = 40;

/** The readers are loaded with the first file. */
const IMPORTER: FileImporter = {
  read: async (...call) => (await import('./import/extension-importer.ts')).importer.read(...call),
  save: async (...call) => (await import('./import/extension-importer.ts')).importer.save(...call),
};

export function App(): VNode {
  const live = useArchive((archive) => archive.counts(), []);
  const tallies = loadedValue(live);
  const route = resolve(useRoute(), tallies);
  const view = route.page === 'list' ? route.view : undefined;

  // A plain list starts from the archive's own index, whatever its length. The search follows.
  const plainList = view && view.list !== 'all' && !view.sort && !isFiltered(view) && view.list;
  const first = useArchive(
    async (archive) => (plainList ? archive.list(plainList, FIRST_SCREEN) : []),
    [plainList],
  );
  const found = useSearch(view, first !== undefined);

  const [imports] = useState(() => new ImportQueue(IMPORTER));
  const importFiles = (chosen: Dropped[]): void => {
    imports.add(chosen);
    go('#/import');
  };
  const isDragging = useDroppedFiles(importFiles);

  const title = titleOf(route);
  const main = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    document.title = `${title} · Garner`;
    main.current?.scrollTo(0, 0);
  }, [title]);
  useEffect(() => {
    const onShown = (): void => {
      if (document.hidden) return;
      background.markSeen().catch(() => {});
      // What the person did in another browser should be here when they look.
      background.syncDestinations('due').catch(() => {});
    };
    onShown();
    document.addEventListener('visibilitychange', onShown);
    return () => document.removeEventListener('visibilitychange', onShown);
  }, []);

  function page(loaded: Tallies): VNode {
    switch (route.page) {
      case 'list':
        return (
          <ListPage
            route={route}
            tallies={loaded}
            first={plainList ? loadedValue(first) : undefined}
            {...found}
          />
        );
      case 'review':
        return <ReviewPage key={route.id} id={route.id} />;
      case 'new':
        return <NewBillPage key={route.id} id={route.id} />;
      case 'accounts':
        return <Accounts tallies={loaded} />;
      case 'add':
        return <AddSitePage />;
      case 'connectors':
        return <ConnectorsPage />;
      case 'import':
        return <ImportPage queue={imports} />;
      case 'locker':
        return <DestinationsPage />;
      case 'storage':
        return <StoragePage tallies={loaded} onRestore={importFiles} />;
      default:
        return <Welcome />;
    }
  }

  // The other lists' links drop the filter for review, so their counts do too.
  const counts =
    view && isFiltered(view) && !view.review ? loadedValue(found.live)?.counts : tallies?.lists;
  return (
    <div class={isDragging ? 'app dragging' : 'app'} data-drop={say('import_drop')}>
      <Sidebar
        route={route}
        held={tallies?.lists ?? {}}
        counts={counts ?? {}}
        toReview={tallies?.toReview ?? 0}
        onSkip={() => main.current?.focus()}
      />
      <SearchBox view={view} />
      <main ref={main} tabIndex={-1}>
        <Loaded live={live}>{page}</Loaded>
      </main>
    </div>
  );
}

/** With no view in the address: the first type that has records, or else the welcome. */
function resolve(route: Route, tallies: Tallies | undefined): Route {
  if (route.page !== 'start' || !tallies) return route;
  const list = PRIMARY_TYPES.find((type) => tallies.lists[type]);
  return list ? { page: 'list', view: { list } } : { page: 'welcome' };
}

function titleOf(route: Route): string {
  if (route.page === 'list') return say(`type_${route.view.list}`);
  return say(route.page === 'start' ? 'navigation' : `nav_${route.page}`);
}
