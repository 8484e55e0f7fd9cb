import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseReply } from '../../src/git/direct-fetch.ts';

const packet = (body) =>
  Buffer.concat([Buffer.from((body.length + 4).toString(16).padStart(4, '0')), Buffer.from(body)]);
const CUT = 'a'.repeat(40);
const replyWith = (parts) =>
  Buffer.concat([
    ...['shallow-info\n', `shallow ${CUT}`].map(packet),
    Buffer.from('0001'),
    packet('packfile\n'),
    ...parts.flatMap((part) => [packet([1, ...part]), packet('\x02Counting')]),
    Buffer.from('0000'),
  ]);

test('any pack survives however it is cut into packets, and no reply that stops short is taken', () => {
  fc.assert(
    fc.property(fc.array(fc.uint8Array()), fc.nat(), (parts, end) => {
      const reply = replyWith(parts);
      expect(parseReply(reply)).toEqual({ cuts: [CUT], pack: Buffer.concat(parts) });
      expect(() => parseReply(reply.subarray(0, end % reply.length))).toThrow('no whole pack');
    }),
  );
});

test.each([[['ERR not our ref']], [['packfile\n', '\x03out of memory']]])('the refusal %j is no pack', (packets) => {
  expect(() => parseReply(Buffer.concat([...packets.map(packet), Buffer.from('0000')]))).toThrow('no whole pack');
});
