import { hash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';

const FIXTURES = join(import.meta.dirname, '../fixtures');

/** What a release stored or sent. If one of these fails, mend the code and leave the sample alone. */
const RELEASED = {
  'formats/1/browser-backup.zip':
    'ae1a8de47d0c5eb17331d03566bcac016895ab744b91872ec4a351b03f4f3c28',
  'formats/1/browser.json.gz': '978f3b166ca263cb1402650bed28207f964bc7094d8c3acad4f6139fcfc81754',
  'formats/1/expected.json.gz': '0d3f26e0b124529369dbad32ac490b071072ef89b3b1e6f75e84240a27662101',
  'formats/1/files/16/164a85f185ff9333f3a9ea82018f79e3374c8a88bfbdadb790ac2b264a2c6a6c-c2aa07a612b1':
    '164a85f185ff9333f3a9ea82018f79e3374c8a88bfbdadb790ac2b264a2c6a6c',
  'formats/1/files/3d/3d17c619992e6eced6a66b8476c0bd6115e42789eb6364031e9c57288a0a9bb6-d4fb5ef45548':
    '3d17c619992e6eced6a66b8476c0bd6115e42789eb6364031e9c57288a0a9bb6',
  'formats/1/files/4c/4c585a55b81d9ad2bba4fd6beeceec7b6c4ac0b8e08e4b13d4fc55d5d594bd49-bee5ed310570':
    '4c585a55b81d9ad2bba4fd6beeceec7b6c4ac0b8e08e4b13d4fc55d5d594bd49',
  'formats/1/files/6b/6b7fa434f92a8b80aab02d9bf1a12e49ffcae424e4013a1c4f68b67e3d2bbcd0-fe98adce90c2':
    '6b7fa434f92a8b80aab02d9bf1a12e49ffcae424e4013a1c4f68b67e3d2bbcd0',
  'formats/1/files/74/74f0c8bad8a2c80f38c7a7ebdb624785e28819dab85b112ec2789760e941678e-7f6173823baa':
    '74f0c8bad8a2c80f38c7a7ebdb624785e28819dab85b112ec2789760e941678e',
  'formats/1/files/cd/cd9ac1d8d13617b817479271888c6fb0-12d9fe3ca945':
    '197654befa433835eb2b8be57cd11a55e6baffff2fb5a81bec47c8eff819955f',
  'formats/1/files/fc/fc63d2e4b4f70d1797fbb62e85263d377d6136f86b26f1388cc6948163d5b838-a8f9365d93cf':
    'fc63d2e4b4f70d1797fbb62e85263d377d6136f86b26f1388cc6948163d5b838',
  'formats/1/locker-backup.zip': '38f80c46f949e8a70819bb577421349e8ac7a6cf5449177e9ad0ba1059a5c60d',
  'formats/1/locker.sql.gz': '95cb30b17d78dfd98f3778f716e317aca47f33fdcd5bcbc6d96e82f69014190b',
  'formats/1/locker.sqlite.gz': 'be50474ee51c8fa67692ae366951d8529a4865d1360bc1489e782d42d700ea42',
  'formats/1/postgres-secret-key':
    '7532cf3b55da7bf35c202d86c9248f06117f5d0e91a98d608a37d805f3cc2c1c',
  'formats/1/sqlite-secret-key': '030d4929000f2bc7225f5b0d231b0a108d6a68f73ae3833b7fee26c8fe36addb',
  'recorded-sync/1.json.gz': 'e72ebe6f1d3c89d5974665bf320aa71bb72dd46a1d2633bdc660fb050f5c1cb0',
};

test('the first release’s samples stay byte for byte, with none added and none gone', () => {
  const paths = readdirSync(join(FIXTURES, 'formats/1'), { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map(({ parentPath, name }) =>
      relative(FIXTURES, join(parentPath, name)).replaceAll('\\', '/'),
    );
  const hashes = [...paths, 'recorded-sync/1.json.gz'].map((path) => [
    path,
    hash('sha256', readFileSync(join(FIXTURES, path))),
  ]);
  expect(Object.fromEntries(hashes)).toEqual(RELEASED);
});
