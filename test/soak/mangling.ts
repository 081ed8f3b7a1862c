import fc from 'fast-check';

export const RUNS = Number(process.env.GARNER_RUNS ?? 300);

/** What parsers trip over. */
const SPLINTERS = [
  ...'"\'\\,;:=<>&()[]{}/+-.*$%\t\r\n\0 \u00a0\ufeff\u202e−０'.split(''),
  ...['😀', '\r\n ', '=\r\n', '=?utf-8?B?', '&#x110000;', '&#0;', '<![CDATA[', '<!--', '</'],
  ...['__proto__', 'constructor', 'toString', 'NaN', '1e999', '-0', '9'.repeat(30), '0000-00-00'],
  ...['31/02/2025', '99999-01-01', 'BEGIN:VCARD\n', 'END:VCARD\n', '\nFrom ', 'CHARSET=none'],
];

const change = fc.record({
  kind: fc.constantFrom('cut', 'splinter', 'swap', 'repeat', 'flip', 'end'),
  at: fc.noBias(fc.nat()),
  length: fc.integer({ min: 1, max: 40 }),
  splinter: fc.constantFrom(...SPLINTERS),
});

function changed(bytes, { kind, at, length, splinter }) {
  const place = at % (bytes.length + 1);
  const [before, part, after] = [
    bytes.subarray(0, place),
    bytes.subarray(place, place + length),
    bytes.subarray(place + length),
  ];
  const pieces = {
    cut: () => [after],
    splinter: () => [Buffer.from(splinter), part, after],
    swap: () => [Buffer.from(splinter), after],
    repeat: () => [...Array(length).fill(part), after],
    flip: () => [part.map((byte, index) => (index === 0 ? byte ^ (length * 6) : byte)), after],
    end: () => [],
  };
  return Buffer.concat([before, ...pieces[kind]()]);
}

/** The bytes of one of some good inputs, damaged in a few places. */
export function mangled(seeds) {
  return fc
    .tuple(fc.noBias(fc.nat(seeds.length - 1)), fc.array(change, { minLength: 1, maxLength: 6 }))
    .map(([which, changes]) => changes.reduce(changed, Buffer.from(seeds[which])));
}

export const mangledText = (seeds) => mangled(seeds).map((bytes) => bytes.toString());
