// `garner service`.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtAtFirstUse, lockerCommands, runCommand } from '../support/command.ts';
import { scratchFolder } from '../support/folders.ts';
import { whyNoServices } from '../support/requirements.js';
import { probeFolder, serviceOf } from '../support/services.ts';
import { describeNeeding } from '../support/skipping.ts';

const runner = builtAtFirstUse();
const commandsOn = (data) => lockerCommands(data, undefined, runner);

const saying = (words) => ({ '/sync': `() => console.log('${words}')` });

describeNeeding(whyNoServices(), 'garner service', () => {
  test('installs from a folder, a tarball and git, runs no install script, updates and removes', async () => {
    const [garner, scratch] = [commandsOn(scratchFolder()), scratchFolder()];
    const folder = join(scratch, 'package');
    mkdirSync(folder);
    probeFolder({ version: '1.0' }, saying('first'), folder);
    const mark = `touch ${scratch}/ran`;
    writeFileSync(
      join(folder, 'package.json'),
      JSON.stringify({ scripts: { preinstall: mark, install: mark, prepare: mark } }),
    );
    execFileSync('tar', ['czf', 'probe.tgz', 'package'], { cwd: scratch });
    const git = (...args) =>
      execFileSync('git', ['-c', 'user.name=Test', '-c', 'user.email=test@mail.test', ...args], {
        cwd: folder,
      });
    git('init', '-qb', 'build');
    git('add', '.');
    git('commit', '-qm', 'First');

    const ids = [];
    for (const source of [folder, join(scratch, 'probe.tgz'), `git+file://${folder}#build`])
      ids.push(await garner.output('service', 'add', source));
    expect(ids).toEqual(['probe', 'probe-2', 'probe-3']);
    const locker = await garner.serve();
    const person = locker.as(await garner.token());
    for (const id of ids)
      expect(await serviceOf(person, id).run()).toMatchObject({
        state: 'done',
        log: expect.stringContaining('first'),
      });
    expect(existsSync(join(scratch, 'ran'))).toBe(false);

    probeFolder({ version: '2.0', requires: ['contact'] }, saying('second'), folder);
    git('commit', '-qam', 'Second');
    expect(await garner.run('service', 'update', 'probe-3')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('may also read contact'),
    });
    await garner.output('service', 'update', 'probe-3', '--yes');
    expect(await garner.run('service', 'run', 'probe-3')).toEqual({
      code: 0,
      stdout: 'ok: 0 new\n',
      stderr: expect.stringContaining('second'),
    });
    expect(
      await serviceOf(person, 'probe-3').does(({ lines }) => lines('starts').length),
      'its state stays',
    ).toBe(2);

    await garner.output('service', 'remove', 'probe-2');
    expect((await garner.output('service', 'list')).replace(/ at \S+/g, '')).toBe(
      'probe\tservice\t1.0\tmanual\tok\nprobe-3\tservice\t2.0\tmanual\tok',
    );
    expect((await person.get('/Me/probe-2/x')).status).toBe(404);
    await garner.output('verify');
    expect(await locker.stop()).toBe(0);
  });

  test('a bad source or setting says why, and installs nothing', async () => {
    const garner = commandsOn(scratchFolder());
    const refusals = [
      [[scratchFolder()], 'neither a service.json nor a manifest.konnector'],
      [[probeFolder({ command: 'node index.js' })], 'service.json: command: expected a list'],
      [[probeFolder(), 'town=Lyon'], 'no field “town”'],
    ];
    for (const [args, reason] of refusals)
      expect(await garner.run('service', 'add', ...args)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(reason),
      });
    expect([
      await garner.output('service', 'list'),
      readdirSync(garner.data).includes('services'),
    ]).toEqual(['', false]);
  });

  test('a locker that is killed takes its processes along, and its run is not left running', async () => {
    const garner = commandsOn(scratchFolder());
    const beating = {
      '/sync': ({ fs, inState }) =>
        new Promise(() => setInterval(() => fs.appendFileSync(inState('beats'), '.'), 20)),
    };
    await garner.output('service', 'add', probeFolder({}, beating));
    const [first, token] = [await garner.serve(), await garner.token()];
    const run = await serviceOf(first.as(token), 'probe').start();
    await expect
      .poll(() => serviceOf(first.as(token), 'probe').does(({ lines }) => lines('beats').length))
      .toBe(1);
    await first.stop('SIGKILL');

    const service = serviceOf((await garner.serve()).as(token), 'probe');
    expect((await service.ended(run)).error.code).toBe('INTERRUPTED');
    const beats = () => service.ask(({ lines }) => lines('beats')[0].length);
    await expect.poll(beats).toMatchObject({ status: 200 });
    const { body } = await beats();
    await runCommand(['service', 'list', ...garner.where]);
    expect((await beats()).body).toEqual(body);
  });

  test('without a sandbox it runs nothing, unless the operator says so', async () => {
    const garner = commandsOn(scratchFolder());
    const env = { PATH: scratchFolder() };
    const added = await runCommand(['service', 'add', probeFolder(), '--data', garner.data], {
      env,
    });
    expect(added).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('--allow-unsandboxed'),
    });
    const token = await garner.token();
    const reading = ({ locker }) => locker('GET', '/getLinks');

    const refusing = await garner.serveWith(env);
    expect((await refusing.as(token).read('/services')).isolation).toBe('refused');
    expect(await serviceOf(refusing.as(token), 'probe').ask(reading)).toMatchObject({
      status: 503,
      body: { reason: 'NO_SANDBOX' },
    });
    await refusing.stop();
    const trusting = await garner.serveWith(env, 0, '--allow-unsandboxed');
    expect((await trusting.as(token).read('/services')).isolation).toBe('unsandboxed');
    expect(await serviceOf(trusting.as(token), 'probe').does(reading)).toEqual({
      status: 200,
      body: [],
    });
    await trusting.stop();
  });
});
