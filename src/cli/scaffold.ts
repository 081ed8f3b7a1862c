import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { devDependencies } from '../../package.json' with { type: 'json' };
import { MANIFESTS } from '../connectors/manifests.ts';
import { RESERVED_SLUGS } from '../core/model/service-types.ts';

/** What the template has in place of the slug. */
const PLACEHOLDER = 'my-site';
const TEMPLATE = import.meta.glob<string>('./scaffold/**', {
  eager: true,
  query: '?raw',
  import: 'default',
});
const GARNER = resolve(fileURLToPath(new URL(/* @vite-ignore */ '../..', import.meta.url)));

/** The files that would disturb Garner's own tools if they lay in the template. */
function configFiles(slug: string): Record<string, string> {
  const { typescript, vitest, '@types/node': nodeTypes } = devDependencies;
  const project = {
    name: `garner-connector-${slug}`,
    private: true,
    type: 'module',
    scripts: { test: 'tsc && vitest run' },
    // The kit is that of the Garner which ran this command, and is not looked up by name.
    devDependencies: { '@types/node': nodeTypes, garner: `file:${GARNER}`, typescript, vitest },
  };
  const compilerOptions = {
    target: 'es2023',
    lib: ['esnext', 'dom'],
    module: 'nodenext',
    types: ['node'],
    strict: true,
    allowImportingTsExtensions: true,
    skipLibCheck: true,
    noEmit: true,
  };
  return {
    '.gitignore': 'node_modules/\n',
    'package.json': `${JSON.stringify(project, null, 2)}\n`,
    'tsconfig.json': `${JSON.stringify({ compilerOptions }, null, 2)}\n`,
  };
}

/** `garner scaffold`. */
export async function scaffold(slug: string): Promise<void> {
  if (slug.length > 40 || !/^[a-z][a-z\d]*(?:-[a-z\d]+)*$/.test(slug)) {
    throw new Error(
      `${JSON.stringify(slug)} cannot be a slug. Use up to 40 lower-case letters, digits and ` +
        'single hyphens, starting with a letter, as in corner-shop.',
    );
  }
  if (MANIFESTS.has(slug) || RESERVED_SLUGS.includes(slug))
    throw new Error(`Garner uses the name "${slug}" already. Choose another.`);
  const folder = resolve(slug);
  await mkdir(folder).catch((error: NodeJS.ErrnoException) => {
    throw error.code === 'EEXIST'
      ? new Error(`${folder} exists already, and was left as it is.`)
      : error;
  });
  const files = configFiles(slug);
  for (const [path, text] of Object.entries(TEMPLATE))
    files[path.replace('./scaffold/', '')] = text.replaceAll(PLACEHOLDER, slug);
  for (const [path, text] of Object.entries(files)) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await writeFile(join(folder, path), text);
  }
  console.log(folder);
  console.error(`Next: cd ${slug} && npm install && npm test`);
}
