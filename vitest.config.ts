import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { folderInMemory } from './test/support/requirements.js';

// Profiles, databases and Chromium's shared memory go there. No test cuts the power.
const temporary = process.env.TMPDIR ?? folderInMemory();
if (temporary) process.env.TMPDIR = temporary;

/** In the order in which they start: the longest files first, so that no core idles at the end. */
const WITH_SERVERS = ['browser', 'firefox', 'soak', 'programs', 'locker'].map(
  (name) => `test/${name}`,
);

const withServers = WITH_SERVERS.flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.test.ts'))
    .map((name) => `${folder}/${name}`),
);

/** These change modules or globals for good, as two of Cozy's clients do. All others share their processes. */
const needsOwnProcess = (file) =>
  /vi\.mock\(|loadCozyClientJs|realtimeOf/.test(readFileSync(file, 'utf8'));

/** Playwright follows every promise of its process from then on, which slows a locker's tests. */
const hasBrowser = (file) => /^test\/(browser|firefox|soak\/campaign)/.test(file);
const sharing = withServers.filter((file) => !needsOwnProcess(file));

class FolderSequencer extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => WITH_SERVERS.findIndex((name) => moduleId.includes(`/${name}/`));
    return (await super.sort(files)).sort(
      (a, b) => a.project.name.localeCompare(b.project.name) || rank(a) - rank(b),
    );
  }
}

/** A module that imports a whole folder is cached by its own text, so a new file needs a new cache. */
const tree = createHash('sha256')
  .update(['src', 'ui'].flatMap((folder) => readdirSync(folder, { recursive: true })).join())
  .digest('hex')
  .slice(0, 12);

const everywhere = {
  isolate: false,
  // Each file is transformed once, and not again by the next project or the next run.
  experimental: { fsModuleCache: true, fsModuleCachePath: `node_modules/.cache/vitest-${tree}` },
  // More room for young objects means fewer collections.
  execArgv: ['--max-semi-space-size=64'],
  setupFiles: ['test/support/unit-setup.ts'],
  expect: { poll: { timeout: 30_000 } },
};

const serverSettings = {
  ...everywhere,
  globalSetup: ['test/support/postgres.ts'],
  // A locker in the test's own process serves these, which vitest would otherwise empty.
  css: { include: [/\.css\?raw$/] },
  // A look into a browser or a locker is dear.
  expect: { poll: { timeout: 30_000, interval: 150 } },
  testTimeout: 180_000,
  hookTimeout: 120_000,
  // Debian's Chromium can crash in its font library as it starts.
  retry: { count: 1, condition: /browser has been closed\s+Browser logs:/ },
};

export default defineConfig({
  test: {
    // The third file fills the time that the others wait for a page or a server.
    maxWorkers: 3,
    sequence: { sequencer: FolderSequencer },
    projects: [
      {
        ...serverSettings,
        name: 'alone',
        include: withServers.filter(needsOwnProcess),
        isolate: true,
      },
      { ...serverSettings, name: 'browsers', include: sharing.filter(hasBrowser) },
      { ...serverSettings, name: 'lockers', include: sharing.filter((file) => !hasBrowser(file)) },
      { ...everywhere, name: 'unit', include: ['test/unit/**/*.test.ts'], testTimeout: 30_000 },
    ].map((test) => ({ test })),
  },
});
