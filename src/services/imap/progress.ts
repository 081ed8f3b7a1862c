import { readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import type { Start } from './start.ts';

const FORMAT = 1;

const placeSchema = z.object({
  /** A server that numbers a folder anew changes this. */
  validity: z.string(),
  /** Every message up to this one is saved, but for those that failed. */
  last: z.int(),
  failed: z.array(z.int()),
});
export type Place = z.infer<typeof placeSchema>;

const fileSchema = z.object({
  format: z.literal(FORMAT),
  account: z.string(),
  folders: z.array(z.tuple([z.string(), placeSchema])),
});

export interface Progress {
  placeIn(folder: string, validity: string): Place;
  save(): Promise<void>;
}

/** To lose it costs only time: a message that is read again adds nothing. */
export async function readProgress({ workingDirectory, fields }: Start): Promise<Progress> {
  const [path, account] = [
    join(workingDirectory, 'progress.json'),
    `${fields.login} ${fields.server}`,
  ];
  const held = await readFile(path, 'utf8')
    .then((text) => fileSchema.parse(JSON.parse(text)))
    .catch(() => undefined);
  const places = new Map(held?.account === account ? held.folders : []);
  return {
    placeIn(folder, validity) {
      if (places.get(folder)?.validity !== validity)
        places.set(folder, { validity, last: 0, failed: [] });
      return places.get(folder) as Place;
    },
    async save() {
      await writeFile(
        `${path}.new`,
        JSON.stringify({ format: FORMAT, account, folders: [...places] }),
      );
      await rename(`${path}.new`, path);
    },
  };
}
