/** Reads text as editors really save it: with a byte-order mark, in UTF-16, in a code page, with any line ends. */
import { isUtf8 } from "node:buffer";

/** How much of a file decides whether it is text, and in which encoding. */
const SAMPLE_BYTES = 4096;
const LINE_FEED = 0x0a;

type WideEncoding = "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be";

/** The text with LF line ends and no byte-order mark. Never throws. */
export function decodeText(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  const text = wide ? decodeWide(bytes, wide) : decodeNarrow(bytes);
  const plain = text.replace(/^\uFEFF+/, "").replace(/\r\r\n|\r\n?/g, "\n");
  // DOS editors end a file with Ctrl-Z.
  return plain.endsWith("\x1a") ? plain.slice(0, -1) : plain;
}

/** False for what holds a zero character in whichever encoding it seems to have, as programs and images do. */
export function isText(bytes: Uint8Array): boolean {
  return !decodeText(bytes.subarray(0, SAMPLE_BYTES)).includes("\0");
}

/** Persian, Arabic and full-width digits as ASCII. */
export function asciiDigits(text: string): string {
  // Each of these scripts has its zero at a multiple of 16.
  return text.replace(/[\u0660-\u0669\u06F0-\u06F9\uFF10-\uFF19]/g, (digit) => String(digit.charCodeAt(0) % 16));
}

function wideEncoding(bytes: Uint8Array): WideEncoding | undefined {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, index) => bytes[index] === byte);
  if (startsWith(0xff, 0xfe, 0, 0)) return "utf-32le";
  if (startsWith(0, 0, 0xfe, 0xff)) return "utf-32be";
  if (startsWith(0xff, 0xfe)) return "utf-16le";
  if (startsWith(0xfe, 0xff)) return "utf-16be";

  // With no mark, UTF-16 shows by the zero half of each ASCII character.
  const pairs = Math.min(bytes.length, SAMPLE_BYTES) >> 1;
  let even = 0;
  let odd = 0;
  for (let pair = 0; pair < pairs; pair++) {
    if (bytes[2 * pair] === 0) even++;
    if (bytes[2 * pair + 1] === 0) odd++;
  }
  if (odd > pairs / 4 && even < odd / 10) return "utf-16le";
  if (even > pairs / 4 && odd < even / 10) return "utf-16be";
  return undefined;
}

function decodeWide(bytes: Uint8Array, encoding: WideEncoding): string {
  if (encoding === "utf-16le" || encoding === "utf-16be") return new TextDecoder(encoding).decode(bytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let offset = 0; offset + 4 <= bytes.length; offset += 4) {
    const code = view.getUint32(offset, encoding === "utf-32le");
    text += code <= 0x10ffff ? String.fromCodePoint(code) : "\uFFFD";
  }
  return text;
}

/** Goes line by line, since a file that two editors have touched can hold both UTF-8 and a code page. */
function decodeNarrow(bytes: Uint8Array): string {
  const utf8 = new TextDecoder();
  if (isUtf8(bytes)) return utf8.decode(bytes);
  const legacy = new TextDecoder(guessCodePage(bytes));
  let text = "";
  let start = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
  while (start < bytes.length) {
    const end = bytes.indexOf(LINE_FEED, start) + 1 || bytes.length;
    const line = bytes.subarray(start, end);
    text += (isUtf8(line) ? utf8 : legacy).decode(line);
    start = end;
  }
  return text;
}

/**
 * Western text has a high byte here and there, and Persian has whole words of them. Both pages agree with ASCII, so
 * a wrong guess changes how a comment looks and never what the code means.
 */
function guessCodePage(bytes: Uint8Array): "windows-1252" | "windows-1256" {
  let high = 0;
  let afterHigh = 0;
  for (let index = 0; index < bytes.length; index++) {
    if (bytes[index] < 0x80) continue;
    high++;
    if (bytes[index - 1] >= 0x80) afterHigh++;
  }
  return afterHigh >= high / 2 ? "windows-1256" : "windows-1252";
}
