import { randomBytes } from 'node:crypto';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { launch } from '../support/extension.ts';
import { ROOT } from '../support/folders.ts';
import { copyProject } from '../support/variant-build.ts';
import { fakePdf, sendHtml, startWeb } from '../support/web.ts';
import { median, report } from './report.ts';

const [FILES, LATENCY, BYTES, ROUNDS] = [200, 50, 50_000, 3];

/** The extension with a connector that only calls `saveBills`, at a given concurrency. */
async function build(concurrency) {
  const project = copyProject();
  onTestFinished(project.remove);
  cpSync(join(ROOT, 'test/fixtures/probe'), project.path('src/connectors/probe'), {
    recursive: true,
  });
  const path = project.path('src/connectors/probe/manifest.ts');
  writeFileSync(
    path,
    `${readFileSync(path)}\nmanifest.intercept = []; manifest.hosts.pop(); manifest.concurrency = ${concurrency};`,
  );
  return project.build();
}

test(`${FILES} PDFs from a site with ${LATENCY} ms latency`, async () => {
  const web = await startWeb();
  onTestFinished(web.close);
  const bills = Array.from({ length: FILES }, (_, n) => ({
    vendor: 'Bench',
    vendorRef: `${n}`,
    date: '2025-01-01',
    amount: n,
    fileurl: `/${n}.pdf`,
  }));
  const padding = randomBytes(BYTES);
  const url = web.serve('bench.test', async ({ url }, response) => {
    await sleep(LATENCY);
    if (url === '/plan') response.end(JSON.stringify({ bills }));
    else if (url.endsWith('.pdf')) response.end(Buffer.concat([fakePdf(url), padding]));
    else sendHtml(response, '<meta name="probe"><i id="signed-in"></i>');
  });

  /** From the first request for a PDF until all are in the archive. */
  async function harvest(extension) {
    const garner = await launch(web, { extension, isolation: true });
    const tab = await garner.open(`${url}?scenario=bills`);
    const bare = await tab.page.evaluate(
      async (all) => {
        const start = performance.now();
        for (const { fileurl } of all) await (await fetch(fileurl)).blob();
        return performance.now() - start;
      },
      extension === usual ? bills : [],
    );
    web.forget();
    const id = await garner.start(tab);
    const runEnded = () => garner.service.watchRun(id).then(({ run }) => run.endedAt && run);
    await expect.poll(runEnded, { interval: 500, timeout: 120_000 }).toBeTruthy();
    const run = await runEnded();
    expect(run).toMatchObject({ status: 'ok', createdByKind: { bill: FILES, pdf: FILES } });
    await garner.close();
    expect(web.mostAtOnce.get('bench.test')).toBeLessThanOrEqual(4);
    const first = performance.timeOrigin + web.hits.find((hit) => hit.url.endsWith('.pdf')).time;
    return { took: Date.parse(run.endedAt) - first, bare };
  }

  const [usual, single] = [await build(undefined), await build(1)];
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    rounds.push({ ...(await harvest(usual)), single: (await harvest(single)).took });
  }
  const seconds = (name) => `${(median(rounds.map((round) => round[name])) / 1000).toFixed(2)} s`;
  for (const [name, what] of [
    ['single', 'Garner held to one request at a time'],
    ['bare', 'a bare fetch loop that saves nothing'],
  ]) {
    const ratio = median(rounds.map((round) => round[name] / round.took));
    report(
      `${FILES} PDFs, against ${what}`,
      ratio,
      { atLeast: 3 },
      `${seconds('took')} against ${seconds(name)}`,
    );
  }
});
