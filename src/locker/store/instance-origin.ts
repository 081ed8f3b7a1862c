import { isLoopbackHost } from '../../core/model/hosts.ts';
import { USUAL_PORT } from '../../core/protocol/server-address.ts';
import { FIRST_HOST } from './instances.ts';
import { readMeta } from './meta.ts';
import type { Db, InstanceRow } from './schema.ts';

/** Where an instance is, for a link that is printed or mailed. No request has a say in it. */
export async function instanceOrigin(db: Db, { host }: Pick<InstanceRow, 'host'>): Promise<string> {
  if (!isLoopbackHost(host)) return `https://${host}`;
  // As `serve` prints it, since a sign-in holds for one name of loopback only.
  const name = host === FIRST_HOST ? '127.0.0.1' : host;
  return `http://${name}:${(await readMeta(db, 'port')) ?? USUAL_PORT}`;
}
