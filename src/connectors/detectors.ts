import type { PageModule } from '../kit/page-methods.ts';

// The general connector claims no page, and is most of all the page code that there is.
const modules = import.meta.glob<PageModule>(['./*/page.ts', '!./general/*'], { eager: true });

/** The page methods of the connectors that may claim a page, by slug. */
export const DETECTORS: ReadonlyMap<string, PageModule> = new Map(
  Object.entries(modules).map(([path, module]) => [path.split('/')[1] as string, module]),
);
