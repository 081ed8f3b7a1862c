// Keeps a receipt that exists only as a web page. The page writes the copy, and the style sheets
// and images that it needs are fetched here, once for a sync.

import {
  decodeFileText,
  endsRun,
  isWebPage,
  type PageCopy,
  toDataUri,
} from '../../../kit/index.ts';
import { isSafeRedirect } from '../shared/harmful-controls.ts';
import type { BillRow, ResourceRequest } from '../shared/page-api.ts';
import type { ListNavigator } from './list-navigator.ts';
import type { SitePilot } from './wait-for-page.ts';

const MAX_BYTES = { style: 1_000_000, image: 100_000 };
/** Each order may have pictures of its own, which are not kept in memory beyond this. */
const MAX_REMEMBERED = 200;

export class ReceiptCopier {
  readonly #pilot: SitePilot;
  readonly #list: ListNavigator;
  readonly #resources = new Map<string, Promise<string | undefined>>();

  constructor(pilot: SitePilot, list: ListNavigator) {
    this.#pilot = pilot;
    this.#list = list;
  }

  /** Of a fetched page, or else of what the tab shows. Undefined if that is not the row's receipt. */
  async copy(row: BillRow, fetched?: { bytes: Blob; url: string }): Promise<PageCopy | undefined> {
    // A letter's page is not the letter, whereas a pay slip may have no other form.
    if (row.paper && !['payslip', 'tax', 'statement'].includes(row.paper.kind)) return undefined;
    const { siteRecipe } = this.#list;
    const page = fetched && { html: await textOf(fetched.bytes), url: fetched.url };
    const needed = await this.#pilot.runInWorker('copyDetails', siteRecipe, row, page);
    if (!Array.isArray(needed)) return needed;
    const loaded = await Promise.all(
      needed.map(async (each) => [each.url, await this.#load(each)]),
    );
    const resources = Object.fromEntries(loaded);
    const copy = await this.#pilot.runInWorker('copyDetails', siteRecipe, row, page, resources);
    return Array.isArray(copy) ? undefined : copy;
  }

  #load(request: ResourceRequest): Promise<string | undefined> {
    const resource = this.#resources.get(request.url) ?? this.#fetch(request);
    if (this.#resources.size < MAX_REMEMBERED) this.#resources.set(request.url, resource);
    return resource;
  }

  /** A receipt without its logo is still the receipt. */
  async #fetch({ url, kind }: ResourceRequest): Promise<string | undefined> {
    const listUrl = this.#list.state.url;
    const mayFollow = (to: string): boolean =>
      new URL(to).origin === new URL(url).origin && isSafeRedirect(to, listUrl, false);
    try {
      const bytes = await this.#pilot.fetchFile(url, { mayFollow });
      if (bytes.size > MAX_BYTES[kind] || (await isWebPage(bytes))) return undefined;
      const type = bytes.type.replace(/;.*/, '');
      return await (kind === 'style' ? textOf(bytes) : toDataUri(bytes.slice(0, bytes.size, type)));
    } catch (error) {
      if (endsRun(error)) throw error;
      return undefined;
    }
  }
}

async function textOf(file: Blob): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const start = new TextDecoder().decode(bytes.subarray(0, 1024));
  return decodeFileText(bytes, /charset=["']?([\w-]+)/i.exec(`${file.type} ${start}`)?.[1]);
}
