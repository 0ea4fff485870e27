/** Text in every encoding that an editor saves. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeText, isText } from "../../harness/text.ts";

const TEXT = "int a; // سلام\n\tint b;\n";
const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => Buffer.from(Uint32Array.from([...text], (character) => character.codePointAt(0)).buffer);
const bytes = (text) => Buffer.from(text, "latin1");

test.each([
  ["UTF-8", Buffer.from(TEXT)],
  ["two byte-order marks", Buffer.from(`\ufeff\ufeff${TEXT}`)],
  ["CRLF", Buffer.from(TEXT.replaceAll("\n", "\r\n"))],
  ["CRLF converted twice", Buffer.from(TEXT.replaceAll("\n", "\r\r\n"))],
  ["a closing Ctrl-Z", Buffer.from(`${TEXT}\x1a`)],
  ["UTF-16LE", utf16(`\ufeff${TEXT}`)],
  ["UTF-16BE", utf16(`\ufeff${TEXT}`).swap16()],
  ["unmarked UTF-16LE", utf16(TEXT)],
  ["unmarked UTF-16BE", utf16(TEXT).swap16()],
  ["UTF-32LE", utf32(`\ufeff${TEXT}`)],
  ["UTF-32BE", utf32(`\ufeff${TEXT}`).swap32()],
  ["code page 1256", bytes("int a; // \xd3\xe1\xc7\xe3\n\tint b;\n")],
])("%s", (_encoding, content) => {
  expect([decodeText(content), isText(content)]).toEqual([TEXT, true]);
});

test("a Western code page is told from the Persian one, and may share a file with UTF-8", () => {
  expect(decodeText(bytes("// se\xf1al\n"))).toBe("// señal\n");
  expect(decodeText(Buffer.concat([Buffer.from(TEXT), bytes("// \xd3\xe1\xc7\xe3\n")]))).toBe(`${TEXT}// سلام\n`);
});

test("a program is not text", () => {
  expect(isText(bytes("\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x02\0\xf3\0"))).toBe(false);
});

test("whatever bytes a comment holds, the code around it is kept", () => {
  const comment = fc.uint8Array({ min: 0x20, maxLength: 40 });
  const property = fc.property(comment, (middle) => {
    const text = decodeText(Buffer.concat([bytes("int a; /* "), middle, bytes(" */ int b;\r\n")]));
    expect(text).toMatch(/^int a; \/\* [^\n]* \*\/ int b;\n$/);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
