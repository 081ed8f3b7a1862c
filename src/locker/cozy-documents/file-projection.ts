// What a line of the `file` collection does to the tree of files.

import { FILES, VERSIONS } from '../../core/doctypes/names.ts';
import type { Body } from '../../core/model/data-maps.ts';
import { shortDigest } from '../../core/model/digest.ts';
import type { JsonObject } from '../../core/model/json.ts';
import type { LogLine } from '../../core/model/log-lines.ts';
import { findStoredFile } from '../store/files.ts';
import { asTombstone, type Doc, revisionAfter, withRevision } from './doc.ts';
import type { DocumentTable } from './document-table.ts';
import {
  childNamed,
  childrenOf,
  type FileNode,
  fieldsAfterRestore,
  fieldsInTrash,
  fileClass,
  formerFolder,
  freeName,
  isInTrash,
  isLegalName,
  MAX_NAME,
  type NodeFields,
  pathIn,
  ROOT,
  TRASH,
  TRASH_PATH,
  versionOf,
} from './file-nodes.ts';
import { docsWithPrefix } from './lookups.ts';
import { changedFields } from './record-fields.ts';
import type { Origin } from './record-origins.ts';

const MAX_SUBFOLDERS = 16;

function toLegalName(name: string): string {
  const cleaned = name.slice(0, MAX_NAME - 20).replace(/[/\0\r\n\p{Cs}]/gu, '-');
  return isLegalName(cleaned) ? cleaned : '-';
}

async function putDerivedDoc(
  table: DocumentTable,
  doctype: string,
  id: string,
  fields: JsonObject,
): Promise<Doc> {
  const before = await table.get(doctype, id);
  const doc = withRevision(before, revisionAfter({ doctype, id }, before?.rev, fields));
  return table.put({ ...doc, isDerived: true }, before);
}

function folderFields(
  name: string,
  dir_id: string | undefined,
  path: string,
  at: string,
): NodeFields {
  return { type: 'directory', name, dir_id, path, created_at: at, updated_at: at, tags: [] };
}

export async function createRootFolders(table: DocumentTable): Promise<void> {
  const at = new Date(0).toISOString();
  await putDerivedDoc(table, FILES, ROOT, folderFields('', undefined, '/', at));
  await putDerivedDoc(table, FILES, TRASH, folderFields(TRASH_PATH.slice(1), ROOT, TRASH_PATH, at));
}

/** A folder that a client has since renamed or moved still gets its source's new files. */
async function ensureFolder(table: DocumentTable, names: string[], at: string): Promise<FileNode> {
  let folder = (await table.get(FILES, ROOT)) as FileNode;
  for (const name of names.map(toLegalName)) {
    let [id, made] = [`${folder.id}/${name}`, undefined as FileNode | undefined];
    do {
      id = shortDigest(id);
      made = (await table.get(FILES, id)) as FileNode | undefined;
    } while (made && !made.deleted && isInTrash(made));
    if (made && !made.deleted) {
      folder = made;
      continue;
    }
    await table.flush();
    const namesake = await childNamed(table.tenant, folder.id, name);
    const free = await freeName(table.tenant, folder.id, name);
    folder =
      namesake?.body.type === 'directory'
        ? namesake
        : ((await putDerivedDoc(
            table,
            FILES,
            id,
            folderFields(free, folder.id, pathIn(folder, free), at),
          )) as FileNode);
  }
  return folder;
}

/** The fields that a file's document has after a line. They are the same object if nothing changes. */
export async function fileFieldsAfter(
  table: DocumentTable,
  existing: FileNode | undefined,
  { id, action, body, timestamp: at }: LogLine,
  origin: Origin,
): Promise<NodeFields | undefined> {
  const { tenant } = table;
  await table.flush();
  if (action === 'delete')
    return existing && (isInTrash(existing) ? existing.body : fieldsInTrash(tenant, existing));

  const {
    name,
    mime,
    size,
    sha256,
    metadata,
    tag = [],
  } = body as Body<'file'> & { tag?: string[] };
  const subPath = typeof metadata?.subPath === 'string' ? metadata.subPath : '';
  const subfolders = subPath.split('/').filter(Boolean).slice(0, MAX_SUBFOLDERS);
  const home = (): Promise<FileNode> => ensureFolder(table, [...origin.folders, ...subfolders], at);
  let fields: NodeFields = existing?.body ?? {
    type: 'file',
    name: '',
    dir_id: (await home()).id,
    created_at: at,
    updated_at: at,
    tags: [],
    trashed: false,
    executable: false,
    encrypted: false,
    cozyMetadata: origin.cozyMetadata,
  };
  // A record that was deleted says nothing, so this line is what brings it back.
  if (existing && isInTrash(existing) && existing.composed?.sha256 === undefined)
    fields = await fieldsAfterRestore(
      tenant,
      existing,
      (await formerFolder(tenant, existing)) ?? (await home()),
    );

  const changes = changedFields('file', fields, existing?.composed ?? {}, body);
  const change = (some: Partial<NodeFields>): void => {
    fields = { ...fields, ...some, updated_at: at };
  };
  if ('name' in changes)
    change({
      name: await freeName(tenant, fields.dir_id as string, toLegalName(name), existing?.id ?? id),
    });
  if ('sha256' in changes || 'mime' in changes) {
    const md5sum = (await findStoredFile(tenant, sha256))?.md5;
    change({ size: `${size}`, md5sum, sha256, mime, class: fileClass(mime) });
  }
  if ('metadata' in changes) change({ metadata: metadata as JsonObject | undefined });
  if ('tag' in changes) change({ tags: [tag].flat().map(String) });
  return fields;
}

/** Bytes that a file no longer has become one of its versions. */
export async function keepVersion(
  table: DocumentTable,
  before: Doc | undefined,
  after: Doc,
): Promise<void> {
  const [was, is] = [before?.body.sha256, after.body.sha256];
  if (after.doctype === FILES && before && was && is && was !== is)
    await putDerivedDoc(
      table,
      VERSIONS,
      `${before.id}/${before.rev}`,
      versionOf(before as FileNode),
    );
}

/** Also buries the folders that were made for it alone, whose names may be an erased account's. */
export async function tombstoneFile(table: DocumentTable, file: FileNode): Promise<void> {
  const { tenant } = table;
  table.put(asTombstone(file), file);
  await table.flush();
  for (const version of await docsWithPrefix(tenant, VERSIONS, `${file.id}/`))
    table.put(asTombstone(version), version);
  for (let id = file.body.restore_dir_id ?? file.body.dir_id; id && id !== ROOT && id !== TRASH; ) {
    const folder = (await table.get(FILES, id)) as FileNode | undefined;
    await table.flush();
    if (!folder?.isDerived || folder.deleted || !(await childrenOf(tenant, id).next()).done) return;
    table.put(asTombstone(folder), folder);
    id = folder.body.dir_id;
  }
}
