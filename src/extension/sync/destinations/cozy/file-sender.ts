import { md5 } from '@noble/hashes/legacy.js';
import type { CollectionRecord } from '../../../../core/collections/records.ts';
import { bareMime } from '../../../../core/formats/files/file-kind.ts';
import { ascending } from '../../../../core/model/arrays.ts';
import type { Receipt } from '../../../../core/model/connections.ts';
import { sha256Of } from '../../../../core/model/digest.ts';
import { safeFileName } from '../../../../core/model/file-names.ts';
import type { JsonObject } from '../../../../core/model/json.ts';
import { problem } from '../../../../core/model/notices.ts';
import type { PortableAccount } from '../../../../core/model/runs.ts';
import type { Database } from '../../../archive/database.ts';
import { readFileBytes } from '../../../archive/lookups.ts';
import type { CozyClient, FileContent, FileNode } from './cozy-client.ts';
import { hasStatus } from './cozy-errors.ts';
import { Folders, folderNames, namesFor } from './folders.ts';
import { fileMetadata } from './pushed-fields.ts';
import type { RemoteDuplicates } from './remote-duplicates.ts';
import { markerOf, newMarker, reconcile } from './sync-marker.ts';
import { fieldHashesOf, hashOf, isSame } from './three-way-merge.ts';

/** A file's own attributes are merged beside its metadata, under names that metadata never has. */
const [NAME, MD5, TAGS] = ['_name', '_md5sum', '_tags'];

/** The bill or paper whose file it is, and the file that this record already has on the Cozy. */
export interface FileOwner {
  record: CollectionRecord;
  linked?: string;
}

interface PreparedFile {
  record: CollectionRecord;
  account: PortableAccount | undefined;
  name: string;
  content: FileContent;
  fields: JsonObject;
}

/** Sends files, for one pass. The Cozy chooses a file's id, so its marker is what it is known by. */
export class FileSender {
  readonly #db: Database;
  readonly #client: CozyClient;
  readonly #duplicates: RemoteDuplicates;
  readonly #folders: Folders;

  constructor(db: Database, client: CozyClient, duplicates: RemoteDuplicates) {
    this.#db = db;
    this.#client = client;
    this.#duplicates = duplicates;
    this.#folders = new Folders(client);
  }

  async send(
    record: CollectionRecord,
    receipt: Receipt | undefined,
    owner?: FileOwner,
  ): Promise<Partial<Receipt>> {
    const prepared = await this.#prepare(record, owner?.record);
    const known = receipt?.remote ?? owner?.linked;
    let node = known ? await this.#client.node(known) : undefined;
    // The person has emptied it from the trash.
    if (known && !node) return { remote: known };
    // A bill that was merged or split may have had another record's file until now.
    if ((markerOf(node?.metadata)?.id ?? record.id) !== record.id) node = undefined;
    node ??=
      (await this.#findByMarker(record))[0] ??
      (await this.#duplicates.ofFile(record, prepared.content.md5, prepared.content.identifier)) ??
      (await this.#upload(prepared));
    await this.#update(node, prepared, receipt);
    return { remote: node.id, prints: fieldHashesOf(prepared.fields) };
  }

  async #prepare(
    record: CollectionRecord,
    owner: CollectionRecord | undefined,
  ): Promise<PreparedFile> {
    const { body, members } = record;
    const bytes = await readFileBytes(this.#db, record);
    if (!bytes || (await sha256Of(bytes).catch(() => undefined)) !== body.sha256)
      throw problem('file_damaged', { name: `${body.name}` });
    const account = await this.#db.accounts.get(members[0]?.source ?? '');
    const mime = bareMime(`${body.mime}`);
    const content: FileContent = {
      bytes,
      mime: /^[\w.+-]+\/[\w.+-]+$/.test(mime) ? mime : 'application/octet-stream',
      md5: await md5Of(bytes),
      metadata: fileMetadata(record, account, owner),
      // A comma parts the tags of an upload.
      tags: [body.tag ?? []].flat().map((tag) => `${tag}`.replaceAll(',', ' ').trim()),
      identifier: account?.identifier,
    };
    // A Cozy would rewrite such a file as one of its notes.
    const name = safeFileName(`${body.name}`).replace(/\.cozy-note$/, '$&.txt');
    const fields = { ...content.metadata, [NAME]: name, [MD5]: content.md5, [TAGS]: content.tags };
    return { record, account, name, content, fields };
  }

  /** The oldest that is not in the trash comes first, for every browser alike. */
  async #findByMarker({ id }: CollectionRecord): Promise<FileNode[]> {
    return (await this.#client.findFiles('metadata.garner.id', id)).sort(
      (a, b) =>
        Number(a.trashed ?? false) - Number(b.trashed ?? false) ||
        Date.parse(a.created_at) - Date.parse(b.created_at) ||
        ascending(a.id, b.id),
    );
  }

  async #upload({ record, account, name, content, fields }: PreparedFile): Promise<FileNode> {
    const metadata = { ...content.metadata, garner: newMarker(record, fields) };
    for (const names = namesFor(name); ; ) {
      const candidate = names.next().value;
      const made = await this.#folders
        .idOf(folderNames(record, account))
        .then((folder) => this.#client.upload(folder, candidate, { ...content, metadata }))
        .catch((error: unknown) => {
          // The person has just removed a folder.
          if (hasStatus(error, 404)) this.#folders.forget();
          if (!hasStatus(error, 409)) throw error;
        });
      // There was none a moment ago, so any other is another browser's, perhaps by another name.
      const [first = made, ...extra] = await this.#findByMarker(record);
      for (const copy of extra.filter(({ trashed }) => !trashed)) await this.#client.trash(copy);
      if (first) return first;
    }
  }

  async #update(
    held: FileNode,
    { record, content, fields: ours }: PreparedFile,
    receipt: Receipt | undefined,
  ): Promise<void> {
    const marker = markerOf(held.metadata);
    if (!marker || held.trashed) return;
    // The number that a clash gave it is not the person's renaming.
    const unnumbered = held.name.replace(/ \(\d+\)(?=\.[^.]*$|$)/, '');
    const heldName = isSame(hashOf(unnumbered), marker.prints[NAME]) ? unnumbered : held.name;
    const next = await reconcile(this.#db, {
      record,
      ours,
      theirs: { ...held.metadata, [NAME]: heldName, [MD5]: held.md5sum, [TAGS]: held.tags ?? [] },
      marker,
      sentBefore: receipt?.prints,
      // Some metadata is its owner's, and a file may be sent without it.
      isRetained: () => true,
      rename: (field) => (field === 'tag' ? TAGS : `_${field}`),
    });
    if (!next) return;
    const { [NAME]: name, [MD5]: md5sum, [TAGS]: merged, ...rest } = next.fields;
    const [metadata, tags] = [{ ...rest, garner: next.marker }, [merged ?? []].flat().map(String)];
    // The marker goes last, so that it never tells of a change that was not made.
    const node = name === heldName ? held : await this.#rename(held, `${name}`);
    if (md5sum === held.md5sum) await this.#client.patch(node, { metadata, tags });
    else await this.#client.overwrite(node, { ...content, metadata, tags });
  }

  async #rename(node: FileNode, wanted: string): Promise<FileNode> {
    for (const names = namesFor(wanted); ; ) {
      const name = names.next().value;
      try {
        return await this.#client.patch(node, { name });
      } catch (error) {
        if (!hasStatus(error, 409)) throw error;
      }
    }
  }
}

async function md5Of(bytes: Blob): Promise<string> {
  const hash = md5.create();
  for await (const chunk of bytes.stream()) hash.update(chunk);
  return btoa(String.fromCharCode(...hash.digest()));
}
