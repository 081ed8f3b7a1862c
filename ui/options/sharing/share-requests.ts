// Links and drives, as requests to the locker.

import * as z from 'zod';
import { fileIdsOf } from '../../../src/core/collections/file-references.ts';
import { counterpartId } from '../../../src/core/collections/records.ts';
import { splitFileName } from '../../../src/core/model/file-names.ts';
import { isProblem, notice, problem } from '../../../src/core/model/notices.ts';
import { archive } from '../../shared/clients.ts';
import { mutate, oneIn, query, readOne } from '../locker-client/locker-requests.ts';

const FILES = 'io.cozy.files';
/** As many as one rule of a link can name. */
const MAX_FILES = 1000;

/** One folder, or some files, by their ids on the locker. */
export interface ShareTarget {
  ids: string[];
  name: string;
  isFolder?: boolean;
  /** How many more were meant, which the locker does not have. */
  missing?: number;
}

export const linkSchema = z.object({
  shortcodes: z.record(z.string(), z.string()),
  permissions: z.record(z.string(), z.object({ description: z.string().optional() })),
  expires_at: z.string().optional(),
  password: z.boolean().optional(),
});

export const driveSchema = z.object({
  description: z.string(),
  owner: z.boolean(),
  members: z.array(
    z.object({
      status: z.string(),
      name: z.string().optional(),
      email: z.string().optional(),
      instance: z.string().optional(),
    }),
  ),
});

export function addressOf(origin: string, { shortcodes }: z.infer<typeof linkSchema>): string {
  return `${origin}/public?sharecode=${Object.values(shortcodes)[0]}`;
}

/** The files of some records, or the records that are files, as far as the locker has them. */
export async function filesOf(recordIds: string[]): Promise<ShareTarget> {
  const records = await archive.getMany(recordIds);
  const keys = [
    ...new Set(
      records.flatMap(({ id, type, body }) =>
        type === 'file' ? counterpartId(id) : fileIdsOf(body),
      ),
    ),
  ];
  if (keys.length > MAX_FILES) throw problem('too_many_to_share', { most: MAX_FILES });
  const found = z.object({
    data: z.array(
      z.object({
        id: z.string(),
        attributes: z.object({ name: z.string(), trashed: z.boolean() }),
      }),
    ),
  });
  const { data } = found.parse(
    await query({ method: 'POST', path: '/files/_all_docs', body: { keys } }),
  );
  const files = data.filter(({ attributes }) => !attributes.trashed);
  if (files.length === 0) throw problem('nothing_to_share', {});
  return {
    ids: files.map(({ id }) => id),
    name: files.length === 1 ? (files[0]?.attributes.name ?? '') : '',
    missing: keys.length - files.length,
  };
}

export async function createLink(
  { ids, name }: ShareTarget,
  days: number,
  password: string,
): Promise<z.infer<typeof linkSchema>> {
  const permissions = { files: { type: FILES, verbs: ['GET'], values: ids, description: name } };
  const body = { data: { attributes: { permissions, password } } };
  return oneIn(
    await mutate({ method: 'POST', path: `/permissions?codes=code&ttl=${days}D`, body }),
    linkSchema,
  );
}

/** A drive has one root, so several files move into a new folder first. Nobody is invited until they have. */
export async function createDrive(
  { ids, name, isFolder }: ShareTarget,
  email: string,
  mayWrite: boolean,
): Promise<void> {
  const [root] = ids;
  const attributes =
    ids.length > 1 ? { name } : { [isFolder ? 'folder_id' : 'file_id']: root, description: name };
  const made = await mutate(
    { method: 'POST', path: '/sharings/drives', body: { data: { attributes } } },
    { 409: notice('shared_already', {}) },
  );
  const { id, rules } = oneIn(
    made,
    z.object({ rules: z.array(z.object({ values: z.array(z.string()) })) }),
  );
  for (const file of ids.length > 1 ? ids : []) await moveInto(rules[0]?.values[0] as string, file);
  await invite(id, email, mayWrite);
}

async function moveInto(dir_id: string, id: string): Promise<void> {
  const patch = (more?: object): Promise<unknown> =>
    query(
      {
        method: 'PATCH',
        path: `/files/${id}`,
        body: { data: { attributes: { dir_id, ...more } } },
      },
      { 409: notice('shared_already', {}) },
    );
  await patch().catch(async (error: unknown) => {
    if (!isProblem(error, 'shared_already')) throw error;
    // Two shops can give their invoices one name.
    const { stem, extension } = splitFileName(
      (await readOne(`/files/${id}`, z.object({ name: z.string() }))).name,
    );
    await patch({ name: `${stem} (${id.slice(0, 6)})${extension && `.${extension}`}` });
  });
}

export function invite(drive: string, email: string, mayWrite: boolean): Promise<unknown> {
  const relationships = { recipients: { data: [{ email, read_only: !mayWrite }] } };
  return mutate({
    method: 'POST',
    path: `/sharings/${drive}/recipients`,
    body: { data: { relationships } },
  });
}
