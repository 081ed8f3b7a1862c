import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { packTar } from 'modern-tar';
import { zipStream } from '../../src/core/formats/files/zip.ts';

export function filesOf({ manifest, code }, folder = '') {
  return { [`${folder}manifest.konnector`]: manifest, [`${folder}main.js`]: code };
}

export async function tarOf(files) {
  const entries = Object.entries(files).map(([name, content]) => {
    const body = Buffer.from(content);
    return { header: { name, size: body.length }, body };
  });
  return gzipSync(await packTar(entries));
}

export async function zipOf(files) {
  async function* entries() {
    for (const [name, text] of Object.entries(files))
      yield { path: name, content: new Blob([text]).stream() };
  }
  return Buffer.from(await new Response(zipStream(entries())).arrayBuffer());
}

/** A Cozy registry that lists one app a page. `publish` makes a bundle its slug's latest version. */
export function serveRegistry(web) {
  const [latest, archives] = [new Map(), new Map()];
  const url = web.serve('registry.test', (request, response) => {
    const { pathname, searchParams } = new URL(request.url, url);
    const [, , slug, version, kind] = pathname.split('/');
    const send = (value) => response.end(JSON.stringify(value));
    if (kind === 'tarball') return response.end(archives.get(`${slug} ${version}`));
    if (kind === 'latest') return send(latest.get(slug));
    if (pathname !== '/registry') return response.end('<p>Welcome');
    const at = Number(searchParams.get('cursor'));
    send({
      data: [{ latest_version: [...latest.values()][at] }],
      meta: { next_cursor: at + 1 < latest.size ? `${at + 1}` : undefined },
    });
  });
  async function publish(bundle, changes = {}) {
    const manifest = JSON.parse(bundle.manifest);
    const { slug, version } = manifest;
    const archive = await tarOf(filesOf(bundle, `${slug}-build/`));
    const sha256 = createHash('sha256').update(archive).digest('hex');
    archives.set(`${slug} ${version}`, archive);
    latest.set(slug, { slug, version, manifest, sha256, url: `${url}a.tar.gz`, ...changes });
  }
  return { url, publish };
}
