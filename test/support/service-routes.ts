// A request for each route of services, accounts, jobs and triggers, which its owner's token gets through.

import { addJob, advanceJob } from '../../src/locker/store/jobs.ts';
import { leaseFor } from '../../src/locker/store/leases.ts';
import { install, probeFolder } from './services.ts';

export const IS_SERVICES =
  /^\w+ \/(?:services|jobs|data\/io\.cozy\.accounts|Me\/:service(?:\/?\*)?$)/;

const attributes = (given) => ({ data: { attributes: given } });
const probes = new WeakMap();

/** Makes what a route acts on, and gives `[method, path, body]`. */
export async function serviceRequest(route, locker, person) {
  const [method, pattern] = route.split(' ');
  const is = (which) => which.test(route);
  const post = async (path, body) => (await person.post(path, body)).body;
  const values = { worker: 'log' };
  let [query, body] = ['', undefined];

  if (is(/accounts/)) {
    const { id, rev } = await post('/data/io.cozy.accounts', { name: 'private words' });
    values.id = id;
    query = `rev=${rev}`;
    body = { ...(is(/PUT/) && { _id: id, _rev: rev }), selector: {} };
  } else if (is(/jobs/)) {
    body = attributes({
      type: '@client',
      worker: 'log',
      message: { text: 'private words' },
      ...(is(/queue/) && { arguments: {} }),
    });
    values.id = (await post(is(/triggers/) ? '/jobs/triggers' : '/jobs/queue/log', body)).data.id;
  } else if (is(/\/Me/)) {
    if (!probes.has(person))
      probes.set(
        person,
        await install(locker, person, probeFolder({}, { '/': () => ({}), '/a': () => ({}) })),
      );
    values.service = 'probe';
  } else {
    // One that ends at once, and that no other route has changed.
    const folder = probeFolder({ slug: 'quick', command: ['true'] });
    const { id: account } = await post('/data/io.cozy.accounts', { state: 'TWOFA_NEEDED' });
    const held = (await person.get('/services/quick')).status === 200 && !is(/code/);
    values.service = held ? 'quick' : (await install(locker, person, folder)).id;
    if (is(/code|:run/)) {
      const tenant = await person.tenant();
      const order = { worker: 'service', service: values.service, message: { account } };
      const running = await tenant.db.transaction().execute(async (db) => {
        const job = await addJob({ ...tenant, db }, order, { trigger: null, isManual: true });
        return is(/code/)
          ? advanceJob(db, job, { state: 'running', ...leaseFor('another locker') })
          : job;
      });
      values.run = running.id;
    }
    body = is(/code/)
      ? { code: '1' }
      : is(/PUT/)
        ? { schedule: 'weekly' }
        : { copyOf: values.service };
  }
  const path = pattern.replace(/:(\w+)/g, (_, name) => values[name]).replace(/\/?\*$/, '/a');
  return [method, `${path}?${query}`, /GET|DELETE/.test(method) ? undefined : body];
}
