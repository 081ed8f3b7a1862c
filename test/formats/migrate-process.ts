// A process that opens a locker with the sample steps when told to, and waits inside the last step
// until told again. Its arguments are the data folder and, with PostgreSQL, the database.

import { once } from 'node:events';
import { openStore } from '../../src/locker/store/open-store.ts';
import { withSampleSteps } from './sample-steps.ts';

const [data, database] = process.argv.slice(2);

async function pause(where) {
  process.send(where);
  await once(process, 'message');
}

await pause('ready');
process.send('opening');
const migrations = withSampleSteps(() => pause('inside'));
const { db } = await openStore({ data, database }, { migrations });
await db.destroy();
process.disconnect();
