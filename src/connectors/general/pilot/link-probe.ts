// Asks for a link's page without the tab, so that each redirect is checked first and no file is downloaded.

import { endsRun, isProblem, isWebPage } from '../../../kit/index.ts';
import { isSafeRedirect } from '../shared/harmful-controls.ts';
import type { SitePilot } from './wait-for-page.ts';

/** Neither is given where the address has nothing, or a file. */
export interface Probe {
  page?: { bytes: Blob; url: string };
  /** The address on another site to which it leads. */
  elsewhere?: string;
}

const GONE = [404, 410];

/** `from` is the page that has the link. Only a link to bills may lead to an address about payment. */
export async function probeLink(
  pilot: SitePilot,
  url: string,
  from: string,
  isToBills: boolean,
): Promise<Probe> {
  let leadsTo = url;
  const hasLeft = (): boolean => new URL(leadsTo).origin !== new URL(url).origin;
  const mayFollow = (to: string): boolean => {
    leadsTo = to;
    return !hasLeft() && isSafeRedirect(to, from, isToBills);
  };
  try {
    const bytes = await pilot.fetchFile(url, { mayFollow });
    return (await isWebPage(bytes)) ? { page: { bytes, url: leadsTo } } : {};
  } catch (error) {
    if (isProblem(error, 'http_status') && GONE.includes(Number(error.notice.params.status)))
      return {};
    if (endsRun(error) || !hasLeft()) throw error;
    return { elsewhere: leadsTo };
  }
}
