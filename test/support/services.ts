import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { changeService } from '../../src/locker/services/configure.ts';
import { fetchService } from '../../src/locker/services/fetch-service.ts';
import { addService } from '../../src/locker/services/install.ts';
import { SecretCipher } from '../../src/locker/services/secret-cipher.ts';
import { ROOT, scratchFolder } from './folders.ts';
import { SHIPPED } from './locker.ts';

/**
 * The folder of a service that does what it is told. `hooks` has a function for each of its paths,
 * and may have `starting`. They run in the service, so they see nothing of the test.
 */
export function probeFolder(manifest = {}, hooks = {}, folder = scratchFolder()) {
  copyFileSync(join(ROOT, 'test/fixtures/probe-service/index.mjs'), join(folder, 'index.mjs'));
  writeFileSync(
    join(folder, 'service.json'),
    JSON.stringify({
      slug: 'probe',
      command: ['node', 'index.mjs'],
      provides: ['link/probe'],
      ...manifest,
    }),
  );
  writeFileSync(
    join(folder, 'hooks.json'),
    JSON.stringify(hooks, (_, value) => (typeof value === 'function' ? `${value}` : value)),
  );
  return folder;
}

/** An installed service, as its owner reaches it. */
export function serviceOf(person, id) {
  const path = `/services/${id}`;
  const service = {
    id,
    view: () => person.read(path),
    log: async () => (await person.read(`${path}/log`)).log,
    put: (change) => person.call('PUT', path, change),
    ask: (source, ...args) => person.post(`/Me/${id}/do`, { source: `${source}`, args }),
    /** Runs a function in a probe, and gives its result or `{error}`. */
    async does(...args) {
      const { status, text, body } = await service.ask(...args);
      expect(status, text).toBe(200);
      return body.result;
    },
    async start() {
      const { status, text, body } = await person.post(`${path}/runs`);
      expect(status, text).toBe(202);
      return body.id;
    },
    async ended(run) {
      const read = () => person.read(`${path}/runs/${run}`);
      await expect
        .poll(read, { timeout: 120_000 })
        .toMatchObject({ finishedAt: expect.any(String) });
      return read();
    },
    run: async () => service.ended(await service.start()),
  };
  return service;
}

/** As the operator's commands do it. */
export async function install(locker, person, source, change = {}) {
  const obtained = await fetchService({ data: locker.data, shipped: SHIPPED }, source);
  const { id } = await addService(locker.engine, await person.row(), obtained);
  const set = async (wanted) =>
    changeService(await person.tenant(), new SecretCipher(locker.data), id, wanted, 'operator');
  await set(change);
  return { ...serviceOf(person, id), set };
}

/** A probe that notes each event in its folder. */
export const LISTENING = {
  '/events': ({ fs, inState }, { body }) => fs.appendFileSync(inState('heard'), `${body}\n`),
};

export const heardBy = (service) =>
  service.does(({ lines }) => lines('heard').map((line) => JSON.parse(line)));
