import { createWriteStream } from 'node:fs';
import { mkdir, readdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { CollectionRecord } from '../../core/collections/records.ts';
import { logText } from '../../core/formats/backup/layout.ts';
import { safeFileName } from '../../core/model/file-names.ts';
import { PRIMARY_TYPES, type PrimaryType } from '../../core/model/service-types.ts';
import { explainSystemError } from '../errors/api-error.ts';
import type { Engine } from '../store/engine.ts';
import { headOf, summaryOf } from '../store/instances.ts';
import { wholeLog } from '../store/log.ts';
import { recordsOfType } from '../store/scan-records.ts';
import type { InstanceRow, Tenant } from '../store/schema.ts';
import { readVerifiedBytes } from '../store/verified-bytes.ts';

/** The version of the export's layout. */
const EXPORT_FORMAT = 1;

type Content = AsyncIterable<string | Uint8Array> | string[];

/** Writes an instance to an empty folder, as files that need no Garner to be read. */
export async function exportTo(
  engine: Engine,
  tenant: Tenant,
  instance: InstanceRow,
  folder: string,
): Promise<{ records: number; files: number }> {
  await mkdir(folder, { recursive: true, mode: 0o700 }).catch((error: unknown) =>
    Promise.reject(explainSystemError(`make the folder ${folder}`, error)),
  );
  if ((await readdir(folder)).length > 0)
    throw new Error(`${folder} is not empty, so nothing was written.`);
  const counts = { records: 0, files: 0 };

  async function write(path: string, content: Content): Promise<void> {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await pipeline(content, createWriteStream(join(folder, path), { mode: 0o600 }));
  }

  /** Under the id by which a bill or a mail names it. */
  async function writeBytes({ body, members }: CollectionRecord): Promise<string> {
    const path = `files/${members[0]?.id}/${safeFileName(`${body.name}`)}`;
    await write(path, readVerifiedBytes(engine, tenant, `${body.sha256}`, `${body.name}`));
    counts.files++;
    return path;
  }

  async function* lines(type: PrimaryType): AsyncGenerator<string> {
    for await (const record of recordsOfType(tenant, type)) {
      const { id, body, members } = record;
      const path = type === 'file' ? await writeBytes(record) : undefined;
      counts.records++;
      yield `${JSON.stringify({ id, type, via: members.map((member) => member.id), path, body })}\n`;
    }
  }

  const { lists } = summaryOf(instance).tallies;
  for (const type of PRIMARY_TYPES) if (lists[type]) await write(`${type}.jsonl`, lines(type));
  await write('log.jsonl', logText(wholeLog(tenant, instance)));
  // Last, so that a folder without it is known to be unfinished.
  const manifest = {
    format: EXPORT_FORMAT,
    createdAt: new Date().toISOString(),
    head: headOf(instance),
    ...counts,
  };
  await write('garner-export.json', [`${JSON.stringify(manifest, null, 2)}\n`]);
  return counts;
}
