// The file or folder that a new drive shares.

import * as z from 'zod';
import { FILES } from '../../../core/doctypes/names.ts';
import {
  DRIVES,
  type FileNode,
  freeName,
  isInTrash,
  ROOT,
  readNode,
} from '../../cozy-documents/file-nodes.ts';
import { addNode, assertNotSystemFolder } from '../../cozy-documents/file-tree.ts';
import { ApiError } from '../../errors/api-error.ts';
import { drivesOf } from '../../store/drives.ts';
import type { WriteTransaction } from '../../store/write-transaction.ts';
import type { FileScope } from '../request/file-scope.ts';
import { relationshipsSchema } from './invitations.ts';

const MAX_DRIVES = 500;

const optional = z.string().max(2000).nullish();
export const creationSchema = z.object({
  data: z.object({
    attributes: z.object({
      name: optional,
      folder_id: optional,
      file_id: optional,
      description: optional,
      app_slug: optional,
      drive: z.boolean().optional(),
      rules: z
        .array(z.object({ doctype: z.string(), values: z.array(z.string()), selector: optional }))
        .optional(),
    }),
    relationships: relationshipsSchema,
  }),
});
type Attributes = z.infer<typeof creationSchema>['data']['attributes'];

/** `/sharings` names the root in a rule, and `/sharings/drives` by an attribute. */
export function requestedRoot(
  { name, folder_id, file_id, drive, rules = [] }: Attributes,
  isByRule: boolean,
): { id?: string; name?: string } {
  if (isByRule) {
    const [rule, ...others] = rules;
    if (!drive) throw new ApiError(400, 'The locker shares only drives. Set drive to true.');
    if (rule?.doctype !== FILES || rule.values.length !== 1 || rule.selector || others.length > 0)
      throw new ApiError(400, 'A drive has one rule, which names one file or folder.');
    return { id: rule.values[0] };
  }
  if ([name, folder_id, file_id].filter(Boolean).length !== 1)
    throw new ApiError(400, 'Give one of name, folder_id and file_id.');
  return { id: folder_id || file_id || undefined, name: name ?? undefined };
}

async function newRoot(transaction: WriteTransaction, name: string): Promise<FileNode> {
  const { tenant } = transaction;
  const top = (await readNode(tenant, ROOT)) as FileNode;
  const drives =
    (await readNode(tenant, DRIVES)) ??
    (await addNode(
      transaction,
      top,
      { type: 'directory', name: await freeName(tenant, ROOT, 'Drives') },
      DRIVES,
    ));
  return addNode(transaction, drives, { type: 'directory', name });
}

export async function rootFor(
  transaction: WriteTransaction,
  fileScope: FileScope,
  { id, name }: { id?: string; name?: string },
): Promise<FileNode> {
  const found = await fileScope.locate(
    id ? (await fileScope.find(id, 'GET')).node : await newRoot(transaction, name ?? ''),
  );
  assertNotSystemFolder(found.node);
  if (isInTrash(found.node)) throw new ApiError(400, 'What is in the trash cannot be shared.');
  const own = (await drivesOf(transaction.tenant)).filter(
    ({ owner }) => owner === transaction.tenant.id,
  );
  if (own.length >= MAX_DRIVES)
    throw new ApiError(409, `An instance has ${MAX_DRIVES} drives at most.`);
  for (const { root } of own) {
    const other = await readNode(transaction.tenant, root);
    const isAround =
      other && (await fileScope.locate(other)).above.some((folder) => folder.id === found.node.id);
    if (isAround || [found.node, ...found.above].some((node) => node.id === root))
      throw new ApiError(409, 'That is a drive already, lies in one, or holds one.');
  }
  return found.node;
}
