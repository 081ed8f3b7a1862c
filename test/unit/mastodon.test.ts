import { expect, test } from 'vitest';
import { nextPath, pauseAfter } from '../../src/connectors/mastodon/pilot/api.ts';
import { postOf } from '../../src/connectors/mastodon/pilot/records.ts';
import { picture, status } from '../support/mastodon-mock.ts';

test('the next page is found in any place of the Link header, and stays on the instance', () => {
  const prev = '<https://a.test/list?min_id=9>; rel="prev"';
  const next = '<https://other.test/elsewhere?max_id=3>; rel="next"';
  expect(nextPath('/list?limit=40', `${prev}, ${next}`)).toBe('/list?max_id=3');
  expect(nextPath('/list?limit=40', prev)).toBeUndefined();
});

test('a sync pauses while a little of the rate limit is left for the person', () => {
  const pause = (remaining) =>
    pauseAfter({
      date: 'Wed, 01 Jan 2020 00:00:00 GMT',
      'x-ratelimit-limit': '300',
      'x-ratelimit-remaining': remaining,
      'x-ratelimit-reset': '2020-01-01T00:05:00.000000Z',
    });
  expect([pause('10'), pause('8'), pause(undefined)]).toEqual([0, 300_000, 0]);
});

test('a video is a file and no photo, and a poll is kept without its votes', () => {
  const video = picture(5, { type: 'video', url: 'https://media.test/5.mp4?v=1' });
  const poll = { options: [{ title: 'Tea', votes_count: 3 }] };
  const post = status(1, { media_attachments: [video], poll });
  expect(postOf(post, 'social.test', (key) => key)).toMatchObject({
    records: [{ type: 'message', body: { poll: ['Tea'], media: ['5'] } }],
    files: [{ filename: '2025-01-01_5.mp4' }],
  });
});
