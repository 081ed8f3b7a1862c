// Each fault strikes, and gives a function that puts things right as the person or an operator would.

import { setTimeout as sleep } from 'node:timers/promises';
import { moveClock } from './moved-clock.js';
import { HAS_DISKS } from './world.ts';

const HOUR = 3_600_000;
const SHIFTS = [-400 * 24, -25, -1, 1, 25, 400 * 24].map((hours) => hours * HOUR);
const IN_BROWSER = ['harvest', 'import', 'sync', 'rebuild'];

/** Stands in the network until mended, and resolves once it has met a request. */
function inNetwork(world, meddle) {
  const { network } = world;
  return new Promise((resolve) => {
    world.network = (...args) => {
      resolve(() => Object.assign(world, { network }));
      return meddle(...args);
    };
  });
}

const DROPS = [
  (_, response) => response.destroy(),
  // The server does the work, and its answer is lost.
  (pass, response) => {
    response.write = response.end = () => response.destroy();
    return pass();
  },
  // Half of the answer arrives.
  (pass, response) => {
    const write = response.write.bind(response);
    response.write = response.end = (chunk = '') => {
      response.write = response.end = () => true;
      write(chunk.slice(0, chunk.length >> 1), () => response.destroy());
    };
    return pass();
  },
];

export const FAULT_KINDS = {
  'service worker killed': {
    during: IN_BROWSER,
    strike: (world) => world.garner.killServiceWorker(),
  },
  'browser killed': {
    during: IN_BROWSER,
    async strike(world) {
      await world.garner.killBrowser();
      return world.startBrowser;
    },
  },
  'locker killed': {
    during: ['sync'],
    async strike(world) {
      await world.locker.stop('SIGKILL');
      return world.startLocker;
    },
  },
  'connections dropped': {
    during: ['harvest', 'sync'],
    strike(world, { below, pick }) {
      let met = 0;
      return inNetwork(world, (pass, _, response) =>
        met++ === 0 || below(2) ? pick(DROPS)(pass, response) : pass(),
      );
    },
  },
  'connections delayed': {
    during: ['harvest', 'sync'],
    strike: (world, { below }) => inNetwork(world, (pass) => sleep(below(700)).then(pass)),
  },
  'browser’s disk full': {
    during: IN_BROWSER,
    can: () => HAS_DISKS,
    strike({ disks }, { below }) {
      disks.browser.fill((4 + below(24)) * 2 ** 20);
      return () => disks.browser.grow();
    },
    lasts: true,
  },
  'locker’s disk full': {
    during: ['sync'],
    can: (engine) => HAS_DISKS && engine === 'SQLite',
    strike({ disks }, { below }) {
      disks.locker.fill(below(30) * 4096);
      return () => disks.locker.grow();
    },
    lasts: true,
  },
  'browser’s clock moved': {
    during: ['harvest', 'import', 'sync'],
    async strike({ garner }, { pick }) {
      await garner.context.serviceWorkers().at(-1).evaluate(moveClock, pick(SHIFTS));
    },
  },
  'locker’s clock moved': {
    during: ['sync'],
    strike: (world, { pick }) => world.moveLockerClock(pick(SHIFTS)),
  },
};
