import { Failure } from '../failure.ts';
import type { App } from './context.ts';

const utf8 = new TextDecoder('utf-8', { fatal: true });

/** Takes a body as JSON whatever its declared type: `curl -d` calls everything a form. */
export function readBodiesAsJson(app: App): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, async (_: unknown, body: Buffer) => {
    try {
      return body.length > 0 ? JSON.parse(utf8.decode(body)) : undefined;
    } catch (error) {
      throw new Failure(400, `The body is not JSON in UTF-8: ${(error as Error).message}`);
    }
  });
}

/** Leaves the body in `request.raw`. */
export function streamBodies(app: App): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));
}
