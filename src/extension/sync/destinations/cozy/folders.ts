import type { CollectionRecord } from '../../../../core/collections/records.ts';
import { safeFileName, unusedFileName } from '../../../../core/model/file-names.ts';
import { problem } from '../../../../core/model/notices.ts';
import type { PortableAccount } from '../../../../core/model/runs.ts';
import { type CozyClient, ROOT } from './cozy-client.ts';
import { hasStatus } from './cozy-errors.ts';
import { objectOf } from './three-way-merge.ts';

const MOST_NAME_CLASHES = 200;
const MOST_SUBFOLDERS = 16;

interface Folder {
  id: string;
  path: string;
}

/** A name, then the same with " (2)" and so on. Every browser tries them in this order. */
export function* namesFor(name: string): Generator<string, never> {
  for (const taken = new Set<string>(); taken.size < MOST_NAME_CLASHES; ) {
    const candidate = unusedFileName(name, taken);
    yield candidate;
    taken.add(candidate.toLowerCase());
  }
  throw problem('cozy_no_free_name', {});
}

export function folderNames(
  { body }: CollectionRecord,
  account: PortableAccount | undefined,
): string[] {
  const { subPath } = objectOf(body.metadata);
  const below = typeof subPath === 'string' ? subPath.split('/').filter(Boolean) : [];
  const origin = account ? [account.site, account.identifier] : ['Imports'];
  return ['Administrative', ...origin, ...below.slice(0, MOST_SUBFOLDERS)].map((name) =>
    safeFileName(name),
  );
}

/** Finds or makes folders, and remembers them for one pass. */
export class Folders {
  readonly #client: CozyClient;
  readonly #known = new Map<string, Folder>();

  constructor(client: CozyClient) {
    this.#client = client;
  }

  /** A level at a time: a Cozy's own `Recursive` fails when another client makes the same path. */
  async idOf(names: string[]): Promise<string> {
    let folder: Folder = { id: ROOT, path: '' };
    for (const name of names) {
      const key = `${folder.path}/${name}`;
      folder = this.#known.get(key) ?? (await this.#child(folder, name));
      this.#known.set(key, folder);
    }
    return folder.id;
  }

  forget(): void {
    this.#known.clear();
  }

  async #child(parent: Folder, wanted: string): Promise<Folder> {
    for (let copy = 1; copy <= MOST_NAME_CLASHES; copy++) {
      // A site's name has no extension for the number to go before.
      const name = copy === 1 ? wanted : `${wanted} (${copy})`;
      const path = `${parent.path}/${name}`;
      const node =
        (await this.#client.nodeAt(path)) ??
        (await this.#client.createFolder(parent.id, name).catch(async (error: unknown) => {
          const madeMeanwhile = hasStatus(error, 409) && (await this.#client.nodeAt(path));
          if (!madeMeanwhile) throw error;
          return madeMeanwhile;
        }));
      if (node.type === 'directory') return { id: node.id, path };
    }
    throw problem('cozy_no_free_name', {});
  }
}
