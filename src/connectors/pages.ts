import type { PageModule } from '../kit/page-methods.ts';

const modules = import.meta.glob<PageModule>('./*/page.ts', { eager: true });

/** Every connector's page methods, by slug. A folder's presence is its registration. */
export const PAGE_MODULES: ReadonlyMap<string, PageModule> = new Map(
  Object.entries(modules).map(([path, module]) => [path.split('/')[1] as string, module]),
);
