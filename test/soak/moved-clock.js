// Loaded before a locker, whose clock then moves on SIGUSR2 by what `CLOCK_FILE` says.

import { readFileSync } from 'node:fs';

/** Sets the time of day ahead of the machine's, or behind it. Timers go on as they were. */
export function moveClock(milliseconds) {
  globalThis.machineDate ??= Date;
  const { machineDate } = globalThis;
  const now = () => machineDate.now() + milliseconds;
  globalThis.Date = new Proxy(machineDate, {
    construct: (target, args) => new target(...(args.length > 0 ? args : [now()])),
    get: (target, name) => (name === 'now' ? now : target[name]),
  });
}

const { CLOCK_FILE } = process.env;
if (CLOCK_FILE) process.on('SIGUSR2', () => moveClock(Number(readFileSync(CLOCK_FILE, 'utf8'))));
