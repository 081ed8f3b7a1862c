import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { PAGE_MODULES } from '../../src/connectors/pages.ts';
import { CONNECTORS } from '../../src/connectors/pilots.ts';
import { ROOT } from '../support/folders.ts';
import { copyProject } from '../support/variant-build.ts';

const read = (...path) => readFileSync(join(ROOT, ...path), 'utf8');
const folders = readdirSync(join(ROOT, 'src/connectors')).filter((name) => !name.includes('.'));

test.each(folders)('the %s connector is registered, documented and tested', (slug) => {
  const { manifest, pilot } = CONNECTORS.get(slug);
  expect(manifest.serviceTypes.filter((type) => !type.endsWith(`/${slug}`))).toEqual([]);
  const { checkAuthenticated, detect } = PAGE_MODULES.get(slug) ?? {};
  const hooks = [pilot.getUserDataFromWebsite, pilot.fetch];
  if (manifest.hosts.length > 0)
    hooks.push(checkAuthenticated, ...(slug === 'general' ? [] : [detect]));
  for (const hook of hooks) expect(hook).toBeTypeOf('function');
  expect(read('docs/connectors.md')).toContain(`(connectors/${slug}.md)`);
  expect(JSON.parse(read('public/_locales/en/messages.json'))).toHaveProperty(`about_${slug}`);
  expect(read(`docs/connectors/${slug}.md`)).toContain(`# ${manifest.name}`);
  const tests = ['browser', 'support'].flatMap((folder) => readdirSync(join(ROOT, 'test', folder)));
  expect(tests.join()).toContain(slug);
});

test('the guide shows the demo connector as it is', () => {
  for (const file of readdirSync(join(ROOT, 'src/connectors/demo'))) {
    expect(read('docs/writing-a-connector.md')).toContain(read('src/connectors/demo', file));
  }
});

test('French has every message, with the same blanks, and every notice has a message', () => {
  const [english, french] = ['en', 'fr'].map((language) =>
    JSON.parse(read('public/_locales', language, 'messages.json')),
  );
  const blanks = (messages) =>
    Object.fromEntries(
      Object.entries(messages).map(([name, { message }]) => [
        name,
        [...new Set(message.match(/\{\w+\}/g))].sort(),
      ]),
    );
  expect(blanks(french)).toEqual(blanks(english));

  const vocabularies = readdirSync(join(ROOT, 'src/core/model')).filter((name) =>
    name.endsWith('notices.ts'),
  );
  const codes = vocabularies.flatMap((name) => [
    ...read('src/core/model', name).matchAll(/^ {2}([a-z_]+): (?:Empty|Record<never|\{)/gm),
  ]);
  expect(codes.length).toBeGreaterThan(40);
  expect(codes.map(([, code]) => code).filter((code) => !english[`notice_${code}`])).toEqual([]);
});

test('a wrong page method or argument fails to compile', async () => {
  const project = copyProject();
  onTestFinished(project.remove);
  const lines = [
    "import type { Pilot } from '../../kit/index.ts';",
    "import type * as page from './page.ts';",
    'declare const pilot: Pilot<typeof page>;',
    "export const right: number | undefined = (await pilot.runInWorker('readInvoices')).total;",
    "await pilot.runInWorker('fillText', '#email', 'me');",
    "await pilot.runInWorker('readInvoice'); // wrong",
    "await pilot.runInWorker('readInvoices', 2); // wrong",
    "await pilot.runInWorker('fillText', '#email'); // wrong",
    "await pilot.runInWorker('click', 7); // wrong",
    "await pilot.runInWorker('signInForm'); // wrong",
    "await pilot.fetchPage('/', 'readItem'); // wrong",
    "await pilot.runInWorkerUntilTrue({ method: 'checkForElement' }); // wrong",
    "export const text: string = await pilot.runInWorker('checkAuthenticated'); // wrong",
    "await pilot.saveBills([{ vendor: 'A', date: '2025-01-01', amount: '1' }]); // wrong",
  ];
  writeFileSync(project.path('src/connectors/demo/trial.ts'), lines.join('\n'));
  const faulted = [
    ...(await project.typeErrors('src/connectors/demo/trial.ts')).matchAll(/^(\S+)\((\d+),/gm),
  ].map(([, file, line]) => `${file}:${line}`);
  expect([...new Set(faulted)]).toEqual(
    lines.flatMap((line, index) =>
      line.endsWith('wrong') ? `src/connectors/demo/trial.ts:${index + 1}` : [],
    ),
  );
}, 120_000);
