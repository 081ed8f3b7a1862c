import type { BrowserPermissions } from '../../core/model/hosts.ts';
import type { Notice } from '../../core/model/notices.ts';
import type { PagesApi } from './pages-api.ts';

/** The global `garner` of the extension page through which the command line works. */
export interface CommandLinePage {
  call(name: keyof PagesApi, args: unknown[]): Promise<{ value: unknown } | { failure: Notice }>;
  /** Gives the id that the extension knows the new tab by. */
  openTab(url: string): Promise<number>;
  request(access: BrowserPermissions): Promise<boolean>;
  hasAccess(access: BrowserPermissions): Promise<boolean>;
  removeAccess(origins: string[]): Promise<boolean>;
}
