// Changes to the tree of files. Each runs inside the instance's lock.

import type { Edits } from '../../core/collections/records.ts';
import { FILES } from '../../core/doctypes/names.ts';
import { slicesOf } from '../../core/model/arrays.ts';
import type { JsonObject } from '../../core/model/json.ts';
import { randomSecret } from '../access/secrets.ts';
import { ApiError } from '../errors/api-error.ts';
import type { Tenant } from '../store/schema.ts';
import type { WriteTransaction } from '../store/write-transaction.ts';
import { revisionAfter } from './doc.ts';
import { parseDocumentFields } from './document-fields.ts';
import type { FileNode } from './file-nodes.ts';
import {
  childNamed,
  DRIVES,
  descendantsOf,
  fieldsAfterRestore,
  fieldsInTrash,
  formerFolder,
  isInTrash,
  isLegalName,
  MAX_DEPTH,
  MAX_NAME,
  type NodeFields,
  pathIn,
  ROOT,
  readNode,
  TRASH,
  TRASH_PATH,
} from './file-nodes.ts';
import { writeRevisions } from './write-revisions.ts';

const AT_ONCE = 200;

type Changes = [Pick<FileNode, 'id'> & Partial<FileNode>, NodeFields | undefined][];

/** Gives each as it then is. Fields that are the node's own write nothing, and none delete it. */
export async function writeNodes(
  transaction: WriteTransaction,
  changes: Changes,
  makesRoom = false,
): Promise<FileNode[]> {
  const nodes: FileNode[] = [];
  for (const some of slicesOf(changes, AT_ONCE)) {
    const revisions = some
      .filter(([{ body }, fields]) => fields !== body)
      .map(([{ id, rev }, fields]) =>
        revisionAfter({ doctype: FILES, id }, rev, fields && parseDocumentFields(fields)),
      );
    const written =
      revisions.length > 0
        ? await writeRevisions(transaction, revisions, { makesRoom })
        : undefined;
    nodes.push(...some.map(([node]) => (written?.get(node.id) ?? node) as FileNode));
  }
  return nodes;
}

function depthOf(path = ''): number {
  return path.split('/').length - 1;
}

function assertShallow(path: string): void {
  if (depthOf(path) > MAX_DEPTH) throw new ApiError(422, `Folders go ${MAX_DEPTH} deep at most.`);
}

export function assertNotSystemFolder({ id }: FileNode): void {
  if ([ROOT, TRASH, DRIVES].includes(id))
    throw new ApiError(400, 'This folder is the locker’s own, and stays as it is.');
}

/** `owner` is the one that may have the name already. */
export async function assertNameAvailable(
  tenant: Tenant,
  folder: FileNode,
  name: string,
  owner?: string,
): Promise<void> {
  if (!isLegalName(name))
    throw new ApiError(422, `A name has 1 to ${MAX_NAME} characters, and no slash or line break.`, {
      parameter: 'Name',
    });
  if (folder.body.type !== 'directory' || isInTrash(folder))
    throw new ApiError(404, 'There is no such folder.');
  const holder = await childNamed(tenant, folder.id, name);
  if (holder && holder.id !== owner) throw new ApiError(409, `The folder already has a “${name}”.`);
}

export async function addNode(
  transaction: WriteTransaction,
  folder: FileNode,
  given: Pick<NodeFields, 'type' | 'name'> & Partial<NodeFields>,
  id = randomSecret(16),
): Promise<FileNode> {
  await assertNameAvailable(transaction.tenant, folder, given.name);
  const { created_at = new Date().toISOString(), tags = [] } = given;
  const path = pathIn(folder, given.name);
  assertShallow(path);
  const own =
    given.type === 'file' ? { trashed: false, executable: false, encrypted: false } : { path };
  const fields = {
    ...own,
    ...given,
    dir_id: folder.id,
    created_at,
    updated_at: given.updated_at ?? created_at,
    tags,
  };
  return (await writeNodes(transaction, [[{ id }, fields]]))[0] as FileNode;
}

/** Gives a node new fields, and all beneath it the paths and the state that follow from those. */
export async function updateSubtree(
  transaction: WriteTransaction,
  node: FileNode,
  fields: NodeFields,
  makesRoom = false,
): Promise<FileNode> {
  const changes: Changes = [[node, fields]];
  if (fields.path !== node.body.path) {
    const isTrashed = `${fields.path}`.startsWith(`${TRASH_PATH}/`);
    for await (const { node: below, path } of descendantsOf(
      transaction.tenant,
      node.id,
      fields.path,
    )) {
      if (!isTrashed) assertShallow(path);
      if (below.body.type === 'directory') changes.push([below, { ...below.body, path }]);
      else if (below.body.trashed !== isTrashed)
        changes.push([below, { ...below.body, trashed: isTrashed }]);
    }
  }
  return (await writeNodes(transaction, changes, makesRoom))[0] as FileNode;
}

/** Its fields under a name in a folder. */
export async function fieldsAfterMove(
  tenant: Tenant,
  node: FileNode,
  folder: FileNode,
  name: string,
): Promise<NodeFields> {
  assertNotSystemFolder(node);
  if (isInTrash(node)) throw new ApiError(400, 'Restore it from the trash first.');
  if (node.body.path && `${folder.body.path}/`.startsWith(`${node.body.path}/`))
    throw new ApiError(412, 'A folder cannot be moved into itself.', { parameter: 'dir_id' });
  await assertNameAvailable(tenant, folder, name, node.id);
  assertShallow(pathIn(folder, name));
  return { ...node.body, name, dir_id: folder.id, path: node.body.path && pathIn(folder, name) };
}

export async function moveToTrash(
  transaction: WriteTransaction,
  node: FileNode,
): Promise<FileNode> {
  assertNotSystemFolder(node);
  if (isInTrash(node)) throw new ApiError(400, 'It is in the trash already.');
  return updateSubtree(transaction, node, await fieldsInTrash(transaction.tenant, node), true);
}

/** Into the folder that it came from, or into `otherwise` if that has gone. */
export async function restoreFromTrash(
  transaction: WriteTransaction,
  node: FileNode,
  otherwise: string,
): Promise<FileNode> {
  const { tenant } = transaction;
  assertNotSystemFolder(node);
  if (!isInTrash(node)) throw new ApiError(400, 'It is not in the trash.');
  const folder =
    (await formerFolder(tenant, node)) ?? ((await readNode(tenant, otherwise)) as FileNode);
  return updateSubtree(transaction, node, await fieldsAfterRestore(tenant, node, folder));
}

/** Erases files, with all their versions, from every replica. The trash itself stays. */
export async function eraseSubtree(transaction: WriteTransaction, node: FileNode): Promise<void> {
  const nodes = node.id === TRASH ? [] : [node];
  if (node.id !== TRASH) assertNotSystemFolder(node);
  for await (const below of descendantsOf(transaction.tenant, node.id)) nodes.push(below.node);
  const folders = nodes.filter(({ body }) => body.type === 'directory');
  await writeNodes(
    transaction,
    folders.map((folder) => [folder, undefined]),
    true,
  );
  for (const files of slicesOf(
    nodes.filter(({ body }) => body.type === 'file'),
    AT_ONCE,
  ))
    await transaction.write(
      { edits: new Map<string, Edits>(files.map(({ id }) => [id, { erased: [] }])) },
      { makesRoom: true },
    );
}

export function withTimestamps(cozyMetadata: JsonObject = {}): JsonObject {
  const now = new Date().toISOString();
  return {
    doctypeVersion: '1',
    metadataVersion: 1,
    createdAt: now,
    ...cozyMetadata,
    updatedAt: now,
  };
}
