import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { onTestFinished } from 'vitest';
import { lockerCommands } from '../support/command.ts';
import { openSignedIn, PDF, serveDemoShop } from '../support/demo-shop.ts';
import { launch } from '../support/extension.ts';
import { scratchFolder } from '../support/folders.ts';
import { connect } from '../support/proxied-locker.ts';
import { smallDisk, whyNoSmallDisk } from '../support/small-disk.ts';
import { fakePdf, forwardTo, startWeb } from '../support/web.ts';

export const HAS_DISKS = !whyNoSmallDisk();
const HOST = 'locker.test';

const newDisk = () => (HAS_DISKS ? smallDisk(1000) : { folder: scratchFolder() });

/**
 * A browser, its locker and a shop. `network` stands before both servers, and is given a function
 * that passes the request on. Records go by name: `promised` has those that each side has
 * acknowledged, and `given` all that either was ever offered.
 */
export async function makeWorld(database) {
  const web = await startWeb();
  onTestFinished(() => web.close());
  const disks = { browser: newDisk(), locker: newDisk() };
  const commands = lockerCommands(disks.locker.folder, database);
  const clockFile = join(scratchFolder(), 'clock');
  const shop = serveDemoShop(web, 0);
  const token = await commands.token();
  await commands.output('instance', 'set', 'localhost', '--rename', HOST);

  const world = {
    shop,
    disks,
    commands,
    network: (pass) => pass(),
    /** While set, neither side can make up for what the other has lost. */
    isApart: false,
    promised: { browser: new Set(), locker: new Set(), harvested: 0 },
    given: new Set(),
    async startLocker() {
      const preload = pathToFileURL(join(import.meta.dirname, 'moved-clock.js'));
      const env = { NODE_OPTIONS: `--import ${preload}`, CLOCK_FILE: clockFile };
      world.locker = await commands.serveWith(env, world.locker?.port);
      world.app = world.locker.as(token);
    },
    moveLockerClock(milliseconds) {
      writeFileSync(clockFile, `${milliseconds}`);
      process.kill(world.locker.pid, 'SIGUSR2');
    },
    async startBrowser() {
      world.garner = await launch(web, { profile: disks.browser.folder });
      world.tab = await openSignedIn(world.garner, shop);
    },
  };
  onTestFinished(() => world.garner?.close());

  web.serve(shop.host, (request, response) =>
    world.network(
      // The same PDF at each download, so that a second entry for it is a fault.
      () =>
        PDF.test(request.url) ? response.end(fakePdf(request.url)) : shop.handle(request, response),
      request,
      response,
    ),
  );
  const url = web.serve(HOST, (request, response) => {
    if (world.isApart) return response.destroy();
    const pass = () => forwardTo(world.locker.port, request, response);
    return world.network(pass, request, response);
  });

  await Promise.all([world.startLocker(), world.startBrowser()]);
  await connect(world.garner, commands, url);
  return world;
}
