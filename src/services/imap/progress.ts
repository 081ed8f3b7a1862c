import { readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import type { ServiceConfig } from './config.ts';

const FORMAT = 1;

const cursorSchema = z.object({
  /** A server that numbers a folder anew changes this. */
  validity: z.string(),
  /** Every message up to this one is saved, but for those that failed. */
  last: z.int(),
  failed: z.array(z.int()),
});
export type FolderCursor = z.infer<typeof cursorSchema>;

const fileSchema = z.object({
  format: z.literal(FORMAT),
  account: z.string(),
  folders: z.array(z.tuple([z.string(), cursorSchema])),
});

export interface Progress {
  cursorFor(folder: string, validity: string): FolderCursor;
  save(): Promise<void>;
}

/** To lose it costs only time: a message that is read again adds nothing. */
export async function readProgress({ workingDirectory, fields }: ServiceConfig): Promise<Progress> {
  const [path, account] = [
    join(workingDirectory, 'progress.json'),
    `${fields.login} ${fields.server}`,
  ];
  const held = await readFile(path, 'utf8')
    .then((text) => fileSchema.parse(JSON.parse(text)))
    .catch(() => undefined);
  const cursors = new Map(held?.account === account ? held.folders : []);
  return {
    cursorFor(folder, validity) {
      if (cursors.get(folder)?.validity !== validity)
        cursors.set(folder, { validity, last: 0, failed: [] });
      return cursors.get(folder) as FolderCursor;
    },
    async save() {
      await writeFile(
        `${path}.new`,
        JSON.stringify({ format: FORMAT, account, folders: [...cursors] }),
      );
      await rename(`${path}.new`, path);
    },
  };
}
