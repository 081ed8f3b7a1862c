// The shape of `io.cozy.files`, and look-ups in its tree.

import { FILES } from '../../core/doctypes/names.ts';
import { splitFileName } from '../../core/model/file-names.ts';
import type { JsonObject } from '../../core/model/json.ts';
import { collationKey } from '../../core/query/collation.ts';
import type { Tenant } from '../store/schema.ts';
import type { Doc } from './doc.ts';
import { CHILDREN, keysFrom } from './indexes.ts';
import { docsByKey, type IndexPosition, readDoc } from './lookups.ts';

export const ROOT = 'io.cozy.files.root-dir';
export const TRASH = 'io.cozy.files.trash-dir';
export const DRIVES = 'io.cozy.files.shared-drives-dir';
export const TRASH_PATH = '/.cozy_trash';
export const MAX_NAME = 255;
export const MAX_DEPTH = 64;

export type Reference = { type: string; id: string };

export type NodeFields = {
  type: 'file' | 'directory';
  name: string;
  dir_id?: string;
  created_at: string;
  updated_at: string;
  tags: string[];
  metadata?: JsonObject;
  cozyMetadata?: JsonObject;
  referenced_by?: Reference[];
  /** A folder's. */
  path?: string;
  /** Of what was put in the trash, and not of what lies within that. */
  restore_path?: string;
  restore_dir_id?: string;
  restore_name?: string;
  trashed?: boolean;
  executable?: boolean;
  encrypted?: boolean;
} & Partial<FileContent>;

/** A file's bytes. Cozy gives a size as text. */
export type FileContent = {
  size: string;
  md5sum: string;
  sha256: string;
  mime: string;
  class: string;
};

/** A file or a folder. */
export type FileNode = Doc<NodeFields>;

const CLASSES: [RegExp, string][] = [
  [/^application\/pdf$/, 'pdf'],
  [/^application\/octet-stream$/, 'files'],
  [/diskimage|msdownload/, 'binary'],
  [/^text\/(?:html|css|xml|x-(?:c|go|python))$|^application\/(?:js|x-ruby)$/, 'code'],
  [/powerpoint|keynote|presentation|opendocument\.graphics/, 'slide'],
  [/excel|iwork-numbers|spreadsheet/, 'spreadsheet'],
  [/msword|iwork-pages|opendocument\.text|wordprocessingml/, 'text'],
  [/^application\/(?:g?zip|x-tar|x-(?:7z|rar)-compressed)$/, 'zip'],
  [/internet-shortcut/, 'shortcut'],
];

export function fileClass(mime: string): string {
  return CLASSES.find(([pattern]) => pattern.test(mime))?.[1] ?? mime.replace(/\/.*/s, '');
}

export function isLegalName(name: string): boolean {
  return name.length <= MAX_NAME && /^(?!\.\.?$)[^/\0\r\n\p{Cs}]+$/u.test(name);
}

export function pathIn(folder: FileNode, name: string): string {
  return `${folder.id === ROOT ? '' : folder.body.path}/${name}`;
}

export function isInTrash({ body: { trashed, path } }: FileNode): boolean {
  return trashed || `${path}/`.startsWith(`${TRASH_PATH}/`);
}

export async function readNode(tenant: Tenant, id: string): Promise<FileNode | undefined> {
  const doc = await readDoc(tenant, FILES, id);
  return doc?.body.type && !doc.deleted && !id.startsWith('_') ? (doc as FileNode) : undefined;
}

export async function* childrenOf(
  tenant: Tenant,
  folder: string,
  after?: IndexPosition,
): AsyncGenerator<{ place: IndexPosition; doc: FileNode }> {
  yield* docsByKey(tenant, FILES, CHILDREN.id, {
    keys: keysFrom(folder),
    after,
  }) as AsyncGenerator<never>;
}

/** Names that differ only in how their accents are composed are one name. */
export async function childNamed(
  tenant: Tenant,
  folder: string,
  name: string,
): Promise<FileNode | undefined> {
  for (const type of ['directory', 'file'])
    for await (const { doc } of docsByKey(tenant, FILES, CHILDREN.id, {
      keys: keysFrom(folder, type, name),
    }))
      if (collationKey(doc.body.name) === collationKey(name)) return doc as FileNode;
  return undefined;
}

/** All beneath a folder, each folder before what it holds, with its path from there. */
export async function* descendantsOf(
  tenant: Tenant,
  folder: string,
  prefix = '',
): AsyncGenerator<{ node: FileNode; path: string }> {
  for await (const { doc: node } of childrenOf(tenant, folder)) {
    const path = `${prefix}/${node.body.name}`;
    yield { node, path };
    if (node.body.type === 'directory') yield* descendantsOf(tenant, node.id, path);
  }
}

/** The name, with a number if another than `owner` has it in that folder. */
export async function freeName(
  tenant: Tenant,
  folder: string,
  name: string,
  owner?: string,
): Promise<string> {
  const { stem, extension } = splitFileName(name);
  for (let copy = 1; ; copy++) {
    // Counting up through thousands of namesakes would cost a look-up for each.
    const mark = copy > 20 && owner ? `${owner.slice(0, 8)}${copy}` : copy;
    const candidate = copy === 1 ? name : `${stem} (${mark})${extension && `.${extension}`}`;
    const holder = await childNamed(tenant, folder, candidate);
    if (!holder || holder.id === owner) return candidate;
  }
}

/** Its fields in the trash, with all that is needed to bring it back. */
export async function fieldsInTrash(tenant: Tenant, { id, body }: FileNode): Promise<NodeFields> {
  const name = await freeName(tenant, TRASH, body.name, id);
  return {
    ...body,
    name,
    dir_id: TRASH,
    restore_dir_id: body.dir_id,
    restore_path: (await readNode(tenant, body.dir_id ?? ROOT))?.body.path,
    restore_name: name === body.name ? undefined : body.name,
    ...(body.type === 'file' ? { trashed: true } : { path: `${TRASH_PATH}/${name}` }),
  };
}

/** Its fields once it is out of the trash, in a folder. */
export async function fieldsAfterRestore(
  tenant: Tenant,
  { id, body }: FileNode,
  folder: FileNode,
): Promise<NodeFields> {
  const { restore_dir_id: _, restore_path: __, restore_name, ...fields } = body;
  const name = await freeName(tenant, folder.id, restore_name ?? body.name, id);
  const place = body.type === 'file' ? { trashed: false } : { path: pathIn(folder, name) };
  return { ...fields, name, dir_id: folder.id, ...place };
}

/** The folder that it was in, if that is still there and not in the trash itself. */
export async function formerFolder(
  tenant: Tenant,
  { body }: FileNode,
): Promise<FileNode | undefined> {
  const folder = await readNode(tenant, body.restore_dir_id ?? body.dir_id ?? ROOT);
  return folder && !isInTrash(folder) ? folder : undefined;
}

export function versionOf({ id, body }: FileNode): JsonObject {
  const { updated_at, size, md5sum, sha256, mime, tags, metadata } = body;
  const relationships = { file: { data: { _id: id, _type: FILES } } };
  return { updated_at, size, md5sum, sha256, mime, tags, metadata, relationships };
}
