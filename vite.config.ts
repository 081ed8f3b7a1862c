import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { crx, type ManifestV3Export } from '@crxjs/vite-plugin';
import { build, defineConfig, type Plugin, type Rolldown, type UserConfig } from 'vite';
import manifest from './manifest.json' with { type: 'json' };
import project from './package.json' with { type: 'json' };
import { engineAssets, withoutNodeLoaders } from './scripts/engine-assets.js';
import { licenceNotices } from './scripts/licence-notices.js';
import { CONTENT_SCRIPTS } from './src/extension/platform/content-scripts.ts';

const resolve = {
  // A connector that was written outside the checkout builds here as it is.
  alias: { 'garner/kit': fileURLToPath(new URL('src/kit/index.ts', import.meta.url)) },
  // Modules are ordered by their paths, so a linked `node_modules` would give other bytes.
  preserveSymlinks: true,
};
/** `src/connectors/detectors.ts` imports methods by name, and a connector need not have them all. */
const OPTIONAL_EXPORTS: Rolldown.RolldownOptions = {
  shimMissingExports: true,
  onLog(level, log, handle) {
    if (log.code !== 'SHIMMED_EXPORT') handle(level, log);
  },
};
const licences = licenceNotices();

/** `--mode` picks what to build: `chrome`, `firefox`, `cli` or the service `imap`. */
export default defineConfig(({ mode }): UserConfig => {
  if (mode === 'cli') {
    return {
      publicDir: false,
      plugins: [withoutNodeLoaders(), licences.collect, engineAssets(), licences.write],
      // An installed Garner has only its dependencies. The rest is bundled.
      ssr: { noExternal: true, external: Object.keys(project.dependencies) },
      build: {
        ssr: true,
        outDir: 'dist/cli',
        target: 'node20',
        // Commands find the extension at ../chrome, so they stay beside the entry point.
        rolldownOptions: {
          input: ['src/cli/garner.ts', 'src/engines/node/reader-worker.ts'],
          output: { chunkFileNames: '[name]-[hash].js' },
          checks: { pluginTimings: false },
        },
      },
    };
  }
  if (mode === 'imap') return shippedService(mode);
  const browser = mode === 'firefox' ? 'firefox' : 'chrome';
  const chosen = browser === 'firefox' ? forFirefox() : manifest;
  return {
    plugins: [
      crx({ manifest: chosen as ManifestV3Export, browser }),
      licences.collect,
      contentScripts(),
      engineAssets(),
      licences.write,
    ],
    resolve,
    worker: {
      format: 'es',
      plugins: () => [withoutNodeLoaders(), licences.collect],
      rolldownOptions: { checks: { pluginTimings: false } },
    },
    build: {
      outDir: `dist/${browser}`,
      target: 'es2023',
      modulePreload: false,
      chunkSizeWarningLimit: 2000,
      rolldownOptions: {
        input:
          browser === 'chrome'
            ? {
                'command-line': 'ui/command-line.html',
                'bundle-host': 'ui/bundle-host.html',
                'reader-host': 'ui/reader-host.html',
              }
            : {},
        checks: { pluginTimings: false },
      },
    },
  };
});

/** One file beside its manifest, since its sandbox holds no package. */
function shippedService(slug: string): UserConfig {
  const folder = `src/services/${slug}`;
  const manifestCopy: Plugin = {
    name: 'service-manifest',
    generateBundle() {
      this.emitFile({
        type: 'asset',
        fileName: 'service.json',
        source: readFileSync(`${folder}/service.json`),
      });
    },
  };
  return {
    publicDir: false,
    plugins: [manifestCopy],
    ssr: { noExternal: true },
    build: {
      ssr: `${folder}/index.ts`,
      ssrEmitAssets: true,
      outDir: `dist/services/${slug}`,
      target: 'node20',
      rolldownOptions: { output: { entryFileNames: 'index.mjs', codeSplitting: false } },
    },
  };
}

/** Firefox has no sandboxed pages, so it gets nothing that runs a bundle. */
function forFirefox(): object {
  const { key, minimum_chrome_version, message_serialization, background, sandbox, ...shared } =
    manifest;
  const isShared = (name: string): boolean =>
    !/^(?:cookies|declarativeNetRequest.*|offscreen|userScripts)$/.test(name);
  return {
    ...shared,
    permissions: shared.permissions.filter(isShared),
    optional_permissions: shared.optional_permissions.filter(isShared),
    content_security_policy: { extension_pages: shared.content_security_policy.extension_pages },
    background: { scripts: [background.service_worker], type: 'module' },
    browser_specific_settings: {
      gecko: {
        id: 'garner@garner.invalid',
        strict_min_version: '140.0',
        data_collection_permissions: {
          required: ['none'],
          // What a locker or a Cozy is sent. Firefox asks when the person connects one.
          optional: [
            'authenticationInfo',
            'bookmarksInfo',
            'financialAndPaymentInfo',
            'personalCommunications',
            'personallyIdentifyingInfo',
            'websiteContent',
          ],
        },
      },
    },
  };
}

/**
 * Each injected script is one self-contained file. They are kept from crxjs, which would make
 * them web-accessible and so let any site detect Garner.
 */
function contentScripts(): Plugin {
  return {
    name: 'content-scripts',
    async writeBundle({ dir }) {
      for (const file of Object.values(CONTENT_SCRIPTS)) {
        const entry = file.replace(/\.js$/, '.ts');
        await build({
          configFile: false,
          publicDir: false,
          logLevel: 'warn',
          resolve,
          plugins: [licences.collect],
          build: {
            outDir: dir,
            emptyOutDir: false,
            target: 'es2023',
            lib: { entry, formats: ['iife'], name: 'garner', fileName: () => file },
            rolldownOptions: file === CONTENT_SCRIPTS.detect ? OPTIONAL_EXPORTS : {},
          },
        });
      }
    },
  };
}
